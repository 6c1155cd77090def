//! Pins the orders that docs/numbering.md chooses. Users store indices, so the snapshot never changes.

use crate::common::{E, Expr};
use cfgenum::Enumerable;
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
    let pinned = include_str!("../snapshots/orders.tsv");
    assert_eq!(actual.lines().collect::<Vec<_>>(), pinned.lines().collect::<Vec<_>>());
}

/// With compact order too. An order that refuses an index has its error's kind there.
fn all_orders<T: Enumerable + Debug>(name: &str) -> String {
    let indices = (0..10u128).chain([100, 1_001, 65_537, 1_000_000_007, u128::MAX / 7]);
    let limits = cfgenum::Limits::new().nodes(200).size(130);
    let lines = indices.map(|index| {
        let values = [
            T::by_index().with_limits(limits).get(index),
            T::by_size().with_limits(limits).get(index),
            T::by_compact().with_limits(limits).get(index),
        ];
        let cells =
            values.map(|value| value.map_or_else(|error| format!("{:?}", error.kind()), |value| format!("{value:?}")));
        format!("{name}\t{index}\t{}\n", cells.join("\t"))
    });
    lines.collect()
}

macro_rules! pinned {
    ($file:literal: $($Type:ty),*) => {
        let actual = [$(all_orders::<$Type>(&stringify!($Type).replace([' ', '\n'], ""))),*].concat();
        assert_eq!(actual.lines().collect::<Vec<_>>(), include_str!($file).lines().collect::<Vec<_>>());
    };
}

#[derive(Enumerable, Debug)]
struct Few<K: Ord, V>(#[enumerable(len = 2..=4)] BTreeMap<K, V>);

#[test]
fn compact_order() {
    #[derive(Enumerable, Debug)]
    enum Wide {
        Set(BTreeSet<u16>, u8),
        Pair(Box<Wide>, Box<Wide>),
    }
    pinned!("../snapshots/compact.tsv": E, Expr, String, (cfgenum::BigInt, Option<u64>, E), Bounded<E>, (BTreeSet<u32>, E), BTreeMap<u8, E>,
        BTreeMap<String, bool>, Few<u8, bool>, Few<u8, E>, Few<E, u8>, Wide);

    // Past one chunk, a checksum of the index stands for it.
    let long = (0..3_000).fold(E::Y, |inner, level| {
        if level % 3 == 0 { E::Add(inner.into(), E::Y.into()) } else { E::Mul(E::X.into(), inner.into()) }
    });
    assert_eq!(E::by_compact().index_of(&E::Neg(long.into())).unwrap() % 1_000_000_007u32, 996_052_209u32.into());
}

#[test]
fn more_of_std() {
    use std::net::{IpAddr, Shutdown, SocketAddr};
    use std::ops::{Bound, ControlFlow, Range, RangeFrom, RangeInclusive, RangeTo, RangeToInclusive};
    use std::{cell, cmp, collections, ffi, fmt, io, num, path, sync, task, time};

    #[derive(Enumerable, Debug)]
    struct Unit(#[enumerable(range = 0.0..=1.0)] f64);
    #[derive(Enumerable, Debug)]
    struct Wide(#[enumerable(range = -1e10..300.0)] f32, #[enumerable(range = -3..)] num::NonZero<i8>);
    bitflags::bitflags! {
        #[derive(Debug)]
        struct Flags: u8 { const A = 1; const B = 4; const C = 64; }
    }
    cfgenum::enumerable_bitflags!(Flags);

    pinned!("../snapshots/std.tsv": time::Duration, Range<u8>, RangeInclusive<i8>, (RangeFrom<u8>, RangeTo<u8>, RangeToInclusive<u8>),
        Bound<u8>, ControlFlow<u8, bool>, task::Poll<u8>, io::SeekFrom, fmt::Alignment, num::FpCategory, ffi::OsString, ffi::CString,
        IpAddr, SocketAddr, Shutdown, (num::Wrapping<i8>, num::Saturating<u8>, cmp::Reverse<u8>), collections::LinkedList<u8>,
        collections::BinaryHeap<u8>, (sync::OnceLock<u8>, cell::OnceCell<u8>), sync::atomic::AtomicI32, sync::atomic::Ordering, Unit, Wide, Flags);

    #[cfg(target_os = "linux")]
    {
        pinned!("../snapshots/linux.tsv": path::PathBuf, time::SystemTime);
    }
}

#[cfg(all(feature = "arrayvec", feature = "either", feature = "indexmap", feature = "ordered-float"))]
#[cfg(all(feature = "regex", feature = "serde_json", feature = "smallvec"))]
#[test]
fn features() {
    use indexmap::{IndexMap, IndexSet};
    use ordered_float::{NotNan, OrderedFloat};

    #[derive(Enumerable, Debug)]
    struct Token(#[enumerable(regex = r"[a-z_][a-z0-9_]*|-?[0-9]+(\.[0-9]+)?")] String);

    pinned!("../snapshots/features.tsv": IndexSet<Option<bool>>, IndexMap<u8, bool>, IndexMap<u8, E>, IndexMap<String, u8>,
        smallvec::SmallVec<[u8; 2]>, arrayvec::ArrayVec<u8, 5>, either::Either<u8, E>, OrderedFloat<f32>, NotNan<f64>, serde_json::Value, Token);
}
