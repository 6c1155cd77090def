//! The last layer: grammars given as data, and adapters to other crates, each behind its feature.

#[cfg(feature = "arbitrary")]
pub(crate) mod arbitrary;
pub mod cfg;
#[cfg(feature = "cli")]
pub(crate) mod command;
mod libfuzzer;
#[cfg(feature = "proptest")]
pub(crate) mod proptest;
#[cfg(feature = "quickcheck")]
pub(crate) mod quickcheck;
#[cfg(feature = "rayon")]
mod rayon;
