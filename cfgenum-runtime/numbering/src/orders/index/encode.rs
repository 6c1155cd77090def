//! From a derivation to its index: in words first, and again in naturals if that overflows.

use super::choice::VariantPlan;
use super::{Buffered, Buffers, FEW_FIELDS, IndexOrder, NodePlan, UNCHECKED_LEVELS};
use crate::basics::error::Refusal;
use crate::basics::limits::Limits;
use crate::basics::number::Natural;
use crate::basics::stack::with_stack_room;
use crate::grammar::NodeId;
use crate::grammar::derivation::{BIG_LEAF, Token, head_len};

/// Numbers up to this long are cheap. Before longer ones are computed, the result is estimated.
pub(super) const CHEAP_BITS: u64 = 1 << 14;

struct Encoder<'a> {
    order: &'a IndexOrder,
    tokens: &'a [Token],
    buffers: &'a mut Buffers,
    max_bits: u64,
    /// Why there is no index, if a method gives none.
    refusal: Refusal,
}

impl IndexOrder {
    /// The index of the `node` at the front of `tokens`.
    #[inline]
    pub fn encode(
        &self,
        node: NodeId,
        tokens: &[Token],
        limits: &Limits,
        buffers: &mut Buffers,
    ) -> Result<Natural, Refusal> {
        match self.encode_in::<u64>(node, tokens, limits.index_bits.min(u64::BITS.into()), buffers) {
            Err(Refusal::IndexBits) => self.encode_long(node, tokens, limits.index_bits, buffers),
            result => result.map(Natural::Word),
        }
    }

    fn encode_long(
        &self,
        node: NodeId,
        tokens: &[Token],
        max_bits: u64,
        buffers: &mut Buffers,
    ) -> Result<Natural, Refusal> {
        match self.encode_in(node, tokens, CHEAP_BITS.min(max_bits), buffers) {
            Err(Refusal::IndexBits) if self.least_log2(node, tokens)? < max_bits => {
                self.encode_in(node, tokens, max_bits, buffers)
            }
            result => result,
        }
    }

    #[inline]
    fn encode_in<N: Buffered>(
        &self,
        node: NodeId,
        tokens: &[Token],
        max_bits: u64,
        buffers: &mut Buffers,
    ) -> Result<N, Refusal> {
        N::stack(buffers).clear();
        let mut encoder = Encoder { order: self, tokens, buffers, max_bits, refusal: Refusal::IndexBits };
        encoder.subtree::<N>(node, UNCHECKED_LEVELS).filter(|index| index.bits() <= max_bits).ok_or(encoder.refusal)
    }
}

impl Encoder<'_> {
    #[inline(always)]
    fn subtree<N: Buffered>(&mut self, node: NodeId, unchecked_left: usize) -> Option<N> {
        let Some(unchecked_left) = unchecked_left.checked_sub(1) else { return self.subtree_with_stack_room(node) };
        let [token, ref rest @ ..] = *self.tokens else { unreachable!("a derivation is whole") };
        match self.order.plan(node) {
            NodePlan::Leaf if token != BIG_LEAF => {
                self.tokens = rest;
                Some(N::from_word(token))
            }
            NodePlan::Choice(plan) if plan.is_simple => {
                self.tokens = rest;
                match plan.variant(token as usize) {
                    variant if variant.children.is_empty() => Some(N::from_word(variant.place as u64)),
                    variant => self.few_children(variant, unchecked_left),
                }
            }
            _ => self.through_buffer(node, unchecked_left),
        }
    }

    #[cold]
    fn subtree_with_stack_room<N: Buffered>(&mut self, node: NodeId) -> Option<N> {
        with_stack_room(|| self.subtree(node, UNCHECKED_LEVELS))
    }

    fn few_children<N: Buffered>(&mut self, variant: &VariantPlan, unchecked_left: usize) -> Option<N> {
        let slots = &mut [N::ZERO; FEW_FIELDS][..variant.children.len()];
        let mut children = &*variant.children;
        while let [child, later @ ..] = children {
            slots[later.len()] = self.subtree(*child, unchecked_left)?;
            children = later;
        }
        variant.turns.index_of(variant.fields.join(slots, self.max_bits)?)
    }

    #[inline(never)]
    fn through_buffer<N: Buffered>(&mut self, node: NodeId, unchecked_left: usize) -> Option<N> {
        let (tokens, start) = (self.tokens, N::stack(self.buffers).len());
        self.tokens = &tokens[head_len(tokens)..];
        for child in self.order.grammar[node].shape.children(tokens[0] as usize) {
            let index: N = self.subtree(child, unchecked_left)?;
            N::stack(self.buffers).push(index);
        }
        N::stack(self.buffers)[start..].reverse();
        let index = self.order.join(node, tokens, &mut N::stack(self.buffers)[start..], self.max_bits);
        N::stack(self.buffers).truncate(start);
        index.map_err(|refusal| self.refusal = refusal).ok()
    }
}
