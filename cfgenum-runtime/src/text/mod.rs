//! Derivations as text that a person can read: `Expr::Call { name: "f", arguments: [Expr::Lit(-1)] }`.
//!
//! It names variants and fields, so it keeps its meaning when others are added, removed or reordered. Saved failures
//! hold it, so what it means must never change. docs/testing.md describes it.

mod leaf;
pub(crate) mod location;
mod read;
mod write;

pub(crate) use read::{Misfit, read_text};
pub(crate) use write::{write_pattern, write_text};

use cfgenum_numbering::grammar::{Choice, CoreGrammar, Leaf, NodeId, Origin, Shape, qualified};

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

/// A rule of a state of a `regex`.
struct Transition<'a> {
    characters: &'a Leaf,
    next: NodeId,
}

/// `None` for the rule that ends the string.
fn transition(grammar: &CoreGrammar, state: NodeId, rule: usize) -> Option<Transition<'_>> {
    let mut fields = grammar[state].shape.children(rule);
    let Shape::Leaf(characters) = &grammar[fields.next()?].shape else { return None };
    Some(Transition { characters, next: fields.next()? })
}
