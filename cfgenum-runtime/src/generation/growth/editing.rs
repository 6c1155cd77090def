//! A member's walk: edits in a row, each kept if it is accepted and the score does not fall.

use super::analysis::{Scratch, analyse, analyse_tallied, with_scratch};
use super::corpus::{Member, Pace};
use super::draft::{Change, Draft};
use super::feedback::{AcceptedEdit, Appraisal, Feedback};
use super::fragments::Contribution;
use super::mutators::{Editor, MUTATORS};
use super::observations::{Judge, Judgement, Observations, Product};
use super::origin::Origin;
use super::statistics::{Analysis, BIT, Experience, Score, Slot, Statistics};
use crate::generation::Generator;
use crate::generation::scheduler::Record;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::Token;

pub(super) enum Ending {
    Stuck,
    Rejected,
    /// A successor takes the place of the member that the walk started from.
    Accepted {
        value: Member,
        analysis: Analysis,
        is_successor: bool,
    },
}

/// An edit that waits for a verdict.
struct Trial {
    /// A place in `MUTATORS`.
    mutator: usize,
    /// What is known of it so far: the change in the cost of size, and in the score if that is worked out ahead.
    gain: Score,
    /// The features that it adds, and that no accepted value has.
    unseen: Vec<Slot>,
    entries: Vec<Slot>,
    contributions: Vec<Contribution>,
}

pub(super) struct Editing {
    pub start: Member,
    feedback: &'static dyn Feedback,
    pub origin: Origin,
    pace: Pace,
    random: Random,
    experience: Experience,
    /// What the value teaches if it is accepted in the end.
    analysis: Option<Analysis>,
    /// The edit that a property is to judge.
    last_trial: Option<Trial>,
    /// What the judge said of the draft, if that has moved.
    observations: Option<Observations>,
}

impl Editing {
    pub fn new(
        start: Member,
        origin: Origin,
        feedback: &'static dyn Feedback,
        pace: Pace,
        random: Random,
    ) -> Box<Self> {
        let (experience, analysis, last_trial, observations) = Default::default();
        Box::new(Self { start, feedback, origin, pace, random, experience, analysis, last_trial, observations })
    }

    /// Whether edits are scored before the judge sees them. To tally a value for the sake of one edit costs more than it spares.
    fn scores_ahead(&self) -> bool {
        self.feedback.reads_features() && self.pace == Pace::ManyEdits && self.start.tokens.len() <= Tuning::HUGE_CASE
    }

    fn cost_of_size(&self, tokens: usize) -> Score {
        self.feedback.cost_of_size(tokens as Score, self.start.size_goal as Score)
    }

    /// A small loss is now and then taken, since a gain may need several steps.
    fn anneals(&mut self, gain: Score) -> bool {
        gain >= 0 || gain + BIT * Score::from(self.random.word().trailing_zeros()) >= 0
    }

    /// Whether an edit is worth a call.
    fn is_promising(&mut self, trial: &Trial, [old_len, new_len]: [usize; 2]) -> bool {
        match self.scores_ahead() {
            true => self.anneals(trial.gain - BIT),
            false => new_len <= old_len.max(self.feedback.most_tokens(self.start.size_goal)),
        }
    }

    /// Learns from an edit that was accepted, and says whether it is to be kept.
    fn accept(&mut self, statistics: &Statistics, trial: Trial, [old, new]: [&Observations; 2]) -> bool {
        let edit = AcceptedEdit { gain: trial.gain, unseen: trial.unseen.len(), before: old, after: new };
        let Appraisal { gain, discoveries, is_a_model } = self.feedback.appraise(&edit, statistics);
        let is_kept = self.scores_ahead() || self.anneals(gain);
        self.experience.records[trial.mutator].gain +=
            (gain / BIT).clamp(0, 16) as u32 + Tuning::DISCOVERY * discoveries.min(2) as u32;
        if !is_a_model {
            self.reject(trial);
        } else {
            self.experience.entries.extend(trial.entries.into_iter().map(|slot| (slot, Record { work: 1, gain: 1 })));
            self.experience.contributions.extend(trial.contributions);
        }
        is_kept
    }

    fn reject(&mut self, trial: Trial) {
        self.experience.entries.extend(trial.entries.into_iter().map(|slot| (slot, Record { work: 1, gain: 0 })));
        self.experience.refused.extend(trial.unseen);
    }

    pub fn take(
        &mut self,
        generator: &Generator,
        statistics: &Statistics,
        judge: &mut Judge<'_>,
        is_wanted: &dyn Fn(&[Token]) -> bool,
    ) -> Option<Product> {
        with_scratch(|scratch| {
            let mut draft = Draft::new(generator, &self.start.tokens, self.scores_ahead().then(Change::default));
            if self.scores_ahead() {
                scratch.tally.begin(statistics, &draft.finder().all());
            }
            self.edit_in_turn(&mut draft, scratch, statistics, judge, is_wanted).then_some(())?;
            // Where a property judges, most values are discarded, so their analysis waits for that.
            if self.pace == Pace::ManyEdits && draft.body.tokens.len() <= Tuning::HUGE_CASE {
                if !self.scores_ahead() {
                    scratch.tally.begin(statistics, &draft.finder().all());
                }
                self.analysis =
                    Some(analyse_tallied(generator, statistics, &draft.body, &mut scratch.tally, &mut self.random));
            }
            // A round holds all its values at once.
            draft.body.tokens.shrink_to_fit();
            Some(Product { value: draft.body.tokens, observations: self.observations.take() })
        })
    }

