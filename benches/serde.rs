//! `Serde<T>` beside our own derive on the same types. `--profile dev` gives the figures of a debug build.
#![recursion_limit = "2048"]

#[path = "../tests/ast_600/mod.rs"]
mod ast_600;
mod common;

use ast_600::large_ast;
use cfgenum::{Enumerable, Serde};
use common::{Race, consume, once};
use serde::{Deserialize, Serialize};

large_ast!(Enumerable, Serialize, Deserialize);

#[derive(Enumerable, Serialize, Deserialize)]
enum Expr {
    Null,
    Number(i64),
    Name(String),
    Binary { left: Box<Expr>, operator: Operator, right: Box<Expr> },
    Call { name: String, arguments: Vec<Expr>, filter: Option<Box<Expr>> },
}

#[derive(Enumerable, Serialize, Deserialize)]
enum Operator {
    Add,
    Less,
    And,
}

fn samples<T: Enumerable + Serialize + serde::de::DeserializeOwned>(name: &str) {
    const SAMPLES: usize = 50_000;
    let race = Race::run(
        || consume(cfgenum::samples::<Serde<T>>(0).take(SAMPLES)),
        || consume(cfgenum::samples::<T>(0).take(SAMPLES)),
    );
    race.report(&format!("{SAMPLES} samples of {name}"), "the derive");
}

fn main() {
    Race { ours: once(Serde::<N0>::cardinality), baseline: once(N0::cardinality) }
        .report("the grammar of 600 types", "the derive");
    samples::<N0>("600 types");
    samples::<Expr>("expressions with names");
}
