//! Index order of lists.

use super::fields::{join_evenly, least_log2_evenly, new_slots, push, split_evenly};
use crate::IntegerizedStack;
use crate::error::Fault;
use crate::grammar::Len;
use crate::number::{Count, Division, Natural};
use crate::pairing::Bounds;

/// From this many items on, dividing by halves beats dividing once for each item.
const BULK: usize = 48;

pub(crate) struct ListPlan {
    len: Len,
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
    pub fn decode(&self, index: Natural, indices: &mut Vec<Natural>, room: usize) -> Result<usize, Fault> {
        let fitting = |len: usize| if len <= room { Ok(len) } else { Err(Fault::Nodes) };
        if index.is_zero() || self.item().is_one() {
            let len = fitting(index.saturating_usize().saturating_add(self.len.min))?;
            return Ok(new_slots(indices, len).len());
        }
        if self.item().is_infinite() {
            let index = if self.len.min == 0 { index - &Natural::ONE } else { index };
            let extra = (index.trailing_ones() as usize).min(self.most_extra());
            let len = fitting(self.least_non_empty().saturating_add(extra))?;
            split_evenly(index >> self.length_bits(extra), new_slots(indices, len));
            return Ok(len);
        }
        let start = indices.len();
        let mut tail = IntegerizedStack(index);
        loop {
            let len = fitting(indices.len() - start)?;
            if tail.0.is_zero() && len >= self.len.min {
                indices[start..].reverse();
                return if self.len.allows(len) { Ok(len) } else { Err(Fault::VastEnd) };
            }
            if let Some(Run { base, items }) = self.run_in(&tail.0) {
                fitting(len + items)?;
                let required = self.len.min.saturating_sub(len).min(items);
                tail.0 = peel(tail.0, base, required, new_slots(indices, items));
                continue;
            }
            if len >= self.len.min {
                tail.0 -= &Natural::ONE;
            }
            let is_last = self.len.max == Some(len + 1);
            indices.push(if is_last { tail.0.take() } else { tail.pop_within(&self.bounds) });
        }
    }

    /// The items that are sure to come off `tail` by the mod pairing, if they are many.
    fn run_in(&self, tail: &Natural) -> Option<Run<'_>> {
        let base = self.item().seen_from(tail.bits()).filter(|_| tail.word().is_none())?;
        let digits = tail.bits() / (base.clone() - &Natural::ONE).bits();
        let items = (digits as usize).saturating_sub(3);
        (items >= BULK).then_some(Run { base, items })
    }

    pub fn encode(&self, items: &mut [Natural], max_bits: u64) -> Result<Natural, Fault> {
        let len = items.len();
        if len == 0 || self.item().is_one() {
            return Ok((len - self.len.min).into());
        }
        if self.item().is_infinite() {
            let extra = len - self.least_non_empty();
            let after =
                (join_evenly(items, max_bits)? << self.length_bits(extra)) + &Natural::power_of_two(extra as u64);
            return Ok(if self.len.min == 0 { after } else { after - &Natural::ONE });
        }
        let optional = len - self.len.min;
        let mut tail = Natural::ZERO;
        for slot in 0..len {
            if len - slot >= BULK
                && let Some(base) = self.item().seen_from(tail.bits()).filter(|base| tail >= **base)
            {
                if base.log2().saturating_mul((len - slot) as u64) >= max_bits {
                    return Err(Fault::IndexBits);
                }
                items[slot..optional.max(slot)].iter_mut().for_each(|item| *item += &Natural::ONE);
                return Ok(from_digits(
                    items[slot..].iter_mut().rev().map(Natural::take).chain([tail]).collect(),
                    base,
                ));
            }
            let head = items[slot].take();
            let is_last = slot == 0 && self.len.max == Some(len);
            tail = if is_last { head } else { push(head, tail, &self.bounds, max_bits)? };
            if slot < optional {
                tail += &Natural::ONE;
            }
        }
        Ok(tail)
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

struct Run<'a> {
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
fn from_digits(mut digits: Vec<Natural>, base: &Natural) -> Natural {
    let mut base = base.clone();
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
