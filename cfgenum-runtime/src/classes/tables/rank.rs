//! From a representative to its rank among those of its size.

use super::cells::{Arm, Cell, CellId, Mark, Slots};
use super::multisets::Item;
use super::{Part, Tables};
use crate::classes::renaming::Uses;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::basics::sorting::{sort_by, sort_by_key};
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::derivation::{Token, leaf_index, leaf_size};
use cfgenum_numbering::grammar::narrowed::with_entries_sorted;
use cfgenum_numbering::orders::index::Buffers;
use cfgenum_numbering::orders::size::counted::Counted;
use cfgenum_numbering::orders::size::first_of_size;

struct Ranked {
    part: Part,
    rank: Natural,
}

impl Uses<'_> {
    fn tokens_at(&self, place: usize) -> &[Token] {
        &self.tokens[self.outline[place].tokens.clone()]
    }
}

/// Leaves the function with `Ok(None)` if a part has no rank.
macro_rules! found {
    ($ranked:expr) => {
        match $ranked? {
            Some(ranked) => ranked,
            None => return Ok(None),
        }
    };
}

impl Tables {
    /// `None` if a key has left it out.
    pub fn rank(&mut self, tokens: &[Token]) -> Result<Option<Natural>, Error> {
        let (equivalence, root) = (self.equivalence.clone(), self.root());
        let tokens = with_entries_sorted(&equivalence.grammar, tokens.to_vec());
        Ok(self.ranked(root, &Uses::new(&equivalence, &tokens), &[0])?.map(|ranked| ranked.rank))
    }

    /// `None` if the cell has no such run of subtrees. They are given by their places, and names by their numbers.
    fn ranked(&mut self, cell: CellId, value: &Uses<'_>, run: &[usize]) -> Result<Option<Ranked>, Error> {
        let own = |size: usize, rank: Natural| Ranked { part: Part { cell, size, slots: Slots::NONE }, rank };
        let as_own = |inner: Ranked| Ranked { part: Part { cell, ..inner.part }, ..inner };
        let least = *self.entries[cell].sizes.start();
        Ok(Some(match &*self.cell(cell)? {
            Cell::Unit => return Ok(run.is_empty().then(|| own(0, Natural::ZERO))),
            Cell::Leaf { .. } => {
                let index = leaf_index(value.tokens_at(run[0]));
                let size = leaf_size(&index);
                own(size, index - &first_of_size(size))
            }
            Cell::Flat { node, .. } => {
                let index = self.engines.index_order.encode(
                    *node,
                    value.tokens_at(run[0]),
                    &self.limits,
                    &mut Buffers::default(),
                );
                own(least, index.map_err(|refusal| self.refusal(refusal))?)
            }
            Cell::Map(order) => {
                let size = order.size_of(value.tokens_at(run[0]), &self.limits)?;
                own(
                    size,
                    order.index_of(value.tokens_at(run[0]), &self.limits)? - &order.indices(size, &self.limits)?.start,
                )
            }
            Cell::Slot { name_type } => {
                Ranked { part: Part { cell, size: least, slots: Slots::one(*name_type) }, rank: Natural::ZERO }
            }
            Cell::Kept { node, candidates } => {
                // Its parts come first, so that a large value is mostly refused at a small size.
                let size = found!(self.ranked(*candidates, value, run)).part.size;
                let place = self.shelf(*node, *candidates, size)?.place_of(value.tokens_at(run[0]));
                return Ok(place.map(|place| own(size, place.into())));
            }
            Cell::List(items) => {
                as_own(found!(self.ranked(*items, value, &Vec::from_iter(value.outline.children(run[0])))))
            }
            Cell::Arranged { inner, places, .. } => {
                as_own(found!(self.ranked(*inner, value, &Vec::from_iter(places.iter().map(|place| run[*place])))))
            }
            Cell::Sum(arms) => return with_stack_room(|| self.ranked_in_sum(cell, arms, value, run)),
            &Cell::Product { left, right, share } => {
                let Some((front, back)) = run.split_at_checked(share) else { return Ok(None) };
                let [left, right] = [found!(self.ranked(left, value, front)), found!(self.ranked(right, value, back))];
                self.joined(cell, left.part.slots + right.part.slots, left, right)?
            }
            Cell::Filled { shape } => {
                let (shape, numbers) = (found!(self.ranked(*shape, value, run)), value.numbers(0..value.types.len()));
                let mut names: Vec<usize> = value.uses.iter().map(|it| it.name).collect();
                sort_by_key(&mut names, |name| value.types[*name]);
                let fillings = self.fillings(shape.part.slots);
                let filling =
                    found!(self.ranked(fillings, value, &Vec::from_iter(names.into_iter().map(|name| numbers[name]))));
                self.joined(cell, Slots::NONE, shape, filling)?
            }
            Cell::Multiset(multisets) => {
                let mut items = Vec::new();
                for place in run {
                    let Ranked { part, rank } = found!(self.ranked(multisets.item, value, &[*place]));
                    items.push(Item { size: part.size, rank });
                }
                sort_by(&mut items, Ord::cmp);
                let size = items.iter().map(|item| item.size).sum();
                own(size, self.rank_of_items(multisets.of_size(size), &items)?)
            }
        }))
    }

    fn ranked_in_sum(
        &mut self,
        cell: CellId,
        arms: &[Arm],
        value: &Uses<'_>,
        run: &[usize],
    ) -> Result<Option<Ranked>, Error> {
        for (place, arm) in arms.iter().enumerate() {
            let inner = match arm.mark {
                Mark::None => self.ranked(arm.cell, value, run)?,
                Mark::Rule(token) if value.tokens_at(run[0])[0] == token => {
                    self.ranked(arm.cell, value, &Vec::from_iter(value.outline.children(run[0])))?
                }
                Mark::Name(number) if run[0] == number => self.ranked(arm.cell, value, &run[1..])?,
                _ => None,
            };
            let Some(Ranked { part, mut rank }) = inner else { continue };
            let size = part.size + arm.size;
            for earlier in arms[..place].iter().filter(|earlier| earlier.size <= size) {
                rank += &self.count_of(Part { cell: earlier.cell, size: size - earlier.size, ..part })?;
            }
            return Ok(Some(Ranked { part: Part { cell, size, ..part }, rank }));
        }
        Ok(None)
    }

    fn joined(&mut self, cell: CellId, slots: Slots, left: Ranked, right: Ranked) -> Result<Ranked, Error> {
        let (part, mut rank) = (Part { cell, size: left.part.size + right.part.size, slots }, right.rank);
        self.find_split(part, |split| {
            let is_it = split.left.size == left.part.size && split.left.slots == left.part.slots;
            rank += &(if is_it { &left.rank } else { &split.left_count } * &split.right_count);
            is_it
        })?;
        Ok(Ranked { part, rank })
    }
}
