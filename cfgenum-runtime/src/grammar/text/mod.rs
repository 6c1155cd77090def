//! Derivations as text that a person can read: `Expr::Call { name: "f", arguments: [Expr::Lit(-1)] }`.
//!
//! It names variants and fields, so it keeps its meaning when others are added, removed or reordered. Saved failures
//! hold it, so what it means must never change. docs/testing.md describes it.

mod leaf;
mod read;
mod write;

pub(crate) use read::read_text;
pub(crate) use write::write_text;

use crate::grammar::{Choice, CoreGrammar, NodeId, Origin, Shape, qualified};

/// The name that a rule goes by, which is empty for a tuple.
fn rule_name(choice: &Choice, rule: usize) -> String {
    match &choice.origin {
        Origin::Derived { ident, .. } => qualified(ident, &choice.rules[rule].name),
        _ => choice.rules[rule].name.to_string(),
    }
}

/// Whether a map to `value` is written as a set.
fn is_unit(grammar: &CoreGrammar, value: NodeId) -> bool {
    matches!(&grammar[value].shape, Shape::Choice(choice) if choice.origin == Origin::Tuple && choice.rules[0].fields.is_empty())
}
