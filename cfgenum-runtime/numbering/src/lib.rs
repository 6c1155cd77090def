//! The orders of [cfgenum](https://docs.rs/cfgenum): numbers to derivations and back. Depend on `cfgenum` or
//! `cfgenum-core` instead.
//!
//! Nothing here knows a Rust type or needs the derive, so it is built while syn is.

// In layers: each module uses only those above it. They are public only for our other crates, whose versions are
// pinned to this one, and change with any release.
#[doc(hidden)]
pub mod basics;

#[doc(hidden)]
pub mod grammar;

#[doc(hidden)]
pub mod orders;

#[doc(inline)]
pub use basics::{
    error::{Error, ErrorKind},
    integerized_stack::IntegerizedStack,
    limits::Limits,
    number::{Cardinality, IntoIndex},
    pairing,
};
