//! The layer of subsets: some of a type's values, chosen at run time.

mod counting;
mod cover;
pub(crate) mod filter;
mod heaps;
mod ignoring;
mod key_places;
mod names;
#[cfg(any(feature = "proptest", feature = "quickcheck"))]
pub(crate) mod pool;
mod restrictions;
mod sieve;
pub(crate) mod subset;
pub(crate) mod whole_type;
