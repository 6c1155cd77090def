//! Adapters to other crates. Each that needs a dependency is behind its feature.

#[cfg(feature = "arbitrary")]
pub(crate) mod arbitrary;

mod libfuzzer;
#[cfg(feature = "proptest")]
pub(crate) mod proptest;
#[cfg(feature = "quickcheck")]
pub(crate) mod quickcheck;
