//! The layer of subsets: which of a type's values a check draws from.

pub(crate) mod domain;
