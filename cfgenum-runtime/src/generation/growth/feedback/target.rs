//! The number that `target` was told. Every other walk climbs from the value with the highest.

use super::super::corpus::Corpus;
use super::super::statistics::{BIT, Score, Statistics};
use super::{AcceptedEdit, Appraisal, Feedback, Start};

pub(super) struct Target;

impl Feedback for Target {
    fn start<'a>(&self, place: usize, _: &Statistics, corpus: &'a Corpus) -> Option<Start<'a>> {
        corpus.best().filter(|_| place % 2 == 1).map(Start::From)
    }

    /// It drifts across level ground, and never steps down.
    fn appraise(&self, AcceptedEdit { before, after, .. }: &AcceptedEdit<'_>, statistics: &Statistics) -> Appraisal {
        let gain = match () {
            () if after.target > before.target => 8 * BIT,
            () if after.target == before.target => 0,
            () => Score::MIN / 2,
        };
        Appraisal { gain, discoveries: statistics.newly_observed(after), is_a_model: true }
    }
}

#[test]
fn only_a_higher_number_gains() {
    let at = |target| super::super::observations::Observations { observed: Vec::new(), target };
    let gain = |target| super::appraised(&Target, &Statistics::blank(), [&at(Some(1.0)), &at(target)]).gain.signum();
    assert_eq!([None, Some(0.5), Some(1.0), Some(2.0)].map(gain), [-1, -1, 0, 1]);
}
