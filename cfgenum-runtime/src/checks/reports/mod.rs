//! What a run has shown, and the words for it.

pub(super) mod findings;
pub(super) mod report;
