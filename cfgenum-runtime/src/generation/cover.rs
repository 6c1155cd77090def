//! The covering set: a smallest value for each variant, and for each field with each variant that can fill it.

use super::contexts::{Contexts, Slot, child, enclose, slots};
use crate::grammar::derivation::Token;
use crate::grammar::{CoreGrammar, Shape};

/// In no order, and with repeats.
pub(super) fn cover(grammar: &CoreGrammar, contexts: &Contexts) -> Vec<Vec<Token>> {
    let mut found = Vec::new();
    // Each path runs from its innermost slot out to the root.
    let mut pending: Vec<Vec<Slot>> = vec![Vec::new()];
    for node in contexts.reachable().filter(|node| grammar[*node].shape.is_derived()) {
        pending.extend(slots(grammar, node).map(|slot| [slot].into_iter().chain(contexts.path_to(node)).collect()));
    }
    while let Some(path) = pending.pop() {
        let node = path.first().map_or(grammar.root, |slot| child(grammar, *slot));
        let choices = match &grammar[node].shape {
            Shape::Choice(choice) => choice.order.clone(),
            _ => vec![grammar.smallest()[node].choice],
        };
        let parts = choices.into_iter().map(|choice| grammar.smallest_derivation_from(node, choice));
        found.extend(parts.map(|part| enclose(grammar, path.iter().copied(), part)));
        if !grammar[node].shape.is_derived() && !grammar[node].shape.is_pattern() {
            pending.extend(slots(grammar, node).map(|slot| [&[slot][..], &path].concat()));
        }
    }
    found
}
