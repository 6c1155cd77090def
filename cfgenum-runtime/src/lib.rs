//! The engine of `cfgenum`. Depend on that crate instead: it re-exports all that is meant for use.

// In layers: each module uses only those in its own group and above it.
mod basics;

#[doc(hidden)]
mod grammar;

mod orders;

mod generation;

#[doc(hidden)]
mod codec;
mod impls;
mod values;

mod valid;

mod subsets;

mod checks;

mod adapters;
pub mod cfg;

#[cfg(feature = "cli")]
mod command;

#[cfg(feature = "arbitrary")]
pub use adapters::arbitrary::Fuzzed;
pub use basics::error::{Error, ErrorKind};
pub use basics::integerized_stack::IntegerizedStack;
pub use basics::limits::Limits;
pub use basics::number::{Cardinality, IntoIndex};
pub use basics::pairing;
pub use checks::{Check, Failed, FailureKind, Outcome, Passed, assume, discard, label, name_fault};

#[cfg(feature = "proptest")]
pub use adapters::proptest::strategy;
#[cfg(feature = "quickcheck")]
pub use adapters::quickcheck::Quick;
pub use generation::growth::feedback::{observe, target};
pub use num_bigint::{BigInt, BigUint};
pub use subsets::filter::Acceptance;
pub use subsets::subset::Subset;
pub use valid::Ask;
pub use values::enumerable::Enumerable;
pub use values::generate::{covering_set, samples};
pub use values::laws::Laws;
pub use values::orders::{ByCompact, ByIndex, ByLz, BySize, Iter, SizeIter, Summary, VisitFlow};
pub use values::text::{from_text, to_text};
pub use values::value::Value;

/// What the macros' output calls. It changes with any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::checks::{Fuzzer, Test, ThisThread, argument_domain, shown};
    pub use crate::codec::{
        Characters, Codec, Compare, Container, Converted, Each, Entries, InRange, Interval, Map, NonEmpty, Own,
        Pattern, PatternState, Route, Transition, Values, WithLen,
    };
    #[cfg(feature = "cli")]
    pub use crate::command::run_command;
    pub use crate::grammar::{NodeId, Split};
    pub use crate::impls::flags::{flags_at, flags_count, flags_index};
    pub use crate::values::describe::{Describer, FieldSpec, TypeSpec, VariantSpec};
    pub use crate::values::enumerable::cardinality_of;
    pub use crate::values::first_value::{
        Descends, Descent, Expands, FirstValueCheck, Fuel, Probe, descent, mix, mix_text,
    };
    pub use crate::values::fixed::{FieldCopy, Fixed};
    pub use crate::values::reader::Reader;
    pub use crate::values::writer::{Writer, packed_field};
    pub use crate::{__required_methods_from_grammar as required_methods, Enumerable};
    pub use std::string::String;
    pub use std::vec::Vec;

    pub mod comparisons {
        pub use crate::codec::{CompareByBits as _, CompareByDerivation as _, CompareByEq as _};
    }

    pub mod copies {
        pub use crate::values::fixed::{CopyByClone as _, CopyNothing as _, IsUsualByEq as _, MayBeUnusual as _};
    }

    pub mod routes {
        pub use crate::codec::{RouteByClone as _, RouteByItems as _, RouteByReference as _};
    }

    pub mod first_value_checks {
        pub use crate::values::first_value::Opaque as _;
    }
}
