//! Serde's attributes, and trees that `Deserialize` refuses or changes.

use super::counts_alike;
use crate::common::{fails, rng};
use cfgenum::{Check, Enumerable, ErrorKind, Serde, Subset};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Serialize, Deserialize, Debug)]
#[serde(transparent)]
pub struct Rose(Vec<Rose>);

mod as_flag {
    use super::*;

    pub fn serialize<S: Serializer>(number: &u64, serializer: S) -> Result<S::Ok, S::Error> {
        (*number == 7).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u64, D::Error> {
        bool::deserialize(deserializer).map(|flag| if flag { 7 } else { 3 })
    }
}

#[derive(Serialize, Deserialize, Debug)]
#[serde(rename = "other", rename_all = "snake_case", deny_unknown_fields)]
enum Dressed {
    #[serde(alias = "a", alias = "z")]
    FirstOne,
    #[serde(skip)]
    Hidden,
    #[serde(rename_all = "camelCase")]
    Second {
        #[serde(skip)]
        cache: u32,
        #[serde(default, skip_serializing_if = "Vec::is_empty", alias = "aka")]
        more_items: Vec<Id>,
        #[serde(with = "as_flag")]
        number: u64,
        #[serde(skip_serializing_if = "Option::is_none")]
        last: Option<bool>,
    },
}

#[derive(Serialize, Deserialize, Debug)]
#[serde(transparent)]
struct Id(u8);

#[test]
fn the_form_decides_the_counts() {
    #[derive(Enumerable)]
    enum Plain {
        FirstOne,
        Second(Vec<u8>, bool, Option<bool>),
    }
    #[derive(Enumerable)]
    struct PlainRose(Vec<PlainRose>);
    counts_alike::<Dressed, Plain>();
    counts_alike::<Rose, PlainRose>();
    let narrow = Subset::<Serde<Dressed>>::new().skip("Dressed::FirstOne").len("other::second.moreItems", 0..1);
    assert_eq!(narrow.by_size().iter().count(), 6);
    assert!(narrow.by_size().iter().all(|it| matches!(*it, Dressed::Second { cache: 0, .. })));
    fails(Serde(Dressed::Hidden).try_to_int(), ErrorKind::NotEnumerated, &["Serialize"]);
}

/// It refuses 0 and the numbers from 200 up, and rounds the odd ones up.
#[derive(Serialize, Deserialize, Debug, Clone, PartialEq)]
#[serde(try_from = "u8")]
struct Even(u8);

impl TryFrom<u8> for Even {
    type Error = &'static str;

    fn try_from(number: u8) -> Result<Self, Self::Error> {
        if (1..200).contains(&number) { Ok(Self(number + number % 2)) } else { Err("out of range") }
    }
}

#[test]
fn trees_that_are_refused_or_changed_are_left_out() {
    type Pair = Serde<(Even, bool)>;
    fails(Serde::<Even>::try_from_int(0), ErrorKind::NotEnumerated, &["refuses it", "out of range"]);
    fails(Serde::<Even>::try_from_int(3), ErrorKind::NotEnumerated, &["changes it"]);
    assert_eq!(Pair::by_size().count_up_to(20), 512u32.into());
    assert!(Serde::<Even>::enumerate().map(|even| even.0.0).eq((2..200).step_by(2)));
    assert!(Serde::<Even>::by_size().iter().rev().map(|even| even.0.0).eq((2..200).step_by(2).rev()));
    let is_right = |pair: &Pair| pair.try_to_int().is_ok_and(|index| Pair::from_int(index) == *pair);
    assert!(cfgenum::samples::<Pair>(0).take(300).chain(cfgenum::covering_set()).all(|pair| is_right(&pair)));
    assert!(is_right(&Pair::by_size().sample(3, &mut rng()).unwrap()));
    let mut visited = 0;
    Pair::by_size().iter().visit(|_| visited += 1);
    assert_eq!((visited, Check::new().run(is_right).unwrap().cases()), (198, 198));
    let failed = Check::new().run(|list: &Serde<Vec<Even>>| list.iter().all(|even| even.0 < 101)).unwrap_err();
    assert_eq!(**failed.value(), [Even(102)]);
}

#[test]
fn a_string_that_must_be_one_of_some_words_is_an_enum() {
    #[derive(Serialize, Debug)]
    struct Side(String);
    impl<'de> Deserialize<'de> for Side {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            const SIDES: &[&str] = &["left", "right"];
            let word = String::deserialize(deserializer)?;
            if SIDES.contains(&&*word) { Ok(Self(word)) } else { Err(serde::de::Error::unknown_variant(&word, SIDES)) }
        }
    }
    assert!(Serde::<Side>::enumerate().map(|side| side.0.0).eq(["left", "right"]));
}

/// A pair that is out of order is swapped, and so comes back with the same scalars in the same order.
#[derive(Serialize, Deserialize, Debug, Clone)]
#[serde(from = "In", into = "Out")]
struct Sorted(Out);

#[derive(Deserialize)]
struct In {
    low: Option<bool>,
    high: Option<bool>,
}

#[derive(Serialize, Debug, Clone)]
struct Out {
    high: Option<bool>,
    low: Option<bool>,
}

impl From<In> for Sorted {
    fn from(In { low, high }: In) -> Self {
        Self(Out { high: low.max(high), low: low.min(high) })
    }
}

impl From<Sorted> for Out {
    fn from(Sorted(out): Sorted) -> Self {
        out
    }
}

#[test]
fn a_change_is_seen_when_it_only_moves_values_between_fields() {
    let values = [None, Some(false), Some(true)];
    let pairs = values.into_iter().flat_map(|low| values.map(|high| (low, high)));
    let mut listed = Vec::from_iter(Serde::<Sorted>::enumerate().map(|Serde(Sorted(out))| (out.low, out.high)));
    listed.sort();
    assert_eq!(listed, Vec::from_iter(pairs.filter(|(low, high)| low <= high)));
}
