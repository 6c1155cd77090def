//! A derivation that can jump to any rank, or step to the next of its size.
//!
//! It keeps the choices that made the derivation, in preorder. The order within a size is their
//! lexicographic order, so a step raises the last choice that can rise, and redoes only what follows.
//!
//! With `enum E { X, Y, Add(Box<E>, Box<E>) }`, the value `Add(X, Y)` has four frames:
//!
//! | goal | choice |
//! | --- | --- |
//! | an `E` of size 3 | the arm `Add` |
//! | two fields of size 2 in all | the left one gets size 1 |
//! | an `E` of size 1 | the arm `X` |
//! | an `E` of size 1 | the arm `Y` |
//!
//! A step drops the last frame, since no arm of size 1 follows `Y`. It raises `X` to `Y`, and then makes the first
//! value for the right field, which the product's frame was waiting for. That gives `Add(Y, X)`.

use super::SizeContext;
use super::cell::{Arm, Cell, CellId, Keys, Mark, Numbered, Product, UNIT};
use super::counts::first_of_size;
use super::tables::Tables;
use crate::basics::error::Refusal;
use crate::basics::number::{Division, Natural};
use crate::grammar::derivation::Token;

#[derive(Clone)]
pub(super) struct Cursor {
    pub tables: Tables,
    pub tokens: Vec<Token>,
    frames: Vec<Frame>,
    /// For each frame of a leaf or flat cell, its rank.
    leaf_ranks: Vec<Natural>,
}

const NO_FRAME: usize = usize::MAX;

/// A value that is to be made.
#[derive(Clone, Copy)]
struct Goal {
    cell: CellId,
    size: usize,
    /// The frame of the list, map or branch that it is in.
    collection: usize,
    /// The frame of the product whose right side comes next.
    waiting_product: usize,
}

#[derive(Clone, Copy)]
struct Frame {
    goal: Goal,
    choice: usize,
    tokens_before: usize,
}

impl Cursor {
    pub fn new(tables: Tables) -> Self {
        Self { tables, tokens: Vec::new(), frames: Vec::new(), leaf_ranks: Vec::new() }
    }

    /// Moves to value `index` of a cell that has one.
    pub fn seek(&mut self, context: SizeContext<'_>, numbered: Numbered, index: Natural) -> Result<(), Refusal> {
        let place = self.tables.locate(context.order, numbered, index, context.limits)?;
        self.tokens.clear();
        self.frames.clear();
        self.leaf_ranks.clear();
        self.leaf_ranks.reserve(place.size / 2);
        self.tokens.reserve(place.size + 1);
        self.frames.reserve(4 * place.size + 1);
        let mut next =
            Some(Goal { cell: numbered.cell, size: place.size, collection: NO_FRAME, waiting_product: NO_FRAME });
        let mut ranks = vec![place.rank];
        while let (Some(goal), Some(mut rank)) = (next, ranks.pop()) {
            next = match &context.order.cells[goal.cell] {
                Cell::Choice { arms, .. } => {
                    let choice = self.arm_at(arms, goal, &mut rank);
                    if arms[choice].cell != UNIT {
                        ranks.push(rank);
                    }
                    self.take_arm(context, goal, choice, &arms[choice])?
                }
                Cell::Product(product) => {
                    let left_size = self.split_at(context, product, goal, &mut rank);
                    let Division { quotient, remainder } =
                        rank.div_rem(self.tables.count(product.right, goal.size - left_size));
                    ranks.push(remainder);
                    ranks.push(quotient);
                    Some(self.take_split(goal, left_size, product))
                }
                _ => self.take_leaf(context, goal, rank)?,
            };
        }
        Ok(())
    }

    /// The arm that holds `rank`, which becomes the rank within that arm.
    #[inline(always)]
    fn arm_at(&self, arms: &[Arm], goal: Goal, rank: &mut Natural) -> usize {
        let cell_count = self.tables.cell_count(goal.cell, goal.size);
        for (choice, arm) in arms.iter().enumerate().take(cell_count.last).skip(cell_count.first) {
            let count = self.tables.arm_count(arm, goal.size);
            if *rank < *count {
                return choice;
            }
            *rank -= count;
        }
        cell_count.last
    }

