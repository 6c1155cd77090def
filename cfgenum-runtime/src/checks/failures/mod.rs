//! Shrinks a failure, and tells it from those that are known.

pub(super) mod facts;
pub(super) mod minimise;
pub(super) mod needs;
mod pattern;
