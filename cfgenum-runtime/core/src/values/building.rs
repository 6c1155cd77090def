//! Ends the building of a value with an error. A value cannot be left half built, so that unwinds.

use cfgenum_numbering::basics::error::{Error, ErrorKind};
use cfgenum_numbering::grammar::CoreGrammar;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

/// A listing ends with an error once a `Deserialize` has refused this many trees in a row.
const MOST_REFUSALS: usize = 1_000_000;

thread_local! {
    static IS_CAUGHT: Cell<bool> = const { Cell::new(false) };
}

/// Outside `try_build`, it is a panic like any other.
#[cfg(any(feature = "serde", not(feature = "stacker")))]
#[cold]
pub(crate) fn give_up(error: Error) -> ! {
    if IS_CAUGHT.get() && !cfg!(panic = "abort") { panic::resume_unwind(Box::new(error)) } else { panic!("{error}") }
}

/// Runs `build`, which makes or updates a value of `grammar`.
#[inline(always)]
pub fn try_build<T>(grammar: &CoreGrammar, build: impl FnOnce() -> T) -> Result<T, Error> {
    if cfg!(feature = "stacker") && !grammar.may_refuse() { Ok(build()) } else { caught(build) }
}

pub(crate) fn caught<T>(build: impl FnOnce() -> T) -> Result<T, Error> {
    let outer = IS_CAUGHT.replace(true);
    let built = panic::catch_unwind(AssertUnwindSafe(build));
    IS_CAUGHT.set(outer);
    built.map_err(|payload| payload.downcast().map_or_else(|other| panic::resume_unwind(other), |error| *error))
}

/// Whether the error of `try_build` says that the tree is no value.
pub fn is_a_refusal(error: &Error) -> bool {
    error.kind() == ErrorKind::NotEnumerated
}

/// The first of `next` that is not a refusal.
#[inline(always)]
pub fn first_built<T>(mut next: impl FnMut() -> Option<Result<T, Error>>) -> Option<Result<T, Error>> {
    let mut refusals = 0;
    loop {
        match next()? {
            Err(error) if is_a_refusal(&error) && refusals < MOST_REFUSALS => refusals += 1,
            Err(error) if is_a_refusal(&error) => return Some(Err(too_many_refusals(&error))),
            built => return Some(built),
        }
    }
}

#[cold]
fn too_many_refusals(last: &Error) -> Error {
    let message = format!(
        "a million trees in a row are no values: end the listing sooner, or give `Subset::values`. The last error was: {last}"
    );
    Error::new(ErrorKind::NotEnumerated, message)
}
