//! From a derivation to a word. It gives up at the first number that does not fit.

use super::{FEW_FIELDS, UNCHECKED_LEVELS};
use crate::derivation::{Token, WIDE, with_headroom};
use crate::grammar::{Grammar, NodeId};
use crate::index_order::Plan;
use crate::index_order::choice::Variant;
use crate::number::Natural;

pub(in crate::index_order) struct WordEncoder<'a> {
    pub grammar: &'a Grammar,
    pub tokens: std::slice::Iter<'a, Token>,
    pub indices: &'a mut Vec<Natural>,
}

impl WordEncoder<'_> {
    pub fn index(&mut self, node: NodeId) -> Option<u64> {
        self.node(node, UNCHECKED_LEVELS)
    }

    #[inline(always)]
    fn node(&mut self, node: NodeId, unchecked_left: usize) -> Option<u64> {
        let Some(unchecked_left) = unchecked_left.checked_sub(1) else { return self.with_more_stack(node) };
        let token = *self.tokens.next()?;
        match &self.grammar.index_plan[node] {
            Plan::Leaf => (token != WIDE).then_some(token),
            Plan::Choice(plan) => match plan.variant(token as usize) {
                variant if variant.children.is_empty() => variant.word_turns.index_of(0),
                variant if variant.children.len() <= FEW_FIELDS => self.few_children(variant, unchecked_left),
                _ => self.many_children(node, token as usize, unchecked_left),
            },
            _ => self.many_children(node, token as usize, unchecked_left),
        }
    }

    #[cold]
    fn with_more_stack(&mut self, node: NodeId) -> Option<u64> {
        with_headroom(|| self.index(node))
    }

    fn few_children(&mut self, variant: &Variant, unchecked_left: usize) -> Option<u64> {
        let slots = &mut [0; FEW_FIELDS][..variant.children.len()];
        for (slot, child) in slots.iter_mut().rev().zip(&variant.children) {
            *slot = self.node(*child, unchecked_left)?;
        }
        variant.word_turns.index_of(variant.fields.join_words(slots)?)
    }

    #[inline(never)]
    fn many_children(&mut self, node: NodeId, choice: usize, unchecked_left: usize) -> Option<u64> {
        let start = self.indices.len();
        for child in self.grammar[node].shape.children(choice) {
            let index = self.node(child, unchecked_left)?;
            self.indices.push(Natural::Word(index));
        }
        self.indices[start..].reverse();
        let index = self.grammar.index_plan[node].join(choice, &mut self.indices[start..], u64::BITS.into());
        self.indices.truncate(start);
        index.ok()?.word()
    }
}
