//! Keeps serde's derived code from overflowing the stack. Asking stacker at each level would cost more than a small node.

use cfgenum_numbering::basics::stack::NEW_STACK;

/// Unoptimised, the visitor of a large enum has a frame of hundreds of kilobytes.
const NEEDED: usize = if cfg!(debug_assertions) { 768 << 10 } else { 256 << 10 };
/// Work that is inlined may have its locals a little above where the room was measured.
const SLACK: usize = 4 << 10;

/// The addresses in one stack at which there is enough of it left.
#[derive(Clone, Copy, Default)]
pub(super) struct Room {
    lowest: usize,
    len: usize,
}

#[inline(always)]
fn top_of_stack() -> usize {
    let marker = 0u8;
    (&raw const marker).addr()
}

impl Room {
    pub fn measure() -> Self {
        let spare = stacker::remaining_stack().and_then(|left| left.checked_sub(NEEDED + SLACK));
        spare.map_or(Self::default(), |spare| Self { lowest: top_of_stack().saturating_sub(spare), len: spare + SLACK })
    }

    /// If so, the caller goes on by itself, and not through a closure. rustc follows the first chain of generic calls
    /// through all of an AST's types, and with a few more for each of 600 it runs out of stack.
    #[inline(always)]
    pub fn is_enough(self) -> bool {
        top_of_stack().wrapping_sub(self.lowest) < self.len
    }
}

#[cold]
#[inline(never)]
pub(super) fn with_room<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(NEEDED, NEW_STACK, work)
}
