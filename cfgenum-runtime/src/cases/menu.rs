//! What the sampler may choose at each node, and at what price, worked out once for a grammar.

use crate::grammar::{Cost, Grammar, Layer, NodeId, Shape, layers};
use std::ops::Index;

/// Parts of no size, such as an array's numbers, still take time. This many cost one unit.
const FREE_NODES: usize = 8;

pub(crate) struct Menus(Vec<Menu>);

pub(crate) struct Menu {
    pub layer: Layer,
    /// Whether a budget is of any use to it.
    pub can_grow: bool,
    /// The rules with a field that can grow in the node's own layer, cheapest first.
    pub growing: Vec<Offer>,
    /// The other rules, cheapest first.
    pub ending: Vec<Offer>,
    /// Of each further item of a list or map.
    pub item_price: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Offer {
    /// A rule or a length.
    pub choice: usize,
    /// The size that it adds to the node's smallest value. Only that value's rule is free, so sampling ends.
    pub price: usize,
}

impl Menus {
    pub fn new(grammar: &Grammar) -> Self {
        let (layers, smallest) = (layers(grammar), grammar.smallest());
        let can_grow = |node: NodeId| match &grammar[node].shape {
            _ if grammar[node].count.least_log2() == 0 => false,
            Shape::Leaf(_) => false,
            Shape::Choice(choice) => choice.rules.iter().any(|rule| !rule.fields.is_empty()),
            Shape::List { .. } | Shape::Map { .. } => true,
        };
        let menu = |node: NodeId| {
            let (shape, layer, least) = (&grammar[node].shape, layers[node.position()], smallest[node]);
            let price = |choice| {
                let Cost { size, nodes } = smallest.cost_of(shape, choice);
                let extra = (size - least.cost.size).max(nodes.saturating_sub(least.cost.nodes) / FREE_NODES);
                extra.max(usize::from(choice != least.choice))
            };
            let mut offers = Vec::new();
            let mut item_price = 1;
            match shape {
                Shape::Choice(choice) => {
                    offers.extend(choice.order.iter().map(|&choice| Offer { choice, price: price(choice) }))
                }
                Shape::List { .. } | Shape::Map { .. } if can_grow(node) => item_price = price(least.choice + 1),
                _ => {}
            }
            offers.sort_by_key(|offer| offer.price);
            let (growing, ending) = offers.into_iter().partition(|offer| {
                shape
                    .children(offer.choice)
                    .any(|child| can_grow(child) && layers[child.position()].height == layer.height)
            });
            Menu { layer, can_grow: can_grow(node), growing, ending, item_price }
        };
        Self(grammar.ids().map(menu).collect())
    }
}

impl Index<NodeId> for Menus {
    type Output = Menu;

    fn index(&self, node: NodeId) -> &Menu {
        &self.0[node.position()]
    }
}
