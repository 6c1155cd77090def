//! Faults that were planted by choice. The cases do not depend on the fault, so one run looks for all of a subject's.

use crate::meter::{Meter, Score, Seen, count};
use crate::system_f::{self, Term, keeps_its_type};
use crate::{Workload, arithmetic, avl, imperative, lambda, machine, shrinking_problems, trees};
use cfgenum::{Check, Enumerable, Subset};
use std::time::Duration;

/// A hunt among valid values goes on this long, to show what its hardest fault needs.
const LONG_BUDGET: u64 = 2_000_000;

/// For each fault, the calls to its first failure.
struct Hunt(Vec<Option<u64>>);

impl Hunt {
    /// `holds` gives `None` for a case to discard.
    fn new<T: Enumerable + 'static>(
        meter: Meter<T>,
        seed: u64,
        budget: u64,
        faults: &[&str],
        holds: impl Fn(&T, &str) -> Option<bool>,
    ) -> Self {
        let mut firsts = vec![None; faults.len()];
        meter.run(seed, budget, |case, calls| {
            if holds(case, "none").is_none() {
                return Seen::Discarded;
            }
            let left = faults.iter().zip(&mut firsts).filter(|(_, first)| first.is_none());
            left.for_each(|(fault, first)| *first = (holds(case, fault) == Some(false)).then_some(calls));
            if firsts.contains(&None) { Seen::Kept } else { Seen::Last }
        });
        Self(firsts)
    }

    fn last_find(&self, way: &str) -> Score {
        let calls = self.0.iter().map(|first| first.unwrap_or(LONG_BUDGET)).max().unwrap_or(0);
        let measure = format!("thousands of calls to the last fault, {way}: up to {}", LONG_BUDGET / 1_000);
        count(format!("{measure} (fewer is better)"), calls.div_ceil(1_000) as usize)
    }

    /// Only what was found within `budget` counts.
    fn scores(hunts: &[Self], way: &str, budget: u64) -> [Score; 2] {
        let firsts = hunts.iter().flat_map(|hunt| &hunt.0);
        let firsts = Vec::from_iter(firsts.map(|first| first.filter(|calls| *calls <= budget)));
        let logarithms = firsts.iter().map(|first| (first.unwrap_or(budget) as f64).ln());
        let measure = format!("calls to a fault, {way}: the geometric mean (fewer is better)");
        [
            count(format!("faults found {way}, of {}", firsts.len()), firsts.iter().flatten().count()),
            Score { measure, value: (logarithms.sum::<f64>() / firsts.len() as f64).exp().round() },
        ]
    }
}

pub fn plain(seed: u64) -> Vec<Score> {
    const BUDGET: u64 = 100_000;
    fn hunt<T: Enumerable + 'static>(seed: u64, faults: &[&str], holds: fn(&T, &str) -> bool) -> Hunt {
        Hunt::new(Meter::of(Subset::new()), seed, BUDGET, faults, |case, fault| Some(holds(case, fault)))
    }
    let hunts = [
        hunt::<Vec<_>>(seed, trees::SEARCH_FAULTS, |commands, fault| trees::search_tree_holds(commands, fault)),
        hunt::<Vec<_>>(seed, trees::RED_BLACK_FAULTS, |commands, fault| trees::red_black_holds(commands, fault)),
        hunt(seed, lambda::FAULTS, lambda::holds),
        hunt(seed, arithmetic::OPTIMISER_FAULTS, arithmetic::optimiser_holds),
        hunt(seed, arithmetic::SYNTAX_FAULTS, arithmetic::syntax_holds),
        hunt(seed, machine::FAULTS, machine::holds),
    ];
    Hunt::scores(&hunts, "with the derive alone", BUDGET).into()
}

pub fn by_a_checker(seed: u64) -> Vec<Score> {
    const BUDGET: u64 = 100_000;
    fn hunts<W: Workload + 'static>(seed: u64, subset: Subset<W>) -> Hunt {
        Hunt::new(Meter::of(subset), seed, LONG_BUDGET, W::FAULTS, W::holds)
    }
    let valid =
        [hunts(seed, Term::subset()), hunts(seed, avl::Case::subset()), hunts(seed, imperative::Program::subset())];
    let discards = [hunts::<avl::Case>(seed, Subset::new()), hunts::<imperative::Program>(seed, Subset::new())];
    [
        Hunt::scores(&valid, "by `valid`", BUDGET),
        Hunt::scores(&discards, "in AVL trees and the optimiser by discards", BUDGET),
        [discards[0].last_find("in AVL trees by discards"), discards[1].last_find("in the optimiser by discards")],
    ]
    .into_iter()
    .flatten()
    .collect()
}

pub fn system_f(seed: u64) -> Vec<Score> {
    const BUDGET: u64 = 150_000;
    let typed = Meter::filtered(|term: &Term| keeps_its_type(term, "none").is_some());
    let ways = [("by discards", Meter::of(Subset::new())), ("by a filter", typed)].into_iter();
    let scores = ways.flat_map(|(way, meter)| {
        let hunt = Hunt::new(meter, seed, LONG_BUDGET, system_f::FAULTS, keeps_its_type);
        let last = hunt.last_find(way);
        Hunt::scores(&[hunt], way, BUDGET).into_iter().chain([last])
    });
    scores.collect()
}

pub fn shrinking(seed: u64) -> Vec<Score> {
    let (mut smallest, mut calls) = (0, 0);
    for problem in shrinking_problems::PROBLEMS {
        let solution = (problem.solve)(seed);
        (smallest, calls) = (smallest + usize::from(solution.case == problem.smallest), calls + solution.evaluations);
    }
    let (problems, mut brought) = (shrinking_problems::PROBLEMS.len(), 0);
    let ascending = Subset::<Vec<u32>>::new().filter(|list| list.is_sorted());
    let holds = |list: &Vec<u32>| (brought += 1, !list.contains(&3_333)).1;
    Check::new().shrink_time(Duration::MAX).shrink(&ascending, (0..10_000).collect(), holds).expect_err("it has 3,333");
    vec![
        count(format!("classic problems that end on the smallest case, of {problems}"), smallest),
        count("calls for each of those (fewer is better)", calls as usize / problems),
        count("calls to shrink 10,000 sorted numbers (fewer is better)", brought),
    ]
}
