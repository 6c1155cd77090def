//! Runs cases: on this thread, on several, or in a child process.

pub(super) mod block_on;
pub(super) mod current;
pub(super) mod executor;
pub(super) mod isolate;
pub(super) mod judge;
pub(super) mod outcome;
pub(super) mod panics;
pub(super) mod watchdog;
