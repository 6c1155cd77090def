//! Lets the engine recurse as deep as a value or a grammar goes.

const KIB: usize = 1024;
/// What must be left of the stack for the engine to go on in it.
const RED_ZONE: usize = 128 * KIB;
pub(crate) const NEW_STACK: usize = 8 * KIB * KIB;

/// Runs `work` on a new stack if this one is nearly full.
#[inline]
pub(crate) fn with_stack_room<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RED_ZONE, NEW_STACK, work)
}
