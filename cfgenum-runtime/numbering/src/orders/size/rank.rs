//! From a derivation to its size, and to its index in size order.

use super::SizeContext;
use super::cell::{Arm, Cell, CellId, Keys, Mark, Numbered, Product, Selector, Share, Side, TRIE_ARMS};
use super::counts::first_of_size;
use super::tables::Tables;
use crate::basics::error::Refusal;
use crate::basics::number::Natural;
use crate::basics::sorting::{sort_by, sort_by_key};
use crate::basics::stack::with_stack_room;
use crate::grammar::derivation::{Token, leaf_size};
use crate::grammar::outline::Outline;
use crate::orders::index::Buffers;

pub(super) struct Ranker<'a> {
    context: SizeContext<'a>,
    tokens: &'a [Token],
    outline: Outline,
    tables: Tables,
    /// The choices that made the derivation, in postorder. They are ranked only once the size is
    /// known to be within the limit.
    moves: Vec<Move<'a>>,
}

enum Move<'a> {
    Leaf { rank: Natural },
    Arm { earlier: &'a [Arm], size: usize },
    Split { cell: CellId, product: &'a Product, size: usize, left_size: usize },
}

/// A field, an item, or a map's value.
struct Part {
    /// In the outline.
    place: usize,
    /// For a map's value, its key's place in the part of the trie at hand.
    key: Natural,
}

impl Part {
    fn at(place: usize) -> Self {
        Self { place, key: Natural::ZERO }
    }

    /// `None` if its key is the one at hand.
    fn side(&self) -> Option<Side> {
        Side::of(&self.key)
    }
}

impl<'a> Ranker<'a> {
    pub fn new(context: SizeContext<'a>, tokens: &'a [Token]) -> Self {
        let outline = Outline::new(&context.order.grammar, context.order.grammar.root, tokens);
        Self { context, tokens, outline, tables: context.order.tables.latest(), moves: Vec::new() }
    }

    pub fn size(mut self) -> Result<usize, Refusal> {
        self.trace(self.context.order.root.cell, &mut [Part::at(0)])
    }

    pub fn index(mut self) -> Result<Natural, Refusal> {
        let index = self.index_of(self.context.order.root, 0)?;
        if index.bits() > self.context.limits.index_bits { Err(Refusal::GivenIndexBits) } else { Ok(index) }
    }

    fn index_of(&mut self, numbered: Numbered, place: usize) -> Result<Natural, Refusal> {
        let start = self.moves.len();
        let size = self.trace(numbered.cell, &mut [Part::at(place)])?;
        self.tables.reach(self.context.order, size, self.context.limits)?;
        let tables = &self.tables;
        let mut ranks = Vec::new();
        for step in self.moves.drain(start..) {
            let mut pop = || ranks.pop().expect("a move follows those of its parts");
            let rank = match step {
                Move::Leaf { rank } => rank,
                Move::Arm { earlier, size } => {
                    earlier.iter().fold(pop(), |rank, arm| rank + tables.arm_count(arm, size))
                }
                Move::Split { cell, product, size, left_size } => {
                    let right = pop();
                    let within = pop() * tables.count(product.right, size - left_size) + &right;
                    let cell_count = tables.cell_count(cell, size);
                    let count = |left_size| tables.split_count(product, size, left_size);
                    if left_size - cell_count.first <= cell_count.last - left_size {
                        (cell_count.first..left_size).fold(within, |rank, earlier| rank + &count(earlier))
                    } else {
                        (left_size..=cell_count.last)
                            .fold(within + &cell_count.count, |rank, later| rank - &count(later))
                    }
                }
            };
            ranks.push(rank);
        }
        Ok(tables.below(numbered, size) + &ranks[0])
    }

    fn place_of_key(&mut self, keys: Keys, place: usize) -> Result<Natural, Refusal> {
        let SizeContext { order, limits } = self.context;
        match keys {
            Keys::BySize(numbered) => self.index_of(numbered, place),
            Keys::Placed(node) => {
                let (tokens, mut keys) = (
                    self.tokens_of(&Part::at(place)),
                    order.grammar.key_places(node).into_iter().flat_map(|places| &places.keys),
                );
                keys.find(|key| key.tokens == tokens).map(|key| key.place.clone()).ok_or(Refusal::UnlistedKeys)
            }
            Keys::ByIndex(node) => {
                // A key's size is the length of its index.
                let limits = limits.index_bits(limits.size as u64);
                let index =
                    order.index_order.encode(node, self.tokens_of(&Part::at(place)), &limits, &mut Buffers::default());
                index.map_err(|refusal| if let Refusal::IndexBits = refusal { Refusal::Size } else { refusal })
            }
        }
    }

    fn tokens_of(&self, part: &Part) -> &'a [Token] {
        &self.tokens[self.outline[part.place].tokens.clone()]
    }

    /// Records how `cell` makes `parts`, and returns their size.
    fn trace(&mut self, cell: CellId, parts: &mut [Part]) -> Result<usize, Refusal> {
        let SizeContext { order, limits } = self.context;
        let size;
        let step = match &order.cells[cell] {
            Cell::Unit => {
                size = 0;
                Move::Leaf { rank: Natural::ZERO }
            }
            Cell::Leaf { node, .. } => {
                let index =
                    order.index_order.encode(*node, self.tokens_of(&parts[0]), limits, &mut Buffers::default())?;
                size = leaf_size(&index);
                Move::Leaf { rank: index - &first_of_size(size) }
            }
            Cell::Flat { node, size: flat_size, .. } => {
                size = *flat_size;
                Move::Leaf {
                    rank: order.index_order.encode(
                        *node,
                        self.tokens_of(&parts[0]),
                        limits,
                        &mut Buffers::default(),
                    )?,
                }
            }
            Cell::Choice { arms, selector } => {
                let choice = self.select(arms, *selector, parts);
                size = with_stack_room(|| self.trace_arm(&arms[choice], parts))?.saturating_add(arms[choice].size);
                Move::Arm { earlier: &arms[..choice], size }
            }
            Cell::Product(product) => {
                let (left, right) = parts.split_at_mut(match product.share {
                    Share::First(len) => len,
                    Share::LeftBranch => parts.partition_point(|part| part.side() == Some(Side::Left)),
                });
                let left_size = self.trace(product.left, left)?;
                size = left_size.saturating_add(self.trace(product.right, right)?);
                Move::Split { cell, product, size, left_size }
            }
        };
        self.moves.push(step);
        Ok(size)
    }

    fn select(&self, arms: &[Arm], selector: Selector, parts: &mut [Part]) -> usize {
        match selector {
            Selector::Only => 0,
            Selector::Rule => {
                let taken = self.tokens_of(&parts[0])[0];
                let place = arms.iter().position(|arm| matches!(arm.mark, Mark::Rule(rule) if rule == taken));
                place.expect("a rule that has a value has an arm")
            }
            Selector::AtMost(len) => (parts.len() > len).into(),
            Selector::OnLeft { least } => {
                (parts.partition_point(|part| part.side() == Some(Side::Left)) - least).min(arms.len() - 1)
            }
            Selector::FirstEntry => {
                sort_by_key(parts, Part::side);
                TRIE_ARMS.iter().position(|side| *side == parts[0].side()).expect("every side has an arm")
            }
        }
    }

    fn trace_arm(&mut self, arm: &Arm, parts: &mut [Part]) -> Result<usize, Refusal> {
        match arm.mark {
            Mark::None | Mark::Item | Mark::Entry => self.trace(arm.cell, parts),
            Mark::Rule(_) | Mark::List => {
                let mut children: Vec<Part> = self.outline.children(parts[0].place).map(Part::at).collect();
                self.trace(arm.cell, &mut children)
            }
            Mark::Map(keys) => {
                let children: Vec<usize> = self.outline.children(parts[0].place).collect();
                let entries = children
                    .chunks(2)
                    .map(|entry| Ok(Part { key: self.place_of_key(keys, entry[0])?, place: entry[1] }));
                let mut entries: Vec<Part> = entries.collect::<Result<_, _>>()?;
                sort_by(&mut entries, |left, right| left.key.cmp(&right.key));
                if entries.windows(2).any(|pair| pair[0].key == pair[1].key) {
                    return Err(Refusal::AlikeKeys);
                }
                self.trace(arm.cell, &mut entries)
            }
            Mark::Branch(_) => {
                parts.iter_mut().for_each(|part| part.key = (part.key.take() - &Natural::ONE) >> 1);
                self.trace(arm.cell, parts)
            }
        }
    }
}
