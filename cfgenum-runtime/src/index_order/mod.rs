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
mod words;

pub(crate) use decode::Decoder;
pub(crate) use encode::Encoder;
pub(crate) use orders::{Algorithm, index_of, value_at};
pub use orders::{ByIndex, ByLz, Iter};

use crate::error::Fault;
use crate::grammar::{Node, NodeId, Shape};
use crate::number::Natural;
use choice::ChoicePlan;
use list::ListPlan;
use map::MapPlan;
use std::ops::Index;
use words::Memo;

pub(crate) struct IndexPlan {
    plans: Vec<Plan>,
    memo: Memo,
}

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
        Self { plans: plans.collect(), memo: Memo::new(nodes.len()) }
    }
}

impl Plan {
    /// Pushes the indices of the children of a node that is no leaf, and returns its rule or length.
    /// A collection may have `room` children at most.
    #[inline]
    fn split(&self, index: Natural, children: &mut Vec<Natural>, room: usize) -> Result<usize, Fault> {
        match self {
            Self::Leaf => unreachable!("a leaf has no children"),
            Self::Choice(plan) => Ok(plan.decode(index, children)),
            Self::List(plan) => plan.decode(index, children, room),
            Self::Map(plan) => plan.decode(index, children, room),
        }
    }

    /// The index of a node that is no leaf, from its rule or length and its children's indices.
    #[inline]
    fn join(&self, choice: usize, children: &mut [Natural], max_bits: u64) -> Result<Natural, Fault> {
        match self {
            Self::Leaf => unreachable!("a leaf has no children"),
            Self::Choice(plan) => plan.encode(choice, children, max_bits),
            Self::List(plan) => plan.encode(children, max_bits),
            Self::Map(plan) => plan.encode(children, max_bits),
        }
    }
}

impl Index<NodeId> for IndexPlan {
    type Output = Plan;

    #[inline(always)]
    fn index(&self, id: NodeId) -> &Plan {
        &self.plans[id.position()]
    }
}
