//! Shrinks a failure, says which of its parts matter, and tells it from the faults that are known.
//!
//! `triage` is the way in. `minimise` shrinks a case, and `holes` turns the result into a `pattern`. With its `wording`,
//! that is a `known` fault. `likeness` says which values a needed part stands for, and `kinship` which faults share
//! a report.

mod holes;
mod kinship;
pub(super) mod known;
mod likeness;
mod matching;
mod minimise;
mod pattern;
mod probe;
pub(super) mod triage;
mod wording;
