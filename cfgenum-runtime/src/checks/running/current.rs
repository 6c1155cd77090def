//! The case that a thread is running.

use super::watchdog::Watch;
use std::cell::RefCell;
use std::sync::Arc;

/// The payload that `assume` unwinds with.
pub(crate) struct Discarded;

/// The payload of `assume` on a thread that runs no property. A property that resumes it still discards its case.
pub(crate) const STRAY_ASSUME: &str =
    "`cfgenum::assume(false)` was called outside a check, so there is no case to discard: call it inside a property";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Panics {
    Hidden,
    /// They reach the panic hook that was there before ours.
    Shown,
}

/// What the property, and the panic hook, can reach of the case that runs on their thread.
pub(crate) struct CurrentCase {
    pub watch: Arc<Watch>,
    pub panics: Panics,
    pub is_discarded: bool,
    pub labels: Vec<String>,
    pub fault_name: Option<String>,
    pub seen_panics: Vec<SeenPanic>,
}

thread_local! {
    pub(crate) static CURRENT: RefCell<Option<CurrentCase>> = const { RefCell::new(None) };
}

/// `None` outside a check.
pub(crate) fn with_current_case<R>(work: impl FnOnce(&mut CurrentCase) -> R) -> Option<R> {
    CURRENT.try_with(|current| current.try_borrow_mut().ok()?.as_mut().map(work)).ok()?
}

pub(crate) struct SeenPanic {
    pub location: String,
    pub text: String,
}
