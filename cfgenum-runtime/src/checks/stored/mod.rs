//! What users keep: replay tokens and saved failures. Neither format may change.

pub(super) mod replay;
pub(super) mod saved;
