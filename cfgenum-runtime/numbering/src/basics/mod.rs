//! The first layer: numbers, pairing, limits and errors. It knows no grammar.

pub mod clock;
pub mod error;
pub mod hashes;
pub(crate) mod integerized_stack;
pub mod limits;
pub mod number;
pub mod pairing;
pub mod point;
pub mod progress;
pub mod random;
pub mod sorting;
pub mod stack;
