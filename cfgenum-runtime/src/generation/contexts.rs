//! The smallest way for a whole value to hold each type.

use crate::tuning::Tuning;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::{Choice, CoreGrammar, Cost, NodeId, Origin, Shape};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// A node with its first token, and which of its children the way down goes through.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot {
    pub node: NodeId,
    pub choice: usize,
    pub place: usize,
}

/// The slots of the least values of a node that have children.
pub(super) fn slots(grammar: &CoreGrammar, node: NodeId) -> impl Iterator<Item = Slot> {
    let shape = &grammar[node].shape;
    let choices = match shape {
        Shape::Choice(choice) => choice.order.clone(),
        Shape::List { len, .. } | Shape::Map { len, .. } if len.allows(len.min.max(1)) => vec![len.min.max(1)],
        _ => Vec::new(),
    };
    let is_inhabited = move |choice: &usize| shape.children(*choice).all(|child| !grammar[child].count.is_zero());
    choices.into_iter().filter(is_inhabited).flat_map(move |choice| {
        let places = match shape {
            Shape::List { .. } | Shape::Map { .. } => shape.arity(1),
            Shape::Choice(Choice { origin: Origin::Tuple, .. }) => shape.arity(choice).min(Tuning::TRIES),
            _ => shape.arity(choice),
        };
        (0..places).map(move |place| Slot { node, choice, place })
    })
}

pub(super) fn child(grammar: &CoreGrammar, slot: Slot) -> NodeId {
    grammar[slot.node].shape.child(slot.choice, slot.place)
}

pub(super) struct Contexts {
    /// For each reachable node, the last slot on the cheapest way to it from the root.
    ways: BTreeMap<NodeId, Option<Slot>>,
    /// The nodes of the largest context.
    pub most_nodes: usize,
}

impl Contexts {
    /// By Dijkstra's algorithm.
    pub fn new(grammar: &CoreGrammar) -> Self {
        let smallest = grammar.smallest();
        let (mut ways, mut most_nodes) = (BTreeMap::new(), 0);
        let mut queue = BinaryHeap::from([Reverse((Cost::default(), None))]);
        while let Some(Reverse((around, last))) = queue.pop() {
            let node = last.map_or(grammar.root, |slot| child(grammar, slot));
            if ways.contains_key(&node) {
                continue;
            }
            ways.insert(node, last);
            most_nodes = most_nodes.max(around.nodes);
            for slot in slots(grammar, node) {
                let (whole, hole) =
                    (smallest.cost_of(&grammar[node].shape, slot.choice), smallest[child(grammar, slot)].cost);
                let rest = Cost { size: whole.size.saturating_sub(hole.size), nodes: whole.nodes - hole.nodes };
                queue.push(Reverse((around + rest, Some(slot))));
            }
        }
        Self { ways, most_nodes }
    }

    pub fn reachable(&self) -> impl Iterator<Item = NodeId> {
        self.ways.keys().copied()
    }

    /// From the slot that holds `node` out to the root.
    pub fn path_to(&self, node: NodeId) -> impl Iterator<Item = Slot> {
        std::iter::successors(self.ways[&node], |slot| self.ways[&slot.node])
    }
}

/// Puts `inner` in each slot of `path` in turn, with the smallest value in every other field.
pub(super) fn enclose(grammar: &CoreGrammar, path: impl Iterator<Item = Slot>, inner: Vec<Token>) -> Vec<Token> {
    path.fold(inner, |inner, slot| {
        let mut tokens = vec![slot.choice as Token];
        for (place, child) in grammar[slot.node].shape.children(slot.choice).enumerate() {
            if place == slot.place {
                tokens.extend(&inner)
            } else {
                grammar.smallest().append(grammar, child, &mut tokens)
            }
        }
        tokens
    })
}
