//! Test cases beyond enumeration: a covering set, balanced samples, and smaller versions of a value.

mod cover;
mod edits;
mod menu;
mod sample;
mod shrink;

use cover::cover;
pub(crate) use cover::{Variants, cover_variants_first};
pub(crate) use menu::Menus;
pub(crate) use sample::Sampler;
pub(crate) use shrink::Shrinker;

use crate::derivation::build;
use crate::error::or_panic;
use crate::grammar::Grammar;
use crate::grammar::registry::grammar_of;
use crate::{Enumerable, Error, Limits};
use std::sync::Arc;

/// The grammar of a type whose smallest value exists and is within the limits.
pub(crate) fn testable<T: Enumerable>() -> Result<&'static Arc<Grammar>, Error> {
    let grammar = grammar_of::<T>().as_ref().map_err(Error::clone)?;
    grammar.admit(&0usize.into(), &Limits::new())?;
    if grammar.smallest()[grammar.root].cost.nodes > Limits::new().nodes {
        return Err(crate::error::Fault::Nodes.about(&grammar.name, &Limits::new()));
    }
    Ok(grammar)
}

/// A smallest value for each variant that `T` can hold, and for each pair of a field and a variant
/// that can fill it.
///
/// ```
/// #[derive(cfgenum::Enumerable, Debug)]
/// enum Expr { X, Neg(Box<Expr>) }
///
/// assert_eq!(format!("{:?}", cfgenum::covering_set::<Expr>()), "[X, Neg(X), Neg(Neg(X))]");
/// ```
///
/// # Panics
/// If the type has no values, or cannot be numbered.
#[track_caller]
pub fn covering_set<T: Enumerable>() -> Vec<T> {
    cover(or_panic(testable::<T>()).as_ref()).iter().map(|tokens| build(tokens)).collect()
}

/// Endless samples of growing size, with variants chosen evenly and numbers small, large and at their edges.
///
/// A seed gives the same samples on every platform, but may give others in a later release.
///
/// ```
/// assert!(cfgenum::samples::<Vec<i64>>(0).take(500).flatten().any(|number| number == i64::MIN));
/// ```
///
/// # Panics
/// If the type has no values, or cannot be numbered.
#[track_caller]
pub fn samples<T: Enumerable>(seed: u64) -> impl Iterator<Item = T> {
    let mut sampler = Sampler::new(or_panic(testable::<T>()).as_ref());
    (0..).map(move |case| build(sampler.sample(seed, case)))
}
