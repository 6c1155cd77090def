//! LZ order, the paper's Algorithm B. It suits a search for values that repeat a subtree.
//!
//! It decodes as index order does, except that the lowest indices at a node copy an earlier subtree. Once the left
//! field of `Sub(Add(A, B), _)` is finished, index 0 in the right field is a copy of `Add(A, B)`, and index n + 1 is
//! what n is in index order.

use super::index::{Buffers, IndexOrder, Room};
use crate::basics::error::Refusal;
use crate::basics::hashes::QuickMap;
use crate::basics::limits::Limits;
use crate::basics::number::Natural;
use crate::grammar::derivation::Token;
use crate::grammar::outline::{Outline, Subtree};
use crate::grammar::{CoreGrammar, NodeId, Shape};

/// The subtrees that may be copied, by type, in preorder.
#[derive(Default)]
struct Targets(QuickMap<NodeId, Vec<Subtree>>);

impl Targets {
    /// Takes in the finished child of the root at `start`. Each is scanned once, so the work is linear.
    fn add_from(&mut self, grammar: &CoreGrammar, child: NodeId, tokens: &[Token], start: usize) {
        for mut subtree in Outline::new(grammar, child, &tokens[start..]).0 {
            subtree.tokens = start + subtree.tokens.start..start + subtree.tokens.end;
            let node = &grammar[subtree.node];
            let mut fields = node.shape.children(tokens[subtree.tokens.start] as usize);
            if node.shape.is_derived() && node.count.is_infinite() && fields.any(|field| !grammar[field].count.is_one())
            {
                self.0.entry(subtree.node).or_default().push(subtree);
            }
        }
    }

    fn of(&self, node: NodeId) -> &[Subtree] {
        self.0.get(&node).map_or(&[], Vec::as_slice)
    }
}

/// A subtree that is yet to be written.
struct Pending {
    node: NodeId,
    depth_left: usize,
    is_map_key: bool,
}

struct LzDecoder<'a> {
    index_order: &'a IndexOrder,
    targets: Targets,
    pending: Vec<Pending>,
    /// One for each pending subtree.
    indices: Vec<Natural>,
    nodes_left: usize,
    tokens: &'a mut Vec<Token>,
}

/// Writes the derivation of value `index` to `tokens`, which starts empty.
pub fn decode(
    index_order: &IndexOrder,
    index: Natural,
    limits: &Limits,
    tokens: &mut Vec<Token>,
) -> Result<(), Refusal> {
    let grammar = &index_order.grammar;
    let mut decoder = LzDecoder {
        index_order,
        targets: Targets::default(),
        pending: vec![Pending { node: grammar.root, depth_left: limits.depth, is_map_key: false }],
        indices: vec![index],
        nodes_left: Room::new(limits)?.nodes,
        tokens,
    };
    decoder.copy_or_expand()?;
    for siblings in (0..decoder.pending.len()).rev() {
        let (start, child) = (decoder.tokens.len(), decoder.pending[siblings].node);
        while decoder.pending.len() > siblings {
            decoder.copy_or_expand()?;
        }
        if siblings > 0 {
            decoder.targets.add_from(grammar, child, decoder.tokens, start);
        }
    }
    Ok(())
}

impl LzDecoder<'_> {
    fn copy_or_expand(&mut self) -> Result<(), Refusal> {
        let (Some(Pending { node, depth_left, is_map_key }), Some(index)) = (self.pending.pop(), self.indices.pop())
        else {
            return Ok(());
        };
        if is_map_key {
            // A copy could make two keys equal, so keys decode as in index order.
            let mut room = Room { depth: depth_left, nodes: self.nodes_left };
            self.index_order.decode(node, index, &mut room, &mut Buffers::default(), self.tokens)?;
            self.nodes_left = room.nodes;
            return Ok(());
        }
        let targets = self.targets.of(node);
        if let Some(target) = targets.get(index.saturating_usize()) {
            if target.height > depth_left {
                return Err(Refusal::Depth);
            }
            self.nodes_left = self.nodes_left.checked_sub(target.nodes - 1).ok_or(Refusal::Nodes)?;
            self.tokens.extend_from_within(target.tokens.clone());
            return Ok(());
        }
        let shape = &self.index_order.grammar[node].shape;
        let depth_left = depth_left.checked_sub(shape.is_derived().into()).ok_or(Refusal::Depth)?;
        let index = index - &targets.len().into();
        let choice = self.index_order.split(node, index, self.nodes_left, &mut self.indices, self.tokens)?;
        self.nodes_left = self.nodes_left.checked_sub(shape.arity(choice)).ok_or(Refusal::Nodes)?;
        let is_map = matches!(shape, Shape::Map { .. });
        let children = shape.children(choice).enumerate().rev();
        self.pending.extend(children.map(|(place, node)| Pending {
            node,
            depth_left,
            is_map_key: is_map && place % 2 == 0,
        }));
        Ok(())
    }
}
