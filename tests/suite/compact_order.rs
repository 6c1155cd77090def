//! Compact order on derived types. Its digits are compared with a plain implementation in `run_time_grammars.rs`.

use crate::common::{E, Expr, Nat, fails, laws, random_index, rng};
use cfgenum::{BigInt, BigUint, Enumerable, ErrorKind, Limits};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

#[test]
fn the_digits_are_the_rules_in_preorder() {
    #[derive(Enumerable, Debug)]
    enum Small {
        X,
        Y,
        Neg(Box<Small>),
        Add(Box<Small>, Box<Small>),
    }
    let first: Vec<Small> = Small::by_compact().range(0..6).collect();
    assert_eq!(format!("{first:?}"), "[X, Y, Neg(X), Add(X, X), Neg(Y), Add(Y, X)]");
    assert_eq!(format!("{:?}", Small::by_compact().get(15).unwrap()), "Add(Neg(Y), X)");
    assert!(<Option<u8>>::by_compact().iter().eq(<Option<u8>>::enumerate()));
    assert!(<BTreeSet<u32>>::by_compact().iter().take(100).eq(<BTreeSet<u32>>::enumerate().take(100)));
}

#[test]
fn an_index_is_as_long_as_its_value() {
    let sum = |terms: usize| (1..terms).fold(E::X, |sum, _| E::Add(sum.into(), E::X.into()));
    fails(sum(40).try_to_int(), ErrorKind::IndexTooLong, &["by_compact()"]);
    for terms in [40, 400, 10_000] {
        // Each `Add` is one digit in base 5, and the trailing `X`s are leading zeros.
        let index = E::by_compact().index_of(&sum(terms)).unwrap();
        assert!((index.bits() as f64 - terms as f64 * 5f64.log2()).abs() < 6.0, "{}", index.bits());
        assert_eq!(E::by_compact().index_of(&E::by_compact().get(&index).unwrap()), Ok(index));
    }

    // A field that could hold far more than it does costs only what it holds.
    #[derive(Enumerable)]
    struct Roomy(Option<u128>, #[enumerable(len = ..5_000)] String, BTreeSet<u16>, BTreeSet<u64>, E);
    let roomy = Roomy(None, "ab".into(), [1].into(), [2].into(), E::Y);
    assert!(Roomy::by_compact().index_of(&roomy).unwrap().bits() < 140);

    // Nor does a finite variant with a million-bit count make the other variants long.
    let class = |letter| Pattern::Class([letter].into(), [true].into());
    let pattern = Pattern::Then(class('a').into(), Pattern::Then(Pattern::Any.into(), class('c').into()).into());
    assert!(Pattern::by_compact().index_of(&pattern).unwrap().bits() < 60);
}

#[derive(Enumerable, Debug, PartialEq)]
enum Pattern {
    Any,
    Class(BTreeSet<char>, BTreeSet<bool>),
    Word(#[enumerable(len = ..30)] String),
    Then(Box<Pattern>, Box<Pattern>),
}

#[derive(Enumerable, Debug, PartialEq)]
struct Sized<K: Ord, V>(#[enumerable(len = 1..=3)] BTreeMap<K, V>);

/// Alone, where it is the last part, and with another part after it.
#[track_caller]
fn both_ways<T: Enumerable + Debug + PartialEq>() {
    fn check<T: Enumerable + Debug + PartialEq>() {
        let (order, mut rng) = (T::by_compact().with_limits(Limits::new().nodes(50_000)), rng());
        for value in cfgenum::samples::<T>(0).take(150) {
            assert_eq!(order.get(order.index_of(&value).unwrap()), Ok(value));
        }
        for index in
            (0..200u8).map(BigUint::from).chain([70, 4_095, 4_097, 13_000].map(|bits| random_index(&mut rng, bits)))
        {
            match order.get(&index) {
                Ok(value) => assert_eq!(order.index_of(&value), Ok(index)),
                Err(error) => assert!(index.bits() > 8 || error.kind() == ErrorKind::OutOfRange, "{error}"),
            }
        }
    }
    check::<T>();
    check::<(T, BigUint)>();
}

#[test]
fn every_shape_comes_back() {
    both_ways::<Expr>();
    both_ways::<Pattern>();
    both_ways::<BigInt>();
    both_ways::<Vec<(bool, String, Option<u64>)>>();
    both_ways::<BTreeSet<u32>>();
    both_ways::<BTreeSet<BTreeSet<String>>>();
    both_ways::<BTreeMap<Option<bool>, E>>();
    both_ways::<BTreeMap<E, E>>();
    both_ways::<Sized<u64, u64>>();
    both_ways::<Sized<Option<bool>, String>>();
    both_ways::<Sized<String, bool>>();
    both_ways::<Sized<String, E>>();
    laws::<Sized<u8, bool>>();
    laws::<Sized<u8, E>>();
    laws::<Sized<E, u8>>();
}

#[test]
fn limits_hold() {
    let huge = BigUint::ONE << 100;
    fails(Nat::by_compact().get(&huge), ErrorKind::TooDeep, &["`Nat`", "depth"]);
    let units = <Vec<()>>::by_compact().with_limits(Limits::new().nodes(10));
    assert_eq!(units.get(9).unwrap().len(), 9);
    fails(units.get(10), ErrorKind::TooManyNodes, &["nodes"]);
    let short = String::by_compact().with_limits(Limits::new().index_bits(64));
    fails(short.get(&huge), ErrorKind::IndexTooLong, &["index_bits"]);
    fails(short.index_of(&"z".repeat(9)), ErrorKind::IndexTooLong, &["index_bits"]);
}
