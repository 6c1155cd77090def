//! Types that have serde's traits. Our own derive is the second implementation.

mod attributes;
mod changes;
mod tagging;

use crate::common::{fails, laws};
use cfgenum::{Check, Enumerable, ErrorKind, Serde, Subset};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::fmt::Debug;
use std::marker::PhantomData;
use std::num::NonZero;

trait Both: Enumerable + Serialize + DeserializeOwned + Debug + 'static {}

impl<T: Enumerable + Serialize + DeserializeOwned + Debug + 'static> Both for T {}

#[track_caller]
fn counts_alike<T: Serialize + DeserializeOwned + Debug + 'static, Twin: Enumerable>() {
    assert_eq!(Serde::<T>::cardinality(), Twin::cardinality());
    (0..14).for_each(|size| assert_eq!(Serde::<T>::by_size().count(size), Twin::by_size().count(size), "size {size}"));
    laws::<Serde<T>>();
}

/// The indices are the same too.
#[track_caller]
fn is_as_derived<T: Both>() {
    counts_alike::<T, T>();
    for value in cfgenum::samples::<T>(0).take(200) {
        assert_eq!(T::by_compact().index_of(&value), Serde::by_compact().index_of(&Serde(value)));
    }
}

macro_rules! both {
    ($($item:item)*) => { $(#[derive(cfgenum::Enumerable, serde::Serialize, serde::Deserialize, Debug, Clone, PartialEq)] $item)* };
}
use both;

both! {
    enum Expr { Add(Box<Expr>, Box<Expr>), Lit(NonZero<i8>), Call { name: Spanned<String>, arguments: Vec<Spanned<Expr>> }, Do(Block) }
    struct Spanned<T> { node: T, at: std::ops::Range<u8> }
    struct Block(Vec<Statement>, Option<Box<Expr>>);
    enum Statement { Let(Name, Expr), Break, Loop(Block), Other(other::Name) }
    struct Name(char);
    struct Unit;
    struct Empty {}
    struct Wide(u128, i128, usize, f32, f64, [bool; 3], (), Result<u8, Unit>, Option<Option<Empty>>, PhantomData<u8>);
    enum Never {}
    enum Perhaps { No(Never, u8), Yes(u8) }
}

mod other {
    super::both! {
        pub struct Name { pub parts: Vec<bool> }
    }
}

#[test]
fn a_type_with_no_attributes_is_numbered_as_by_our_derive() {
    is_as_derived::<Expr>();
    is_as_derived::<Statement>();
    is_as_derived::<Wide>();
    is_as_derived::<Perhaps>();
    is_as_derived::<(VecDeque<std::rc::Rc<u16>>, std::time::Duration, std::ops::Bound<i16>)>();
    is_as_derived::<BTreeSet<Option<bool>>>();
    is_as_derived::<BTreeMap<String, Vec<Block>>>();
    counts_alike::<HashMap<u8, HashSet<bool>>, BTreeMap<u8, BTreeSet<bool>>>();
    #[cfg(feature = "indexmap")]
    is_as_derived::<(indexmap::IndexSet<Option<bool>>, indexmap::IndexMap<u8, bool>)>();
    is_as_derived::<crate::common::E>();
    is_as_derived::<crate::common::Expr>();
    is_as_derived::<crate::common::Nat>();
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
enum Ping {
    On(Box<Pong>),
    Off(u8),
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
enum Pong {
    On(Box<Ping>),
    Off(Option<bool>),
}

#[test]
fn first_variants_need_not_end() {
    laws::<Serde<Ping>>();
    assert_eq!(*Serde::<Pong>::from_int(0), Pong::Off(None));
}

#[test]
fn indices_are_pinned() {
    fn rows<T: Serialize + DeserializeOwned + Debug>() -> String {
        let orders = |index: u64| {
            (
                Serde::<T>::from_int(index),
                Serde::<T>::by_size().get(index).unwrap(),
                Serde::<T>::by_compact().get(index).unwrap(),
            )
        };
        [0, 1, 2, 3, 10, 77, 1_000, 123_456].map(|index| format!("{index}\t{:?}\n", orders(index))).concat()
    }
    let text = [
        rows::<Expr>(),
        rows::<Ping>(),
        rows::<tagging::Internal>(),
        rows::<tagging::Adjacent>(),
        rows::<attributes::Rose>(),
    ]
    .concat();
    assert_eq!(text, include_str!("../../snapshots/serde.tsv").replace('\r', ""));
}

#[test]
fn subsets_and_checks_take_the_types_own_names() {
    let calls = Subset::<Serde<Expr>>::new()
        .skip("Expr::Do")
        .len("Expr::Call.arguments", 2..=2)
        .weight("Expr::Call", 5)
        .values(["f".to_owned()]);
    let failed = Check::new().run_on(&calls, |expr| !matches!(**expr, Expr::Call { .. })).unwrap_err();
    let Expr::Call { name, arguments } = &**failed.value() else { panic!("{failed}") };
    assert_eq!((&*name.node, arguments.len()), ("f", 2));
    let replayed = Check::new().replay(failed.replay_token()).run(|expr: &Serde<Expr>| expr != failed.value());
    assert!(replayed.is_err());
    assert_eq!(cfgenum::from_text(&cfgenum::to_text(failed.value()).unwrap()).as_ref(), Ok(failed.value()));

    let named = Subset::<Serde<Statement>>::new().values([Serde(Name('q'))]);
    assert!(named.samples(0).take(300).all(|it| !matches!(*it, Statement::Let(Name(letter), _) if letter != 'q')));
}

#[test]
fn one_field_can_use_it() {
    #[derive(Enumerable, Debug)]
    enum Mixed<T> {
        Own(bool),
        Foreign(#[enumerable(serde)] Spanned<T>, #[enumerable(each(serde), len = 1..3)] Vec<Block>),
    }
    #[derive(Enumerable, Debug)]
    enum Twin {
        Own(bool),
        Foreign(Spanned<bool>, #[enumerable(len = 1..3)] Vec<Block>),
    }
    laws::<Mixed<bool>>();
    assert!(
        Mixed::<bool>::enumerate()
            .zip(Twin::enumerate())
            .take(300)
            .all(|(one, other)| format!("{one:?}") == format!("{other:?}"))
    );
}

#[test]
fn a_deserialize_that_panics_or_never_ends_is_an_error() {
    #[derive(Serialize, Debug)]
    struct Panics;
    impl<'de> Deserialize<'de> for Panics {
        fn deserialize<D: Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
            panic!("not yet")
        }
    }
    #[derive(Serialize, Deserialize, Debug)]
    struct Holder {
        first: u8,
        second: Option<Panics>,
    }
    fails(Serde::<Holder>::try_from_int(0), ErrorKind::InvalidGrammar, &["panicked", "Holder", "not yet"]);

    #[derive(Serialize, Deserialize, Debug)]
    struct Endless(u8, Box<Endless>);
    fails(Serde::<Vec<Endless>>::try_from_int(0), ErrorKind::InvalidGrammar, &["`Endless`", "never ends"]);
}

#[test]
fn deep_values_meet_the_limits_and_not_the_stack() {
    crate::common::on_small_stack(|| {
        let deep = Serde::<crate::common::Nat>::from_int(9_000);
        assert_eq!(deep.to_int(), 9_000u32.into());
        let shallow = Serde::by_index().with_limits(cfgenum::Limits::new().depth(8_000));
        fails(shallow.index_of(&deep), ErrorKind::TooDeep, &["8000"]);
    });
}
