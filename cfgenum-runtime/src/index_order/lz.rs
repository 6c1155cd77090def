//! Algorithm B: the lowest indices at a node copy an earlier subtree.

use super::decode::{Decoder, Pending};
use crate::Limits;
use crate::derivation::{Outline, Subtree, Token};
use crate::error::Fault;
use crate::grammar::{Grammar, NodeId, Shape};
use crate::number::Natural;
use std::collections::BTreeMap;

/// The subtrees that may be copied, by type, in preorder.
#[derive(Default)]
struct Targets(BTreeMap<NodeId, Vec<Subtree>>);

impl Targets {
    /// Takes in the finished child of the root at `start`. Each is scanned once, so the work is linear.
    fn add_from(&mut self, grammar: &Grammar, child: NodeId, tokens: &[Token], start: usize) {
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

impl Decoder {
    /// Writes the derivation of value `index` in LZ order to `tokens`, which starts empty.
    pub(super) fn decode_lz(
        &mut self,
        grammar: &Grammar,
        index: Natural,
        limits: &Limits,
        tokens: &mut Vec<Token>,
    ) -> Result<(), Fault> {
        let mut targets = Targets::default();
        let mut keys = Vec::new();
        self.start(grammar.root, index, limits)?;
        self.copy_or_expand(grammar, &targets, &mut keys, tokens)?;
        for siblings in (0..self.pending.len()).rev() {
            let start = tokens.len();
            let child = self.pending[siblings].node;
            while self.pending.len() > siblings {
                self.copy_or_expand(grammar, &targets, &mut keys, tokens)?;
            }
            if siblings > 0 {
                targets.add_from(grammar, child, tokens, start);
            }
        }
        Ok(())
    }

    /// `keys` are the places of the pending nodes that are keys of maps, ascending.
    fn copy_or_expand(
        &mut self,
        grammar: &Grammar,
        targets: &Targets,
        keys: &mut Vec<usize>,
        tokens: &mut Vec<Token>,
    ) -> Result<(), Fault> {
        let place = self.pending.len() - 1;
        if keys.pop_if(|key| *key == place).is_some() {
            // A copy could make two keys equal, so keys decode as in index order.
            return self.expand_down_to(place, grammar, tokens);
        }
        let Pending { node, depth_left } = self.pending[place];
        let targets = targets.of(node);
        if let Some(target) = targets.get(self.indices[place].saturating_usize()) {
            if target.height > depth_left {
                return Err(Fault::Depth);
            }
            self.nodes_left = self.nodes_left.checked_sub(target.nodes - 1).ok_or(Fault::Nodes)?;
            self.pending.pop();
            self.indices.pop();
            tokens.extend_from_within(target.tokens.clone());
            return Ok(());
        }
        self.indices[place] -= &targets.len().into();
        self.expand(grammar, tokens)?;
        if let Shape::Map { .. } = grammar[node].shape {
            keys.extend((place + 1..self.pending.len()).step_by(2));
        }
        Ok(())
    }
}
