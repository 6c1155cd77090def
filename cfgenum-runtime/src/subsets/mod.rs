//! The layer of subsets: some of a type's values, chosen at run time.

pub(crate) mod domain;
pub(crate) mod filter;
mod heaps;
mod key_places;
mod restrictions;
mod sieve;
pub(crate) mod subset;
