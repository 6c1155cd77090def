//! Keeps recursion over users' values from overflowing the stack, by moving to a new one in time.

const KIB: usize = 1024;
/// How much may be spent, by estimate, between two looks at the real stack.
const CREDIT: usize = 128 * KIB;
/// What must remain beyond the credit, in case frames are larger than estimated.
const RESERVE: usize = 256 * KIB;
const NEW_STACK: usize = 8 * KIB * KIB;

/// Looking at the stack costs more than a small node does, so it is done only once in a while.
pub(super) struct Headroom {
    credit: usize,
}

impl Headroom {
    pub const START: Self = Self { credit: CREDIT / 2 };
    pub const SPENT: Self = Self { credit: 0 };

    /// A generous guess at one level of derived code. Unoptimised, it has room for every variant.
    #[inline(always)]
    pub const fn frame<T>(variants: usize) -> usize {
        2 * KIB + 3 * size_of::<T>() * (variants + 4)
    }

    #[inline(always)]
    pub fn spend(&mut self, frame: usize) -> bool {
        if frame <= self.credit {
            self.credit -= frame;
            return true;
        }
        self.renew(frame)
    }

    #[cold]
    fn renew(&mut self, frame: usize) -> bool {
        // Where the stack's end is unknown, one move makes it known or shows that moving is impossible.
        let has_room = stacker::remaining_stack().is_some_and(|left| left > RESERVE + CREDIT + frame);
        self.credit = if has_room { CREDIT } else { 0 };
        has_room
    }

    /// The credit to start a new stack with.
    pub fn fresh(frame: usize) -> Self {
        Self { credit: CREDIT + frame }
    }
}

pub(super) fn on_new_stack(frame: usize, work: &mut dyn FnMut()) {
    stacker::grow(NEW_STACK + 8 * frame, work);
}

/// For the engine's own recursion, whose frames are small.
#[inline]
pub(crate) fn with_headroom<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RESERVE / 2, NEW_STACK, work)
}
