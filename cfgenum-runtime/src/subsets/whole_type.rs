//! Test cases of a whole type.

use super::subset::Subset;
use crate::generation::Generator;
use crate::generation::sample::Sampler;
use crate::typed::samples::testable;
use cfgenum_core::values::enumerable::Enumerable;
use cfgenum_core::values::value::build_in;
use cfgenum_numbering::basics::error::or_panic;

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
    Subset::new().covering_set()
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
    let mut accepted = generator.grammar.may_refuse().then(|| Subset::new().samples(seed));
    (0..).map(move |case| {
        accepted
            .as_mut()
            .and_then(Iterator::next)
            .unwrap_or_else(|| build_in(&generator.grammar, sampler.sample(generator, seed, case)))
    })
}
