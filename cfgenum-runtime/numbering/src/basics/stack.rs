//! Lets the engine recurse as deep as a value or a grammar goes.
//!
//! With the feature `stacker`, any work can move to a new stack. Without it, the engine's own work moves to a new thread,
//! and derived code, whose values need not be `Send`, ends with an error.

#[cfg(not(feature = "stacker"))]
mod fixed;

#[cfg(not(feature = "stacker"))]
pub use fixed::{remaining_stack, with_stack_room};
#[cfg(feature = "stacker")]
pub use stacker::remaining_stack;

const KIB: usize = 1024;
/// What must be left of the stack for the engine to go on in it.
pub const RED_ZONE: usize = 128 * KIB;
pub const NEW_STACK: usize = 8 * KIB * KIB;

/// Runs `work` on a new stack if this one is nearly full.
#[cfg(feature = "stacker")]
#[inline]
pub fn with_stack_room<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RED_ZONE, NEW_STACK, work)
}
