//! The kinds of edit, each with the input that needs it.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum EditKind {
    /// Another variant, with the old one's children where the types allow: another operator.
    Vary,
    /// A variant round the old subtree: how trees get deeper.
    Wrap,
    /// Two variants round it, where the second undoes the first: a call of a lambda, or a field of a new struct.
    WrapTwice,
    /// A descendant in its place: how they shed what has become common.
    Hoist,
    /// Another part of the same value: how a use comes to agree with a declaration.
    Copy,
    /// A part that was accepted before: how a hard-won clause spreads.
    Borrow,
    /// What has replaced its like before: an instruction of the same signature.
    Substitute,
    /// A new sample.
    Redraw,
    /// A number near the old one or near another, or a small one: indices, and faults that are off by one.
    Nudge,
    /// Two parts in each other's places: orders.
    Swap,
    /// One new part in place of several that are equal: a type in an annotation, and in what must agree with it.
    Echo,
    /// New items in a list, in place of up to two.
    Insert,
    Remove,
    /// A run of items that was accepted in such a place before: pushes and pops that balance.
    Repeat,
    /// An item in a list beside a name, and one in such a list at each use of the name: a parameter, and its arguments.
    Widen,
    /// A number and the length of a list near it: a count, or the rows of a matrix.
    Resize,
    /// A copy of the item that a number is the index of, which the number then points to: a block that must be jumped to.
    Split,
    /// Two edits at once, for what must change together.
    Double,
    /// An edit, after which the integers ascend: search trees, and sorted or distinct keys.
    Renumber,
    /// A variant that was never accepted: the rare clauses of a large grammar.
    Introduce,
}

use EditKind::*;

impl EditKind {
    pub fn needs_a_collection(self) -> bool {
        matches!(self, Insert | Remove | Repeat | Widen | Resize | Split)
    }
}

pub(super) const KINDS: [EditKind; 20] = [
    Vary, Wrap, WrapTwice, Hoist, Copy, Borrow, Substitute, Redraw, Nudge, Swap, Echo, Insert, Remove, Repeat, Widen,
    Resize, Split, Double, Renumber, Introduce,
];
/// Those that `Double` and `Renumber` are made of.
pub(super) const SINGLE: usize = KINDS.len() - 3;
/// Those that take their parts from a donor.
pub(super) const GRAFTS: [EditKind; 3] = [Copy, Copy, Insert];
