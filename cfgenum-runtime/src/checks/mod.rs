//! The layer of checks: the property runner.
//!
//! A `run` drives the search, and `running` runs its cases. `failures` shrinks what fails, `reports` words the
//! result, and `stored` keeps it. `check`, `attribute` and `fuzzer` are the three ways in.

mod attribute;
mod check;
mod failures;
mod fuzzer;
#[doc(hidden)]
pub mod parts;
mod reports;
mod run;
mod running;
mod settings;
mod stored;

pub use attribute::{Test, argument_domain, shown};
pub use check::Check;
pub use fuzzer::Fuzzer;
pub use reports::report::{Failed, FailureKind, Passed};
pub use running::block_on::ThisThread;
pub use running::outcome::{Outcome, assume, discard, label, name_fault};
