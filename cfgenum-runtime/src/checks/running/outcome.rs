//! What a property can say of one case.

use super::current::{Discarded, STRAY_ASSUME, with_current_case};
use std::fmt::Debug;
use std::panic;

/// What a property may return: `bool`, `()`, or a `Result` of one. See [`Check`](crate::Check) for an example.
pub trait Outcome {
    #[doc(hidden)]
    fn __complaint(self) -> Option<String>;

    #[doc(hidden)]
    fn __passing() -> Self;
}

impl Outcome for () {
    fn __complaint(self) -> Option<String> {
        None
    }

    fn __passing() {}
}

impl Outcome for bool {
    fn __complaint(self) -> Option<String> {
        (!self).then(|| "the property returned false".to_owned())
    }

    fn __passing() -> Self {
        true
    }
}

impl<T: Outcome, E: Debug> Outcome for Result<T, E> {
    fn __complaint(self) -> Option<String> {
        self.map_or_else(|error| Some(format!("the property returned Err({error:?})")), T::__complaint)
    }

    fn __passing() -> Self {
        Ok(T::__passing())
    }
}

/// Inside a property, discards the case unless `condition` holds. It unwinds, so the rest does not run.
///
/// Unwinding poisons any `Mutex` that is held, and takes some microseconds. [`discard`] does neither.
///
/// ```
/// let passed = cfgenum::Check::new().run(|n: &u8| {
///     cfgenum::assume(*n > 0);
///     255 / n > 0
/// });
/// assert_eq!(passed.unwrap().discarded(), 1);
/// ```
///
/// # Panics
/// If `condition` is false and no check is running.
#[track_caller]
pub fn assume(condition: bool) {
    if condition {
        return;
    }
    if with_current_case(|_| ()).is_none() {
        panic::panic_any(STRAY_ASSUME);
    }
    if cfg!(panic = "abort") {
        panic!(
            "`assume` has to unwind, and this program is built with `panic = \"abort\"`: write `return cfgenum::discard()`"
        );
    }
    panic::resume_unwind(Box::new(Discarded));
}

/// Discards the case without unwinding. Return what it gives.
///
/// ```
/// let passed = cfgenum::Check::new().run(|n: &u8| {
///     let Some(quotient) = 255u8.checked_div(*n) else { return cfgenum::discard() };
///     quotient > 0
/// });
/// assert_eq!(passed.unwrap().discarded(), 1);
/// ```
///
/// # Panics
/// If no check is running on this thread.
#[must_use = "this does not leave the property: write `return cfgenum::discard()`"]
#[track_caller]
pub fn discard<R: Outcome>() -> R {
    let is_in_check = with_current_case(|case| case.is_discarded = true).is_some();
    assert!(is_in_check, "`discard` was called outside a check: call it on the thread that runs the property");
    R::__passing()
}

/// Marks the current case, so that a pass reports the share of kept cases with this mark. Outside a check it does nothing.
///
/// ```
/// let passed = cfgenum::Check::new().run(|n: &u8| cfgenum::label(if *n < 64 { "low" } else { "high" })).unwrap();
/// assert_eq!(passed.share_of("low"), 0.25);
/// assert!(passed.to_string().ends_with("75.0% high\n25.0% low"));
/// ```
pub fn label(text: impl ToString) {
    let text = text.to_string();
    with_current_case(|case| {
        if !case.labels.contains(&text) {
            case.labels.push(text);
        }
    });
}

/// Says which fault the current case shows, if it goes on to fail. Outside a check it does nothing.
///
/// Failures with one name are one fault: `keep_going` reports it once, and shrinking keeps to it. The last name counts.
///
/// ```
/// let faults = cfgenum::Check::new().run_all(|text: &String| {
///     let has_digit = text.contains(|letter: char| letter.is_ascii_digit());
///     cfgenum::name_fault(if has_digit { "a digit" } else { "not a word" });
///     text.chars().all(char::is_alphabetic)
/// });
/// assert_eq!(faults.unwrap_err().len(), 2);
/// ```
pub fn name_fault(name: impl ToString) {
    let name = name.to_string();
    with_current_case(|case| case.fault_name = Some(name));
}
