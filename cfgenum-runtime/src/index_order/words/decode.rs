//! From a word to a derivation.

use super::{FEW_FIELDS, UNCHECKED_LEVELS};
use crate::derivation::{Token, narrow, push_leaf, with_headroom};
use crate::error::Fault;
use crate::grammar::{Grammar, NodeId};
use crate::index_order::Plan;
use crate::index_order::turns::Turn;
use crate::number::Natural;

pub(in crate::index_order) struct WordDecoder<'a> {
    pub grammar: &'a Grammar,
    pub tokens: &'a mut Vec<Token>,
    /// Its spare end holds the indices of many children.
    pub indices: &'a mut Vec<Natural>,
    pub nodes_left: usize,
}

#[derive(Clone, Copy)]
struct Depth {
    /// As `Limits::depth` counts.
    left: usize,
    unchecked_left: usize,
}

impl WordDecoder<'_> {
    /// `index` is below `WIDE`.
    #[inline(always)]
    pub fn decode(&mut self, node: NodeId, index: u64, depth_left: usize) -> Result<(), Fault> {
        self.node(node, index, Depth { left: depth_left, unchecked_left: UNCHECKED_LEVELS })
    }

    #[inline(always)]
    fn node(&mut self, node: NodeId, index: u64, depth: Depth) -> Result<(), Fault> {
        match self.grammar.index_plan.memo.get(self.grammar, node, index) {
            Some(known) if known.len() <= depth.left.min(self.nodes_left) => {
                known.append_to(self.tokens);
                self.nodes_left -= known.len() - 1;
                Ok(())
            }
            _ => self.expand(node, index, depth),
        }
    }

    fn expand(&mut self, node: NodeId, index: u64, depth: Depth) -> Result<(), Fault> {
        let Some(unchecked_left) = depth.unchecked_left.checked_sub(1) else {
            return self.with_more_stack(node, index, depth.left);
        };
        let left = depth.left.checked_sub(self.grammar[node].shape.is_derived().into()).ok_or(Fault::Depth)?;
        let depth = Depth { left, unchecked_left };
        if let Plan::Choice(plan) = &self.grammar.index_plan[node] {
            let Turn { place, round } = plan.turns.word_turn_of(index);
            let variant = &plan.variants[place];
            if let Some(slots) = [0; FEW_FIELDS].get_mut(..variant.children.len()) {
                self.begin(variant.rule, slots.len())?;
                variant.fields.split_word(round, slots);
                for (child, slot) in variant.children.iter().zip(slots.iter().rev()) {
                    self.node(*child, *slot, depth)?;
                }
                return Ok(());
            }
        }
        self.expand_by_plan(node, index, depth)
    }

    #[cold]
    fn with_more_stack(&mut self, node: NodeId, index: u64, depth_left: usize) -> Result<(), Fault> {
        with_headroom(|| self.decode(node, index, depth_left))
    }

    #[inline(always)]
    fn begin(&mut self, choice: usize, children: usize) -> Result<(), Fault> {
        self.tokens.push(choice as Token);
        self.nodes_left = self.nodes_left.checked_sub(children).ok_or(Fault::Nodes)?;
        Ok(())
    }

    #[inline(never)]
    fn expand_by_plan(&mut self, node: NodeId, index: u64, depth: Depth) -> Result<(), Fault> {
        let plan = &self.grammar.index_plan[node];
        if let Plan::Leaf = plan {
            push_leaf(self.tokens, &Natural::Word(index));
            return Ok(());
        }
        let choice = plan.split(Natural::Word(index), self.indices, self.nodes_left)?;
        let children = self.grammar[node].shape.children(choice);
        self.begin(choice, children.len())?;
        for child in children {
            let index = self.indices.pop().as_ref().and_then(narrow);
            self.node(child, index.expect("no child's index is above its parent's"), depth)?;
        }
        Ok(())
    }
}
