//! The tester of `cfgenum`. Depend on that crate instead: it re-exports all that is meant for use.

// In layers: each module uses only those in its own group and above it.
mod lexicon;
mod system;
mod text;
mod tuning;

mod generation;

mod classes;

mod typed;

mod valid;

mod domain;

mod search;

mod subsets;

mod checks;

mod adapters;
pub mod cfg;

#[cfg(feature = "cli")]
mod command;

#[cfg(feature = "arbitrary")]
pub use adapters::arbitrary::Fuzzed;
#[cfg(feature = "proptest")]
pub use adapters::proptest::strategy;
#[cfg(feature = "quickcheck")]
pub use adapters::quickcheck::Quick;
// By its own module, since the core's root may have a derive of that name too.
#[cfg(feature = "serde")]
pub use cfgenum_core::Serde;
#[doc(inline)]
pub use cfgenum_core::values::enumerable::Enumerable;
pub use cfgenum_core::{
    BigInt, BigUint, ByCompact, ByIndex, ByLz, BySize, Cardinality, Error, ErrorKind, IntegerizedStack, IntoIndex,
    Iter, Laws, Limits, SizeIter, Summary, Value, VisitFlow, enumerable_bitflags, pairing,
};
pub use checks::{Check, Failed, FailureKind, Outcome, Passed, assume, discard, label, name_fault};
pub use generation::growth::observations::{observe, target};
pub use subsets::filter::Acceptance;
pub use subsets::subset::Subset;
pub use subsets::whole_type::{covering_set, samples};
pub use typed::text::{from_text, to_text};
pub use valid::Ask;

/// What the macros' output calls. It changes with any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::checks::{Fuzzer, Test, ThisThread, argument_domain, parts, shown};
    #[cfg(feature = "cli")]
    pub use crate::command::run_command;
    pub use cfgenum_core::__private::*;
}
