//! The numbering of [cfgenum](https://docs.rs/cfgenum) alone: the trait, its derive, the orders and counting.
//!
//! Depend on it in a crate that defines an AST. It is quick to build, and needs no C compiler. `cfgenum` has the same
//! trait, so your users can give your types to its checks.
//!
//! ```
//! use cfgenum_core::Enumerable;
//!
//! #[derive(Enumerable, Debug, PartialEq)]
//! enum Tree { Leaf, Node(Box<Tree>, Box<Tree>) }
//!
//! assert_eq!(Tree::from_int(1_000).to_int(), 1_000u32.into());
//! assert_eq!(Tree::by_size().count(9), 14u32.into());
//! ```
//!
//! A value that is too deep for the thread's stack gives an error of the kind [`ErrorKind::TooDeep`]. With the feature
//! `stacker`, which `cfgenum` turns on, the stack grows instead.

// In layers: each module uses only those in its own group and above it. They are public only for `cfgenum-runtime`,
// whose version is pinned to this one, and change with any release.
#[cfg(feature = "serde")]
mod by_serde;
#[doc(hidden)]
mod codec;
mod impls;
#[doc(hidden)]
pub mod values;

#[cfg(feature = "serde")]
pub use by_serde::Serde;
/// Numbers every value of a struct or an enum. The page `cfgenum::manual::attributes` has its attributes.
#[cfg(feature = "derive")]
pub use cfgenum_derive::CoreEnumerable as Enumerable;
pub use cfgenum_numbering::{Cardinality, Error, ErrorKind, IntegerizedStack, IntoIndex, Limits, pairing};
pub use num_bigint::{BigInt, BigUint};
#[doc(inline)]
pub use values::{
    enumerable::Enumerable,
    laws::Laws,
    orders::{ByCompact, ByIndex, ByLz, BySize, Iter, SizeIter, Summary, VisitFlow},
    value::Value,
};

/// What the macros' output calls. It changes with any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::__required_methods_from_grammar as required_methods;
    #[cfg(feature = "serde")]
    pub use crate::by_serde::{BySerde, HasSerde};
    pub use crate::codec::{
        Characters, Codec, Compare, Container, Converted, Each, Entries, InRange, Interval, Map, NonEmpty, Own,
        Pattern, PatternState, Route, Transition, Values, WithLen,
    };
    pub use crate::impls::flags::{flags_at, flags_count, flags_index};
    pub use crate::values::describe::{Describer, FieldSpec, TypeSpec, VariantSpec};
    pub use crate::values::enumerable::Enumerable;
    pub use crate::values::enumerable::cardinality_of;
    pub use crate::values::first_value::{
        Descends, Descent, Expands, FirstValueCheck, Fuel, Probe, descent, mix, mix_text,
    };
    pub use crate::values::fixed::{FieldCopy, Fixed};
    pub use crate::values::reader::Reader;
    pub use crate::values::writer::{Writer, packed_field};
    pub use cfgenum_numbering::grammar::{NodeId, Split};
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
