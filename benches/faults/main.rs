//! Hunts planted faults with three tools. docs/performance.md has the method.

mod arithmetic;
mod lambda;
mod machine;
mod subject;
mod trees;

use arbitrary::Unstructured;
use cfgenum::Check;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use rand::{Rng, RngExt, SeedableRng};
use std::time::{Duration, Instant};
use subject::Subject;

const BUDGET: Duration = Duration::from_millis(300);
const SEEDS: u8 = 5;

struct Find {
    cases: u64,
    time: Duration,
    nodes: usize,
}

type Holds<'a, T> = &'a dyn Fn(&T) -> bool;

fn with_cfgenum<T: Subject>(seed: u8, holds: Holds<'_, T>) -> Option<Find> {
    let (start, mut first) = (Instant::now(), None);
    let result = Check::new().seed(seed.into()).time(BUDGET).run(|value: &T| {
        let holds = holds(value);
        first = first.or((!holds).then(|| start.elapsed()));
        holds
    });
    let failed = result.err()?;
    Some(Find { cases: failed.cases(), time: first?, nodes: failed.value().nodes() })
}

/// Gives `attempt` the budget. It returns a failing case, which `shrunk` turns into the one reported.
fn hunt<C>(mut attempt: impl FnMut() -> Option<C>, shrunk: impl FnOnce(C) -> usize) -> Option<Find> {
    let start = Instant::now();
    let (cases, case) = (1..).take_while(|_| start.elapsed() < BUDGET).find_map(|cases| Some((cases, attempt()?)))?;
    Some(Find { cases, time: start.elapsed(), nodes: shrunk(case) })
}

fn with_arbitrary<T: Subject>(seed: u8, holds: Holds<'_, T>) -> Option<Find> {
    let mut rng = rand_pcg::Pcg64::seed_from_u64(seed.into());
    let attempt = || {
        let mut bytes = vec![0; rng.random_range(0..512)];
        rng.fill_bytes(&mut bytes);
        T::arbitrary_take_rest(Unstructured::new(&bytes)).ok().filter(|value| !holds(value))
    };
    hunt(attempt, |value| value.nodes())
}

fn with_proptest<T: Subject>(seed: u8, holds: Holds<'_, T>) -> Option<Find> {
    let mut runner =
        TestRunner::new_with_rng(Config::default(), TestRng::from_seed(RngAlgorithm::XorShift, &[seed + 1; 16]));
    let strategy = T::strategy();
    let attempt = || strategy.new_tree(&mut runner).ok().filter(|tree| !holds(&tree.current()));
    hunt(attempt, |mut tree| {
        let mut nodes = 0;
        loop {
            let fails = !holds(&tree.current());
            nodes = if fails { tree.current().nodes() } else { nodes };
            if !(if fails { tree.simplify() } else { tree.complicate() }) {
                return nodes;
            }
        }
    })
}

/// What one tool found of one fault, with each seed that found it.
struct Finds(Vec<Find>);

impl Finds {
    fn sorted<K: Ord>(&self, key: fn(&Find) -> K) -> Vec<K> {
        let mut keys: Vec<K> = self.0.iter().map(key).collect();
        keys.sort();
        keys
    }

    fn median<K: Ord>(&self, key: fn(&Find) -> K) -> Option<K> {
        self.sorted(key).into_iter().nth(self.0.len() / 2)
    }

    fn nodes(&self) -> Vec<usize> {
        self.sorted(|find| find.nodes)
    }

    fn cell(&self) -> Option<String> {
        let (cases, nodes) = (self.median(|find| find.cases)?, self.nodes());
        let millis = self.median(|find| find.time)?.as_secs_f64() * 1e3;
        Some(format!("{}; {cases}; {millis:.2}; {}–{}", nodes.len(), nodes.first()?, nodes.last()?))
    }
}

/// cfgenum, then its peers.
type Row = [Finds; 3];

fn rows<T: Subject>(subject: &str, faults: &[&str], holds: fn(&T, &str) -> bool) -> Vec<Row> {
    Check::new().run(|value: &T| holds(value, "none")).expect("the code is right when no fault is planted");
    let row = |fault: &&str| {
        let row = [with_cfgenum, with_arbitrary, with_proptest]
            .map(|tool| Finds((0..SEEDS).filter_map(|seed| tool(seed, &|value: &T| holds(value, fault))).collect()));
        let cells = row.each_ref().map(|finds| finds.cell().unwrap_or("0".into()));
        println!("| {subject}: `{fault}` | {} |", cells.join(" | "));
        row
    };
    faults.iter().map(row).collect()
}

fn summarise(rows: &[Row]) {
    for (label, seeds) in [("some seed", 1), ("every seed", SEEDS.into())] {
        let found = [0, 1, 2].map(|tool| rows.iter().filter(|row| row[tool].0.len() >= seeds).count().to_string());
        println!("| with {label}, of {} | {} |", rows.len(), found.join(" | "));
    }
    let losses = |loses: fn(&Finds, &Finds) -> bool| {
        rows.iter()
            .filter(|[ours, peers @ ..]| peers.iter().any(|peer| !peer.0.is_empty() && loses(ours, peer)))
            .count()
    };
    println!("found only by a peer: {}", losses(|ours, _| ours.0.is_empty()));
    println!(
        "sooner by a peer: {}",
        losses(|ours, peer| peer.median(|find| find.time) < ours.median(|find| find.time))
    );
    println!("our largest above a peer's least: {}", losses(|ours, peer| peer.nodes().first() < ours.nodes().last()));
}

fn main() {
    println!("A cell gives the seeds that found the fault; the median cases and milliseconds to the first failure;");
    println!("and the least and greatest size reported. The columns are cfgenum, arbitrary and proptest.");
    let subjects = [
        rows::<Vec<_>>("search tree", trees::SEARCH_FAULTS, |commands, fault| {
            trees::search_tree_holds(commands, fault)
        }),
        rows::<Vec<_>>("red-black", trees::RED_BLACK_FAULTS, |commands, fault| trees::red_black_holds(commands, fault)),
        rows("lambda", lambda::FAULTS, lambda::holds),
        rows("optimiser", arithmetic::OPTIMISER_FAULTS, arithmetic::optimiser_holds),
        rows("syntax", arithmetic::SYNTAX_FAULTS, arithmetic::syntax_holds),
        rows("compiler", machine::FAULTS, machine::holds),
    ];
    summarise(&subjects.into_iter().flatten().collect::<Vec<_>>());
}
