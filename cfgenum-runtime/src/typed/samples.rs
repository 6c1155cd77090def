//! What a type needs to give test cases, and its covering set as values.

use crate::generation::Generator;
use cfgenum_core::values::building::try_build;
use cfgenum_core::values::engines::{Built, Engines};
use cfgenum_core::values::enumerable::Enumerable;
use cfgenum_core::values::registry::engines_of;
use cfgenum_core::values::value::Value;
use cfgenum_numbering::basics::error::{Error, Refusal};
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::basics::sorting::sort_by_key;
use cfgenum_numbering::orders::span::admit;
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

/// Smallest first. It is an error if a `Deserialize` refuses one.
pub(crate) fn covering_values<T: Value>(engines: &Arc<Engines>) -> Result<Vec<T>, Error> {
    let mut cover: Vec<_> = Generator::of(engines).cover().iter().collect();
    sort_by_key(&mut cover, |tokens| (tokens.len(), *tokens));
    cover
        .into_iter()
        .map(|tokens| try_build(&engines.grammar, || T::__from_derivation(&engines.grammar, tokens)))
        .collect()
}
