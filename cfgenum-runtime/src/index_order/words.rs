//! Encoding in machine words, for the many values whose index fits one. It gives up on any other.

use super::Plan;
use super::choice::Variant;
use crate::derivation::{Token, WIDE};
use crate::grammar::{Grammar, NodeId};
use crate::number::Natural;

/// Keeps the recursion to a few kilobytes of stack.
const MAX_DEPTH: usize = 48;
/// The indices of this many fields are kept on the stack.
const FEW_FIELDS: usize = 8;

pub(super) struct WordEncoder<'a> {
    pub grammar: &'a Grammar,
    pub tokens: std::slice::Iter<'a, Token>,
    pub indices: &'a mut Vec<Natural>,
}

impl WordEncoder<'_> {
    pub fn index(&mut self, node: NodeId) -> Option<u64> {
        self.node(node, MAX_DEPTH)
    }

    #[inline(always)]
    fn node(&mut self, node: NodeId, depth_left: usize) -> Option<u64> {
        let token = *self.tokens.next()?;
        match &self.grammar.index_plan[node] {
            Plan::Leaf => (token != WIDE).then_some(token),
            Plan::Choice(plan) => match plan.variant(token as usize) {
                variant if variant.children.is_empty() => variant.word_turns.index_of(0),
                variant if variant.children.len() <= FEW_FIELDS => self.few_children(variant, depth_left),
                _ => self.many_children(node, token as usize, depth_left),
            },
            _ => self.many_children(node, token as usize, depth_left),
        }
    }

    fn few_children(&mut self, variant: &Variant, depth_left: usize) -> Option<u64> {
        let (mut slots, depth_left) = ([0; FEW_FIELDS], depth_left.checked_sub(1)?);
        let slots = &mut slots[..variant.children.len()];
        for (slot, child) in slots.iter_mut().rev().zip(&variant.children) {
            *slot = self.node(*child, depth_left)?;
        }
        variant.word_turns.index_of(variant.fields.join_words(slots)?)
    }

    #[inline(never)]
    fn many_children(&mut self, node: NodeId, choice: usize, depth_left: usize) -> Option<u64> {
        let (start, depth_left) = (self.indices.len(), depth_left.checked_sub(1)?);
        for child in self.grammar[node].shape.children(choice) {
            let index = self.node(child, depth_left)?;
            self.indices.push(Natural::Word(index));
        }
        self.indices[start..].reverse();
        let index = self.grammar.index_plan[node].join(choice, &mut self.indices[start..], u64::BITS.into());
        self.indices.truncate(start);
        index.ok()?.word()
    }
}
