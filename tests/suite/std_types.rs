//! The types of std: their laws, and the orders that docs/numbering.md gives.

use crate::common::{E, Expr, finite, first, laws, round_trip};
use cfgenum::{BigInt, BigUint, Cardinality, Enumerable};
use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::convert::Infallible;
use std::marker::PhantomData;
use std::num::NonZero;
use std::rc::Rc;
use std::sync::Arc;

#[test]
fn integers() {
    macro_rules! each {
        ($($Integer:ty)*) => {$(
            laws::<$Integer>();
            laws::<NonZero<$Integer>>();
            assert_eq!(<$Integer>::cardinality(), Cardinality::Finite(BigUint::ONE << <$Integer>::BITS));
            round_trip((<$Integer>::MIN, <$Integer>::MAX, NonZero::<$Integer>::MIN, NonZero::<$Integer>::MAX));
        )*};
    }
    each!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128);
    laws::<(usize, isize, BigUint, BigInt)>();
    assert!(u8::enumerate().eq(0..=255));
    assert!(i8::enumerate().eq([0].into_iter().chain((1..=127).flat_map(|n| [n, -n])).chain([-128])));
    assert_eq!(first::<BigInt>(50), first::<i128>(50));
    assert_eq!(first::<NonZero<i8>>(3), ["1", "-1", "2"]);
}

#[test]
fn chars() {
    let leaders: Vec<char> =
        ('a'..='z').chain('A'..='Z').chain('0'..='9').chain((' '..='~').filter(|c| !c.is_alphanumeric())).collect();
    let rest = ('\0'..=char::MAX).filter(|c| !(' '..='~').contains(c));
    for (index, expected) in
        leaders.into_iter().chain(rest).enumerate().filter(|(index, _)| *index < 300 || index % 997 == 0)
    {
        assert_eq!((char::from_int(index), expected.to_int()), (expected, index.into()));
    }
    assert_eq!(char::MAX.to_int(), 1_112_063u32.into());
    laws::<char>();
}

#[test]
fn floats() {
    laws::<f32>();
    laws::<f64>();
    assert_eq!(first::<f64>(10), ["0.0", "1.0", "-1.0", "2.0", "-2.0", "0.5", "-0.0", "inf", "-inf", "NaN"]);
    for bits in [0, 1, 1 << 63, u64::MAX, 0x7ff0_0000_0000_0001, 0.1f64.to_bits()] {
        assert_eq!(f64::from_int(f64::from_bits(bits).to_int()).to_bits(), bits);
        assert_eq!(f32::from_int(f32::from_bits((bits >> 32) as u32).to_int()).to_bits(), (bits >> 32) as u32);
    }
}

#[test]
fn small_types() {
    finite::<()>(1);
    finite::<PhantomData<str>>(1);
    finite::<Infallible>(0);
    finite::<Ordering>(3);
    finite::<Result<bool, Option<bool>>>(5);
    finite::<(bool, (), Ordering, [bool; 3], [u8; 0])>(48);
    assert_eq!(first::<Result<bool, ()>>(9), ["Ok(false)", "Err(())", "Ok(true)"]);
}

