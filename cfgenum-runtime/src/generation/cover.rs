//! The covering set, and the variants that it covers.

use crate::grammar::derivation::Token;
use crate::grammar::outline::Preorder;
use crate::grammar::{CoreGrammar, Cost, NodeId, Shape};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

/// A node with its first token, and which of its children the way down goes through.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Slot {
    node: NodeId,
    choice: usize,
    place: usize,
}

/// The slots of the least values of a node that have children.
fn slots(grammar: &CoreGrammar, node: NodeId) -> impl Iterator<Item = Slot> {
    let shape = &grammar[node].shape;
    let choices = match shape {
        Shape::Choice(choice) => choice.order.clone(),
        Shape::List { len, .. } if len.allows(len.min.max(1)) => vec![len.min.max(1)],
        Shape::Map { .. } => vec![1],
        _ => Vec::new(),
    };
    let is_inhabited = move |choice: &usize| shape.children(*choice).all(|child| !grammar[child].count.is_zero());
    choices.into_iter().filter(is_inhabited).flat_map(move |choice| {
        let places = if let Shape::List { .. } = shape { 1 } else { shape.arity(choice) };
        (0..places).map(move |place| Slot { node, choice, place })
    })
}

fn child(grammar: &CoreGrammar, slot: Slot) -> NodeId {
    grammar[slot.node].shape.child(slot.choice, slot.place)
}

/// For each reachable node, the last slot on the cheapest way to it, by Dijkstra's algorithm.
fn ways(grammar: &CoreGrammar) -> BTreeMap<NodeId, Option<Slot>> {
    let smallest = grammar.smallest();
    let mut ways = BTreeMap::new();
    let mut queue = BinaryHeap::from([Reverse((Cost::default(), None))]);
    while let Some(Reverse((around, last))) = queue.pop() {
        let node = last.map_or(grammar.root, |slot| child(grammar, slot));
        if ways.contains_key(&node) {
            continue;
        }
        ways.insert(node, last);
        for slot in slots(grammar, node) {
            let (whole, hole) =
                (smallest.cost_of(&grammar[node].shape, slot.choice), smallest[child(grammar, slot)].cost);
            let rest = Cost { size: whole.size.saturating_sub(hole.size), nodes: whole.nodes - hole.nodes };
            queue.push(Reverse((around + rest, Some(slot))));
        }
    }
    ways
}

/// Smallest first.
pub(crate) fn cover(grammar: &CoreGrammar) -> Vec<Vec<Token>> {
    let ways = ways(grammar);
    let mut found = Vec::new();
    // Each path runs from its innermost slot out to the root.
    let way_to = |node| std::iter::successors(ways[&node], |slot| ways[&slot.node]);
    let mut pending: Vec<Vec<Slot>> = vec![Vec::new()];
    for &node in ways.keys().filter(|node| grammar[**node].shape.is_derived()) {
        pending.extend(slots(grammar, node).map(|slot| [slot].into_iter().chain(way_to(node)).collect()));
    }
    while let Some(path) = pending.pop() {
        let node = path.first().map_or(grammar.root, |slot| child(grammar, *slot));
        let choices = match &grammar[node].shape {
            Shape::Choice(choice) => choice.order.clone(),
            _ => vec![grammar.smallest()[node].choice],
        };
        let values = choices.into_iter().map(|choice| {
            let inner = with_child(grammar, Slot { node, choice, place: usize::MAX }, &[]);
            path.iter().fold(inner, |inner, slot| with_child(grammar, *slot, &inner))
        });
        found.extend(values);
        if !grammar[node].shape.is_derived() {
            pending.extend(slots(grammar, node).map(|slot| [&[slot][..], &path].concat()));
        }
    }
    found.sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
    found.dedup();
    found
}

/// The covering set, with the values that first hold some variant ahead of the rest, since a budget may end early.
pub(crate) fn cover_variants_first(grammar: &CoreGrammar, mut unseen: Variants) -> Vec<Vec<Token>> {
    let (first, rest): (Vec<_>, Vec<_>) =
        cover(grammar).into_iter().partition(|tokens| unseen.strike_out(grammar, tokens));
    first.into_iter().chain(rest).collect()
}

/// The slot's node, with `inner` in the slot and the smallest value in each other.
fn with_child(grammar: &CoreGrammar, slot: Slot, inner: &[Token]) -> Vec<Token> {
    let mut tokens = vec![slot.choice as Token];
    for (place, child) in grammar[slot.node].shape.children(slot.choice).enumerate() {
        if place == slot.place { tokens.extend(inner) } else { grammar.smallest().append(grammar, child, &mut tokens) }
    }
    tokens
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Variant {
    node: NodeId,
    rule: usize,
}

/// A set of variants of derived types.
#[derive(Clone)]
pub(crate) struct Variants {
    left: BTreeSet<Variant>,
    preorder: Preorder,
}

impl Variants {
    /// All that a value of the root can hold.
    pub fn new(grammar: &CoreGrammar) -> Self {
        let all = ways(grammar).into_keys().flat_map(|node| {
            let rules = match &grammar[node].shape {
                shape @ Shape::Choice(choice) if shape.is_derived() => choice.order.as_slice(),
                _ => &[],
            };
            rules.iter().map(move |&rule| Variant { node, rule })
        });
        Self { left: all.collect(), preorder: Preorder::default() }
    }

    pub fn len(&self) -> usize {
        self.left.len()
    }

    /// Removes those that a derivation holds, and says whether there were any.
    pub fn strike_out(&mut self, grammar: &CoreGrammar, tokens: &[Token]) -> bool {
        let before = self.len();
        if before > 0 {
            for step in self.preorder.walk(grammar, grammar.root, tokens) {
                self.left.remove(&Variant { node: step.node, rule: tokens[step.start] as usize });
            }
        }
        self.len() < before
    }

    pub fn intersect(&mut self, other: &Self) {
        self.left.retain(|variant| other.left.contains(variant));
    }
}