    /// The left size that holds `rank`, which becomes the rank within that split. Most values are
    /// lopsided, so a search with no totals starts from the nearer end, unless the last split has hardly any, as with the head of a string.
    #[inline(always)]
    fn split_at(&self, context: SizeContext<'_>, product: &Product, goal: Goal, rank: &mut Natural) -> usize {
        let cell_count = self.tables.cell_count(goal.cell, goal.size);
        if cell_count.first == cell_count.last {
            return cell_count.first;
        }
        let count = |left_size| self.tables.split_count(product, goal.size, left_size);
        if cell_count.count.word().is_none()
            && let Some(totals) = context.order.splits.get(goal.cell, goal.size, cell_count, &count)
        {
            let passed = totals.partition_point(|total| total <= rank) - 1;
            *rank -= &totals[passed];
            return cell_count.first + passed;
        }
        let bits = |left_size| {
            self.tables.count(product.left, left_size).bits()
                + self.tables.count(product.right, goal.size - left_size).bits()
        };
        let is_front_heavy =
            bits(cell_count.first) > bits(cell_count.last) + 4 || rank.bits() + 1 < cell_count.count.bits();
        let Some(mut from_end) =
            (!is_front_heavy).then(|| cell_count.count.clone() - &*rank).filter(|from_end| from_end <= rank)
        else {
            for left_size in cell_count.first..cell_count.last {
                let count = count(left_size);
                if *rank < count {
                    return left_size;
                }
                *rank -= &count;
            }
            return cell_count.last;
        };
        let mut left_size = cell_count.last;
        loop {
            let count = count(left_size);
            if from_end <= count {
                *rank = count - &from_end;
                return left_size;
            }
            from_end -= &count;
            left_size -= 1;
        }
    }

    /// Moves to the next value of the same size, and says whether there is one.
    #[inline(always)]
    pub fn step(&mut self, context: SizeContext<'_>) -> Result<bool, Refusal> {
        let mut next = loop {
            let Some(Frame { goal, choice, tokens_before }) = self.frames.pop() else { return Ok(false) };
            self.tokens.truncate(tokens_before);
            let cell_count = self.tables.cell_count(goal.cell, goal.size);
            let mut later = choice + 1..cell_count.last + 1;
            match &context.order.cells[goal.cell] {
                Cell::Choice { arms, .. } => {
                    let found = later.find(|&choice| !self.tables.arm_count(&arms[choice], goal.size).is_zero());
                    if let Mark::Item | Mark::Entry = arms[choice].mark {
                        *self.length(context, goal.collection) -= 1;
                    }
                    if let Some(choice) = found {
                        break self.take_arm(context, goal, choice, &arms[choice])?;
                    }
                }
                Cell::Product(product) => {
                    let has = |cell, size| !self.tables.count(cell, size).is_zero();
                    if let Some(left_size) =
                        later.find(|&left| has(product.left, left) && has(product.right, goal.size - left))
                    {
                        break Some(self.take_split(goal, left_size, product));
                    }
                }
                _ => {
                    let rank = self.leaf_ranks.pop().expect("a leaf's frame has a rank") + &Natural::ONE;
                    if rank < cell_count.count {
                        break self.take_leaf(context, goal, rank)?;
                    }
                }
            }
        };
        while let Some(goal) = next {
            let first = self.tables.cell_count(goal.cell, goal.size).first;
            next = match &context.order.cells[goal.cell] {
                Cell::Choice { arms, .. } => self.take_arm(context, goal, first, &arms[first])?,
                Cell::Product(product) => Some(self.take_split(goal, first, product)),
                _ => self.take_leaf(context, goal, Natural::ZERO)?,
            };
        }
        Ok(true)
    }

    #[inline(always)]
    fn push_frame(&mut self, goal: Goal, choice: usize) -> usize {
        self.frames.push(Frame { goal, choice, tokens_before: self.tokens.len() });
        self.frames.len() - 1
    }