#[test]
fn wrappers_and_lists_are_numbered_as_what_they_hold() {
    macro_rules! alike {
        ($Plain:ty: $($Other:ty),*) => {$(
            laws::<$Other>();
            assert_eq!(first::<$Other>(200), first::<$Plain>(200));
        )*};
    }
    alike!(E: Box<E>, Rc<E>, Arc<E>, Cow<'_, E>);
    alike!(Vec<E>: Vec<E>, VecDeque<E>, Box<[E]>, Rc<[E]>, Arc<[E]>, Cow<'_, [E]>);
    alike!(String: String, Box<str>, Rc<str>, Arc<str>, Cow<'_, str>);
    laws::<(Cell<u8>, RefCell<E>)>();
    assert_eq!(String::from_int(u128::MAX), String::from_iter(<Vec<char>>::from_int(u128::MAX)));
}

#[test]
fn long_data_has_an_index_of_linear_length() {
    let text: String = "the quick brown fox ".repeat(50);
    assert!(text.to_int().bits() < 21 * 1_000);
    round_trip(text);
    let items: Vec<Expr> = (0..1_000).map(|index| Expr::from_int(index % 30)).collect();
    assert!(items.to_int().bits() < 7 * 1_000);
    round_trip(items);
    let keys: BTreeMap<u64, bool> =
        (0..500u64).map(|key| (key.wrapping_mul(0x9e37_79b9_7f4a_7c15), key % 3 == 0)).collect();
    assert!(keys.to_int().bits() < 70 * 500);
    round_trip(keys);
}

#[test]
fn sets_and_maps_have_no_repeats() {
    finite::<BTreeSet<bool>>(4);
    finite::<HashMap<bool, bool>>(9);
    finite::<HashSet<(bool, Ordering)>>(64);
    finite::<BTreeMap<Option<Ordering>, Ordering>>(256);
    finite::<BTreeSet<BTreeSet<Ordering>>>(256);
    finite::<BTreeMap<Infallible, E>>(1);
    finite::<BTreeMap<E, Infallible>>(1);
    let sets: BTreeSet<_> = <BTreeSet<[bool; 3]>>::enumerate().collect();
    assert_eq!(sets.len(), 256);
}

#[test]
fn sets_and_maps_of_large_and_infinite_types() {
    #[derive(Enumerable, Debug, PartialEq)]
    enum Json {
        Null,
        Number(f64),
        List(Vec<Json>),
        Object(BTreeMap<String, Json>),
    }
    #[derive(Enumerable, Debug, PartialEq, Eq, PartialOrd, Ord)]
    struct Pure(BTreeSet<Pure>);

    laws::<Json>();
    laws::<Pure>();
    laws::<BTreeSet<u8>>();
    laws::<BTreeSet<u64>>();
    laws::<BTreeMap<char, u8>>();
    laws::<BTreeMap<bool, E>>();
    laws::<BTreeMap<u64, E>>();
    laws::<BTreeMap<E, bool>>();
    assert!(<BTreeSet<u64>>::enumerate().take(100).any(|set| set.len() == 2));
    assert!(<HashMap<u64, u64>>::enumerate().take(100).any(|map| map.len() == 2));
    assert_eq!(<BTreeSet<u16>>::cardinality(), Cardinality::Finite(BigUint::ONE << 65_536));
    round_trip(BTreeSet::from([0, 7, u64::MAX - 1, u64::MAX]));
    let words = ["to", "be", "or", "not"].map(String::from);
    assert_eq!(HashSet::from(words.clone()).to_int(), BTreeSet::from(words).to_int());
}

/// Such a count is worked out only for an index that is as long.
#[test]
fn a_count_of_thousands_of_bits_is_exact_at_its_end() {
    type Wide = Result<[u128; 130], Option<[u128; 129]>>;
    let count: BigUint = (BigUint::ONE << (128 * 130)) + (BigUint::ONE << (128 * 129)) + 1u8;
    assert_eq!(Wide::cardinality(), Cardinality::Finite(count.clone()));
    let last: Wide = Wide::from_int(&count - 1u8);
    assert!(last.is_ok() && Wide::try_from_int(&count).is_err());
    assert_eq!(last.to_int(), count - 1u8);
}

#[test]
fn words_are_numbered_as_64_bits_and_checked_as_far_as_they_reach() {
    #[derive(Enumerable, Debug)]
    struct Offset(#[enumerable(range = 0..=4294967295)] usize, #[enumerable(range = -2147483648..=2147483647)] isize);
    assert_eq!(Offset::cardinality(), u64::cardinality());
    assert_eq!(usize::cardinality(), u64::cardinality());

    type Words = (usize, isize, std::num::NonZero<usize>, std::num::NonZero<isize>);
    assert!(cfgenum::Check::new().run(|_: &Words| ()).is_ok());
    assert!(cfgenum::samples::<usize>(0).take(500).any(|number| number == usize::MAX));
}
