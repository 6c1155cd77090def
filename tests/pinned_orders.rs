//! Pins the orders that docs/numbering.md chooses. Users store indices, so the snapshot never changes.

mod common;

use cfgenum::Enumerable;
use common::{E, Expr};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

#[derive(Enumerable, Debug)]
struct Bounded<T>(#[enumerable(len = 2..=7)] Vec<T>);

fn lines<T: Enumerable + Debug>(name: &str) -> String {
    let indices = (0..24u64).chain([100, 1_000, 1_001, 65_537, 1_000_000_007, u64::MAX]);
    let lines = indices.filter_map(|index| {
        let by_size = T::by_size().get(index).ok();
        Some(format!("{name}\t{index}\t{:?}\t{:?}\n", T::try_from_int(index).ok()?, by_size?))
    });
    lines.collect()
}

#[test]
fn index_order_and_size_order() {
    macro_rules! all {
        ($($Type:ty),*) => { [$(lines::<$Type>(&stringify!($Type).replace(' ', ""))),*].concat() };
    }
    let actual = all!(
        E, Expr, String, f32, f64, usize, std::cmp::Ordering, [u8; 5], Bounded<bool>, Bounded<E>,
        BTreeSet<u8>, BTreeSet<u64>, BTreeSet<E>, BTreeSet<BTreeSet<u8>>, BTreeMap<u8, u8>, BTreeMap<u8, E>, BTreeMap<String, bool>
    );
    let pinned = include_str!("snapshots/orders.tsv");
    assert_eq!(actual.lines().collect::<Vec<_>>(), pinned.lines().collect::<Vec<_>>());
}
