//! The smallest value of each node.

use super::analysis::fixpoint;
use super::{Choice, CoreGrammar, Field, NodeId, Origin, Shape};
use crate::grammar::derivation::Token;
use std::ops::{Add, Index};

/// Size first. Nodes break ties, so that a cheapest value exists even where a cycle is free.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost {
    pub size: usize,
    pub nodes: usize,
}

impl Cost {
    const NEVER: Self = Self { size: usize::MAX, nodes: usize::MAX };

    pub fn node(size: usize) -> Self {
        Self { size, nodes: 1 }
    }

    pub fn times(self, copies: usize) -> Self {
        Self { size: self.size.saturating_mul(copies), nodes: self.nodes.saturating_mul(copies) }
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { size: self.size.saturating_add(other.size), nodes: self.nodes.saturating_add(other.nodes) }
    }
}

#[derive(Clone, Copy)]
pub struct Least {
    pub cost: Cost,
    /// The first token of the value.
    pub choice: usize,
}

pub struct Smallest(Vec<Least>);

impl Smallest {
    pub fn new(grammar: &CoreGrammar) -> Self {
        let shapes = grammar.nodes.iter().map(|node| &node.shape);
        Self(fixpoint(shapes, Least { cost: Cost::NEVER, choice: 0 }, |id, known| {
            let least = |choice| Least { cost: cost_of(known, &grammar[id].shape, choice), choice };
            let best = match &grammar[id].shape {
                _ if grammar[id].count.is_zero() => None,
                Shape::Choice(choice) => choice.order.iter().copied().map(least).min_by_key(|least| least.cost),
                shape => Some(least(shape.len().min)),
            };
            best.filter(|best| best.cost < known[id.position()].cost)
        }))
    }

    /// The cost of the smallest value that starts with this rule or length.
    pub fn cost_of(&self, shape: &Shape, choice: usize) -> Cost {
        cost_of(&self.0, shape, choice)
    }

    /// Appends the derivation of the smallest value of `node`.
    pub fn append(&self, grammar: &CoreGrammar, node: NodeId, tokens: &mut Vec<Token>) {
        let mut pending = vec![node];
        while let Some(node) = pending.pop() {
            tokens.push(self[node].choice as Token);
            pending.extend(grammar[node].shape.children(self[node].choice).rev());
        }
    }
}

impl CoreGrammar {
    /// No value of `node` is smaller. In a subset it is the bound of the whole type, so that sizes stay the same.
    pub fn least_size(&self, node: NodeId) -> usize {
        match &self.narrowed {
            Some(narrowed) => narrowed.heritages[node.position()].least_size,
            None => self.smallest()[node].cost.size,
        }
    }

    /// What `Some` or a list adds to the size of an item, so that no item is free.
    pub fn item_surcharge(&self, item: NodeId) -> usize {
        (self.least_size(item) == 0).into()
    }

    /// The size of a rule, apart from its fields.
    pub fn rule_size(&self, choice: &Choice, rule: usize) -> usize {
        match (&choice.origin, choice.rules[rule].fields.as_slice()) {
            (Origin::Option, [item]) => self.item_surcharge(item.node),
            _ => choice.rules[rule].size,
        }
    }

    pub fn smallest_derivation(&self, node: NodeId) -> Vec<Token> {
        self.smallest_derivation_from(node, self.smallest()[node].choice)
    }

    /// The smallest value of `node` that starts with this rule or length.
    pub fn smallest_derivation_from(&self, node: NodeId, choice: usize) -> Vec<Token> {
        let mut tokens = vec![choice as Token];
        self[node].shape.children(choice).for_each(|child| self.smallest().append(self, child, &mut tokens));
        tokens
    }
}

fn cost_of(known: &[Least], shape: &Shape, choice: usize) -> Cost {
    let cost = |id: &NodeId| known[id.position()].cost;
    let as_item = |cost: Cost| Cost { size: cost.size.max(1), ..cost };
    let field = |field: &Field| {
        let cost = cost(&field.node);
        Cost { size: field.flat_size.filter(|_| cost != Cost::NEVER).unwrap_or(cost.size), ..cost }
    };
    match shape {
        Shape::Leaf(_) => Cost::node(0),
        Shape::Choice(Choice { origin: Origin::Option, rules, .. }) => {
            rules[choice].fields.iter().map(field).map(as_item).fold(Cost::node(0), Add::add)
        }
        Shape::Choice(Choice { rules, .. }) => {
            rules[choice].fields.iter().map(field).fold(Cost::node(rules[choice].size), Add::add)
        }
        Shape::List { item, .. } => Cost::node(0) + as_item(cost(item)).times(choice),
        Shape::Map { key, value, .. } => Cost::node(0) + (Cost::node(1) + cost(key) + cost(value)).times(choice),
    }
}

impl Index<NodeId> for Smallest {
    type Output = Least;

    fn index(&self, id: NodeId) -> &Least {
        &self.0[id.position()]
    }
}
