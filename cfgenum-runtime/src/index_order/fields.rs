//! Shares one index among the fields of a rule, or among the items of a list.

use crate::IntegerizedStack;
use crate::error::Fault;
use crate::grammar::Split;
use crate::number::{Count, Natural};
use crate::pairing::{Bounds, Point, WordBounds};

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
    word_bounds: WordBounds,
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
    pub fn split(&self, index: Natural, slots: &mut [Natural]) {
        let Some(whole) = self.whole else { return };
        slots[whole] = index;
        for cut in self.cuts.iter().rev() {
            let mut stack = IntegerizedStack(slots[cut.first].take());
            slots[cut.first] = stack.pop_within(&cut.bounds);
            slots[cut.rest] = stack.0;
        }
    }

    /// `split`, for an index that fits a word.
    #[inline(always)]
    pub fn split_word(&self, index: u64, slots: &mut [u64]) {
        let Some(whole) = self.whole else { return };
        slots[whole] = index;
        for cut in self.cuts.iter().rev() {
            let Point { x, y } = cut.word_bounds.unpair(slots[cut.first]);
            (slots[cut.first], slots[cut.rest]) = (y, x);
        }
    }

    #[inline(always)]
    pub fn join(&self, slots: &mut [Natural], max_bits: u64) -> Result<Natural, Fault> {
        let Some(whole) = self.whole else { return Ok(Natural::ZERO) };
        for cut in &self.cuts {
            slots[cut.first] = push(slots[cut.first].take(), slots[cut.rest].take(), &cut.bounds, max_bits)?;
        }
        Ok(slots[whole].take())
    }

    /// `join`, unless it overflows.
    #[inline(always)]
    pub fn join_words(&self, slots: &mut [u64]) -> Option<u64> {
        for cut in &self.cuts {
            slots[cut.first] = cut.word_bounds.pair(Point { x: slots[cut.rest], y: slots[cut.first] })?;
        }
        Some(self.whole.map_or(0, |whole| slots[whole]))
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
    cuts.push(Cut { first: first[0].slot, rest: rest[0].slot, word_bounds: WordBounds::new(&bounds), bounds });
    count
}

/// Pushes `item` on the stack `rest`, unless the result is sure to be too long to be worth computing.
#[inline(always)]
pub(super) fn push(item: Natural, rest: Natural, bounds: &Bounds, max_bits: u64) -> Result<Natural, Fault> {
    let is_big = item.word().is_none() || rest.word().is_none();
    if is_big && bounds.least_log2(item.log2().max(rest.log2())) >= max_bits {
        return Err(Fault::IndexBits);
    }
    let mut stack = IntegerizedStack(rest);
    stack.push_within(bounds, item);
    Ok(stack.0)
}

/// Splits by halves among one or more fields of infinite types. `slots` start as zeros.
pub(super) fn split_evenly(index: Natural, slots: &mut [Natural]) {
    if slots.len() == 1 || index.is_zero() {
        slots[0] = index;
        return;
    }
    let (rest, first) = slots.split_at_mut(slots.len().div_ceil(2));
    let mut stack = IntegerizedStack(index);
    split_evenly(stack.pop_within(&Bounds::OPEN), first);
    split_evenly(stack.0, rest);
}

pub(super) fn join_evenly(slots: &mut [Natural], max_bits: u64) -> Result<Natural, Fault> {
    if let [only] = slots {
        return Ok(only.take());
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
pub(super) fn new_slots(indices: &mut Vec<Natural>, len: usize) -> &mut [Natural] {
    let start = indices.len();
    for _ in 0..len {
        indices.push(Natural::ZERO);
    }
    &mut indices[start..]
}
