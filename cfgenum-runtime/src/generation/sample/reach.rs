//! How much of the grammar each rule and each field leads to.
//!
//! In a large AST nearly everything reaches everything, so plain reachability says nothing. Instead, each variant hands
//! one unit back towards the root, and a node shares what it gets among the fields that hold it, by how likely a random
//! walk from the root is to arrive through each. What passes through a rule is then the number of variants that are
//! mostly met through it. If only `Statement::Query` leads to the 300 variants of queries, its reach is 300.

use crate::tuning::Tuning;
use cfgenum_numbering::grammar::{CoreGrammar, NodeId, Shape};

/// One field of one rule, or the items, keys or values of a collection.
struct Edge {
    parent: usize,
    child: usize,
    /// That the walk takes it from its parent.
    chance: f64,
}

pub(super) struct Reach {
    /// By node, rule and field. A collection has one rule.
    through: Vec<Vec<Vec<f64>>>,
}

impl Reach {
    pub fn new(grammar: &CoreGrammar) -> Self {
        let (order, edges) = edges_breadth_first(grammar);
        let mut incoming = vec![Vec::new(); grammar.nodes.len()];
        let mut outgoing = incoming.clone();
        for edge in &edges {
            incoming[edge.child].push(edge);
            outgoing[edge.parent].push(edge);
        }
        let mut visits = vec![0.0; grammar.nodes.len()];
        for &node in order.iter().cycle().take(Tuning::MANY_RIVALS * order.len()) {
            let arrivals: f64 = incoming[node].iter().map(|edge| visits[edge.parent] * edge.chance).sum();
            visits[node] = (arrivals + f64::from(node == grammar.root.position())).max(f64::MIN_POSITIVE);
        }
        let mut units = vec![0.0; grammar.nodes.len()];
        let passed = |edge: &Edge, units: &[f64]| {
            units[edge.child] * (visits[edge.parent] * edge.chance / visits[edge.child]).min(1.0)
        };
        for &node in order.iter().rev().cycle().take(Tuning::MANY_RIVALS * order.len()) {
            let own = match &grammar.nodes[node].shape {
                shape @ Shape::Choice(choice) if shape.is_derived() => choice.order.len() as f64,
                _ => 0.0,
            };
            units[node] = own + outgoing[node].iter().map(|edge| passed(edge, &units)).sum::<f64>();
        }
        let through = grammar.ids().map(|node| {
            let (shape, mut edges) = (&grammar[node].shape, outgoing[node.position()].iter());
            let mut rules = vec![Vec::new(); if let Shape::Choice(choice) = shape { choice.rules.len() } else { 2 }];
            for choice in shape.ways_down() {
                rules[choice] = edges.by_ref().take(shape.arity(choice)).map(|edge| passed(edge, &units)).collect();
            }
            rules
        });
        Self { through: through.collect() }
    }

    pub fn of_field(&self, node: NodeId, rule: usize, field: usize) -> f64 {
        self.through[node.position()][rule].get(field).copied().unwrap_or(0.0)
    }

    pub fn of_rule(&self, node: NodeId, rule: usize) -> f64 {
        self.through[node.position()][rule].iter().sum()
    }
}

/// The reachable nodes, nearest to the root first, and their edges.
fn edges_breadth_first(grammar: &CoreGrammar) -> (Vec<usize>, Vec<Edge>) {
    let (mut order, mut edges) = (vec![grammar.root.position()], Vec::new());
    let mut is_met = vec![false; grammar.nodes.len()];
    is_met[order[0]] = true;
    let mut done = 0;
    while let Some(&parent) = order.get(done) {
        let (shape, choices) = (&grammar.nodes[parent].shape, grammar[NodeId::new(parent)].shape.ways_down());
        for &choice in &choices {
            let chance = Tuning::ONWARD / choices.len() as f64 / shape.arity(choice).max(1) as f64;
            for child in shape.children(choice).map(NodeId::position) {
                edges.push(Edge { parent, child, chance });
                if !std::mem::replace(&mut is_met[child], true) {
                    order.push(child);
                }
            }
        }
        done += 1;
    }
    (order, edges)
}
