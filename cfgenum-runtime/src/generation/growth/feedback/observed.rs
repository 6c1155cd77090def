//! The rarity of what `observe` was told, alone. With any weight on its own features, a value fills with what the judge
//! does not look at.

use super::super::corpus::Corpus;
use super::super::statistics::Statistics;
use super::{AcceptedEdit, Appraisal, Feedback, Start};

pub(super) struct Observed;

impl Feedback for Observed {
    fn start<'a>(&self, _: usize, statistics: &Statistics, _: &'a Corpus) -> Option<Start<'a>> {
        (statistics.observed() > 0).then_some(Start::OwnTurn)
    }

    fn appraise(&self, edit: &AcceptedEdit<'_>, statistics: &Statistics) -> Appraisal {
        Appraisal {
            gain: edit.gain + statistics.observed_score(edit.after) - statistics.observed_score(edit.before),
            discoveries: statistics.newly_observed(edit.after),
            // In dead code anything is accepted, so an edit there teaches nothing.
            is_a_model: edit.after.adds_to(edit.before),
        }
    }
}

#[test]
fn a_rare_observation_outweighs_a_common_one() {
    use super::super::observations::Observations;
    let [common, rare, new] = [1, 2, 3].map(|feature| Observations { observed: vec![feature], target: None });
    let (mut statistics, random) = (Statistics::blank(), &mut cfgenum_numbering::basics::random::Random::new(0, 0));
    for observations in [&common; 20].into_iter().chain([&rare]) {
        statistics.accept(Default::default(), observations, random);
    }
    let of = |before, after| super::appraised(&Observed, &statistics, [before, after]);
    assert!(of(&common, &rare).gain > 0 && of(&rare, &common).gain < 0);
    assert_eq!([of(&common, &rare).discoveries, of(&common, &new).discoveries], [0, 1]);
    assert!(!of(&rare, &rare).is_a_model);
}
