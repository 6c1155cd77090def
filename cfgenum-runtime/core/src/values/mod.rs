//! The fourth layer, and the first that knows a Rust type: the trait, the way between values and derivations, and the
//! typed orders. The folders `codec` and `impls` belong to it too.

pub mod building;
#[doc(hidden)]
pub mod describe;
pub mod engines;
pub mod enumerable;
#[doc(hidden)]
pub(crate) mod first_value;
#[doc(hidden)]
pub mod fixed;
pub(crate) mod headroom;
pub(crate) mod laws;
pub mod orders;
#[doc(hidden)]
pub mod reader;
pub mod registry;
pub mod value;
#[doc(hidden)]
pub mod writer;
