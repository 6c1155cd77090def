//! The first layer: numbers, pairing, limits and errors. It knows no grammar.

pub(crate) mod clock;
pub(crate) mod encoding;
pub(crate) mod error;
pub(crate) mod hashes;
pub(crate) mod integerized_stack;
pub(crate) mod limits;
pub(crate) mod location;
pub(crate) mod number;
pub mod pairing;
pub(crate) mod process;
pub(crate) mod progress;
pub(crate) mod random;
pub(crate) mod recursion;
pub(crate) mod sorting;
