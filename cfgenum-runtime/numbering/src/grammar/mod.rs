//! The second layer: the grammar of a root type, with one node for each type that it reaches, and the derivations
//! of its values. It knows no order and no sampler.

mod analysis;
pub mod derivation;
mod gaps;
mod leaf;
pub mod maps;
mod names;
pub mod narrowed;
mod nesting;
pub mod outline;
mod shape;
mod smallest;
pub mod variants;
pub mod whole;

pub use analysis::{BaseRules, fixpoint};
pub use gaps::Gap;
pub use leaf::{Leaf, LeafMeaning, LeafSizing, ListedValue, Scale};
pub use names::{nearest_names, qualified, short_type_name};
pub use nesting::{Nesting, nestings};
pub use shape::{Choice, Field, Len, Origin, Rule, RulePart, RuleWeight, Shape, Terminal};
pub use shape::{EntryOrder, NodeId, Split};
pub use smallest::{Cost, Smallest};
pub use whole::Whole;

use crate::basics::error::Error;
use crate::basics::number::Count;
use narrowed::Narrowed;
use std::any::Any;
use std::collections::HashSet;
use std::ops::Index;
use std::sync::OnceLock;

/// What a derived type and a grammar given as data both become, and all that the algorithms know of either.
pub struct CoreGrammar {
    pub name: String,
    pub root: NodeId,
    pub nodes: Vec<Node>,
    smallest: OnceLock<Smallest>,
    /// Present if it is the grammar of a subset.
    narrowed: Option<Narrowed>,
    pub has_maps: bool,
    /// The types whose forms serde does not tell. Only the grammar of a whole type has them.
    pub gaps: Vec<Gap>,
    /// Present if a `Deserialize` builds some part. It takes a derivation of the whole type.
    pub is_refused: Option<fn(&[derivation::Token]) -> bool>,
    /// Present if it was given as data: how it is spelt, which only the runtime knows.
    pub spelling: Option<Box<dyn Attachment>>,
}

/// What the runtime keeps with a grammar.
pub trait Attachment: Any + Send + Sync {}

impl<T: Any + Send + Sync> Attachment for T {}

impl dyn Attachment {
    #[inline]
    pub fn get<T: Any>(&self) -> &T {
        (self as &dyn Any).downcast_ref().expect("each attachment has one type")
    }
}

pub struct Node {
    pub shape: Shape,
    pub count: Count,
}

impl CoreGrammar {
    pub fn new(name: String, root: NodeId, shapes: Vec<Shape>, base_rules: BaseRules) -> Result<Self, Error> {
        let has_maps = shapes.iter().any(|shape| matches!(shape, Shape::Map { .. }));
        let nodes = analysis::analyse(shapes, base_rules)?;
        let grammar = Self {
            name,
            root,
            nodes,
            smallest: OnceLock::new(),
            narrowed: None,
            has_maps,
            gaps: Vec::new(),
            is_refused: None,
            spelling: None,
        };
        maps::check_lengths(&grammar)?;
        Ok(grammar)
    }

    /// Whether some of its derivations may be no values.
    #[inline(always)]
    pub fn may_refuse(&self) -> bool {
        cfg!(feature = "refusals") && self.is_refused.is_some()
    }

    pub fn smallest(&self) -> &Smallest {
        self.smallest.get_or_init(|| Smallest::new(self))
    }

    pub fn count(&self) -> &Count {
        &self[self.root].count
    }

    /// Whether `start`, or a node that it mentions at any depth, is sought.
    pub fn reaches(&self, start: NodeId, is_sought: impl Fn(NodeId) -> bool) -> bool {
        let mut seen = HashSet::from([start]);
        let mut pending = vec![start];
        while let Some(id) = pending.pop() {
            if is_sought(id) {
                return true;
            }
            pending.extend(analysis::mentions(&self[id].shape).into_iter().filter(|child| seen.insert(*child)));
        }
        false
    }

    pub fn holds_a_map(&self, node: NodeId) -> bool {
        self.reaches(node, |inner| matches!(self[inner].shape, Shape::Map { .. }))
    }

    /// The leaf of the characters of `node`, if it is a string.
    pub fn char_leaf(&self, node: NodeId) -> Option<&Leaf> {
        let Shape::List { item, .. } = self[node].shape else { return None };
        if let Shape::Leaf(leaf @ Leaf { meaning: LeafMeaning::Char(_), .. }) = &self[item].shape {
            Some(leaf)
        } else {
            None
        }
    }

    /// Whether it is a string, of any characters or of a pattern.
    pub fn is_text(&self, node: NodeId) -> bool {
        self.char_leaf(node).is_some() || self[node].shape.is_pattern()
    }

    pub fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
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
