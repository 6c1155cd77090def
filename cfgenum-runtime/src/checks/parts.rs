//! The named parts of the search, for the scoreboard and the tests. Like all that is private, they change with any release.

use crate::generation::growth::mutators::MUTATORS;
use crate::generation::switches;

pub fn names() -> Vec<&'static str> {
    MUTATORS.iter().map(|mutator| mutator.name).chain(["rare-features"]).collect()
}

/// For the rest of the process. Call it once, before the first search.
pub fn switch_off(parts: Vec<String>) {
    switches::switch_off(parts);
}
