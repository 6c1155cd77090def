//! Types that between them take every path of the orders.
#![allow(dead_code, reason = "each target uses its own part")]

use cfgenum::{BigInt, Enumerable, Error, ErrorKind, Limits};
use std::collections::{BTreeMap, BTreeSet};

/// Low enough for thousands of runs a second.
pub const LIMITS: Limits = Limits::new().index_bits(4_096).size(60).depth(200).nodes(2_000);

#[derive(Enumerable, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Pair(Box<Value>, Option<Box<Value>>),
    Number(i128, #[enumerable(range = -3..100)] i8),
    Text(#[enumerable(len = 1..=9)] String),
    List(#[enumerable(len = 2..)] Vec<Value>),
    Bits(BTreeSet<u8>, BTreeMap<u16, bool>),
    Map(BTreeMap<Value, Value>),
}

#[derive(Enumerable, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Nat {
    Zero,
    Next(Box<Nat>),
}

/// Finite, with variants that run out around the edge of a word.
#[derive(Enumerable, Debug, PartialEq)]
pub enum Edges {
    None,
    Word(u64),
    AlmostWord(#[enumerable(range = 1..)] u64),
    Halves(u32, (), u32),
    Wider(u64, bool),
    Never(std::convert::Infallible),
    Few(#[enumerable(len = 1..4)] Vec<char>),
    Flat(#[enumerable(size = 2)] [Option<u16>; 5]),
}

#[derive(Enumerable, Debug, PartialEq)]
#[enumerable(split = "chain")]
pub struct Wide(bool, Nat, u8, (), Option<Box<Wide>>, BigInt, Edges, Vec<()>, char, Result<i8, String>);

#[derive(Enumerable, Debug, PartialEq)]
pub enum Maps {
    Vast(BTreeSet<u64>),
    Tiny(BTreeMap<bool, Option<bool>>),
    Keyed(BTreeMap<Option<bool>, Maps>),
    Slow(BTreeSet<Nat>),
    Nested(BTreeSet<BTreeSet<i8>>),
    Named(BTreeMap<String, u8>),
}

pub fn assert_is_limit(error: &Error) {
    use ErrorKind::{IndexTooLong, SizeTooLarge, TooDeep, TooManyNodes};
    assert!(matches!(error.kind(), IndexTooLong | SizeTooLarge | TooDeep | TooManyNodes), "{error}");
}

#[derive(Enumerable, Debug, PartialEq)]
pub enum Foreign {
    Ordered(#[enumerable(len = 1..=6, keys(range = 0..9))] indexmap::IndexMap<u8, bool>),
    Nested(indexmap::IndexMap<u16, Foreign>, indexmap::IndexSet<String>),
    Few(#[enumerable(len = 2..=4)] BTreeMap<u8, Foreign>),
    Word(#[enumerable(regex = r"[a-c]*b|\d{1,3}")] String, #[enumerable(range = -0.5..9e9)] f32),
    Path(std::path::PathBuf),
}
