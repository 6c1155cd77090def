//! What growth reaches. Name `records`, `discards`, `trees`, `rare`, `references`, `brought` or `memory` to run one part.

mod common;
#[path = "languages/rare_cases.rs"]
mod rare_cases;
#[allow(dead_code)]
#[path = "languages/records.rs"]
mod records;
#[path = "languages/references.rs"]
mod references;
#[path = "languages/search_tree.rs"]
mod search_tree;
#[allow(dead_code)]
#[path = "languages/system_f.rs"]
mod system_f;

use cfgenum::{Check, Subset, discard};
use search_tree::Tree;
use std::time::Duration;
use system_f::{FAULTS, Term, keeps_its_type};

const SEEDS: u64 = 5;
const BUDGET: Duration = Duration::from_secs(3);

fn records() {
    println!(
        "| Seed | Cases | Variables read | `a.b` | `a.b.c` | Mutual recursion | Calls of two | Median statements |"
    );
    let programs = Subset::new().filter(records::check);
    for seed in 0..SEEDS {
        let mut all = Vec::new();
        Check::new()
            .seed(seed)
            .time(Duration::from_secs(15))
            .run_on(&programs, |program| all.extend(records::check(program)))
            .unwrap();
        let percent = |holds: fn(&records::Facts) -> bool| {
            100.0 * all.iter().filter(|facts| holds(facts)).count() as f64 / all.len() as f64
        };
        let variables: Vec<bool> = all.iter().flat_map(|facts| facts.is_read.iter().copied()).collect();
        let mut statements: Vec<usize> = all.iter().map(|facts| facts.statements).collect();
        statements.sort_unstable();
        println!(
            "| {seed} | {} | {:.0}% | {:.1}% | {:.3}% | {:.2}% | {:.2}% | {} |",
            all.len(),
            100.0 * variables.iter().filter(|is_read| **is_read).count() as f64 / variables.len() as f64,
            percent(|facts| facts.has_field_access),
            percent(|facts| facts.has_field_of_field),
            percent(records::Facts::has_mutual_recursion),
            percent(|facts| facts.has_call_of_two),
            statements[statements.len() / 2],
        );
    }
}

/// Hunts the faults of System F with no `Ask`. The cases do not depend on the fault, so one run tries all that are left.
fn discards() {
    let typed = Subset::new().filter(|term: &Term| keeps_its_type(term, "none"));
    for (way, subset) in [("discards", Subset::new()), ("a filter", typed)] {
        let found = (0..SEEDS).map(|seed| {
            let mut left = FAULTS.to_vec();
            Check::new()
                .seed(seed)
                .time(BUDGET)
                .run_on(&subset, |term| match keeps_its_type(term, "none") {
                    Some(_) => left.retain(|fault| keeps_its_type(term, fault) == Some(true)),
                    None => discard(),
                })
                .unwrap();
            FAULTS.len() - left.len()
        });
        println!("| faults of System F, of {}, by {way} | {:?} |", FAULTS.len(), Vec::from_iter(found));
    }
}

fn trees() {
    for (way, subset) in [("discards", Subset::new()), ("a filter", Subset::new().filter(Tree::len_if_valid))] {
        for cases in [10_000, 50_000] {
            let most = (0..SEEDS).map(|seed| {
                let mut most = 0;
                Check::new()
                    .seed(seed)
                    .cases(cases)
                    .run_on(&subset, |tree| tree.len_if_valid().map_or_else(discard, |len| most = most.max(len)))
                    .unwrap();
                most
            });
            println!("| most nodes of a red-black tree in {cases} cases, by {way} | {:?} |", Vec::from_iter(most));
        }
    }
}

fn rare() {
    for rare_cases::Measure { name, of_seed } in rare_cases::MEASURES {
        println!("| {name} | {:?} |", Vec::from_iter((0..SEEDS).map(|seed| of_seed(seed, 20_000))));
    }
}

fn references() {
    let blocks = (0..SEEDS).map(|seed| references::most_blocks(seed, 10_000));
    println!("| most blocks of a function, where each must be jumped to | {:?} |", Vec::from_iter(blocks));
    let percents = (0..SEEDS).map(|seed| references::programs_with_a_variable_in_a_head(seed, 10_000));
    println!("| Datalog programs with a variable in a head, in percent | {:?} |", Vec::from_iter(percents));
}

/// Shrinks long lists that ascend, where one item is at fault.
fn brought() {
    let ascending = Subset::<Vec<u32>>::new().filter(|list| list.is_sorted());
    for len in [10_000, 100_000] {
        let mut runs = 0;
        let failed = Check::new()
            .shrink_time(Duration::MAX)
            .shrink(&ascending, (0..len).collect(), |list| (runs += 1, !list.contains(&(len / 3))).1);
        println!("| evaluations to shrink {len} items to {:?} | {runs} |", failed.unwrap_err().value());
    }
}

/// The peak is the process's, so this part means most when it is run alone. Only Linux tells it.
fn memory() {
    let mut cases = 0;
    let run = Check::new().cases(10_000_000).run(|tree: &Tree| {
        cases += 1;
        if [1_000_000, 3_000_000, 10_000_000].contains(&cases) {
            let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
            let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("unknown");
            println!("| peak memory after {cases} red-black trees, by discards | {} |", peak.trim());
        }
        tree.len_if_valid().map_or_else(discard, drop)
    });
    run.unwrap();
}

fn main() {
    for (name, part) in [
        ("records", records as fn()),
        ("discards", discards),
        ("trees", trees),
        ("rare", rare),
        ("references", references),
        ("brought", brought),
        ("memory", memory),
    ] {
        if common::is_chosen(name) {
            part();
        }
    }
}
