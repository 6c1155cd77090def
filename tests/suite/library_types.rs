//! The types of std beyond the basic ones, and those of other crates.

use crate::common::{E, fails, finite, first, laws, round_trip};
use cfgenum::{Cardinality, Check, Enumerable, ErrorKind};
use std::borrow::Cow;
use std::collections::{BTreeSet, BinaryHeap, HashSet, LinkedList};
use std::ffi::{CStr, CString, OsStr, OsString};
use std::fmt::Debug;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, Shutdown, SocketAddr};
use std::num::{NonZero, Saturating, Wrapping};
use std::ops::{Bound, ControlFlow, Range, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};
use std::path::{Path, PathBuf};
use std::sync::atomic::{self, AtomicBool, AtomicI8, AtomicUsize};
use std::sync::{Arc, Mutex, OnceLock, RwLock};
use std::time::Duration;

#[track_caller]
fn shrinks_to<T: Enumerable + Debug>(expected: &str, fails: impl Fn(&T) -> bool) {
    assert_eq!(format!("{:?}", Check::new().run(|value: &T| !fails(value)).unwrap_err().value()), expected);
}

#[test]
fn times() {
    laws::<Duration>();
    assert_eq!(Duration::cardinality(), Cardinality::Finite((Duration::MAX.as_nanos() + 1).into()));
    round_trip(Duration::MAX);
    shrinks_to("100s", |time: &Duration| time.as_secs() > 99);

    #[cfg(unix)]
    {
        use std::time::{SystemTime, UNIX_EPOCH};
        laws::<SystemTime>();
        assert_eq!(SystemTime::from_int(0), UNIX_EPOCH);
        round_trip(UNIX_EPOCH - Duration::new(5, 7));
    }
}

#[test]
fn ranges_and_small_enums() {
    finite::<Range<Option<bool>>>(9);
    finite::<RangeInclusive<bool>>(4);
    finite::<(RangeFrom<bool>, RangeTo<bool>, RangeToInclusive<bool>, RangeFull)>(8);
    finite::<Bound<bool>>(5);
    finite::<ControlFlow<bool, ()>>(3);
    finite::<(std::task::Poll<bool>, std::fmt::Alignment, std::num::FpCategory)>(45);
    laws::<(Bound<E>, Range<E>, std::io::SeekFrom)>();
    shrinks_to("0..5", |range: &Range<u8>| range.len() > 4);

    let mut spent = 1..=1;
    spent.next();
    fails(spent.try_to_int(), ErrorKind::NotEnumerated, &["iterated to its end"]);
}