    /// The goal that follows once `goal` is met.
    #[inline(always)]
    fn after(&self, context: SizeContext<'_>, goal: Goal) -> Option<Goal> {
        let Frame { goal, choice, .. } = self.frames.get(goal.waiting_product)?;
        let Cell::Product(product) = &context.order.cells[goal.cell] else { unreachable!("only products wait") };
        Some(Goal { cell: product.right, size: goal.size - choice, ..*goal })
    }

    #[inline(always)]
    fn take_split(&mut self, goal: Goal, left_size: usize, product: &Product) -> Goal {
        Goal {
            cell: product.left,
            size: left_size,
            collection: goal.collection,
            waiting_product: self.push_frame(goal, left_size),
        }
    }

    #[inline(always)]
    fn take_arm(
        &mut self,
        context: SizeContext<'_>,
        goal: Goal,
        choice: usize,
        arm: &Arm,
    ) -> Result<Option<Goal>, Refusal> {
        let frame = self.push_frame(goal, choice);
        let mut inner = Goal { cell: arm.cell, size: goal.size - arm.size, ..goal };
        match arm.mark {
            Mark::Rule(rule) => self.tokens.push(rule),
            Mark::None => {}
            Mark::List | Mark::Map(_) => {
                self.tokens.push(0);
                inner.collection = frame;
            }
            Mark::Branch(_) => inner.collection = frame,
            Mark::Item => *self.length(context, goal.collection) += 1,
            Mark::Entry => self.push_key(context, goal.collection)?,
        }
        Ok(if arm.cell == UNIT { self.after(context, goal) } else { Some(inner) })
    }

    fn take_leaf(&mut self, context: SizeContext<'_>, goal: Goal, rank: Natural) -> Result<Option<Goal>, Refusal> {
        self.push_frame(goal, 0);
        let (node, index) = match &context.order.cells[goal.cell] {
            Cell::Leaf { node, .. } => (node, first_of_size(goal.size) + &rank),
            Cell::Flat { node, .. } => (node, rank.clone()),
            _ => unreachable!("no goal is the unit"),
        };
        context.order.index_order.append(*node, index, context.limits, &mut self.tokens)?;
        self.leaf_ranks.push(rank);
        Ok(self.after(context, goal))
    }

    fn mark(&self, context: SizeContext<'_>, frame: usize) -> Mark {
        let Frame { goal, choice, .. } = self.frames[frame];
        let Cell::Choice { arms, .. } = &context.order.cells[goal.cell] else { unreachable!("only arms enclose") };
        arms[choice].mark
    }

    /// The length token of the list or map around the frame `collection`.
    fn length(&mut self, context: SizeContext<'_>, mut collection: usize) -> &mut Token {
        while let Mark::Branch(_) = self.mark(context, collection) {
            collection = self.frames[collection].goal.collection;
        }
        &mut self.tokens[self.frames[collection].tokens_before]
    }

    /// Writes the key that the branches down to the frame `collection` spell.
    #[inline(never)]
    fn push_key(&mut self, context: SizeContext<'_>, mut collection: usize) -> Result<(), Refusal> {
        let mut index = Natural::ZERO;
        while let Mark::Branch(side) = self.mark(context, collection) {
            index = (index << 1) + &side.offset();
            collection = self.frames[collection].goal.collection;
        }
        let Mark::Map(keys) = self.mark(context, collection) else { unreachable!("an entry is in a map") };
        match keys {
            Keys::ByIndex(node) => context.order.index_order.append(node, index, context.limits, &mut self.tokens)?,
            Keys::Placed(node) => {
                let keys = context.order.grammar.key_places(node).map_or(&[][..], |places| &places.keys);
                self.tokens.extend(&keys[keys.partition_point(|key| key.place < index)].tokens);
            }
            Keys::BySize(numbered) => {
                let mut key = Self::new(self.tables.clone());
                key.seek(context, numbered, index)?;
                self.tables = key.tables;
                self.tokens.append(&mut key.tokens);
            }
        }
        *self.length(context, collection) += 1;
        Ok(())
    }
}
