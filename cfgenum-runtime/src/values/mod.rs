//! The fifth layer, and the first that knows a Rust type: the trait, the way between values and derivations, and the
//! typed orders. The folders `codec` and `impls` belong to it too.

#[doc(hidden)]
pub(crate) mod describe;
pub(crate) mod engines;
pub(crate) mod enumerable;
#[doc(hidden)]
pub(crate) mod first_value;
#[doc(hidden)]
pub(crate) mod fixed;
pub(crate) mod generate;
pub(crate) mod headroom;
pub(crate) mod laws;
pub(crate) mod orders;
#[doc(hidden)]
pub(crate) mod reader;
pub(crate) mod registry;
pub(crate) mod text;
pub(crate) mod value;
#[doc(hidden)]
pub(crate) mod writer;
