//! Index order of sets and maps. Each key is given by its code, so no map has two indices.

use super::bounded_map::BoundedMaps;
use super::fields::{join_evenly, least_log2_evenly, new_slots, push, split_evenly};
use super::list::ListPlan;
use super::ordered_map::OrderedMaps;
use super::staircase::{Spot, Staircase};
use crate::basics::error::Refusal;
use crate::basics::integerized_stack::IntegerizedStack;
use crate::basics::number::{Count, Natural, Number};
use crate::basics::point::Bounds;
use crate::basics::sorting::sort_by;
use crate::grammar::{EntryOrder, Len};
use crate::orders::key_codes::KeyCodes;

pub(super) struct MapPlan {
    order: EntryOrder,
    layout: Layout,
}

enum Layout {
    /// A list of (code, value).
    InfiniteKeys { entries: ListPlan, entry: Bounds },
    /// A first key, its value, and a map over the keys after it.
    Finite { keys: Count, values: Count },
    /// Finitely many keys, and a `len` that leaves some lengths out.
    Bounded(BoundedMaps),
    /// Finitely many keys, whose order is kept.
    Ordered(OrderedMaps),
    /// A pair of a non-empty set of keys and as many values.
    InfiniteValues { keys: Count, set_and_values: Bounds },
}

pub(super) struct Entry {
    /// The key's index, or its code, as the code around it says.
    pub key: Natural,
    pub value: Natural,
}

impl MapPlan {
    pub fn new(keys: &Count, values: &Count, len: Len, order: EntryOrder) -> Self {
        let layout = if keys.is_infinite() {
            let entry = Bounds { y: Count::Infinite, x: values.clone() };
            Layout::InfiniteKeys { entries: ListPlan::new(&Count::Infinite, len), entry }
        } else if order == EntryOrder::Kept {
            Layout::Ordered(OrderedMaps::new(keys, values, len))
        } else if len != Len::ANY {
            Layout::Bounded(BoundedMaps::new(keys, values, len))
        } else if values.is_infinite() {
            // 2^keys - 1, as the lists of fewer than `keys` bits.
            let few_keys = keys.seen_from(0).and_then(Natural::word);
            let bits = Count::Exact(Natural::Word(2));
            let sets = few_keys.map_or(Count::Infinite, |keys| bits.lists(0, Some(keys.saturating_sub(1))));
            Layout::InfiniteValues { keys: keys.clone(), set_and_values: Bounds { y: sets, x: Count::Infinite } }
        } else {
            Layout::Finite { keys: keys.clone(), values: values.clone() }
        };
        Self { order, layout }
    }

    /// Pushes the indices of the keys and values, if there are at most `room`, and returns the length.
    pub fn decode<N: Number>(&self, index: Natural, indices: &mut Vec<N>, room: usize) -> Result<usize, Refusal> {
        if index.is_zero() && self.may_be_empty() {
            return Ok(0);
        }
        let mut entries = self.codes_at(index, room / 2)?;
        let mut codes = KeyCodes::new(self.order);
        entries.iter_mut().for_each(|entry| entry.key = codes.key_of(entry.key.take()));
        let len = entries.len();
        indices.extend(entries.into_iter().rev().flat_map(|entry| [entry.value, entry.key]).map(N::from_part));
        Ok(len)
    }

    fn may_be_empty(&self) -> bool {
        match &self.layout {
            Layout::InfiniteKeys { entries, .. } => entries.len.min == 0,
            Layout::Bounded(maps) => maps.len.min == 0,
            Layout::Ordered(maps) => maps.len.min == 0,
            Layout::Finite { .. } | Layout::InfiniteValues { .. } => true,
        }
    }

    fn codes_at(&self, index: Natural, room: usize) -> Result<Vec<Entry>, Refusal> {
        let mut slots = Vec::new();
        match &self.layout {
            Layout::InfiniteKeys { entries, entry } => {
                entries.decode(index, &mut slots, room)?;
                let stacks = slots.into_iter().rev().map(IntegerizedStack::of);
                Ok(stacks.map(|mut stack| Entry { key: stack.pop_within(entry), value: stack.rest() }).collect())
            }
            Layout::Bounded(maps) => maps.gaps_at(index, room),
            Layout::Ordered(maps) => maps.codes_at(index, room),
            Layout::Finite { keys, values } => finite_gaps_at(index, keys, values, room),
            Layout::InfiniteValues { keys, set_and_values } => {
                let mut stack = IntegerizedStack::of(index - &Natural::ONE);
                let set = stack.pop_within(set_and_values) + &Natural::ONE;
                let gaps = finite_gaps_at(set, keys, &Count::ONE, room)?;
                split_evenly(stack.rest(), new_slots(&mut slots, gaps.len()));
                Ok(gaps.into_iter().zip(slots.into_iter().rev()).map(|(gap, value)| Entry { value, ..gap }).collect())
            }
        }
    }

