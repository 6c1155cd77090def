//! Valid subsets, beside filtering and beside hand-written generators. Name `counts`, `samples` or `faults` to run one part.

#[path = "../common/mod.rs"]
mod common;
#[path = "../languages/red_black.rs"]
mod red_black;
#[path = "../languages/system_f.rs"]
mod system_f;

mod avl;
mod counts;
mod imperative;
mod polymorphic;
mod workload;

use cfgenum::{Check, discard};
use common::{Race, consume};
use rand::SeedableRng;
use rand_pcg::Pcg64;
use std::time::{Duration, Instant};
use workload::Workload;

const BUDGET: Duration = Duration::from_secs(3);
const SEEDS: u64 = 5;
/// The search was tuned on lower ones.
const FIRST_SEED: u64 = 100;
const SAMPLES: usize = 10_000;

fn by_hand<W: Workload>(seed: u64) -> impl Iterator<Item = W> {
    let mut rng = Pcg64::seed_from_u64(seed);
    std::iter::repeat_with(move || W::by_hand(&mut rng))
}

fn samples<W: Workload>() {
    let subset = W::subset();
    let ours = || subset.samples(0).take(SAMPLES);
    let filtered = || cfgenum::samples::<W>(0).take(10 * SAMPLES).filter(|case| case.holds("none").is_some());
    assert!(ours().chain(by_hand(0).take(SAMPLES)).all(|case| case.holds("none") == Some(true)));

    let race = Race::run(|| consume(ours()), || consume(by_hand::<W>(0).take(SAMPLES)));
    let mut baseline = None;
    let mut row = |tool: &str, time: Duration, cases: &mut dyn Iterator<Item = W>| {
        let mut nodes: Vec<usize> = cases.map(|case| case.nodes()).collect();
        nodes.sort_unstable();
        let each = time.as_nanos() as f64 / nodes.iter().sum::<usize>() as f64;
        let (median, largest, ratio) =
            (nodes[nodes.len() / 2], nodes[nodes.len() - 1], each / *baseline.get_or_insert(each));
        println!("| {} | {tool} | {median} | {largest} | {each:.0} | {ratio:.1} |", W::NAME);
    };
    row("by hand", race.baseline, &mut by_hand(0).take(SAMPLES));
    row("`valid`", race.ours, &mut ours());
    row("filtered", common::once(|| consume(filtered())), &mut filtered());
}

struct Hunt {
    seeds: u64,
    /// To the failure, for each seed that found it, ascending.
    cases: Vec<u64>,
}

fn hunt(seeds: u64, find: impl Fn(u64) -> Option<u64>) -> Hunt {
    let mut cases: Vec<u64> = (FIRST_SEED..FIRST_SEED + seeds).filter_map(find).collect();
    cases.sort_unstable();
    Hunt { seeds, cases }
}

fn faults<W: Workload>() {
    let (subset, mut always) = (W::subset(), [0; 3]);
    let check = |seed| Check::new().seed(seed).time(BUDGET).shrink_time(Duration::ZERO);
    for fault in W::FAULTS {
        let valid =
            hunt(SEEDS, |seed| Some(check(seed).run_on(&subset, |case| case.holds(fault).unwrap()).err()?.cases()));
        let filtered = hunt(SEEDS, |seed| {
            let failed = check(seed).run(|case: &W| case.holds(fault).unwrap_or_else(discard)).err()?;
            (failed.kind() == cfgenum::FailureKind::Counterexample).then(|| failed.cases())
        });
        let hand = hunt(SEEDS, |seed| {
            let start = Instant::now();
            let mut cases = by_hand::<W>(seed).take_while(|_| start.elapsed() < BUDGET);
            cases.position(|case| case.holds(fault) == Some(false)).map(|earlier| earlier as u64 + 1)
        });
        let cells = [valid, filtered, hand].into_iter().zip(&mut always).map(|(Hunt { seeds, cases }, always)| {
            *always += usize::from(cases.len() as u64 == seeds);
            cases
                .get(cases.len() / 2)
                .map_or("missed".to_owned(), |median| format!("{}/{seeds}; {median}", cases.len()))
        });
        println!("| {fault} | {} |", cells.collect::<Vec<_>>().join(" | "));
    }
    println!(
        "| {}: of {}, found on every seed | {} | {} | {} |",
        W::NAME,
        W::FAULTS.len(),
        always[0],
        always[1],
        always[2]
    );
}

fn main() {
    if common::is_chosen("counts") {
        println!("| Work | Our time | Baseline | Ratio |");
        counts::main();
    }
    if common::is_chosen("samples") {
        println!("\n| Workload | Samples | Median nodes | Most nodes | ns per node | Ratio |");
        samples::<system_f::Term>();
        samples::<avl::Case>();
        samples::<imperative::Program>();
    }
    if common::is_chosen("faults") {
        println!("\n| Fault: seeds that found it; median cases | `valid` | filtered | by hand |");
        faults::<system_f::Term>();
        faults::<avl::Case>();
        faults::<imperative::Program>();
    }
}
