//! From an index to a derivation, without recursion.

use super::Plan;
use super::turns::Turn;
use crate::Limits;
use crate::derivation::{Token, WIDE, push_leaf};
use crate::error::Fault;
use crate::grammar::{Grammar, NodeId};
use crate::number::Natural;

/// Holds only buffers, to be reused from one index to the next.
#[derive(Clone, Default)]
pub(crate) struct Decoder {
    pub(super) pending: Vec<Pending>,
    /// The indices of the pending nodes that are marked `WIDE`.
    wide: Vec<Natural>,
    /// Where a plan puts the indices of one node's children.
    children: Vec<Natural>,
    /// Nodes are charged when they are promised, so that a limit is met before memory is spent.
    pub(super) nodes_left: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Pending {
    pub node: NodeId,
    pub depth_left: usize,
    /// Its index, if that is below `WIDE`.
    pub word: u64,
}

impl Decoder {
    /// Appends the derivation of value `index` of `node`, which must have one.
    pub fn decode(
        &mut self,
        grammar: &Grammar,
        node: NodeId,
        index: Natural,
        limits: &Limits,
        tokens: &mut Vec<Token>,
    ) -> Result<(), Fault> {
        let root = self.start(node, index, limits)?;
        self.expand_whole(root, grammar, tokens)
    }

    /// Like `decode`, for callers with no buffers to reuse.
    pub fn append(
        grammar: &Grammar,
        node: NodeId,
        index: Natural,
        limits: &Limits,
        tokens: &mut Vec<Token>,
    ) -> Result<(), Fault> {
        if let Plan::Leaf = grammar.index_plan[node] {
            push_leaf(tokens, &index);
            return Ok(());
        }
        Self::default().decode(grammar, node, index, limits, tokens)
    }

    #[inline(always)]
    pub(super) fn start(&mut self, node: NodeId, index: Natural, limits: &Limits) -> Result<Pending, Fault> {
        self.pending.clear();
        self.wide.clear();
        self.nodes_left = limits.nodes.checked_sub(1).ok_or(Fault::Nodes)?;
        Ok(Pending { node, depth_left: limits.depth, word: self.keep_index(index) })
    }

    /// The word for a pending node with this index.
    #[inline(always)]
    pub(super) fn keep_index(&mut self, index: Natural) -> u64 {
        match index {
            Natural::Word(word) if word != WIDE => word,
            _ => {
                self.wide.push(index);
                WIDE
            }
        }
    }

    /// The index of a node just popped.
    #[inline(always)]
    pub(super) fn take_index(&mut self, next: Pending) -> Natural {
        if next.word == WIDE { self.wide.pop().expect("each mark has its index") } else { Natural::Word(next.word) }
    }

    /// Writes a node just popped, and all below it.
    #[inline(always)]
    pub(super) fn expand_whole(
        &mut self,
        mut next: Pending,
        grammar: &Grammar,
        tokens: &mut Vec<Token>,
    ) -> Result<(), Fault> {
        let others = self.pending.len();
        loop {
            match grammar.index_plan.memo.get(grammar, next.node, next.word) {
                Some(known) if known.len() <= next.depth_left.min(self.nodes_left) => {
                    known.append_to(tokens);
                    self.nodes_left -= known.len() - 1;
                }
                _ => self.expand(next, grammar, tokens)?,
            }
            if self.pending.len() == others {
                return Ok(());
            }
            next = self.pop();
        }
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Pending {
        self.pending.pop().expect("a node is pending")
    }

    /// Writes a node just popped, and puts its children in its place.
    #[inline(always)]
    pub(super) fn expand(&mut self, next: Pending, grammar: &Grammar, tokens: &mut Vec<Token>) -> Result<(), Fault> {
        let is_level = grammar[next.node].shape.is_derived();
        let depth_left = next.depth_left.checked_sub(is_level.into()).ok_or(Fault::Depth)?;
        match &grammar.index_plan[next.node] {
            Plan::Leaf if next.word != WIDE => tokens.push(next.word),
            Plan::Choice(plan) if next.word != WIDE => {
                let Turn { place, round } = plan.turns.word_turn_of(next.word);
                let (variant, start) = (&plan.variants[place], self.pending.len());
                tokens.push(variant.rule as Token);
                self.nodes_left = self.nodes_left.checked_sub(variant.children.len()).ok_or(Fault::Nodes)?;
                for &node in variant.children.iter().rev() {
                    self.pending.push(Pending { node, depth_left, word: 0 });
                }
                variant.fields.split_word(round, &mut self.pending[start..]);
            }
            _ => self.expand_any(Pending { depth_left, ..next }, grammar, tokens)?,
        }
        Ok(())
    }

    #[inline(never)]
    fn expand_any(&mut self, next: Pending, grammar: &Grammar, tokens: &mut Vec<Token>) -> Result<(), Fault> {
        let (index, mut indices) = (self.take_index(next), std::mem::take(&mut self.children));
        let choice = match &grammar.index_plan[next.node] {
            Plan::Leaf => {
                push_leaf(tokens, &index);
                return Ok(());
            }
            Plan::Choice(plan) => plan.decode(index, &mut indices),
            Plan::List(plan) => plan.decode(index, &mut indices, self.nodes_left)?,
            Plan::Map(plan) => plan.decode(index, &mut indices, self.nodes_left)?,
        };
        tokens.push(choice as Token);
        self.nodes_left = self.nodes_left.checked_sub(indices.len()).ok_or(Fault::Nodes)?;
        for (node, index) in grammar[next.node].shape.children(choice).rev().zip(indices.drain(..)) {
            let word = self.keep_index(index);
            self.pending.push(Pending { node, word, ..next });
        }
        self.children = indices;
        Ok(())
    }
}
