//! The feedbacks. Each answers one question: what was new in this case? One of them scores each walk.
//!
//! To add one, implement [`Feedback`] in a file here, and give it a line in [`FEEDBACKS`].

mod observed;
mod rarity;
mod target;

use super::corpus::{Corpus, Member};
use super::observations::Observations;
use super::statistics::{BIT, Score, Statistics};
use crate::tuning::Tuning;

/// The first that takes a walk scores it. The last takes any, and cannot be switched off.
pub(crate) const FEEDBACKS: &[FeedbackEntry] = &[
    FeedbackEntry { name: "target", feedback: &target::Target },
    FeedbackEntry { name: "observed", feedback: &observed::Observed },
    FeedbackEntry { name: "rarity", feedback: &rarity::Rarity },
];

pub(crate) struct FeedbackEntry {
    pub name: &'static str,
    pub(super) feedback: &'static dyn Feedback,
}

/// Where a walk starts.
pub(super) enum Start<'a> {
    /// From the member whose turn it is, which the walk's value may then replace.
    OwnTurn,
    From(&'a Member),
}

/// An edit that the judge has accepted.
pub(super) struct AcceptedEdit<'a> {
    /// What its size has gained, and its grammar's features if the feedback reads those.
    pub gain: Score,
    /// How many of those features no accepted value has.
    pub unseen: usize,
    pub before: &'a Observations,
    pub after: &'a Observations,
}

pub(super) struct Appraisal {
    /// The walk goes on from the edit unless this is below 0, and now and then even so.
    pub gain: Score,
    /// How much it shows that no accepted value has.
    pub discoveries: usize,
    /// Whether later edits are to imitate it.
    pub is_a_model: bool,
}

pub(super) trait Feedback: Sync {
    /// `None` leaves the walk at this place of the round to the next feedback.
    fn start<'a>(&self, place: usize, statistics: &Statistics, corpus: &'a Corpus) -> Option<Start<'a>>;

    fn appraise(&self, edit: &AcceptedEdit<'_>, statistics: &Statistics) -> Appraisal;

    /// Whether it goes by the grammar's features. Those are known before the judge is called.
    fn reads_features(&self) -> bool {
        false
    }

    /// Each token costs a little, and past the goal each costs more than the last.
    fn cost_of_size(&self, tokens: Score, goal: Score) -> Score {
        2 * cost_of_excess(tokens, goal) + tokens * BIT / 4
    }

    /// No edit makes a value grow past this, unless it is scored ahead.
    fn most_tokens(&self, _goal: usize) -> usize {
        Tuning::HUGE_CASE / 2
    }
}

fn cost_of_excess(tokens: Score, goal: Score) -> Score {
    (tokens - goal).max(0).pow(2) * BIT / (2 * goal)
}

#[cfg(test)]
fn appraised(feedback: &dyn Feedback, statistics: &Statistics, [before, after]: [&Observations; 2]) -> Appraisal {
    feedback.appraise(&AcceptedEdit { gain: 0, unseen: 0, before, after }, statistics)
}
