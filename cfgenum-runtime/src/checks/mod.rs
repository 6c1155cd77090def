//! The layer of checks: the property runner.
//!
//! `search` takes batches from `cases`, and has `running` run them. `failures` shrinks what fails, `reports` words the
//! result, and `stored` keeps it. `check`, `attribute` and `fuzzer` are the three ways in.

mod attribute;
mod cases;
mod check;
mod failures;
mod fuzzer;
#[doc(hidden)]
pub mod parts;
mod reports;
mod running;
mod search;
mod settings;
mod stored;

pub use attribute::{Test, argument_domain, shown};
pub use check::Check;
pub use fuzzer::Fuzzer;
pub use reports::report::{Failed, FailureKind, Passed};
pub use running::block_on::ThisThread;
pub use running::outcome::{Outcome, assume, discard, label, name_fault};
#[cfg(feature = "cli")]
pub(crate) use {
    running::verdict::{Notes, Site, Verdict},
    settings::AtFailure,
};
