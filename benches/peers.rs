//! Makes values of one type with each tool, and reports the time per node and the share that are distinct.

mod common;

use arbitrary::{Arbitrary, Unstructured};
use cfgenum::Enumerable;
use common::by_hand::E;
use common::{best, consume};
use exhaustive::Exhaustive;
use proptest::prelude::{Just, Strategy, prop_oneof};
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use rand::{Rng, SeedableRng};
use std::collections::HashSet;

/// All the values up to this size. The other tools make as many.
const SIZE: usize = 10;
const BYTES_PER_VALUE: usize = 256;

fn nodes(value: &E) -> usize {
    match value {
        E::X | E::Y => 1,
        E::Neg(inner) => 1 + nodes(inner),
        E::Add(left, right) | E::Mul(left, right) => 1 + nodes(left) + nodes(right),
    }
}

struct Table {
    values: usize,
    /// Nanoseconds per node in the first row.
    baseline: Option<f64>,
}

impl Table {
    fn row<I: Iterator<Item = E>>(&mut self, tool: &str, source: impl Fn() -> I) {
        let values = || source().take(self.values);
        assert_eq!(values().count(), self.values);
        let nodes = values().map(|value| nodes(&value)).sum::<usize>() as f64;
        let nanos = best(|| consume(values())).as_secs_f64() * 1e9 / nodes;
        let distinct = 100.0 * values().collect::<HashSet<E>>().len() as f64 / self.values as f64;
        let ratio = nanos / *self.baseline.get_or_insert(nanos);
        println!("| {tool} | {:.1} | {nanos:.0} | {ratio:.2} | {distinct:.0}% |", nodes / self.values as f64);
    }
}

fn strategy() -> impl Strategy<Value = E> {
    prop_oneof![Just(E::X), Just(E::Y)].prop_recursive(6, 32, 2, |inner| {
        prop_oneof![
            inner.clone().prop_map(|inner| E::Neg(inner.into())),
            (inner.clone(), inner.clone()).prop_map(|(left, right)| E::Add(left.into(), right.into())),
            (inner.clone(), inner).prop_map(|(left, right)| E::Mul(left.into(), right.into())),
        ]
    })
}

fn main() {
    let mut table = Table { values: E::by_size().up_to(SIZE).count(), baseline: None };
    println!("{} values each", table.values);
    table.row("cfgenum, size order", || E::by_size().iter());
    table.row("cfgenum, index order", E::enumerate);
    table.row("cfgenum, `samples`", || cfgenum::samples(0));
    table.row("exhaustive", || E::iter_exhaustive(Some(SIZE)));

    let mut bytes = vec![0; table.values * BYTES_PER_VALUE];
    rand_pcg::Pcg64::seed_from_u64(0).fill_bytes(&mut bytes);
    table.row("arbitrary", || {
        bytes.chunks(BYTES_PER_VALUE).filter_map(|bytes| E::arbitrary_take_rest(Unstructured::new(bytes)).ok())
    });
    table.row("proptest", || {
        let (strategy, mut runner) = (strategy(), TestRunner::deterministic());
        std::iter::from_fn(move || Some(strategy.new_tree(&mut runner).ok()?.current()))
    });
}
