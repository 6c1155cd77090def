//! Variants, and sets of them.

use crate::grammar::derivation::Token;
use crate::grammar::outline::Preorder;
use crate::grammar::{CoreGrammar, NodeId, Shape, qualified};

/// A rule of a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variant {
    pub node: NodeId,
    pub rule: usize,
}

impl Variant {
    /// `Type::Variant`, or `Type` for a struct.
    pub fn name(self, grammar: &CoreGrammar) -> String {
        let Shape::Choice(choice) = &grammar[self.node].shape else { unreachable!("only a choice has rules") };
        qualified(&grammar.name_of(self.node), &choice.rules[self.rule].name)
    }
}

/// A field of a variant.
#[derive(Clone, Copy)]
pub struct FieldId {
    pub variant: Variant,
    pub place: usize,
}

/// Some variants of derived types.
#[derive(Clone)]
pub struct VariantSet {
    /// By node and rule. A node with no variant in the set may have no entries.
    members: Vec<Vec<bool>>,
    len: usize,
    preorder: Preorder,
}

impl VariantSet {
    /// All the variants of the derived types among `nodes`.
    pub fn of_nodes(grammar: &CoreGrammar, nodes: impl Iterator<Item = NodeId>) -> Self {
        let mut set = Self { members: vec![Vec::new(); grammar.nodes.len()], len: 0, preorder: Preorder::default() };
        for node in nodes {
            if let shape @ Shape::Choice(choice) = &grammar[node].shape
                && shape.is_derived()
                && !choice.wraps_argument()
            {
                let members = &mut set.members[node.position()];
                members.resize(choice.rules.len(), false);
                choice.order.iter().for_each(|&rule| members[rule] = true);
                set.len += choice.order.len();
            }
        }
        set
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn contains(&self, variant: Variant) -> bool {
        self.members[variant.node.position()].get(variant.rule) == Some(&true)
    }

    pub fn iter(&self) -> impl Iterator<Item = Variant> {
        let all = self.members.iter().enumerate();
        let all =
            all.flat_map(|(node, rules)| (0..rules.len()).map(move |rule| Variant { node: NodeId::new(node), rule }));
        all.filter(|variant| self.contains(*variant))
    }

    /// Removes those that a derivation holds, and says whether there were any.
    pub fn strike_out(&mut self, grammar: &CoreGrammar, tokens: &[Token]) -> bool {
        let before = self.len;
        if before > 0 {
            for step in self.preorder.walk(grammar, grammar.root, tokens) {
                if let Some(member) = self.members[step.node.position()].get_mut(tokens[step.start] as usize) {
                    self.len -= usize::from(std::mem::take(member));
                }
            }
        }
        self.len < before
    }
}
