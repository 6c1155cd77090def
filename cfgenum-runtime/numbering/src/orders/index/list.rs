//! Index order of lists.

use super::fields::{join_evenly, least_log2_evenly, new_slots, push, split_evenly};
use crate::basics::error::Refusal;
use crate::basics::integerized_stack::IntegerizedStack;
use crate::basics::number::{Count, Division, Natural, Number};
use crate::basics::point::Bounds;
use crate::grammar::Len;

/// From this many items on, dividing by halves beats dividing once for each item.
const BULK: usize = 48;

pub(super) struct ListPlan {
    pub len: Len,
    /// Of a head and its tail. Any tail but the empty one has at least as many values as a head, so
    /// it may as well be infinite.
    bounds: Bounds,
}

impl ListPlan {
    pub fn new(item: &Count, len: Len) -> Self {
        Self { len, bounds: Bounds { x: Count::Infinite, y: item.clone() } }
    }

    fn item(&self) -> &Count {
        &self.bounds.y
    }

    /// Pushes the items' indices, if there are at most `room`, and returns how many there are.
    pub fn decode<N: Number>(&self, index: N, indices: &mut Vec<N>, room: usize) -> Result<usize, Refusal> {
        let fitting = |len: usize| if len <= room { Ok(len) } else { Err(Refusal::Nodes) };
        if index == N::ZERO || self.item().is_one() {
            let len = fitting(index.into_natural().saturating_usize().saturating_add(self.len.min))?;
            return Ok(new_slots(indices, len).len());
        }
        if self.item().is_infinite() {
            let index = if self.len.min == 0 { index - &N::ONE } else { index };
            let extra = (index.trailing_ones() as usize).min(self.most_extra());
            let len = fitting(self.least_non_empty().saturating_add(extra))?;
            let shift = self.length_bits(extra);
            split_evenly(if shift < index.bits() { index >> shift } else { N::ZERO }, new_slots(indices, len));
            return Ok(len);
        }
        let start = indices.len();
        let mut tail = index;
        loop {
            let len = fitting(indices.len() - start)?;
            if tail == N::ZERO && len >= self.len.min {
                indices[start..].reverse();
                return if self.len.allows(len) { Ok(len) } else { Err(Refusal::VastEnd) };
            }
            if let Some(DigitRun { base, items }) = self.run_in(&tail) {
                fitting(len + items)?;
                let (required, mut digits) = (self.len.min.saturating_sub(len).min(items), vec![Natural::ZERO; items]);
                tail = N::from_part(peel(tail.into_natural(), base, required, &mut digits));
                indices.extend(digits.into_iter().map(N::from_part));
                continue;
            }
            if len >= self.len.min {
                tail = tail - &N::ONE;
            }
            let is_last = self.len.max == Some(len + 1);
            let mut stack = IntegerizedStack::of(tail);
            indices.push(if is_last { stack.rest() } else { stack.pop_within(&self.bounds) });
            tail = stack.rest();
        }
    }

    /// The items that are sure to come off `tail` by the mod pairing, if they are many.
    fn run_in(&self, tail: &impl Number) -> Option<DigitRun<'_>> {
        let base = self.item().seen_from(tail.bits()).filter(|_| tail.word().is_none())?;
        let digits = tail.bits() / (base.clone() - &Natural::ONE).bits();
        let items = (digits as usize).saturating_sub(3);
        (items >= BULK).then_some(DigitRun { base, items })
    }

    /// `None` if it overflows, or is sure to be longer than `max_bits`.
    pub fn encode<N: Number>(&self, items: &mut [N], max_bits: u64) -> Option<N> {
        let len = items.len();
        if len == 0 || self.item().is_one() {
            return Some(N::from_word((len - self.len.min) as u64));
        }
        if self.item().is_infinite() {
            let extra = len - self.least_non_empty();
            let ones = N::ONE.checked_shl(extra as u64)? - &N::ONE;
            let index = join_evenly(items, max_bits)?.checked_shl(self.length_bits(extra))? + &ones;
            return if self.len.min == 0 { index.checked_add(&N::ONE) } else { Some(index) };
        }
        let optional = len - self.len.min;
        let mut tail = N::ZERO;
        for slot in 0..len {
            if len - slot >= BULK
                && let Some(base) = N::view_count(self.item(), tail.bits()).filter(|base| tail >= **base)
            {
                if (base.bits() - 1).saturating_mul((len - slot) as u64) >= max_bits {
                    return None;
                }
                let digit = |slot: usize| items[slot].take().into_natural() + &usize::from(slot < optional).into();
                let digits = (slot..len).rev().map(digit).chain([tail.into_natural()]);
                return N::from_natural(from_digits(digits.collect(), base.clone().into_natural()));
            }
            let head = items[slot].take();
            let is_last = slot == 0 && self.len.max == Some(len);
            tail = if is_last { head } else { push(head, tail, &self.bounds, max_bits)? };
            if slot < optional {
                tail = tail.checked_add(&N::ONE)?;
            }
        }
        Some(tail)
    }

    pub fn least_log2(&self, logs: &[u64]) -> u64 {
        if self.item().is_infinite() { least_log2_evenly(logs) } else { logs.iter().copied().max().unwrap_or(0) }
    }

    fn least_non_empty(&self) -> usize {
        self.len.min.max(1)
    }

    fn most_extra(&self) -> usize {
        self.len.max.map_or(usize::MAX, |max| max - self.least_non_empty())
    }

    /// The length is in unary, with no bit to end it if it is the longest.
    fn length_bits(&self, extra: usize) -> u64 {
        extra as u64 + u64::from(extra < self.most_extra())
    }
}

struct DigitRun<'a> {
    base: &'a Natural,
    items: usize,
}

/// Fills `items` from the front of the list `index`, and returns its tail. Each item after the
/// `required` ones added 1 to the index before its digit, to tell it from the list's end.
fn peel(index: Natural, base: &Natural, required: usize, items: &mut [Natural]) -> Natural {
    let whole = base.pow(items.len() as u64);
    let ones = (whole.clone() - &base.pow(required as u64)).div_rem(&(base.clone() - &Natural::ONE)).quotient;
    let Division { quotient, remainder } = (index - &ones).div_rem(&whole);
    let mut squares = vec![base.clone()];
    while 1 << squares.len() < items.len() {
        squares.push(&squares[squares.len() - 1] * &squares[squares.len() - 1]);
    }
    to_digits(remainder, &squares, items);
    quotient
}

/// Least significant first. `squares` are the base to the powers 1, 2, 4 and so on.
fn to_digits(number: Natural, squares: &[Natural], digits: &mut [Natural]) {
    if let [only] = digits {
        *only = number;
        return;
    }
    let level = (digits.len() - 1).ilog2() as usize;
    let Division { quotient, remainder } = number.div_rem(&squares[level]);
    let (low, high) = digits.split_at_mut(1 << level);
    to_digits(remainder, squares, low);
    to_digits(quotient, squares, high);
}

/// Least significant first. A digit may be `base` or more.
fn from_digits(mut digits: Vec<Natural>, mut base: Natural) -> Natural {
    loop {
        let merged = digits.chunks_mut(2).map(|pair| match pair {
            [low, high] => high.take() * &base + &*low,
            _ => pair[0].take(),
        });
        digits = merged.collect();
        if let [only] = digits.as_mut_slice() {
            return only.take();
        }
        base = &base * &base;
    }
}
