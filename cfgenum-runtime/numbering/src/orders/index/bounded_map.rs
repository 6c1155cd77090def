//! Index order of sets and maps that have a `len`, over finitely many keys.
//!
//! They go by length, and then by the combinatorial number system: the keys k₁ < k₂ < … have the rank
//! C(k₁, 1) + C(k₂, 2) + …. So the pairs start {0, 1}, {0, 2}, {1, 2}, {0, 3}.

use super::fields::{join_evenly, new_slots, push, split_evenly};
use super::map::Entry;
use crate::basics::error::Refusal;
use crate::basics::integerized_stack::IntegerizedStack;
use crate::basics::number::{Count, Natural, maps_by_length};
use crate::basics::point::Bounds;
use crate::grammar::Len;

pub(super) struct BoundedMaps {
    keys: Count,
    values: Count,
    pub len: Len,
    /// With infinitely many values: of a non-empty set of keys, and its values.
    set_and_values: Bounds,
}

fn binomial(total: &Natural, chosen: usize) -> Natural {
    maps_by_length(total.clone(), Natural::ONE).nth(chosen).unwrap_or(Natural::ZERO)
}

/// The largest key below `above` whose term, as key number `position` from 1, is at most `rank`.
fn largest_key(rank: &Natural, position: usize, above: Natural) -> Natural {
    // C(k, p) is at least (k / p)^p, which bounds the search.
    let bound = Natural::from(position) << (rank.bits() / position as u64 + 1);
    let (mut low, mut high) = (Natural::from(position - 1), above.min(bound));
    while low.clone() + &Natural::ONE < high {
        let middle = (low.clone() + &high) >> 1;
        if binomial(&middle, position) <= *rank { low = middle } else { high = middle }
    }
    low
}

impl BoundedMaps {
    pub fn new(keys: &Count, values: &Count, len: Len) -> Self {
        let sets = keys.maps_to(&Count::ONE, len.min.max(1) as u64, len.max.map(|max| max as u64));
        Self { keys: keys.clone(), values: values.clone(), len, set_and_values: Bounds { y: sets, x: Count::Infinite } }
    }

    fn keys(&self) -> &Natural {
        self.keys.finite().expect("the plan is for finitely many keys")
    }

    /// How many values each entry multiplies the maps of one length by.
    fn digits(&self) -> Natural {
        self.values.finite().cloned().unwrap_or(Natural::ONE)
    }

    /// Each non-empty length in turn, with its number of maps.
    fn lengths(&self) -> impl Iterator<Item = (usize, Natural)> {
        let lengths = maps_by_length(self.keys().clone(), self.digits()).enumerate().skip(self.len.min.max(1));
        lengths.take_while(|(len, _)| self.len.allows(*len))
    }

    /// `index` is not that of the empty map.
    pub fn gaps_at(&self, index: Natural, room: usize) -> Result<Vec<Entry>, Refusal> {
        let mut stack = IntegerizedStack::of(index - &usize::from(self.len.min == 0).into());
        let mut rank = if self.values.is_infinite() { stack.pop_within(&self.set_and_values) } else { stack.rest() };
        let mut lengths = self.lengths();
        let len = loop {
            match lengths.next().ok_or(Refusal::VastEnd)? {
                (len, _) if len > room => return Err(Refusal::Nodes),
                (len, maps) if rank < maps => break len,
                (_, maps) => rank -= &maps,
            }
        };
        let mut values = Vec::new();
        if self.values.is_infinite() {
            split_evenly(stack.rest(), new_slots(&mut values, len));
        } else {
            let mut stack = IntegerizedStack::of(rank);
            let mut digits = IntegerizedStack::of(stack.pop_within(&self.keys_and_values(len)));
            values.extend((0..len).map(|_| digits.pop_below(&self.digits())));
            rank = stack.rest();
        }
        let mut entries: Vec<Entry> = Vec::new();
        for (position, value) in (1..=len).rev().zip(values) {
            let key = largest_key(&rank, position, entries.last().map_or(self.keys(), |later| &later.key).clone());
            rank -= &binomial(&key, position);
            if let Some(later) = entries.last_mut() {
                later.key = later.key.take() - &key - &Natural::ONE;
            }
            entries.push(Entry { key, value });
        }
        entries.reverse();
        Ok(entries)
    }

    fn keys_and_values(&self, len: usize) -> Bounds {
        Bounds { x: Count::Exact(binomial(self.keys(), len)), y: Count::Exact(self.digits().pow(len as u64)) }
    }

    /// `gaps` are not empty.
    pub fn index_of(&self, gaps: Vec<Entry>, max_bits: u64) -> Option<Natural> {
        let len = gaps.len();
        let (mut rank, mut next_key, mut values) = (Natural::ZERO, Natural::ZERO, Vec::new());
        for (position, Entry { key: gap, value }) in (1..).zip(gaps) {
            next_key += &gap;
            rank += &binomial(&next_key, position);
            next_key += &Natural::ONE;
            values.push(value);
        }
        let shorter =
            self.lengths().take_while(|(shorter, _)| *shorter < len).fold(Natural::ZERO, |sum, (_, maps)| sum + &maps);
        let index = if self.values.is_infinite() {
            values.reverse();
            push(shorter + &rank, join_evenly(&mut values, max_bits)?, &self.set_and_values, max_bits)?
        } else {
            let values_rank = values
                .into_iter()
                .try_fold(Natural::ZERO, |rank, value| IntegerizedStack::of(rank).modpushed(&self.digits(), value))?;
            shorter + &push(values_rank, rank, &self.keys_and_values(len), max_bits)?
        };
        Some(index + &usize::from(self.len.min == 0).into())
    }
}