#[test]
fn paths_that_are_equal_share_an_index() {
    laws::<(PathBuf, Box<Path>, Cow<'static, Path>)>();
    let paths: HashSet<PathBuf> = PathBuf::by_size().iter().take(30_000).collect();
    assert_eq!(paths.len(), 30_000);
    for path in ["", "/", ".", "..", "...", "./a", "../a/..", "/usr/.hidden/é", "a//b/./"] {
        round_trip(PathBuf::from(path));
    }
    fails(PathBuf::from("a:b").try_to_int(), ErrorKind::NotEnumerated, &["':'"]);
    shrinks_to(r#""/a""#, |path: &PathBuf| path.has_root() && path.file_name().is_some());
}

#[test]
fn foreign_strings() {
    laws::<(OsString, Arc<OsStr>, CString, Box<CStr>)>();
    assert!(OsString::enumerate().zip(String::enumerate()).take(200).all(|(os, plain)| os == *plain));
    round_trip(c"caf\xe9".to_owned());
    shrinks_to(r#""\x01\x01""#, |text: &CString| text.count_bytes() > 1);
}

#[test]
fn addresses() {
    laws::<IpAddr>();
    cfgenum::Laws::new().check::<SocketAddr>().unwrap();
    finite::<Shutdown>(3);
    assert_eq!(Ipv4Addr::from_int(0x7f00_0001), Ipv4Addr::LOCALHOST);
    assert_eq!(Ipv6Addr::from_int(1), Ipv6Addr::LOCALHOST);
    round_trip("[fe80::1%3]:8080".parse::<SocketAddr>().unwrap());
    shrinks_to("0.0.0.0:1024", |socket: &std::net::SocketAddrV4| socket.port() > 1023);
}

#[test]
fn wrappers_locks_and_atomics() {
    finite::<(Wrapping<i8>, std::cmp::Reverse<bool>)>(512);
    finite::<(Saturating<u8>, std::pin::Pin<Box<bool>>)>(512);
    finite::<(Mutex<bool>, RwLock<bool>, OnceLock<bool>, std::cell::OnceCell<()>)>(24);
    finite::<(AtomicBool, AtomicI8)>(512);
    finite::<atomic::Ordering>(5);
    laws::<AtomicUsize>();

    let lock = Mutex::new(7u8);
    assert_eq!(lock.to_int(), 7u8.into());
    let _held = lock.lock();
    fails(lock.try_to_int(), ErrorKind::NotEnumerated, &["`Mutex`", "end that borrow"]);
}

#[test]
fn a_heap_is_a_multiset() {
    laws::<(LinkedList<E>, BinaryHeap<E>)>();
    let heaps: BTreeSet<Vec<bool>> =
        <BinaryHeap<bool>>::by_size().iter().take(200).map(BinaryHeap::into_sorted_vec).collect();
    assert_eq!(heaps.len(), 200);
    assert!(
        (0..5).all(|trues| (0..5).all(|falses| heaps.contains(&[vec![false; falses], vec![true; trues]].concat())))
    );
    assert_eq!(BinaryHeap::from([1u8, 2, 1]).to_int(), BinaryHeap::from([2u8, 1, 1]).to_int());
    shrinks_to("[0, 0, 0]", |heap: &BinaryHeap<u8>| {
        heap.len() > 2 && heap.iter().all(|item| Some(item) == heap.peek())
    });
}

#[test]
fn bitflags() {
    bitflags::bitflags! {
        #[derive(Debug, PartialEq)]
        struct Flags: i16 { const A = 2; const PAIR = 0x30; const SIGN = i16::MIN; }
    }
    cfgenum::enumerable_bitflags!(Flags);
    finite::<Flags>(16);
    round_trip(Flags::SIGN | Flags::A);
    assert!(Flags::from_bits_retain(1).try_to_int().is_err());
    shrinks_to("Flags(SIGN)", |flags: &Flags| flags.contains(Flags::SIGN));
}

#[test]
fn ranges_of_nonzero() {
    #[derive(Enumerable, Debug)]
    struct Around(#[enumerable(range = -2..=1)] NonZero<i8>);
    #[derive(Enumerable, Debug)]
    struct Above(#[enumerable(range = 250..)] NonZero<u8>);
    #[derive(Enumerable, Debug)]
    struct Zero(#[enumerable(range = 0..1)] NonZero<u8>);

    finite::<(Around, Above)>(18);
    assert_eq!(first::<Around>(3), ["Around(1)", "Around(-1)", "Around(-2)"]);
    fails(Above(NonZero::<u8>::MIN).try_to_int(), ErrorKind::NotEnumerated, &["holds 1", "250..=255"]);
    fails(Zero::try_from_int(0), ErrorKind::InvalidGrammar, &["empty `range`"]);
}

#[test]
fn ranges_of_floats() {
    #[derive(Enumerable, Debug, PartialEq)]
    struct Unit(#[enumerable(range = 0.0..=1.0)] f64);
    #[derive(Enumerable, Debug, PartialEq)]
    struct Any(#[enumerable(range = ..)] f64, #[enumerable(range = ..-1e30)] f32);
    #[derive(Enumerable, Debug)]
    struct Narrow(#[enumerable(range = 1.9999..2.0001)] f32);
    #[derive(Enumerable, Debug)]
    struct Tiny(#[enumerable(range = -1e-43..=3e-44)] f32);
    #[derive(Enumerable, Debug)]
    struct Nan(#[enumerable(range = f32::NAN..)] f32);

    laws::<(Unit, Any)>();
    assert!(Unit::enumerate().take(6).map(|Unit(float)| float).eq([0.0, 1.0, 0.5, 0.75, 0.25, 0.125]));
    assert!(cfgenum::samples(0).take(2_000).all(|Unit(float)| float.is_sign_positive() && float <= 1.0));
    [0.1, 1e-310, 1f64.next_down()].map(Unit).into_iter().for_each(round_trip);
    round_trip(Any(f64::INFINITY, f32::NEG_INFINITY));
    fails(Unit(f64::NAN).try_to_int(), ErrorKind::NotEnumerated, &["NaN", "0.0..=1.0"]);
    fails(Nan::try_from_int(0), ErrorKind::InvalidGrammar, &["empty `range`"]);
    shrinks_to("Unit(0.75)", |Unit(float)| (0.6..0.9).contains(float));

    let between = |low: f32, high: f32| {
        std::iter::successors(Some(low), |float| Some(float.next_up())).take_while(move |float| *float <= high)
    };
    let bits = |floats: &mut dyn Iterator<Item = f32>| floats.map(f32::to_bits).collect::<BTreeSet<u32>>();
    assert_eq!(bits(&mut Narrow::enumerate().map(|it| it.0)), bits(&mut between(1.9999, 2.0001f32.next_down())));
    assert_eq!(bits(&mut Tiny::enumerate().map(|it| it.0)), bits(&mut between(-1e-43, 3e-44).chain([0.0])));
    finite::<Tiny>(between(-1e-43, 3e-44).count() + 1);
}

#[test]
fn lengths_of_sets_and_maps() {
    #[derive(Enumerable, Debug, PartialEq)]
    struct Pairs(#[enumerable(len = 2..=3, each(range = 0..6))] BTreeSet<u8>);
    #[derive(Enumerable, Debug)]
    struct Table(
        #[enumerable(len = 2.., keys(range = 0..4), each(values = [1, 2]))] std::collections::BTreeMap<u8, u8>,
    );
    #[derive(Enumerable, Debug)]
    struct TooFew(#[enumerable(len = 3..)] BTreeSet<bool>);

    #[derive(Enumerable, Debug)]
    struct AtMostTwo(#[enumerable(len = ..=2, each(range = 0..6))] BTreeSet<u8>);

    finite::<Pairs>(15 + 20);
    finite::<AtMostTwo>(1 + 6 + 15);
    finite::<Table>(3 * 3 * 3 * 3 - 1 - 4 * 2);
    assert!(cfgenum::samples(0).take(500).all(|Pairs(set)| (2..=3).contains(&set.len())));
    fails(Pairs([1].into()).try_to_int(), ErrorKind::NotEnumerated, &["length 1", "2..=3"]);
    fails(TooFew::try_from_int(0), ErrorKind::InvalidGrammar, &["needs 3 keys", "only 2"]);
    shrinks_to("Pairs({0, 4})", |Pairs(set)| set.contains(&4));
}

#[test]
fn from_and_into_stand_in_for_the_traits() {
    #[derive(Debug, PartialEq)]
    struct Odd(u16);
    fn odd(half: u8) -> Odd {
        Odd(2 * u16::from(half) + 1)
    }
    #[derive(Enumerable, Debug, PartialEq)]
    struct Odds(
        #[enumerable(via = u8, range = ..3, from = odd, into = |odd: &Odd| (odd.0 / 2).try_into().ok())] Odd,
        #[enumerable(each(via = bool, from = |big| odd(big.into()), into = |odd| (odd.0 < 4).then_some(odd.0 == 3)))]
        Option<Odd>,
    );
    finite::<Odds>(9);
    round_trip(Odds(Odd(5), Some(Odd(3))));
    fails(Odds(Odd(1), Some(Odd(5))).try_to_int(), ErrorKind::NotEnumerated, &["field `1`", "`bool`"]);
}

#[test]
fn a_set_is_not_taken_for_a_list() {
    #[derive(Enumerable)]
    struct Names(#[enumerable(via = Vec<String>)] indexmap::IndexSet<String>);
    fails(Names::try_from_int(0), ErrorKind::InvalidGrammar, &["field `0` of `Names`", "drops equal items", "feature"]);
}

#[cfg(feature = "indexmap")]
#[test]
fn order_counts_in_an_index_map() {
    use indexmap::{IndexMap, IndexSet};
    #[derive(Enumerable, Debug)]
    struct Bounded<V>(#[enumerable(len = 2..=6, keys(range = 0..7))] IndexMap<u8, V>);
    #[derive(Enumerable, Debug)]
    enum Json {
        Object(IndexMap<String, Json>),
    }

    finite::<IndexSet<Option<bool>>>(1 + 3 + 6 + 6);
    finite::<IndexMap<Option<bool>, bool>>(1 + 3 * 2 + 6 * 4 + 6 * 8);
    finite::<Bounded<()>>(42 + 210 + 840 + 2_520 + 5_040);
    assert_eq!(
        <Bounded<()>>::enumerate().map(|it| it.0.into_keys().collect::<Vec<_>>()).collect::<HashSet<_>>().len(),
        8_652
    );
    laws::<Bounded<bool>>();
    laws::<Bounded<E>>();
    laws::<IndexSet<u8>>();
    laws::<IndexMap<u64, E>>();
    laws::<(IndexSet<E>, IndexSet<char>, Json)>();
    for set in cfgenum::samples::<IndexSet<String>>(0).take(300) {
        assert!(<IndexSet<String>>::from_int(set.to_int()).iter().eq(&set));
    }
    shrinks_to("{1, 0}", |set: &IndexSet<u32>| !set.iter().is_sorted());
}

#[cfg(all(feature = "arrayvec", feature = "either", feature = "smallvec"))]
#[test]
fn small_lists_and_either() {
    use arrayvec::ArrayVec;
    use either::Either;
    use smallvec::SmallVec;
    #[derive(Enumerable, Debug)]
    struct Full(#[enumerable(len = 2..)] ArrayVec<bool, 3>);

    finite::<ArrayVec<bool, 3>>(15);
    finite::<Full>(12);
    finite::<Either<bool, Option<bool>>>(5);
    assert_eq!(first::<SmallVec<[E; 2]>>(100), first::<Vec<E>>(100));
    shrinks_to("Right([0, 0])", |it: &Either<u8, ArrayVec<u8, 9>>| {
        it.as_ref().right().is_some_and(|list| list.len() > 1)
    });
}

#[cfg(feature = "ordered-float")]
#[test]
fn ordered_floats_that_are_equal_share_an_index() {
    use ordered_float::{NotNan, OrderedFloat};
    #[derive(Enumerable, Debug)]
    struct Half(#[enumerable(range = 0.5..=0.5)] NotNan<f64>);

    finite::<Half>(1);
    laws::<(BTreeSet<OrderedFloat<f64>>, NotNan<f32>, NotNan<f64>)>();
    // All bit patterns, less the NaNs and −0.
    let numbers = (1u64 << 32) - 2 * ((1 << 23) - 1) - 1;
    assert_eq!(<NotNan<f32>>::cardinality(), Cardinality::Finite(numbers.into()));
    assert!(<OrderedFloat<f32>>::from_int(numbers).is_nan());
    [-0.0, -f64::NAN, 0.3].map(OrderedFloat).into_iter().for_each(round_trip);
    shrinks_to("2.0", |float: &NotNan<f64>| **float > 1.5);
}

#[cfg(feature = "serde_json")]
#[test]
fn json() {
    use serde_json::{Value, json};
    laws::<Value>();
    round_trip(json!({"a": [1, -2, 0.5, u64::MAX], "b": null}));
    assert_eq!(Value::by_size().iter().take(2_000).collect::<HashSet<_>>().len(), 2_000);
    shrinks_to("Array [Null]", |value: &Value| value.as_array().is_some_and(|items| !items.is_empty()));
}
