//! The removals that a list of instructions needs, where one item alone can seldom go.

use super::Attempt;
use super::edits::{Editor, without};
use crate::grammar::Shape;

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
        let (mut cuts, spare) = (Vec::new(), items.len() - len.min);
        let runs = |len: usize, from: usize| (from + len..=items.len()).map(move |end| end - len..end);
        for len in (2..=LONGEST_RUN.min(spare)).rev() {
            cuts.extend(runs(len, 0).map(|run| without(head, &items, [run])));
        }
        for [first_len, second_len] in [[1, 1], [2, 1], [2, 2]] {
            if items.len() <= MOST_ITEMS_FOR_PAIRS && first_len + second_len <= spare {
                for first in runs(first_len, 0) {
                    cuts.extend(
                        runs(second_len, first.end + 1).map(|second| without(head, &items, [first.clone(), second])),
                    );
                }
            }
        }
        cuts.into_iter().map(Attempt::Replace).collect()
    }
}
