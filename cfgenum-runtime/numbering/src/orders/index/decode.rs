//! From an index to a derivation. A subtree is decoded in words as soon as its index fits one.

use super::choice::ChoicePlan;
use super::memo::Memo;
use super::turns::Turn;
use super::{Buffered, Buffers, FEW_FIELDS, IndexOrder, NodePlan, Room, UNCHECKED_LEVELS};
use crate::basics::error::Refusal;
use crate::basics::number::Natural;
use crate::basics::stack::with_stack_room;
use crate::grammar::NodeId;
use crate::grammar::derivation::Token;

struct Decoder<'a> {
    order: &'a IndexOrder,
    memo: &'a Memo,
    tokens: &'a mut Vec<Token>,
    buffers: &'a mut Buffers,
    nodes_left: usize,
}

#[derive(Clone, Copy)]
struct Depth {
    /// As `Limits::depth` counts.
    left: usize,
    /// Until the next look at the stack.
    unchecked_left: usize,
}

impl Depth {
    fn new(left: usize) -> Self {
        Self { left, unchecked_left: UNCHECKED_LEVELS }
    }
}

impl IndexOrder {
    /// Appends the derivation of value `index` of `node`, which must have one, and takes its nodes out of `room`.
    #[inline]
    pub fn decode(
        &self,
        node: NodeId,
        index: Natural,
        room: &mut Room,
        buffers: &mut Buffers,
        tokens: &mut Vec<Token>,
    ) -> Result<(), Refusal> {
        let mut decoder = Decoder { order: self, memo: &self.memo, tokens, buffers, nodes_left: room.nodes };
        decoder.subtree(node, index, Depth::new(room.depth))?;
        room.nodes = decoder.nodes_left;
        Ok(())
    }

    /// `None` if the value has more than `most_nodes`.
    #[cold]
    fn decode_without_memo(&self, node: NodeId, index: u64, most_nodes: usize) -> Option<Vec<Token>> {
        let (mut tokens, buffers) = (Vec::new(), &mut Buffers::default());
        Decoder { order: self, memo: &Memo::NONE, tokens: &mut tokens, buffers, nodes_left: most_nodes - 1 }
            .expand(node, index, Depth::new(most_nodes))
            .ok()?;
        Some(tokens)
    }
}

impl Decoder<'_> {
    #[inline(always)]
    fn subtree<N: Buffered>(&mut self, node: NodeId, index: N, depth: Depth) -> Result<(), Refusal> {
        let Some(word) = index.word() else { return self.expand(node, index, depth) };
        let order = self.order;
        match self.memo.get(node, word, |most_nodes| order.decode_without_memo(node, word, most_nodes)) {
            Some(known) if known.len() <= depth.left.min(self.nodes_left) => {
                known.append_to(self.tokens);
                self.nodes_left -= known.len() - 1;
                Ok(())
            }
            _ => self.expand(node, word, depth),
        }
    }

    fn expand<N: Buffered>(&mut self, node: NodeId, index: N, depth: Depth) -> Result<(), Refusal> {
        let Some(unchecked_left) = depth.unchecked_left.checked_sub(1) else {
            return self.expand_with_stack_room(node, index, depth.left);
        };
        let left = depth.left.checked_sub(self.order.grammar[node].shape.is_derived().into()).ok_or(Refusal::Depth)?;
        let depth = Depth { left, unchecked_left };
        let NodePlan::Choice(plan @ ChoicePlan { is_simple: true, .. }) = self.order.plan(node) else {
            return self.expand_in_buffer(node, index, depth);
        };
        let Turn { place, round } = plan.turns.turn_of(index);
        let variant = &plan.variants[place];
        let slots = &mut [N::ZERO; FEW_FIELDS][..variant.children.len()];
        self.tokens.push(variant.rule as Token);
        self.charge(slots.len())?;
        variant.fields.split(round, slots);
        let mut children = &*variant.children;
        while let [child, later @ ..] = children {
            self.subtree(*child, slots[later.len()].take(), depth)?;
            children = later;
        }
        Ok(())
    }

    #[cold]
    fn expand_with_stack_room<N: Buffered>(
        &mut self,
        node: NodeId,
        index: N,
        depth_left: usize,
    ) -> Result<(), Refusal> {
        with_stack_room(|| self.expand(node, index, Depth::new(depth_left)))
    }

    #[inline(never)]
    fn expand_in_buffer<N: Buffered>(&mut self, node: NodeId, index: N, depth: Depth) -> Result<(), Refusal> {
        let choice = self.order.split(node, index, self.nodes_left, N::stack(self.buffers), self.tokens)?;
        let children = self.order.grammar[node].shape.children(choice);
        self.charge(children.len())?;
        for child in children {
            let index = N::stack(self.buffers).pop().expect("each child has an index");
            self.subtree(child, index, depth)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn charge(&mut self, nodes: usize) -> Result<(), Refusal> {
        self.nodes_left = self.nodes_left.checked_sub(nodes).ok_or(Refusal::Nodes)?;
        Ok(())
    }
}