    pub fn encode(&self, children: &mut [impl Number], max_bits: u64) -> Result<Natural, Refusal> {
        let entries = children
            .chunks_mut(2)
            .map(|pair| Entry { value: pair[0].take().into_natural(), key: pair[1].take().into_natural() });
        let (mut entries, mut codes) = (entries.rev().collect::<Vec<Entry>>(), KeyCodes::new(self.order));
        if self.order == EntryOrder::Ignored {
            sort_by(&mut entries, |left, right| left.key.cmp(&right.key));
        }
        for entry in &mut entries {
            entry.key = codes.code_of(entry.key.take())?;
        }
        self.index_of_codes(entries, &codes.spent(), max_bits).ok_or(Refusal::IndexBits)
    }

    fn index_of_codes(&self, mut gaps: Vec<Entry>, keys_used: &Natural, max_bits: u64) -> Option<Natural> {
        match &self.layout {
            _ if gaps.is_empty() => Some(Natural::ZERO),
            Layout::InfiniteKeys { entries, entry: bounds } => {
                let items = gaps.into_iter().rev().map(|entry| push(entry.key, entry.value, bounds, max_bits));
                entries.encode(&mut items.collect::<Option<Vec<_>>>()?, max_bits)
            }
            Layout::Bounded(maps) => maps.index_of(gaps, max_bits),
            Layout::Ordered(maps) => maps.index_of(gaps, max_bits),
            Layout::Finite { keys, values } => finite_index_of(gaps, keys_used, keys, values, max_bits),
            Layout::InfiniteValues { keys, set_and_values } => {
                let mut values: Vec<Natural> = gaps.iter_mut().rev().map(|entry| entry.value.take()).collect();
                let values = join_evenly(&mut values, max_bits)?;
                let set = finite_index_of(gaps, keys_used, keys, &Count::ONE, max_bits)?;
                Some(push(set - &Natural::ONE, values, set_and_values, max_bits)? + &Natural::ONE)
            }
        }
    }

    /// A key may stand in the index only as a small gap, so only the values are sure to count.
    pub fn least_log2(&self, logs: &[u64]) -> u64 {
        let values: Vec<u64> = logs.iter().copied().step_by(2).collect();
        match &self.layout {
            Layout::Finite { .. } | Layout::Bounded(_) | Layout::Ordered(_) => values.into_iter().max().unwrap_or(0),
            _ => least_log2_evenly(&values),
        }
    }
}

fn exactly(count: &Count) -> &Natural {
    count.finite().expect("the plan is for a finite count")
}

fn finite_gaps_at(mut index: Natural, keys: &Count, values: &Count, room: usize) -> Result<Vec<Entry>, Refusal> {
    let value_and_rest = Bounds { y: values.clone(), x: Count::Infinite };
    let mut staircase = Staircase::new(exactly(values));
    let mut keys_left = exactly(keys).clone();
    let mut entries = Vec::new();
    while !index.is_zero() {
        if entries.len() == room {
            return Err(Refusal::Nodes);
        }
        let Spot { column, row } = staircase.spot_of(index - &Natural::ONE, &keys_left).ok_or(Refusal::VastEnd)?;
        keys_left = keys_left - &column - &Natural::ONE;
        let mut stack = IntegerizedStack::of(row);
        let value = if keys_left.is_zero() { stack.rest() } else { stack.pop_within(&value_and_rest) };
        entries.push(Entry { key: column, value });
        index = stack.rest();
    }
    Ok(entries)
}

fn finite_index_of(
    gaps: Vec<Entry>,
    keys_used: &Natural,
    keys: &Count,
    values: &Count,
    max_bits: u64,
) -> Option<Natural> {
    let value_and_rest = Bounds { y: values.clone(), x: Count::Infinite };
    let mut staircase = Staircase::new(exactly(values));
    let mut keys_left = exactly(keys).clone() - keys_used;
    let mut index = Natural::ZERO;
    for Entry { key: column, value } in gaps.into_iter().rev() {
        let row = if keys_left.is_zero() { value } else { push(value, index, &value_and_rest, max_bits)? };
        keys_left = keys_left + &column + &Natural::ONE;
        index = staircase.index_of(Spot { column, row }, &keys_left) + &Natural::ONE;
    }
    Some(index)
}