    /// Says whether the draft ends as a value to hand out.
    fn edit_in_turn(
        &mut self,
        draft: &mut Draft<'_>,
        Scratch { tally, sampler }: &mut Scratch,
        statistics: &Statistics,
        judge: &mut Judge<'_>,
        is_wanted: &dyn Fn(&[Token]) -> bool,
    ) -> bool {
        let calls =
            (Tuning::CALLS_PER_WALK * Tuning::LARGE_CASE / draft.body.tokens.len()).clamp(2, Tuning::CALLS_PER_WALK);
        let (mut has_moved, mut calls_made) = (false, 0);
        let worth_of_chains = |draft: &Draft<'_>| {
            Tuning::LINK * BIT * statistics.references.depth_of(draft.generator, &draft.body) as Score
        };
        let mut old_chains = worth_of_chains(draft);
        // Where few tries find a new neighbour, most of them have been run.
        let is_small = self.pace == Pace::OneEdit && self.origin != Origin::OwnTurn;
        let mutators =
            if self.origin == Origin::Exemplar { &statistics.mutators_for_exemplars } else { &statistics.mutators };
        for tries in
            0..if is_small { Tuning::TRIES } else { Tuning::WORK_PER_CALL as usize * calls * Tuning::MANY_RIVALS }
        {
            if has_moved && (calls_made >= calls || tries >= calls * Tuning::MANY_RIVALS) {
                if is_wanted(&draft.body.tokens) {
                    return true;
                }
                has_moved = false;
            }
            if calls_made >= Tuning::WORK_PER_CALL as usize * calls {
                break;
            }
            let mutator = mutators.draw(&mut self.random);
            let old_len = draft.body.tokens.len();
            self.experience.records[mutator].work += 1;
            let mut editor = Editor::new(draft, statistics, sampler, &mut self.random);
            let (true, contributions, entries) =
                (editor.edit(MUTATORS[mutator].mutate), editor.contributions, editor.entries)
            else {
                continue;
            };
            let lens = [old_len, draft.body.tokens.len()];
            let chains = worth_of_chains(draft);
            let gain = self.cost_of_size(lens[0]) - self.cost_of_size(lens[1]) + chains - old_chains;
            let mut trial = Trial { mutator, gain, unseen: Vec::new(), contributions, entries };
            if let Some(change) = &draft.change {
                trial.gain -= tally.score();
                trial.unseen.extend(tally.apply(statistics, change).filter(|slot| statistics.seen(*slot) == 0));
                trial.gain += tally.score();
                self.experience.records[mutator].work += (change.added.len() + change.removed.len()) as u32 / 32;
            }
            if self.is_promising(&trial, lens) && (self.pace == Pace::ManyEdits || is_wanted(&draft.body.tokens)) {
                calls_made += 1;
                self.experience.records[mutator].work += Tuning::WORK_PER_CALL;
                match judge(&draft.body.tokens) {
                    Judgement::Fault => {
                        self.observations = None;
                        return true;
                    }
                    Judgement::Rejected => self.reject(trial),
                    Judgement::Accepted(new) if self.pace != Pace::ManyEdits => {
                        (self.observations, self.last_trial) = (Some(new), Some(trial));
                        return true;
                    }
                    Judgement::Accepted(new) => {
                        let old = self.observations.take().unwrap_or_else(|| self.start.observations.clone());
                        let is_kept = self.accept(statistics, trial, [&old, &new]);
                        self.observations = Some(if is_kept { new } else { old });
                        if is_kept {
                            (has_moved, old_chains) = (true, chains);
                            draft.keep();
                            continue;
                        }
                    }
                }
            }
            draft.change.iter().for_each(|change| tally.take_back(statistics, change));
            draft.take_back();
        }
        has_moved && is_wanted(&draft.body.tokens)
    }

    /// `observations` is what the value gave in the end, if it was accepted.
    pub fn finish(
        mut self,
        generator: &Generator,
        statistics: &Statistics,
        value: Option<Vec<Token>>,
        observations: Option<&Observations>,
    ) -> (Experience, Ending) {
        let is_own_turn = self.origin == Origin::OwnTurn;
        let Some(tokens) = value else {
            return (self.experience, if is_own_turn { Ending::Stuck } else { Ending::Rejected });
        };
        self.last_trial.iter().for_each(|trial| self.experience.records[trial.mutator].work += Tuning::WORK_PER_CALL);
        let Some(observations) = observations else {
            self.last_trial.take().into_iter().for_each(|trial| self.reject(trial));
            return (self.experience, Ending::Rejected);
        };
        let mut is_successor = is_own_turn;
        if let Some(mut trial) = self.last_trial.take() {
            let Analysis { profile, .. } =
                self.analysis.insert(analyse(generator, statistics, &tokens, &mut self.random));
            if self.feedback.reads_features() {
                trial.gain += statistics.score_of(profile) - statistics.score_of(&self.start.profile);
                trial.unseen.extend(profile.features.iter().filter(|slot| statistics.seen(**slot) == 0));
            }
            let old = std::mem::take(&mut self.start.observations);
            is_successor &= self.accept(statistics, trial, [&old, observations]);
        }
        let analysis = self.analysis.unwrap_or_default();
        let value = Member {
            tokens: tokens.into(),
            observations: observations.clone(),
            profile: analysis.profile.clone(),
            size_goal: self.start.size_goal,
        };
        (self.experience, Ending::Accepted { value, analysis, is_successor })
    }
}
