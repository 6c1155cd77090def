//! A derivation that can jump to any rank, or step to the next of its size.
//!
//! It keeps the choices that made the derivation, in preorder. The order within a size is their
//! lexicographic order, so a step raises the last choice that can rise, and redoes only what follows.

use super::SizePlan;
use super::cell::{Arm, Cell, CellId, Keys, Mark, Numbered, Product, UNIT};
use super::tables::{Place, Tables, first_of_size};
use crate::Limits;
use crate::derivation::{Token, push_leaf};
use crate::error::Fault;
use crate::grammar::Grammar;
use crate::index_order::Decoder;
use crate::number::{Division, Natural};

/// What a cursor works within.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub grammar: &'a Grammar,
    pub plan: &'a SizePlan,
    pub limits: &'a Limits,
}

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
    within: usize,
    /// The frame of the product whose right side comes next.
    then: usize,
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
    pub fn seek(&mut self, setting: Setting<'_>, numbered: Numbered, index: Natural) -> Result<(), Fault> {
        let place = self.tables.locate(setting.plan, numbered, index, setting.limits)?;
        self.seek_place(setting, numbered.cell, place)
    }

    /// Moves to a place that is within the tables and holds a value.
    pub fn seek_place(&mut self, setting: Setting<'_>, cell: CellId, place: Place) -> Result<(), Fault> {
        self.tokens.clear();
        self.frames.clear();
        self.leaf_ranks.clear();
        self.tokens.reserve(place.size + 1);
        self.frames.reserve(2 * place.size + 1);
        let mut next = Some(Goal { cell, size: place.size, within: NO_FRAME, then: NO_FRAME });
        let mut ranks = vec![place.rank];
        while let (Some(goal), Some(mut rank)) = (next, ranks.pop()) {
            next = match &setting.plan.cells[goal.cell] {
                Cell::Choice { arms, .. } => {
                    let choice = self.arm_at(arms, goal, &mut rank);
                    if arms[choice].cell != UNIT {
                        ranks.push(rank);
                    }
                    self.take_arm(setting, goal, choice, &arms[choice])?
                }
                Cell::Product(product) => {
                    let left_size = self.split_at(product, goal, &mut rank);
                    let Division { quotient, remainder } =
                        rank.div_rem(self.tables.count(product.right, goal.size - left_size));
                    ranks.push(remainder);
                    ranks.push(quotient);
                    Some(self.take_split(goal, left_size, product))
                }
                _ => self.take_leaf(setting, goal, rank)?,
            };
        }
        Ok(())
    }

    /// The arm that holds `rank`, which becomes the rank within that arm.
    #[inline(always)]
    fn arm_at(&self, arms: &[Arm], goal: Goal, rank: &mut Natural) -> usize {
        let tally = self.tables.tally(goal.cell, goal.size);
        for (choice, arm) in arms.iter().enumerate().take(tally.last).skip(tally.first) {
            let count = self.tables.arm_count(arm, goal.size);
            if *rank < *count {
                return choice;
            }
            *rank -= count;
        }
        tally.last
    }

    /// The left size that holds `rank`, which becomes the rank within that split. Most values are
    /// lopsided, so the search starts from the nearer end.
    #[inline(always)]
    fn split_at(&self, product: &Product, goal: Goal, rank: &mut Natural) -> usize {
        let tally = self.tables.tally(goal.cell, goal.size);
        let mut from_end = tally.count.clone() - &*rank;
        if *rank < from_end {
            for left_size in tally.first..tally.last {
                let count = self.tables.split_count(product, goal.size, left_size);
                if *rank < count {
                    return left_size;
                }
                *rank -= &count;
            }
            return tally.last;
        }
        let mut left_size = tally.last;
        loop {
            let count = self.tables.split_count(product, goal.size, left_size);
            if from_end <= count {
                *rank = count - &from_end;
                return left_size;
            }
            from_end -= &count;
            left_size -= 1;
        }
    }

    /// Moves to the next value of the same size, and says whether there is one.
    #[inline]
    pub fn step(&mut self, setting: Setting<'_>) -> Result<bool, Fault> {
        let mut next = loop {
            let Some(Frame { goal, choice, tokens_before }) = self.frames.pop() else { return Ok(false) };
            self.tokens.truncate(tokens_before);
            let tally = self.tables.tally(goal.cell, goal.size);
            let mut later = choice + 1..tally.last + 1;
            match &setting.plan.cells[goal.cell] {
                Cell::Choice { arms, .. } => {
                    let found = later.find(|&choice| !self.tables.arm_count(&arms[choice], goal.size).is_zero());
                    if let Mark::Item | Mark::Entry = arms[choice].mark {
                        *self.length(setting, goal.within) -= 1;
                    }
                    if let Some(choice) = found {
                        break self.take_arm(setting, goal, choice, &arms[choice])?;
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
                    if rank < tally.count {
                        break self.take_leaf(setting, goal, rank)?;
                    }
                }
            }
        };
        while let Some(goal) = next {
            let first = self.tables.tally(goal.cell, goal.size).first;
            next = match &setting.plan.cells[goal.cell] {
                Cell::Choice { arms, .. } => self.take_arm(setting, goal, first, &arms[first])?,
                Cell::Product(product) => Some(self.take_split(goal, first, product)),
                _ => self.take_leaf(setting, goal, Natural::ZERO)?,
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
    fn after(&self, setting: Setting<'_>, goal: Goal) -> Option<Goal> {
        let Frame { goal, choice, .. } = self.frames.get(goal.then)?;
        let Cell::Product(product) = &setting.plan.cells[goal.cell] else { unreachable!("only products wait") };
        Some(Goal { cell: product.right, size: goal.size - choice, ..*goal })
    }

    #[inline(always)]
    fn take_split(&mut self, goal: Goal, left_size: usize, product: &Product) -> Goal {
        Goal { cell: product.left, size: left_size, within: goal.within, then: self.push_frame(goal, left_size) }
    }

    #[inline(always)]
    fn take_arm(&mut self, setting: Setting<'_>, goal: Goal, choice: usize, arm: &Arm) -> Result<Option<Goal>, Fault> {
        let frame = self.push_frame(goal, choice);
        let mut inner = Goal { cell: arm.cell, size: goal.size - arm.size, ..goal };
        match arm.mark {
            Mark::Rule(rule) => self.tokens.push(rule),
            Mark::None => {}
            Mark::List | Mark::Map(_) => {
                self.tokens.push(0);
                inner.within = frame;
            }
            Mark::Branch(_) => inner.within = frame,
            Mark::Item => *self.length(setting, goal.within) += 1,
            Mark::Entry => self.push_key(setting, goal.within)?,
        }
        Ok(if arm.cell == UNIT { self.after(setting, goal) } else { Some(inner) })
    }

    fn take_leaf(&mut self, setting: Setting<'_>, goal: Goal, rank: Natural) -> Result<Option<Goal>, Fault> {
        self.push_frame(goal, 0);
        match &setting.plan.cells[goal.cell] {
            Cell::Flat { node, .. } => {
                Decoder::append(setting.grammar, *node, rank.clone(), setting.limits, &mut self.tokens)?
            }
            _ => push_leaf(&mut self.tokens, &(first_of_size(goal.size) + &rank)),
        }
        self.leaf_ranks.push(rank);
        Ok(self.after(setting, goal))
    }

    fn mark(&self, setting: Setting<'_>, frame: usize) -> Mark {
        let Frame { goal, choice, .. } = self.frames[frame];
        let Cell::Choice { arms, .. } = &setting.plan.cells[goal.cell] else { unreachable!("only arms enclose") };
        arms[choice].mark
    }

    /// The length token of the list or map around the frame `within`.
    fn length(&mut self, setting: Setting<'_>, mut within: usize) -> &mut Token {
        while let Mark::Branch(_) = self.mark(setting, within) {
            within = self.frames[within].goal.within;
        }
        &mut self.tokens[self.frames[within].tokens_before]
    }

    /// Writes the key that the branches down to the frame `within` spell.
    #[inline(never)]
    fn push_key(&mut self, setting: Setting<'_>, mut within: usize) -> Result<(), Fault> {
        let mut index = Natural::ZERO;
        while let Mark::Branch(side) = self.mark(setting, within) {
            index = (index << 1) + &Natural::Word(side as u64);
            within = self.frames[within].goal.within;
        }
        let Mark::Map(keys) = self.mark(setting, within) else { unreachable!("an entry is in a map") };
        match keys {
            Keys::ByIndex(node) => Decoder::append(setting.grammar, node, index, setting.limits, &mut self.tokens)?,
            Keys::BySize(numbered) => {
                let mut key = Self::new(self.tables.clone());
                key.seek(setting, numbered, index)?;
                self.tables = key.tables;
                self.tokens.append(&mut key.tokens);
            }
        }
        *self.length(setting, within) += 1;
        Ok(())
    }
}
