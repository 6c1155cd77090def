//! What makes one derivation simpler than another.

use cfgenum_numbering::grammar::derivation::choice_of;
use cfgenum_numbering::grammar::derivation::{Token, leaf_index, leaf_size};
use cfgenum_numbering::grammar::outline::Preorder;
use cfgenum_numbering::grammar::{CoreGrammar, LeafSizing, NodeId, Shape};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Weight {
    /// AST nodes and items come first, since they are what a reader has to take in.
    structure: usize,
    data_bits: usize,
    tokens: usize,
}

impl Weight {
    /// `tokens` are exactly one derivation of `root`.
    pub fn of(grammar: &CoreGrammar, root: NodeId, tokens: &[Token]) -> Self {
        let mut weight = Self { structure: 0, data_bits: 0, tokens: tokens.len() };
        for step in Preorder::default().walk(grammar, root, tokens) {
            let choice = choice_of(tokens[step.start]);
            match &grammar[step.node].shape {
                Shape::Leaf(leaf) if leaf.sizing == LeafSizing::Free || choice == 0 => {}
                Shape::Leaf(_) => weight.data_bits += leaf_size(&leaf_index(&tokens[step.start..])),
                Shape::Choice(rules) => weight.structure += grammar.rule_size(rules, choice),
                Shape::List { item, .. } => weight.structure += choice * grammar.item_surcharge(*item),
                Shape::Map { .. } => weight.structure += choice,
            }
        }
        weight
    }
}
