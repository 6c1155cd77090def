//! The second layer: the grammar of a root type, with one node for each type that it reaches, and the derivations
//! of its values. It knows no order and no sampler.

mod analysis;
pub(crate) mod derivation;
mod leaf;
mod names;
mod nesting;
pub(crate) mod outline;
mod shape;
mod smallest;
pub(crate) mod text;
pub(crate) mod variants;

pub(crate) use leaf::{Leaf, LeafMeaning, LeafSizing, Scale};
pub(crate) use names::{qualified, short_type_name};
pub(crate) use nesting::{Nesting, nestings};
pub(crate) use shape::{Choice, Field, Len, Origin, Rule, RulePart, Shape, Terminal};
pub use shape::{NodeId, Split};
pub(crate) use smallest::{Cost, Smallest};

use crate::basics::error::Error;
use crate::basics::number::Count;
use std::collections::HashSet;
use std::ops::Index;
use std::sync::OnceLock;

/// What a derived type and a grammar given as data both become, and all that the algorithms know of either.
pub struct CoreGrammar {
    pub(crate) name: String,
    pub(crate) root: NodeId,
    pub(crate) nodes: Vec<Node>,
    smallest: OnceLock<Smallest>,
}

pub struct Node {
    pub(crate) shape: Shape,
    pub(crate) count: Count,
}

impl CoreGrammar {
    pub(crate) fn new(name: String, root: NodeId, shapes: Vec<Shape>) -> Result<Self, Error> {
        Ok(Self { name, root, nodes: analysis::analyse(shapes)?, smallest: OnceLock::new() })
    }

    pub(crate) fn smallest(&self) -> &Smallest {
        self.smallest.get_or_init(|| Smallest::new(self))
    }

    pub(crate) fn count(&self) -> &Count {
        &self[self.root].count
    }

    pub(crate) fn reaches_a_map(&self, start: NodeId) -> bool {
        let mut seen = HashSet::from([start]);
        let mut pending = vec![start];
        while let Some(id) = pending.pop() {
            if let Shape::Map { .. } = self[id].shape {
                return true;
            }
            pending.extend(analysis::mentions(&self[id].shape).into_iter().filter(|child| seen.insert(*child)));
        }
        false
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }
}

impl Index<NodeId> for CoreGrammar {
    type Output = Node;

    #[inline(always)]
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.position()]
    }
}
