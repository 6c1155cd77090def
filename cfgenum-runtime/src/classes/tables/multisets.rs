//! Counts and numbers multisets: by the size of their largest items, then by how many have that size, then by which those
//! are, and then by the rest.

use super::cells::{CellId, Slots};
use super::{Part, Tables, is_within};
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::number::{Division, Natural};
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::Len;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Multisets {
    pub item: CellId,
    pub len: Len,
    size: usize,
}

/// One value of the items' cell.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Item {
    pub size: usize,
    pub rank: Natural,
}

/// The multisets that have so many items of their largest size.
struct Layer {
    copies: usize,
    /// The ways to choose those, and the ways to choose the others.
    choices: Natural,
    rests: Natural,
}

impl Multisets {
    pub fn new(item: CellId, len: Len) -> Self {
        Self { item, len, size: 0 }
    }

    pub fn of_size(self, size: usize) -> Self {
        Self { size, ..self }
    }

    fn without(self, copies: usize, size: usize) -> Self {
        Self { len: self.len.after(copies), size: self.size - copies * size, ..self }
    }
}

/// The ways to choose `copies` of `kinds`, with repeats and in no order.
fn multichoose(kinds: &Natural, copies: usize) -> Natural {
    (0..copies).fold(Natural::ONE, |ways, chosen| with_one_more(&ways, kinds, chosen))
}

fn with_one_more(ways: &Natural, kinds: &Natural, chosen: usize) -> Natural {
    (ways * &(Natural::from(chosen) + kinds)).div_rem(&(chosen + 1).into()).quotient
}

/// The greatest number of kinds, below `end`, that has at most `ways` such choices.
fn most_kinds(ways: &Natural, copies: usize, mut end: Natural) -> Natural {
    let mut low = if copies == 1 { return ways.clone() } else { Natural::ZERO };
    while low.clone() + &Natural::ONE < end {
        let middle = (low.clone() + &end) >> 1;
        if multichoose(&middle, copies) <= *ways { low = middle } else { end = middle }
    }
    low
}

impl Tables {
    /// Those whose items are all smaller than `bound`.
    pub(super) fn count_multisets(&mut self, multisets: Multisets, bound: usize) -> Result<Natural, Error> {
        let Multisets { item, len, size } = multisets;
        let least = *self.entries[item].sizes.start();
        match len.max {
            _ if bound <= least || len.max == Some(0) || size < least.saturating_mul(len.min.max(1)) => {
                Ok(usize::from(size == 0 && len.min == 0).into())
            }
            Some(1) if len.min == 1 || size > 0 => {
                if size < bound {
                    self.count_items(item, size)
                } else {
                    Ok(Natural::ZERO)
                }
            }
            _ => Ok(self.totals(multisets)?[bound.min(size + 1)].clone()),
        }
    }

    fn count_items(&mut self, cell: CellId, size: usize) -> Result<Natural, Error> {
        self.count_of(Part { cell, size, slots: Slots::NONE })
    }

    /// For each bound up to one past the size.
    fn totals(&mut self, mut multisets: Multisets) -> Result<Arc<[Natural]>, Error> {
        let least = *self.entries[multisets.item].sizes.start();
        // A length that the size cannot pay for is no bound.
        multisets.len.max.take_if(|max| least > 0 && *max >= multisets.size / least);
        if let Some(totals) = self.multisets.get(&multisets) {
            return Ok(totals.clone());
        }
        let mut totals = vec![Natural::from(usize::from(multisets.size == 0 && multisets.len.min == 0))];
        for largest in 0..=multisets.size {
            let layers = with_stack_room(|| self.layers(multisets, largest))?;
            totals.push(
                layers
                    .iter()
                    .fold(totals[largest].clone(), |total, layer| total + &self.product(&layer.choices, &layer.rests)),
            );
        }
        self.store(totals.iter())?;
        Ok(self.multisets.entry(multisets).or_insert(totals.into()).clone())
    }

    /// Those that have values. The items of size `largest` are counted only if there are any, since they may hold this cell.
    fn layers(&mut self, multisets: Multisets, largest: usize) -> Result<Vec<Layer>, Error> {
        let (mut layers, mut choices, mut chosen) = (Vec::new(), Natural::ONE, 0);
        if !self.entries[multisets.item].sizes.contains(&largest) {
            return Ok(layers);
        }
        let most = multisets.size.checked_div(largest).into_iter().chain(multisets.len.max).min();
        for copies in 1..=most.expect("only fields can be free, and they have a length") {
            let rests = self.count_multisets(multisets.without(copies, largest), largest)?;
            if !rests.is_zero() {
                let kinds = self.count_items(multisets.item, largest)?;
                choices = (chosen..copies).fold(choices, |ways, chosen| with_one_more(&ways, &kinds, chosen));
                chosen = copies;
                layers.push(Layer { copies, choices: choices.clone(), rests });
            }
        }
        Ok(layers)
    }

    /// Smallest first.
    pub(super) fn items_at(&mut self, mut multisets: Multisets, mut rank: Natural) -> Result<Vec<Item>, Error> {
        let mut items = Vec::new();
        while multisets.size > 0 || multisets.len.min > 0 {
            let totals = self.totals(multisets)?;
            let size = totals.partition_point(|total| *total <= rank) - 1;
            rank -= &totals[size];
            let layer = self
                .layers(multisets, size)?
                .into_iter()
                .find(|layer| is_within(&mut rank, &(&layer.choices * &layer.rests)));
            let (layer, kinds) = (layer.expect("the rank is below the total"), self.count_items(multisets.item, size)?);
            let Division { quotient: mut choice, remainder } = rank.div_rem(&layer.rests);
            for copies in (1..=layer.copies).rev() {
                let rank = most_kinds(&choice, copies, kinds.clone());
                choice -= &multichoose(&rank, copies);
                items.push(Item { size, rank });
            }
            (multisets, rank) = (multisets.without(layer.copies, size), remainder);
        }
        items.reverse();
        Ok(items)
    }

    /// `items` are ascending, and make up the size.
    pub(super) fn rank_of_items(&mut self, mut multisets: Multisets, items: &[Item]) -> Result<Natural, Error> {
        let mut rank = Natural::ZERO;
        for alike in items.chunk_by(|one, other| one.size == other.size).rev() {
            let size = alike[0].size;
            rank += &self.totals(multisets)?[size];
            let choice = (1..)
                .zip(alike)
                .fold(Natural::ZERO, |choice, (copies, item)| choice + &multichoose(&item.rank, copies));
            for layer in self.layers(multisets, size)?.iter().take_while(|layer| layer.copies <= alike.len()) {
                rank += &(if layer.copies < alike.len() { &layer.choices } else { &choice } * &layer.rests);
            }
            multisets = multisets.without(alike.len(), size);
        }
        Ok(rank)
    }
}
