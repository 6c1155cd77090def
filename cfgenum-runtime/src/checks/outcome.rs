//! What a property says of one case, by returning or by panicking.

use crate::grammar::derivation::Token;
use std::cell::Cell;
use std::fmt::Debug;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// What a property may return: `bool`, `()`, or a `Result` of one. See [`Check`](crate::Check) for an example.
pub trait Outcome {
    #[doc(hidden)]
    fn __complaint(self) -> Option<String>;
}

impl Outcome for () {
    fn __complaint(self) -> Option<String> {
        None
    }
}

impl Outcome for bool {
    fn __complaint(self) -> Option<String> {
        (!self).then(|| "the property returned false".to_owned())
    }
}

impl<T: Outcome, E: Debug> Outcome for Result<T, E> {
    fn __complaint(self) -> Option<String> {
        self.map_or_else(|error| Some(format!("the property returned Err({error:?})")), T::__complaint)
    }
}

struct Discarded;

/// Inside a property, discards the case unless `condition` holds. It unwinds, so the rest does not run.
///
/// ```
/// let passed = cfgenum::Check::new().run(|n: &u8| {
///     cfgenum::assume(*n > 0);
///     255 / n > 0
/// });
/// assert_eq!(passed.unwrap().discarded(), 1);
/// ```
pub fn assume(condition: bool) {
    if !condition {
        panic::resume_unwind(Box::new(Discarded));
    }
}

pub(super) enum Verdict {
    Pass,
    Discard,
    Fail(String),
}

/// Builds a case, and judges the property on it.
pub(super) type Test<'a> = dyn FnMut(&[Token]) -> Verdict + 'a;

thread_local! {
    static IS_JUDGING: Cell<bool> = const { Cell::new(false) };
    static LAST_PANIC: Cell<Option<String>> = const { Cell::new(None) };
}

/// Keeps a panic's message instead of printing it. Panics outside a property go to the hook as before.
pub(super) fn judge<R: Outcome>(property: impl FnOnce() -> R) -> Verdict {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if IS_JUDGING.get() { LAST_PANIC.set(Some(format!("the property {info}"))) } else { earlier(info) }
        }));
    });
    let was_judging = IS_JUDGING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(|| property().__complaint()));
    IS_JUDGING.set(was_judging);
    match result {
        Ok(complaint) => complaint.map_or(Verdict::Pass, Verdict::Fail),
        Err(payload) if payload.is::<Discarded>() => Verdict::Discard,
        Err(_) => Verdict::Fail(LAST_PANIC.take().unwrap_or_else(|| "the property panicked".to_owned())),
    }
}
