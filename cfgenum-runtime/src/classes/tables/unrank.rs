//! From a rank to a derivation.

use super::cells::{Cell, Mark, Slots};
use super::{Part, Split, Tables, is_within};
use crate::classes::equivalence::fields_of;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::number::{Division, Natural};
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::derivation::{Token, push_leaf};
use cfgenum_numbering::grammar::outline::Outline;
use cfgenum_numbering::orders::size::counted::Counted;
use cfgenum_numbering::orders::size::first_of_size;
use std::collections::VecDeque;

#[derive(Default)]
pub(super) struct Output {
    pub tokens: Vec<Token>,
    /// The numbers of the names, one type after another, while they are being chosen.
    chosen: Vec<usize>,
    /// By type: those that the next slots are to have.
    names: Vec<VecDeque<usize>>,
}

impl Tables {
    /// Its unordered parts are yet to be sorted.
    pub fn derivation(&mut self, size: usize, rank: Natural) -> Result<Vec<Token>, Error> {
        let (root, mut output) = (self.root(), Output::default());
        self.append(Part { cell: root, size, slots: Slots::NONE }, rank, &mut output)?;
        Ok(output.tokens)
    }

    fn split_at(&mut self, part: Part, mut rank: Natural) -> Result<(Split, Division), Error> {
        let split = self.find_split(part, |split| is_within(&mut rank, &(&split.left_count * &split.right_count)))?;
        let split = split.expect("the rank is below the count");
        let division = rank.div_rem(&split.right_count);
        Ok((split, division))
    }

    /// Gives the number of subtrees.
    pub(super) fn append(&mut self, part: Part, mut rank: Natural, output: &mut Output) -> Result<usize, Error> {
        let start = output.tokens.len();
        match &*self.cell(part.cell)? {
            Cell::Unit => return Ok(0),
            Cell::Leaf { .. } => push_leaf(&mut output.tokens, &(rank + &first_of_size(part.size))),
            Cell::Flat { node, .. } => self
                .engines
                .index_order
                .append(*node, rank, &self.limits, &mut output.tokens)
                .map_err(|refusal| self.refusal(refusal))?,
            Cell::Map(order) => output.tokens.extend(order.derivation(part.size, rank, &self.limits)?),
            Cell::Slot { name_type } => {
                let number = output.names[*name_type].pop_front().expect("each slot has a name");
                output.tokens.extend_from_slice(&self.equivalence.names[*name_type].get(number)?.tokens);
            }
            Cell::Kept { node, candidates } => {
                self.shelf(*node, *candidates, part.size)?.append(rank.saturating_usize(), &mut output.tokens)
            }
            Cell::List(items) => {
                output.tokens.push(0);
                output.tokens[start] = self.append(Part { cell: *items, ..part }, rank, output)? as Token;
            }
            Cell::Sum(arms) => {
                for arm in arms.iter().filter(|arm| arm.size <= part.size) {
                    let inner = Part { cell: arm.cell, size: part.size - arm.size, ..part };
                    if is_within(&mut rank, &self.count_of(inner)?) {
                        match arm.mark {
                            Mark::Rule(token) => output.tokens.push(token),
                            Mark::Name(number) => output.chosen.push(number),
                            Mark::None => {}
                        }
                        let subtrees = with_stack_room(|| self.append(inner, rank, output))?;
                        return Ok(if let Mark::Rule(_) = arm.mark { 1 } else { subtrees });
                    }
                }
                unreachable!("the rank is below the count");
            }
            Cell::Product { .. } => {
                let (Split { left, right, .. }, Division { quotient, remainder }) = self.split_at(part, rank)?;
                return Ok(self.append(left, quotient, output)? + self.append(right, remainder, output)?);
            }
            Cell::Filled { .. } => {
                let (Split { left, right, .. }, Division { quotient, remainder }) = self.split_at(part, rank)?;
                self.append(right, remainder, output)?;
                let types = 0..self.equivalence.names.len();
                output.names =
                    types.map(|name_type| output.chosen.drain(..left.slots.of_type(name_type)).collect()).collect();
                self.append(left, quotient, output)?;
            }
            Cell::Multiset(multisets) => {
                let items = self.items_at(multisets.of_size(part.size), rank)?;
                let appended = items
                    .into_iter()
                    .map(|item| self.append(Part { cell: multisets.item, size: item.size, ..part }, item.rank, output));
                return appended.sum();
            }
            Cell::Arranged { inner, variant, places } => {
                self.append(Part { cell: *inner, ..part }, rank, output)?;
                let (grammar, made) = (&*self.engines.grammar, output.tokens.split_off(start));
                let (mut rest, mut fields) = (&made[..], vec![&made[..0]; places.len()]);
                for &place in places {
                    (fields[place], rest) = rest
                        .split_at(Outline::new(grammar, fields_of(grammar, *variant)[place].node, rest)[0].tokens.end);
                }
                output.tokens.extend(fields.concat());
                return Ok(places.len());
            }
        }
        Ok(1)
    }
}
