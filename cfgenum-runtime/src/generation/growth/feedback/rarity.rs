//! The rarity of the value's own features. Without a score, a walk fills with whatever is easiest to add.

use super::super::corpus::Corpus;
use super::super::statistics::{BIT, Score, Statistics};
use super::{AcceptedEdit, Appraisal, Feedback, Start, cost_of_excess};

pub(super) struct Rarity;

impl Feedback for Rarity {
    fn start<'a>(&self, _: usize, _: &Statistics, _: &'a Corpus) -> Option<Start<'a>> {
        Some(Start::OwnTurn)
    }

    /// An edit has to earn a bit, so that a walk does not drift for nothing.
    fn appraise(&self, edit: &AcceptedEdit<'_>, _: &Statistics) -> Appraisal {
        Appraisal { gain: edit.gain - BIT, discoveries: edit.unseen, is_a_model: true }
    }

    fn reads_features(&self) -> bool {
        true
    }

    /// Below the goal, a token earns a little.
    fn cost_of_size(&self, tokens: Score, goal: Score) -> Score {
        6 * cost_of_excess(tokens, goal) - tokens.min(goal) * BIT
    }

    fn most_tokens(&self, goal: usize) -> usize {
        2 * goal
    }
}

#[test]
fn a_value_costs_least_at_its_size_goal() {
    for goal in [8, 50, 400] {
        assert_eq!((1..2_000).min_by_key(|tokens| Rarity.cost_of_size(*tokens, goal)), Some(goal));
    }
}
