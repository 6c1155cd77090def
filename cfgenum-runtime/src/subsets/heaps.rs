//! `len` on a heap. A heap is a map from its items to their further copies, so no shape can bound its length.

use super::restrictions::LengthRestriction;
use crate::domain::Filter;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::outline::Outline;
use cfgenum_numbering::grammar::{CoreGrammar, Shape};
use std::sync::Arc;

/// The length of the collection at `place`, or of the one in the option there.
pub(super) fn length_at(grammar: &CoreGrammar, outline: &Outline, tokens: &[Token], place: usize) -> Option<usize> {
    let token_at = |place: usize| tokens[outline[place].tokens.start] as usize;
    match grammar[outline[place].node].shape {
        Shape::Map { is_multiset: true, .. } => {
            Some(outline.children(place).skip(1).step_by(2).map(|copies| 1 + token_at(copies)).sum())
        }
        Shape::List { .. } | Shape::Map { .. } => Some(token_at(place)),
        _ => length_at(grammar, outline, tokens, outline.children(place).next()?),
    }
}

pub(super) fn length_filter(LengthRestriction { field, len }: LengthRestriction) -> Filter {
    Arc::new(move |grammar, case| {
        let (tokens, outline) = (case.tokens(), Outline::new(grammar, grammar.root, case.tokens()));
        let is_owner = |place: &usize| {
            outline[*place].node == field.variant.node
                && tokens[outline[*place].tokens.start] == field.variant.rule as Token
        };
        let mut heaps =
            (0..outline.0.len()).filter(is_owner).filter_map(|owner| outline.children(owner).nth(field.place));
        heaps.all(|heap| length_at(grammar, &outline, tokens, heap).is_none_or(|length| len.allows(length)))
    })
}
