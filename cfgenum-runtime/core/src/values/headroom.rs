//! Keeps recursion over users' values from overflowing the stack, by moving to a new one in time.
//!
//! Derived code calls [`Headroom::has_room`] at each level. If that says no, it makes the same call again inside
//! [`HasHeadroom::on_new_stack`]. Looking at the real stack costs more than a small node does, so each level is
//! charged by estimate, and the stack is looked at only when the estimates add up to [`UNCHECKED`].

use cfgenum_numbering::basics::stack::remaining_stack;

const KIB: usize = 1024;
/// How much stack may be used, by estimate, between two looks at it.
const UNCHECKED: usize = if CAN_GROW { 128 * KIB } else { 32 * KIB };
/// What must remain beyond that, in case frames are larger than estimated. Where the price is an error, it is less.
const RESERVE: usize = if CAN_GROW { 256 * KIB } else { 32 * KIB };
const CAN_GROW: bool = cfg!(feature = "stacker");

/// A collection with fewer items than this may move to a new stack for each.
const MANY_ITEMS: usize = 8;

pub(crate) struct Headroom {
    unchecked_left: usize,
    has_moved: bool,
}

/// A generous guess at the bytes that one level of derived code takes.
#[derive(Clone, Copy)]
pub(crate) struct FrameSize(usize);

impl FrameSize {
    /// Unoptimised, a frame has room for every variant.
    #[inline(always)]
    pub const fn of<T>(variants: usize) -> Self {
        Self(2 * KIB + 3 * size_of::<T>() * (variants + 4))
    }
}

impl Headroom {
    /// Small values are done before the first look.
    pub const START: Self = Self { unchecked_left: UNCHECKED / 2, has_moved: false };

    pub const SPENT: Self = Self { unchecked_left: 0, has_moved: false };

    #[inline(always)]
    pub fn has_room(&mut self, FrameSize(frame): FrameSize) -> bool {
        if frame <= self.unchecked_left {
            self.unchecked_left -= frame;
            return true;
        }
        self.look_at_stack(frame)
    }

    /// A stack whose end is unknown counts as full.
    #[cold]
    fn look_at_stack(&mut self, frame: usize) -> bool {
        let has_room = remaining_stack().is_some_and(|left| left > RESERVE + UNCHECKED + frame);
        self.unchecked_left = if has_room { UNCHECKED } else { 0 };
        has_room
    }
}

/// Whether a collection is so near the end of the stack that its items need [`HasHeadroom::repeat`].
#[inline(always)]
pub(crate) fn is_cramped(items: usize) -> bool {
    CAN_GROW && items >= MANY_ITEMS && remaining_stack().is_none_or(|left| left < RESERVE + 2 * UNCHECKED)
}

pub(crate) trait HasHeadroom: Sized {
    fn headroom(&mut self) -> &mut Headroom;

    /// Where the stack cannot grow, this ends the work with an error.
    #[cfg(not(feature = "stacker"))]
    fn run_out_of_stack(&mut self);

    #[cfg(not(feature = "stacker"))]
    fn on_new_stack(&mut self, _: FrameSize, _: &mut dyn FnMut(&mut Self)) {
        self.run_out_of_stack();
    }

    /// `work` is sure to have room for its first level.
    #[cfg(feature = "stacker")]
    fn on_new_stack(&mut self, FrameSize(frame): FrameSize, work: &mut dyn FnMut(&mut Self)) {
        self.headroom().unchecked_left = UNCHECKED + frame;
        stacker::grow(cfgenum_numbering::basics::stack::NEW_STACK + 8 * frame, || work(self));
        // Back on the full stack, the next level has to look again.
        *self.headroom() = Headroom { unchecked_left: 0, has_moved: true };
    }

    /// Once one item has needed a new stack, all the rest share one.
    #[cold]
    fn repeat(&mut self, mut items: usize, work: &mut dyn FnMut(&mut Self)) {
        self.headroom().has_moved = false;
        while items > 0 && !self.headroom().has_moved {
            work(self);
            items -= 1;
        }
        if items > 0 {
            self.on_new_stack(FrameSize(0), &mut |this| (0..items).for_each(|_| work(this)));
        }
    }
}
