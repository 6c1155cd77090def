//! The layer of subsets: some of a type's values, chosen at run time.

pub(crate) mod domain;
mod key_places;
mod restrictions;
pub(crate) mod subset;
pub(crate) mod valid;
