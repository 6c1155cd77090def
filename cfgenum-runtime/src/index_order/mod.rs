//! Index order, the paper's Algorithm A, and LZ order, its Algorithm B.
//!
//! A plan for each node says how its index divides among its children. Those indices are kept on a
//! stack with the first child on top, so every slice of them here runs from the last child to the first.

mod choice;
mod decode;
mod encode;
mod fields;
mod list;
mod lz;
mod map;
mod orders;
mod staircase;
mod turns;

pub(crate) use decode::Decoder;
pub(crate) use encode::Encoder;
pub(crate) use orders::{Algorithm, index_of, value_at};
pub use orders::{ByIndex, ByLz, Iter};

use crate::grammar::{Node, NodeId, Shape};
use choice::ChoicePlan;
use list::ListPlan;
use map::MapPlan;
use std::ops::Index;

pub(crate) struct IndexPlan(Vec<Plan>);

pub(crate) enum Plan {
    Leaf,
    Choice(ChoicePlan),
    List(ListPlan),
    Map(MapPlan),
}

impl IndexPlan {
    pub fn new(nodes: &[Node]) -> Self {
        let count = |id: &NodeId| &nodes[id.position()].count;
        let plans = nodes.iter().map(|node| match &node.shape {
            Shape::Leaf(_) => Plan::Leaf,
            Shape::Choice(choice) => Plan::Choice(ChoicePlan::new(choice, nodes)),
            Shape::List { item, len } => Plan::List(ListPlan::new(count(item), *len)),
            Shape::Map { key, value } => Plan::Map(MapPlan::new(count(key), count(value))),
        });
        Self(plans.collect())
    }
}

impl Index<NodeId> for IndexPlan {
    type Output = Plan;

    #[inline(always)]
    fn index(&self, id: NodeId) -> &Plan {
        &self.0[id.position()]
    }
}
