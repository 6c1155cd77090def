//! Adapters to other crates, each behind its feature.

#[cfg(feature = "arbitrary")]
pub(crate) mod arbitrary;
#[cfg(feature = "proptest")]
pub(crate) mod proptest;
#[cfg(feature = "quickcheck")]
pub(crate) mod quickcheck;
#[cfg(feature = "rayon")]
mod rayon;
