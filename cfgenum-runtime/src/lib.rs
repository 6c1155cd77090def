//! The engine of `cfgenum`. Depend on that crate instead: it re-exports all that is meant for use.

mod cases;
pub mod cfg;
mod check;
#[doc(hidden)]
mod codec;
#[doc(hidden)]
mod derivation;
mod enumerable;
mod error;
#[doc(hidden)]
mod first_value;
#[doc(hidden)]
mod grammar;
mod impls;
mod index_order;
mod integrations;
mod laws;
mod limits;
mod number;
mod order;
pub mod pairing;
mod random;
mod size_order;
mod stack;

pub use cases::{covering_set, samples};
pub use check::{Check, Failed, Outcome, Passed, assume};
pub use derivation::Value;
pub use enumerable::Enumerable;
pub use error::{Error, ErrorKind};
pub use index_order::{ByIndex, ByLz, Iter};
#[cfg(feature = "arbitrary")]
pub use integrations::arbitrary::Fuzzed;
#[cfg(feature = "proptest")]
pub use integrations::proptest::strategy;
#[cfg(feature = "quickcheck")]
pub use integrations::quickcheck::Quick;
pub use laws::Laws;
pub use limits::Limits;
pub use num_bigint::{BigInt, BigUint};
pub use number::{Cardinality, IntoIndex};
pub use size_order::{BySize, SizeIter, Summary, VisitFlow};
pub use stack::IntegerizedStack;

/// What the macros' output calls. It changes with any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::check::run_test;
    #[cfg(feature = "rayon")]
    pub use crate::check::run_test_parallel;
    pub use crate::codec::{
        Codec, Compare, Container, Each, Entries, InRange, List, Listed, Map, NonEmpty, Own, Route, Values,
    };
    pub use crate::derivation::{Reader, Writer};
    pub use crate::enumerable::cardinality_of;
    pub use crate::first_value::{Descends, Descent, Expands, Fuel, Probe, Verdict, descent, mix, mix_text};
    pub use crate::grammar::{Describer, FieldSpec, NodeId, Split, TypeSpec, VariantSpec};
    pub use crate::{__required_methods_from_grammar as required_methods, Enumerable};

    pub mod comparisons {
        pub use crate::codec::{CompareByBits as _, CompareByDerivation as _, CompareByEq as _};
    }

    pub mod routes {
        pub use crate::codec::{RouteByClone as _, RouteByItems as _, RouteByReference as _};
    }

    pub mod verdicts {
        pub use crate::first_value::Opaque as _;
    }
}
