//! What growth needs to know of each node, worked out once for a grammar.

use crate::basics::random::Weighted;
use crate::grammar::{CoreGrammar, LeafMeaning, LeafSizing, NodeId, Shape, nestings};
use std::ops::Index;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Leaf,
    /// A string. Growth does not look inside it.
    Text,
    Choice,
    /// A list, set or map.
    Collection,
}

pub(crate) struct NodeTraits {
    pub kind: Kind,
    /// Whether it has only one value.
    pub is_fixed: bool,
    /// Whether it is one of a few values without parts, as an operator is.
    pub is_tag: bool,
    /// Whether two places that hold the same value are likely to mean the same thing.
    pub is_name: bool,
    /// Whether it only passes on its parts, as an option, a list or a newtype does.
    pub is_wrapper: bool,
    pub is_recursive: bool,
    /// Its rules, by the user's weights.
    pub rules: Weighted,
}

pub(crate) struct Traits(Vec<NodeTraits>);

impl Traits {
    pub fn new(grammar: &CoreGrammar) -> Self {
        let traits = grammar.ids().zip(nestings(grammar)).map(|(node, nesting)| {
            let shape = &grammar[node].shape;
            let mut traits = NodeTraits {
                kind: Kind::Collection,
                is_fixed: grammar[node].count.is_one(),
                is_tag: false,
                is_name: false,
                is_wrapper: !shape.is_derived(),
                is_recursive: nesting.is_recursive,
                rules: Weighted::default(),
            };
            match shape {
                _ if grammar.is_text(node) => (traits.kind, traits.is_name) = (Kind::Text, true),
                Shape::Leaf(leaf) => {
                    (traits.kind, traits.is_tag) = (Kind::Leaf, leaf.sizing == LeafSizing::Free);
                    traits.is_name = !traits.is_fixed
                        && match &leaf.meaning {
                            LeafMeaning::Listed(_) => true,
                            LeafMeaning::Named(sources) => sources.iter().all(|source| source.contains('"')),
                            _ => false,
                        };
                }
                Shape::Choice(choice) => {
                    traits.kind = Kind::Choice;
                    traits.is_tag = choice.order.iter().all(|rule| shape.arity(*rule) == 0);
                    traits.is_wrapper |= matches!(choice.order[..], [only] if shape.arity(only) == 1);
                    traits.rules =
                        Weighted::new(choice.order.iter().copied(), |rule| choice.rules[rule].weight.factor());
                }
                _ => {}
            }
            traits
        });
        Self(traits.collect())
    }
}

impl Index<NodeId> for Traits {
    type Output = NodeTraits;

    #[inline(always)]
    fn index(&self, node: NodeId) -> &NodeTraits {
        &self.0[node.position()]
    }
}
