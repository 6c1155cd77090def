//! What the sampler may choose at each node, and what size that adds, worked out once for a grammar.

use crate::grammar::{CoreGrammar, Cost, Nesting, NodeId, Shape, nestings};
use std::ops::Index;

/// Parts of no size, such as an array's numbers, still take time. This many cost one unit.
const FREE_NODES: usize = 8;

pub(crate) struct Candidates(Vec<NodeCandidates>);

pub(crate) struct NodeCandidates {
    pub nesting: Nesting,
    /// Whether a budget is of any use to it.
    pub can_grow: bool,
    /// The rules with a field that can grow in the node's own level, cheapest first.
    pub growing: Vec<Candidate>,
    /// The other rules, cheapest first.
    pub ending: Vec<Candidate>,
    /// Of each further item of a list or map.
    pub item_size: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    /// A rule or a length.
    pub choice: usize,
    /// The size that it adds to the node's smallest value. Only that value's rule is free, so sampling ends.
    pub extra_size: usize,
}

impl Candidates {
    pub fn new(grammar: &CoreGrammar) -> Self {
        let (nestings, smallest) = (nestings(grammar), grammar.smallest());
        let can_grow = |node: NodeId| match &grammar[node].shape {
            _ if grammar[node].count.least_log2() == 0 => false,
            Shape::Leaf(_) => false,
            Shape::Choice(choice) => choice.rules.iter().any(|rule| !rule.fields.is_empty()),
            Shape::List { .. } | Shape::Map { .. } => true,
        };
        let options = |node: NodeId| {
            let (shape, nesting, least) = (&grammar[node].shape, nestings[node.position()], smallest[node]);
            let extra_size = |choice| {
                let Cost { size, nodes } = smallest.cost_of(shape, choice);
                let extra = (size - least.cost.size).max(nodes.saturating_sub(least.cost.nodes) / FREE_NODES);
                extra.max(usize::from(choice != least.choice))
            };
            let mut rules = Vec::new();
            let mut item_size = 1;
            match shape {
                Shape::Choice(choice) => rules
                    .extend(choice.order.iter().map(|&choice| Candidate { choice, extra_size: extra_size(choice) })),
                Shape::List { .. } | Shape::Map { .. } if can_grow(node) => item_size = extra_size(least.choice + 1),
                _ => {}
            }
            rules.sort_by_key(|candidate| candidate.extra_size);
            let (growing, ending) = rules.into_iter().partition(|candidate| {
                shape
                    .children(candidate.choice)
                    .any(|child| can_grow(child) && nestings[child.position()].level == nesting.level)
            });
            NodeCandidates { nesting, can_grow: can_grow(node), growing, ending, item_size }
        };
        Self(grammar.ids().map(options).collect())
    }
}

impl Index<NodeId> for Candidates {
    type Output = NodeCandidates;

    fn index(&self, node: NodeId) -> &NodeCandidates {
        &self.0[node.position()]
    }
}
