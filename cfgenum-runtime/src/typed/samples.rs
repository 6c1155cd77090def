//! Test cases as values.

use crate::generation::Generator;
use crate::generation::sample::Sampler;
use cfgenum_core::basics::error::{Error, Refusal, or_panic};
use cfgenum_core::basics::limits::Limits;
use cfgenum_core::basics::sorting::sort_by_key;
use cfgenum_core::orders::span::admit;
use cfgenum_core::values::engines::{Built, Engines};
use cfgenum_core::values::enumerable::Enumerable;
use cfgenum_core::values::registry::engines_of;
use cfgenum_core::values::value::{Value, build_in};
use std::sync::Arc;

/// The engines of a type whose smallest value exists and is within the limits.
pub(crate) fn testable<T: Enumerable>() -> Result<&'static Arc<Engines>, Error> {
    testable_of(engines_of::<T>())
}

pub(crate) fn testable_of(built: &Built) -> Result<&Arc<Engines>, Error> {
    let engines = built.as_ref().map_err(Error::clone)?;
    let grammar = &engines.grammar;
    admit(grammar, &0usize.into(), &Limits::new())?;
    if grammar.smallest()[grammar.root].cost.nodes > Limits::new().nodes {
        return Err(Refusal::Nodes.about(&grammar.name, &Limits::new()));
    }
    Ok(engines)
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
    covering_values(or_panic(testable::<T>()))
}

/// Endless samples of growing size, with variants chosen by how much of the grammar they lead to, numbers small,
/// large and at their edges, and strings that are plain names or tricky text.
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
    let (generator, mut sampler) = (Generator::of(or_panic(testable::<T>())), Sampler::default());
    (0..).map(move |case| build_in(&generator.grammar, sampler.sample(generator, seed, case)))
}

/// Smallest first.
pub(crate) fn covering_values<T: Value>(engines: &Arc<Engines>) -> Vec<T> {
    let mut cover: Vec<_> = Generator::of(engines).cover().iter().collect();
    sort_by_key(&mut cover, |tokens| (tokens.len(), *tokens));
    cover.into_iter().map(|tokens| T::__from_derivation(&engines.grammar, tokens)).collect()
}
