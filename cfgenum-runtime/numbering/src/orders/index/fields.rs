//! Shares one index among the fields of a rule, or among the items of a list.

use crate::basics::integerized_stack::IntegerizedStack;
use crate::basics::number::{Count, Number};
use crate::basics::point::Bounds;
use crate::grammar::Split;

pub(super) struct FieldPlan {
    /// The slot that the whole index starts in; `None` if no field has more than one value.
    whole: Option<usize>,
    cuts: Vec<Cut>,
    pub count: Count,
}

/// Pops the stack in slot `first`: the item stays there, and the remainder moves to slot `rest`.
struct Cut {
    first: usize,
    rest: usize,
    bounds: Bounds,
}

struct VaryingField<'a> {
    slot: usize,
    count: &'a Count,
}

impl FieldPlan {
    pub fn new(counts: &[&Count], split: Split) -> Self {
        let fields = counts.iter().zip((0..counts.len()).rev()).map(|(&count, slot)| VaryingField { slot, count });
        let fields: Vec<_> = fields.filter(|field| !field.count.is_one()).collect();
        let mut cuts = Vec::new();
        let count = cut_up(&fields, split, &mut cuts);
        Self { whole: fields.first().map(|field| field.slot), cuts, count }
    }

    /// `slots` start as zeros.
    #[inline(always)]
    pub fn split<N: Number>(&self, index: N, slots: &mut [N]) {
        let Some(whole) = self.whole else { return };
        slots[whole] = index;
        for cut in self.cuts.iter().rev() {
            let mut stack = IntegerizedStack::of(slots[cut.first].take());
            slots[cut.first] = stack.pop_within(&cut.bounds);
            slots[cut.rest] = stack.rest();
        }
    }

    /// `None` if it overflows, or is sure to be longer than `max_bits`.
    #[inline(always)]
    pub fn join<N: Number>(&self, slots: &mut [N], max_bits: u64) -> Option<N> {
        for cut in &self.cuts {
            slots[cut.first] = push(slots[cut.first].take(), slots[cut.rest].take(), &cut.bounds, max_bits)?;
        }
        let Some(whole) = self.whole else { return Some(N::ZERO) };
        Some(slots[whole].take())
    }

    /// A lower bound on the log of what `join` gives, from those on its slots.
    pub fn least_log2(&self, logs: &mut [u64]) -> u64 {
        for cut in &self.cuts {
            logs[cut.first] = cut.bounds.least_log2(logs[cut.first].max(logs[cut.rest]));
        }
        self.whole.map_or(0, |whole| logs[whole])
    }
}

/// Lists the cuts from the innermost out, and returns the fields' joint count.
fn cut_up(fields: &[VaryingField<'_>], split: Split, cuts: &mut Vec<Cut>) -> Count {
    let (first, rest) = match (fields, split) {
        ([], _) => return Count::ONE,
        ([only], _) => return only.count.clone(),
        (_, Split::Halves) => fields.split_at(fields.len() / 2),
        (_, Split::Chain) => fields.split_at(1),
    };
    let bounds = Bounds { y: cut_up(first, split, cuts), x: cut_up(rest, split, cuts) };
    let count = bounds.x.times(&bounds.y);
    cuts.push(Cut { first: first[0].slot, rest: rest[0].slot, bounds });
    count
}

/// Pushes `item` on the stack `rest`, unless the result overflows or is sure to be longer than `max_bits`.
#[inline(always)]
pub(super) fn push<N: Number>(item: N, rest: N, bounds: &Bounds, max_bits: u64) -> Option<N> {
    match (item.word(), rest.word()) {
        (None, _) | (_, None) if bounds.least_log2(item.bits().max(rest.bits()) - 1) >= max_bits => None,
        _ => IntegerizedStack::of(rest).pushed(bounds, item),
    }
}

/// Splits by halves among one or more fields of infinite types. `slots` start as zeros.
pub(super) fn split_evenly<N: Number>(index: N, slots: &mut [N]) {
    if slots.len() == 1 || index == N::ZERO {
        slots[0] = index;
        return;
    }
    let (rest, first) = slots.split_at_mut(slots.len().div_ceil(2));
    let mut stack = IntegerizedStack::of(index);
    split_evenly(stack.pop_within(&Bounds::OPEN), first);
    split_evenly(stack.rest(), rest);
}

pub(super) fn join_evenly<N: Number>(slots: &mut [N], max_bits: u64) -> Option<N> {
    if let [only] = slots {
        return Some(only.take());
    }
    let (rest, first) = slots.split_at_mut(slots.len().div_ceil(2));
    push(join_evenly(first, max_bits)?, join_evenly(rest, max_bits)?, &Bounds::OPEN, max_bits)
}

/// A lower bound on the log of what `join_evenly` gives.
pub(super) fn least_log2_evenly(logs: &[u64]) -> u64 {
    logs.iter().max().map_or(0, |largest| largest.saturating_mul(1 << logs.len().ilog2()))
}

/// Pushes `len` zeros, and returns them to be filled in.
#[inline(always)]
pub(super) fn new_slots<N: Number>(indices: &mut Vec<N>, len: usize) -> &mut [N] {
    let start = indices.len();
    for _ in 0..len {
        indices.push(N::ZERO);
    }
    &mut indices[start..]
}
