//! The fourth layer: test cases beyond enumeration. It makes a covering set, balanced samples, and smaller versions
//! of a derivation. It knows no Rust type and no property.

pub(crate) mod candidates;
pub(crate) mod cover;
mod edits;
pub(crate) mod sample;
pub(crate) mod shrink;
