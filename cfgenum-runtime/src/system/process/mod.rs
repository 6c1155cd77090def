//! Child processes that may hang, print for ever, or start others.

mod family;
mod output;

pub(crate) use family::{Family, end_own_family, exit_without_descendants};
pub(crate) use output::Output;
