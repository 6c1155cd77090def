//! What growth needs to know of each node, worked out once for a grammar.

use crate::generation::ids::IdScale;
use crate::lexicon::{Lexicon, Role, Spelt};
use crate::tuning::Tuning;
use cfgenum_numbering::basics::random::Weighted;
use cfgenum_numbering::grammar::{CoreGrammar, LeafMeaning, LeafSizing, NodeId, Shape, nestings};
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
    /// Whether it is a number with so narrow a range that each value counts apart.
    pub has_few_values: bool,
    /// Whether two places that hold the same value are likely to mean the same thing.
    pub is_name: bool,
    /// Whether it only passes on its parts, as an option, a list or a newtype does.
    pub is_wrapper: bool,
    pub is_recursive: bool,
    /// Whether no recursive type holds it without being held by it, as terms hold types.
    pub is_main: bool,
    /// Whether it is a list of variants.
    pub is_code: bool,
    /// Present if it is an integer, which may be a position in a list.
    pub(in crate::generation) id_scale: Option<IdScale>,
    /// Its rules, by the user's weights.
    pub rules: Weighted,
}

pub(crate) struct Traits {
    nodes: Vec<NodeTraits>,
    pub has_collections: bool,
    pub has_few_variants: bool,
    /// About how many tokens make one thing that a user sees. In a grammar of text, a word may take a long chain of rules.
    pub coarseness: usize,
    /// Whether any node is a list of variants.
    pub has_code: bool,
    pub has_recursion: bool,
}

impl Traits {
    pub fn new(grammar: &CoreGrammar, variants: usize) -> Self {
        let nestings = nestings(grammar);
        let top =
            nestings.iter().filter(|nesting| nesting.is_recursive).map(|nesting| nesting.level).max().unwrap_or(0);
        let traits = grammar.ids().zip(&nestings).map(|(node, nesting)| {
            let shape = &grammar[node].shape;
            let mut traits = NodeTraits {
                kind: Kind::Collection,
                is_fixed: grammar[node].count.is_one(),
                is_tag: false,
                has_few_values: grammar[node].count.least_log2() <= 4,
                is_name: false,
                is_wrapper: !shape.is_derived(),
                is_recursive: nesting.is_recursive,
                is_main: nesting.level >= top,

                is_code: matches!(shape, Shape::List { item, .. } if grammar[*item].shape.is_derived()),
                id_scale: IdScale::of(shape),
                rules: Weighted::default(),
            };
            match shape {
                _ if grammar.is_text(node) || is_an_open_token(grammar, node) => {
                    (traits.kind, traits.is_name) = (Kind::Text, true)
                }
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
        let nodes: Vec<NodeTraits> = traits.collect();
        Self {
            has_few_variants: variants <= Tuning::FEW_VARIANTS,
            coarseness: if grammar.lexicon().is_some() { Tuning::TINY_CASE } else { 1 },

            has_recursion: nodes.iter().any(|own| own.is_recursive),
            has_code: nodes.iter().any(|own| own.is_code),
            has_collections: nodes.iter().any(|own| own.kind == Kind::Collection),
            nodes,
        }
    }
}

/// A name, a number or a string of a grammar that was read from text.
fn is_an_open_token(grammar: &CoreGrammar, node: NodeId) -> bool {
    let is_a_token = |lexicon: &Lexicon| lexicon.roles[grammar.original(node).position()] == Role::Token;
    grammar.lexicon().is_some_and(is_a_token) && grammar[node].count.is_infinite()
}

impl Index<NodeId> for Traits {
    type Output = NodeTraits;

    #[inline(always)]
    fn index(&self, node: NodeId) -> &NodeTraits {
        &self.nodes[node.position()]
    }
}
