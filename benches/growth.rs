//! The memory that growth takes. The peak is the process's, so name `long` or `example` to run one part alone.

mod common;
#[path = "languages/search_tree.rs"]
mod search_tree;

use cfgenum::{Check, Subset, discard};
use search_tree::Tree;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

fn long() {
    let mut cases = 0;
    let run = Check::new().cases(10_000_000).run(|tree: &Tree| {
        cases += 1;
        if [1_000_000, 3_000_000, 10_000_000].contains(&cases) {
            println!("| peak heap after {cases} red-black trees, by discards | {:.1} MB |", HEAP.peak_usage_as_mb());
        }
        tree.len_if_valid().map_or_else(discard, drop)
    });
    run.unwrap();
}

fn example() {
    fn balanced(levels: u32) -> Tree {
        let side = || Box::new(balanced(levels - 1));
        if levels == 0 { Tree::Leaf } else { Tree::Node { is_red: false, left: side(), key: 0, right: side() } }
    }
    let (before, tree) = (HEAP.current_usage_as_mb(), balanced(15));
    let size = HEAP.current_usage_as_mb() - before;
    HEAP.reset_peak_usage();
    Check::new().cases(2_000).run_on(&Subset::new().examples([tree]), |_| ()).unwrap();
    println!("| peak heap with an example of 131,069 nodes and {size:.1} MB | {:.1} MB |", HEAP.peak_usage_as_mb());
}

fn main() {
    [("long", long as fn()), ("example", example)]
        .iter()
        .filter(|(name, _)| common::is_chosen(name))
        .for_each(|(_, part)| part());
}
