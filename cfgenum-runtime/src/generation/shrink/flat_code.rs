//! The removals that a list of instructions needs, where one item alone can seldom go.

use super::edits::Editor;
use super::{Attempt, Replacement};
use crate::grammar::Shape;
use crate::grammar::derivation::Token;
use std::ops::Range;

/// Pairs are quadratic, so a list has to be this short first.
const MOST_ITEMS_FOR_PAIRS: usize = 32;
const MOST_ITEMS: usize = 128;
const LONGEST_RUN: usize = 12;

impl Editor<'_> {
    /// Each run at any place, and then each item or two together with a later one or two.
    pub fn joint_removals(&self) -> Vec<Attempt> {
        let Shape::List { item, len } = self.shape(self.place) else { return Vec::new() };
        let (items, head) = (self.item_spans(), self.span(self.place).start);
        if !self.generator.grammar[*item].shape.is_derived() || items.len() > MOST_ITEMS {
            return Vec::new();
        }
        let mut attempts = Vec::new();
        let mut remove = |cuts: &[Range<usize>]| {
            let left = items.len() - cuts.iter().map(Range::len).sum::<usize>();
            let new_len = Replacement { tokens: head..head + 1, with: vec![left as Token] };
            let gone = |cut: &Range<usize>| Replacement {
                tokens: items[cut.start].start..items[cut.end - 1].end,
                with: Vec::new(),
            };
            attempts.extend(
                len.allows(left)
                    .then(|| Attempt::Replace([new_len].into_iter().chain(cuts.iter().map(gone)).collect())),
            );
        };
        let runs = |len: usize, from: usize| (from + len..=items.len()).map(move |end| end - len..end);
        for len in (2..=LONGEST_RUN).rev() {
            runs(len, 0).for_each(|run| remove(&[run]));
        }
        if items.len() <= MOST_ITEMS_FOR_PAIRS {
            for [first_len, second_len] in [[1, 1], [2, 1], [2, 2]] {
                for first in runs(first_len, 0) {
                    runs(second_len, first.end + 1).for_each(|second| remove(&[first.clone(), second]));
                }
            }
        }
        attempts
    }
}
