//! Hunts planted faults with three tools. docs/performance.md has the method.

mod arithmetic;
mod lambda;
mod trees;

use arbitrary::{Arbitrary, Unstructured};
use cfgenum::{Check, Enumerable};
use proptest::strategy::{BoxedStrategy, Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use rand::{Rng, RngExt, SeedableRng};
use std::time::{Duration, Instant};

const BUDGET: Duration = Duration::from_millis(300);
const SEEDS: u8 = 5;

trait Subject: Enumerable + for<'a> Arbitrary<'a> + std::fmt::Debug + 'static {
    fn strategy() -> BoxedStrategy<Self>;
    fn nodes(&self) -> usize;
}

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

fn cell(finds: &[Find]) -> String {
    fn median<K: Ord + Copy>(finds: &[Find], key: fn(&Find) -> K) -> K {
        let mut keys: Vec<K> = finds.iter().map(key).collect();
        keys.sort();
        keys[keys.len() / 2]
    }
    let nodes = || finds.iter().map(|find| find.nodes);
    let (Some(least), Some(most)) = (nodes().min(), nodes().max()) else { return "0".into() };
    let millis = median(finds, |find| find.time).as_secs_f64() * 1e3;
    format!("{}; {}; {millis:.2}; {least}–{most}", finds.len(), median(finds, |find| find.cases))
}

fn rows<T: Subject>(subject: &str, faults: &[&str], holds: fn(&T, &str) -> bool) {
    Check::new().run(|value: &T| holds(value, "none")).expect("the code is right when no fault is planted");
    for fault in faults {
        let cells = [with_cfgenum, with_arbitrary, with_proptest].map(|tool| {
            cell(&(0..SEEDS).filter_map(|seed| tool(seed, &|value: &T| holds(value, fault))).collect::<Vec<_>>())
        });
        println!("| {subject}: `{fault}` | {} |", cells.join(" | "));
    }
}

fn main() {
    rows::<Vec<_>>("search tree", trees::SEARCH_FAULTS, |commands, fault| trees::search_tree_holds(commands, fault));
    rows::<Vec<_>>("red-black", trees::RED_BLACK_FAULTS, |commands, fault| trees::red_black_holds(commands, fault));
    rows("lambda", lambda::FAULTS, lambda::holds);
    rows("optimiser", arithmetic::OPTIMISER_FAULTS, arithmetic::optimiser_holds);
    rows("syntax", arithmetic::SYNTAX_FAULTS, arithmetic::syntax_holds);
}
