//! The layer of checks: the property runner.
//!
//! `search` takes batches from `cases`, and has an `executor` run them: on this thread, on rayon's, or in a child
//! process. `minimise` shrinks a failure, and `report` words the result. Only `check`, `attribute` and `judge` know the
//! type of the values.

mod attribute;
mod batch;
mod block_on;
mod cases;
mod check;
mod executor;
mod facts;
mod findings;
mod fuzzer;
mod isolate;
mod judge;
mod minimise;
mod needs;
mod outcome;
mod panics;
mod replay;
mod report;
mod saved;
mod search;
mod settings;
mod verdict;
mod watchdog;

pub use attribute::{Test, argument_domain, shown};
pub use block_on::ThisThread;
pub use check::Check;
pub use fuzzer::Fuzzer;
pub use outcome::{Outcome, assume, discard, label, name_fault};
pub use report::{Failed, FailureKind, Passed};
#[cfg(feature = "cli")]
pub(crate) use settings::AtFailure;
