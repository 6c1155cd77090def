//! The functions on a whole type that need more than its numbering.

pub(crate) mod samples;
pub(crate) mod text;
