//! Types and helpers that several test files use.
#![allow(dead_code, reason = "each test file uses its own part")]

pub mod package;
pub mod rerun;

use cfgenum::{BigUint, Cardinality, Enumerable, Error, ErrorKind, Laws};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::fmt::Debug;

#[derive(Enumerable, Serialize, Deserialize, Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum E {
    X,
    Y,
    Neg(Box<E>),
    Add(Box<E>, Box<E>),
    Mul(Box<E>, Box<E>),
}

#[derive(Enumerable, Serialize, Deserialize, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Nat {
    S(Box<Nat>),
    Z,
}

#[derive(Enumerable, Serialize, Deserialize, Debug, Clone, PartialEq)]
pub enum Op {
    Add,
    Sub,
    Mul,
}

/// The type of `tables/mixed.tsv`.
#[derive(Enumerable, Serialize, Deserialize, Debug, Clone, PartialEq)]
pub enum Expr {
    Bin(Op, Box<Expr>, Box<Expr>),
    Lit(i64),
    Nil,
    Call(u8, Vec<Expr>),
    Bytes(Vec<u8>),
    For(bool, Option<Box<Expr>>, Box<Expr>, Box<Expr>, Box<Expr>),
}

/// The public law checker, and a check for repeats that does not rest on `to_int`.
#[track_caller]
pub fn laws<T: Enumerable + Debug>() {
    Laws::new().first(300).check::<T>().unwrap();
    for texts in [first::<T>(100), T::by_size().iter().take(100).map(|value| format!("{value:?}")).collect()] {
        // Distinct NaNs print alike.
        let texts: Vec<&String> = texts.iter().filter(|text| !text.contains("NaN")).collect();
        assert_eq!(texts.iter().collect::<HashSet<_>>().len(), texts.len(), "a repeat in {texts:?}");
    }
}

/// The laws, and that both orders list exactly `count` values.
#[track_caller]
pub fn finite<T: Enumerable + Debug>(count: usize) {
    laws::<T>();
    assert_eq!(T::cardinality(), Cardinality::Finite(count.into()));
    assert_eq!((T::enumerate().count(), T::by_size().iter().count()), (count, count));
}

pub fn first<T: Enumerable + Debug>(count: usize) -> Vec<String> {
    T::enumerate().take(count).map(|value| format!("{value:?}")).collect()
}

#[track_caller]
pub fn round_trip<T: Enumerable + Debug + PartialEq>(value: T) {
    Laws::new().check_value(&value).unwrap();
}

#[track_caller]
pub fn fails<T>(result: Result<T, Error>, kind: ErrorKind, phrases: &[&str]) {
    let Err(error) = result else { panic!("expected {kind:?}") };
    assert_eq!(error.kind(), kind, "{error}");
    for phrase in phrases {
        assert!(error.to_string().contains(phrase), "`{phrase}` is not in: {error}");
    }
}

pub fn rng() -> Pcg64 {
    Pcg64::seed_from_u64(7)
}

pub fn random_index(rng: &mut Pcg64, bits: usize) -> BigUint {
    let mut bytes = vec![0; bits.div_ceil(8)];
    rng.fill_bytes(&mut bytes);
    BigUint::from_bytes_le(&bytes) >> (bytes.len() * 8 - bits)
}

pub fn rows(table: &str) -> Vec<Vec<&str>> {
    table.lines().filter(|line| !line.starts_with('#')).map(|line| line.split('\t').collect()).collect()
}

pub fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

pub fn nodes(e: &E) -> usize {
    match e {
        E::X | E::Y => 1,
        E::Neg(inner) => 1 + nodes(inner),
        E::Add(left, right) | E::Mul(left, right) => 1 + nodes(left) + nodes(right),
    }
}
