//! Index order of sets and maps that keep the order of their entries, over finitely many keys.
//!
//! They go as lists do, by a head and a tail, where each head has one key fewer to choose from than the one before.

use super::fields::{join_evenly, new_slots, push, split_evenly};
use super::map::Entry;
use crate::basics::error::Refusal;
use crate::basics::integerized_stack::IntegerizedStack;
use crate::basics::number::{Count, Natural};
use crate::basics::point::Bounds;
use crate::grammar::Len;

/// A tail with room for more entries than this has at least as many values as its head, so it may as well be infinite.
const SHORT_TAIL: usize = 4;

pub(super) struct OrderedMaps {
    keys: Count,
    /// 1 if there are infinitely many, which are then numbered apart from the keys.
    values: Count,
    pub len: Len,
    /// With infinitely many values: of a non-empty list of keys, and its values.
    keys_and_values: Option<Bounds>,
}

/// How one entry is taken off the index.
struct Head {
    entry_and_tail: Bounds,
    key_and_value: Bounds,
}

impl OrderedMaps {
    pub fn new(keys: &Count, values: &Count, len: Len) -> Self {
        let lists = || keys.ordered_maps_to(&Count::ONE, len.min.max(1) as u64, len.max.map(|max| max as u64));
        let keys_and_values = values.is_infinite().then(|| Bounds { y: lists(), x: Count::Infinite });
        Self {
            keys: keys.clone(),
            values: if values.is_infinite() { Count::ONE } else { values.clone() },
            len,
            keys_and_values,
        }
    }

    /// `None` if no entry can follow `taken` others.
    fn head(&self, taken: usize) -> Option<Head> {
        let keys = self.keys.finite().expect("the plan is for finitely many keys").clone() - &taken.into();
        let later = keys.saturating_usize().min(self.len.max.map_or(usize::MAX, |max| max - taken)).checked_sub(1)?;
        let tail = if later > SHORT_TAIL {
            Count::Infinite
        } else {
            let (keys, min) = (Count::Exact(keys.clone() - &Natural::ONE), self.len.min.saturating_sub(taken + 1));
            keys.ordered_maps_to(&self.values, min as u64, Some(later as u64))
        };
        let key_and_value = Bounds { y: Count::Exact(keys), x: self.values.clone() };
        Some(Head { entry_and_tail: Bounds { y: key_and_value.y.times(&self.values), x: tail }, key_and_value })
    }

    /// `index` is not that of the empty map.
    pub fn codes_at(&self, index: Natural, room: usize) -> Result<Vec<Entry>, Refusal> {
        let mut stack = IntegerizedStack::of(index - &usize::from(self.len.min == 0).into());
        let mut tail = match &self.keys_and_values {
            Some(bounds) => stack.pop_within(bounds),
            None => stack.rest(),
        };
        let mut entries = Vec::new();
        while entries.len() < self.len.min.max(1) || !tail.is_zero() {
            if entries.len() == room {
                return Err(Refusal::Nodes);
            }
            tail -= &usize::from(entries.len() >= self.len.min.max(1)).into();
            let head = self.head(entries.len()).ok_or(Refusal::VastEnd)?;
            let mut later = IntegerizedStack::of(tail);
            let mut entry = IntegerizedStack::of(later.pop_within(&head.entry_and_tail));
            entries.push(Entry { key: entry.pop_within(&head.key_and_value), value: entry.rest() });
            tail = later.rest();
        }
        if self.keys_and_values.is_some() {
            let mut values = Vec::new();
            split_evenly(stack.rest(), new_slots(&mut values, entries.len()));
            entries.iter_mut().rev().zip(values).for_each(|(entry, value)| entry.value = value);
        }
        Ok(entries)
    }

    /// `entries` are not empty.
    pub fn index_of(&self, mut entries: Vec<Entry>, max_bits: u64) -> Option<Natural> {
        let apart = entries.iter_mut().rev().filter(|_| self.keys_and_values.is_some());
        let (mut values, mut index) = (apart.map(|entry| entry.value.take()).collect::<Vec<_>>(), Natural::ZERO);
        for (taken, Entry { key, value }) in entries.into_iter().enumerate().rev() {
            let head = self.head(taken)?;
            index = push(push(key, value, &head.key_and_value, max_bits)?, index, &head.entry_and_tail, max_bits)?;
            index += &usize::from(taken >= self.len.min.max(1)).into();
        }
        if let Some(bounds) = &self.keys_and_values {
            index = push(index, join_evenly(&mut values, max_bits)?, bounds, max_bits)?;
        }
        Some(index + &usize::from(self.len.min == 0).into())
    }
}
