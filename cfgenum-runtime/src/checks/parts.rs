//! The named parts of the search, for the scoreboard and the tests. Like all that is private, they change with any release.

use crate::generation::growth::feedback::FEEDBACKS;
use crate::generation::growth::mutators::MUTATORS;
use crate::generation::shrink::Shrinker;
use crate::generation::shrink::passes::PASSES;
use crate::generation::{Generator, growth, switches};
use crate::search::sources::SOURCES;
use crate::typed::samples::testable;
use cfgenum_core::values::enumerable::Enumerable;
use cfgenum_core::values::value::build_in;
use cfgenum_core::values::writer::Writer;
use cfgenum_numbering::basics::error::or_panic;

/// Growth as a whole, and those of its parts that are in no table.
const OTHERS: [&str; 7] =
    ["growth", "rare-features", "exemplars", "restarts", "flat-code", "richer-templates", "references"];

/// Of those that can be switched off.
pub fn names() -> Vec<&'static str> {
    let sources = SOURCES[..SOURCES.len() - 1].iter().map(|source| source.name);
    let feedbacks = FEEDBACKS[..FEEDBACKS.len() - 1].iter().map(|feedback| feedback.name);
    sources.chain(OTHERS).chain(feedbacks).chain(mutator_names()).chain(PASSES.iter().map(|pass| pass.name)).collect()
}

pub fn mutator_names() -> impl Iterator<Item = &'static str> {
    MUTATORS.iter().map(|mutator| mutator.name)
}

/// For the rest of the process. Call it once, before the first search.
pub fn switch_off(parts: Vec<String>) {
    switches::switch_off(parts);
}

/// What one try of a mutator makes of a value. `None` if it changes nothing.
pub fn mutated<T: Enumerable>(mutator: &str, value: &T, seed: u64) -> Option<T> {
    let (generator, mutator) =
        (Generator::of(or_panic(testable::<T>())), MUTATORS.iter().find(|it| it.name == mutator)?);
    Some(build_in(&generator.grammar, &growth::mutated(generator, mutator, &Writer::tokens_of(value)?, seed)?))
}

/// What a shrink pass proposes for a value, if nothing is accepted.
pub fn proposals<T: Enumerable>(pass: &str, value: &T) -> Option<Vec<T>> {
    let (generator, pass) = (Generator::of(or_panic(testable::<T>())), PASSES.iter().position(|it| it.name == pass)?);
    let proposals = Shrinker::new(generator, Writer::tokens_of(value)?).proposals_of(pass);
    Some(proposals.iter().map(|tokens| build_in(&generator.grammar, tokens)).collect())
}
