//! Types that call `deserialize_any`.

use super::counts_alike;
use crate::common::fails;
use cfgenum::{Check, Enumerable, ErrorKind, Serde, Subset};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

super::both! {
    #[serde(tag = "type")]
    pub enum Internal {
        Nil,
        Binary { op: Op, left: Box<Internal>, right: Option<Box<Internal>> },
        Rich { pair: (u8, Wrapped<bool>), other: Wrapped<Option<char>>, names: BTreeSet<String>, table: BTreeMap<String, f32> },
        Nested { inner: Vec<Adjacent> },
    }
    pub enum Op { Add, Shift(std::num::NonZero<u16>), Both(i64, bool), Named { to: Unit } }
    pub struct Unit;
    pub struct Wrapped<T> { inner: T }
    #[serde(tag = "t", content = "c")]
    pub enum Adjacent { Nil, One(u8), Two(bool, Box<Adjacent>), Named { rest: Vec<Adjacent>, flag: Option<bool> } }
}

#[test]
fn tagged_enums_are_learnt_from_errors() {
    counts_alike::<Internal, Internal>();
    counts_alike::<Adjacent, Adjacent>();
    let additions = Subset::<Serde<Internal>>::new().skip("Op::Shift").len("Internal::Nested.inner", 1..);
    assert!(additions.samples(0).take(200).all(|it| !format!("{it:?}").contains("Shift")));
    let all: Vec<Internal> = cfgenum::covering_set();
    assert!(all.into_iter().all(|value| Serde::from_int(Serde(value.clone()).to_int()) == Serde(value)));
}

#[derive(Serialize, Deserialize, Debug, Clone, PartialEq)]
#[serde(untagged)]
enum Loose {
    Number(i32),
    Word(String),
    Many(Vec<Loose>),
}

#[derive(Serialize, Deserialize, Debug, Clone, PartialEq)]
struct Flat {
    id: u8,
    #[serde(flatten)]
    rest: Wrapped<Option<bool>>,
}

#[derive(Serialize, Deserialize, Debug, Clone, PartialEq)]
enum Holder {
    Plain(bool),
    Untagged { all: Vec<Loose> },
    Flattened(Flat),
}

#[test]
fn what_stays_unknown_is_an_error_until_it_has_values() {
    fails(
        Serde::<Holder>::try_from_int(0),
        ErrorKind::InvalidGrammar,
        &["`Flat`, at `Holder::Flattened.0`", "Subset::values"],
    );
    let flat = Flat { id: 3, rest: Wrapped { inner: Some(true) } };
    let holders = Subset::<Serde<Holder>>::new().values([Serde(flat.clone())]);
    fails(holders.by_size().get(0), ErrorKind::InvalidGrammar, &["`Loose`, at `Holder::Untagged.all`"]);
    assert_eq!(holders.clone().skip("Holder::Untagged").by_size().iter().last(), Some(Serde(Holder::Flattened(flat))));

    let many = Loose::Many(vec![Loose::Word("a".into())]);
    let holders = holders.values([Serde(Loose::Number(-1)), Serde(many.clone())]);
    let failed = Check::new().run_on(&holders, |holder| !format!("{holder:?}").contains("Many")).unwrap_err();
    assert_eq!(**failed.value(), Holder::Untagged { all: vec![many] });
}

#[test]
fn examples_of_an_unknown_type_are_grown() {
    let examples = [Loose::Number(5), Loose::Many(vec![Loose::Word("a".into())])].map(Serde);
    let failed =
        Check::new().run_on(&Subset::new().examples(examples), |loose| !format!("{loose:?}").contains("[Many([Number"));
    assert_eq!(**failed.unwrap_err().value(), Loose::Many(vec![Loose::Many(vec![Loose::Number(0)])]));
}

#[test]
fn a_flattened_field_in_a_tagged_enum_is_no_silent_gap() {
    #[derive(Serialize, Deserialize, Debug)]
    #[serde(tag = "type")]
    enum Outer {
        Nil,
        Holds { flat: Option<Flat> },
    }
    #[derive(Serialize, Deserialize, Debug)]
    #[serde(tag = "type")]
    enum Spread {
        Nil,
        Own {
            #[serde(flatten)]
            rest: Wrapped<Option<u8>>,
        },
    }
    fails(Serde::<Outer>::try_from_int(0), ErrorKind::InvalidGrammar, &["`Flat`, at `Outer::Holds"]);
    fails(Serde::<Spread>::try_from_int(0), ErrorKind::InvalidGrammar, &["`Spread`, at its root"]);
}
