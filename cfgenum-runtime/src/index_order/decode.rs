//! From an index to a derivation. Each subtree whose index fits a word is handed to `words`.

use super::Plan;
use super::words::WordDecoder;
use crate::Limits;
use crate::derivation::{Token, narrow, push_leaf};
use crate::error::Fault;
use crate::grammar::{Grammar, NodeId};
use crate::number::Natural;

/// Holds only buffers, to be reused from one index to the next.
#[derive(Clone, Default)]
pub(crate) struct Decoder {
    pub(super) pending: Vec<Pending>,
    /// One for each pending node.
    pub(super) indices: Vec<Natural>,
    /// Nodes are charged when they are promised, so that a limit is met before memory is spent.
    pub(super) nodes_left: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Pending {
    pub node: NodeId,
    pub depth_left: usize,
}

impl Decoder {
    /// Appends the derivation of value `index` of `node`, which must have one.
    #[inline(always)]
    pub fn decode(
        &mut self,
        grammar: &Grammar,
        node: NodeId,
        index: Natural,
        limits: &Limits,
        tokens: &mut Vec<Token>,
    ) -> Result<(), Fault> {
        if let Some(word) = narrow(&index) {
            self.nodes_left = limits.nodes.checked_sub(1).ok_or(Fault::Nodes)?;
            return self.expand_word(grammar, Pending { node, depth_left: limits.depth }, word, tokens);
        }
        self.start(node, index, limits)?;
        self.expand_down_to(0, grammar, tokens)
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

    #[inline]
    pub(super) fn start(&mut self, node: NodeId, index: Natural, limits: &Limits) -> Result<(), Fault> {
        self.pending.clear();
        self.indices.clear();
        self.pending.push(Pending { node, depth_left: limits.depth });
        self.indices.push(index);
        self.nodes_left = limits.nodes.checked_sub(1).ok_or(Fault::Nodes)?;
        Ok(())
    }

    /// Expands nodes until only `pending` are left.
    pub(super) fn expand_down_to(
        &mut self,
        pending: usize,
        grammar: &Grammar,
        tokens: &mut Vec<Token>,
    ) -> Result<(), Fault> {
        while self.pending.len() > pending {
            match self.indices.last().and_then(narrow) {
                Some(word) => {
                    self.indices.pop();
                    let next = self.pending.remove(self.pending.len() - 1);
                    self.expand_word(grammar, next, word, tokens)?;
                }
                None => self.expand(grammar, tokens)?,
            }
        }
        Ok(())
    }

    /// Writes a whole subtree.
    #[inline(always)]
    fn expand_word(
        &mut self,
        grammar: &Grammar,
        next: Pending,
        word: u64,
        tokens: &mut Vec<Token>,
    ) -> Result<(), Fault> {
        let mut words = WordDecoder { grammar, tokens, indices: &mut self.indices, nodes_left: self.nodes_left };
        words.decode(next.node, word, next.depth_left)?;
        self.nodes_left = words.nodes_left;
        Ok(())
    }

    /// Writes the next node, and puts its children in its place.
    #[inline(always)]
    pub(super) fn expand(&mut self, grammar: &Grammar, tokens: &mut Vec<Token>) -> Result<(), Fault> {
        let (Some(Pending { node, depth_left }), Some(index)) = (self.pending.pop(), self.indices.pop()) else {
            return Ok(());
        };
        let shape = &grammar[node].shape;
        let depth_left = depth_left.checked_sub(shape.is_derived().into()).ok_or(Fault::Depth)?;
        let choice = match &grammar.index_plan[node] {
            Plan::Leaf => {
                push_leaf(tokens, &index);
                return Ok(());
            }
            plan => plan.split(index, &mut self.indices, self.nodes_left)?,
        };
        tokens.push(choice as Token);
        let children = shape.children(choice);
        self.nodes_left = self.nodes_left.checked_sub(children.len()).ok_or(Fault::Nodes)?;
        for node in children.rev() {
            self.pending.push(Pending { node, depth_left });
        }
        Ok(())
    }
}
