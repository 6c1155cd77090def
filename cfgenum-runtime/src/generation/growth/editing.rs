//! A member's walk: edits in a row, each kept if it is accepted and the score does not fall.

use super::corpus::{Member, Pace};
use super::draft::{Change, Draft};
use super::feedback::{Feedback, Judge, Judgement, Product};
use super::knowledge::{BIT, Knowledge, Lessons, Record, Score, Slot, Study};
use super::mutators::{Editor, MUTATORS};
use super::shelves::Filing;
use super::study::{MOST_STUDIED, Scratch, study, study_tallied, with_scratch};
use crate::generation::Generator;
use cfgenum_core::basics::random::Random;
use cfgenum_core::grammar::derivation::Token;

/// A walk makes this many calls of the judge, or fewer on a value of more than `USUAL_TOKENS`.
const CALLS: usize = 6;
const USUAL_TOKENS: usize = 512;
/// It may go on for this many times as long while it has nothing to hand out.
const OVERTIME: usize = 4;
/// Most edits are dropped by their score, before the judge sees them. This many may be tried for each call.
const TRIES_PER_CALL: usize = 8;
/// What a call counts as, where a try counts 1.
const WORK_PER_CALL: u32 = 4;
/// What an edit has gained by showing something that no accepted value had, in bits.
const DISCOVERY: u32 = 1_024;

/// A climb has no cost of size, so it stops growing here.
const MOST_TOKENS: usize = 4_096;

/// What the score is made of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// The features of the value itself.
    Rarity,
    /// Those that were observed, alone. With any weight on the value's own, it fills with what the judge does not look at.
    Observed,
    Target,
}

pub(super) enum Ending {
    Stuck,
    Rejected,
    /// A successor takes the place of the member that the walk started from.
    Accepted {
        value: Member,
        study: Study,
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
    filings: Vec<Filing>,
}

pub(super) struct Editing {
    pub start: Member,
    aim: Aim,
    pace: Pace,
    random: Random,
    lessons: Lessons,
    /// What the value teaches if it is accepted in the end.
    study: Option<Study>,
    /// The edit that a property is to judge.
    last_trial: Option<Trial>,
    /// What the judge said of the draft, if that has moved.
    feedback: Option<Feedback>,
}

impl Editing {
    pub fn new(start: Member, aim: Aim, pace: Pace, random: Random) -> Box<Self> {
        let (lessons, study, last_trial, feedback) = Default::default();
        Box::new(Self { start, aim, pace, random, lessons, study, last_trial, feedback })
    }

    /// Whether edits are scored before the judge sees them. To tally a value for the sake of one edit costs more than it spares.
    fn scores_ahead(&self) -> bool {
        self.aim == Aim::Rarity && self.pace == Pace::ManyEdits && self.start.tokens.len() <= MOST_STUDIED
    }

    /// Below the appetite a node earns a little, unless only observed features count. Above it, each costs more than the last.
    fn cost_of_size(&self, tokens: usize) -> Score {
        let (appetite, tokens) = (self.start.appetite as Score, tokens as Score);
        let excess = (tokens - appetite).max(0);
        let rising = excess * excess * BIT / (2 * appetite);
        match self.aim {
            Aim::Rarity => 6 * rising - tokens.min(appetite) * BIT,
            _ => 2 * rising + tokens * BIT / 4,
        }
    }

    /// A small loss is now and then taken, since a gain may need several steps.
    fn is_bearable(&mut self, gain: Score) -> bool {
        gain >= 0 || gain + BIT * Score::from(self.random.word().trailing_zeros()) >= 0
    }

    /// Whether an edit is worth a call.
    fn is_promising(&mut self, trial: &Trial, [old_len, new_len]: [usize; 2]) -> bool {
        match self.aim {
            _ if self.scores_ahead() => self.is_bearable(trial.gain - BIT),
            Aim::Rarity => new_len <= old_len.max(2 * self.start.appetite),
            _ => new_len <= old_len.max(MOST_TOKENS),
        }
    }

    /// Learns from an edit that was accepted, and says whether it is to be kept.
    fn accept(&mut self, knowledge: &Knowledge, trial: Trial, [old, new]: [&Feedback; 2]) -> bool {
        let (gain, is_kept) = match self.aim {
            Aim::Rarity => (trial.gain, self.scores_ahead() || self.is_bearable(trial.gain - BIT)),
            Aim::Observed => {
                let gain = trial.gain + knowledge.observed_score(new) - knowledge.observed_score(old);
                (gain, self.is_bearable(gain))
            }
            Aim::Target => (if new.target > old.target { 8 * BIT } else { 0 }, new.target >= old.target),
        };
        let discoveries = if self.aim == Aim::Rarity { trial.unseen.len() } else { knowledge.newly_observed(new) };
        self.lessons.records[trial.mutator].gain +=
            (gain / BIT).clamp(0, 16) as u32 + DISCOVERY * discoveries.min(2) as u32;
        // In dead code anything is accepted, so an edit that adds nothing to what is observed is no model for others.
        if self.aim == Aim::Observed && !new.adds_to(old) {
            self.reject(trial);
        } else {
            self.lessons.entries.extend(trial.entries.into_iter().map(|slot| (slot, Record { work: 1, gain: 1 })));
            self.lessons.filings.extend(trial.filings);
        }
        is_kept
    }

    fn reject(&mut self, trial: Trial) {
        self.lessons.entries.extend(trial.entries.into_iter().map(|slot| (slot, Record { work: 1, gain: 0 })));
        self.lessons.refused.extend(trial.unseen);
    }

    pub fn take(
        &mut self,
        generator: &Generator,
        knowledge: &Knowledge,
        judge: &mut Judge<'_>,
        is_wanted: &dyn Fn(&[Token]) -> bool,
    ) -> Option<Product> {
        with_scratch(|scratch| {
            let mut draft = Draft::new(generator, &self.start.tokens, self.scores_ahead().then(Change::default));
            if self.scores_ahead() {
                scratch.tally.begin(knowledge, &draft.finder().all());
            }
            self.edit_in_turn(&mut draft, scratch, knowledge, judge, is_wanted).then_some(())?;
            // Where a property judges, most values are discarded, so their study waits for that.
            if self.pace == Pace::ManyEdits && draft.body.tokens.len() <= MOST_STUDIED {
                if !self.scores_ahead() {
                    scratch.tally.begin(knowledge, &draft.finder().all());
                }
                self.study =
                    Some(study_tallied(generator, knowledge, &draft.body, &mut scratch.tally, &mut self.random));
            }
            Some(Product { value: draft.body.tokens, feedback: self.feedback.take() })
        })
    }

    /// Says whether the draft ends as a value to hand out.
    fn edit_in_turn(
        &mut self,
        draft: &mut Draft<'_>,
        Scratch { tally, sampler }: &mut Scratch,
        knowledge: &Knowledge,
        judge: &mut Judge<'_>,
        is_wanted: &dyn Fn(&[Token]) -> bool,
    ) -> bool {
        let calls = (CALLS * USUAL_TOKENS / draft.body.tokens.len()).clamp(2, CALLS);
        let (mut has_moved, mut calls_made) = (false, 0);
        for tries in 0..OVERTIME * calls * TRIES_PER_CALL {
            if has_moved && (calls_made >= calls || tries >= calls * TRIES_PER_CALL) {
                if is_wanted(&draft.body.tokens) {
                    return true;
                }
                has_moved = false;
            }
            if calls_made >= OVERTIME * calls {
                break;
            }
            let mutator = knowledge.mutators.draw(&mut self.random);
            let old_len = draft.body.tokens.len();
            self.lessons.records[mutator].work += 1;
            let mut editor = Editor::new(draft, knowledge, sampler, &mut self.random);
            let (true, filings, entries) = (editor.edit(MUTATORS[mutator].mutate), editor.filings, editor.entries)
            else {
                continue;
            };
            let lens = [old_len, draft.body.tokens.len()];
            let gain = self.cost_of_size(lens[0]) - self.cost_of_size(lens[1]);
            let mut trial = Trial { mutator, gain, unseen: Vec::new(), filings, entries };
            if let Some(change) = &draft.change {
                trial.gain -= tally.score();
                trial.unseen.extend(tally.apply(knowledge, change).filter(|slot| knowledge.seen(*slot) == 0));
                trial.gain += tally.score();
                self.lessons.records[mutator].work += (change.added.len() + change.removed.len()) as u32 / 32;
            }
            if self.is_promising(&trial, lens) && (self.pace == Pace::ManyEdits || is_wanted(&draft.body.tokens)) {
                calls_made += 1;
                self.lessons.records[mutator].work += WORK_PER_CALL;
                match judge(&draft.body.tokens) {
                    Judgement::Fault => {
                        self.feedback = None;
                        return true;
                    }
                    Judgement::Rejected => self.reject(trial),
                    Judgement::Accepted(new) if self.pace != Pace::ManyEdits => {
                        (self.feedback, self.last_trial) = (Some(new), Some(trial));
                        return true;
                    }
                    Judgement::Accepted(new) => {
                        let old = self.feedback.take().unwrap_or_else(|| self.start.feedback.clone());
                        let is_kept = self.accept(knowledge, trial, [&old, &new]);
                        self.feedback = Some(if is_kept { new } else { old });
                        if is_kept {
                            has_moved = true;
                            draft.keep();
                            continue;
                        }
                    }
                }
            }
            draft.change.iter().for_each(|change| tally.take_back(knowledge, change));
            draft.take_back();
        }
        has_moved && is_wanted(&draft.body.tokens)
    }

    /// `feedback` is what the value gave in the end, if it was accepted.
    pub fn finish(
        mut self,
        generator: &Generator,
        knowledge: &Knowledge,
        value: Option<Vec<Token>>,
        feedback: Option<&Feedback>,
    ) -> (Lessons, Ending) {
        let is_own_turn = self.aim != Aim::Target;
        let Some(tokens) = value else {
            return (self.lessons, if is_own_turn { Ending::Stuck } else { Ending::Rejected });
        };
        self.last_trial.iter().for_each(|trial| self.lessons.records[trial.mutator].work += WORK_PER_CALL);
        let Some(feedback) = feedback else {
            self.last_trial.take().into_iter().for_each(|trial| self.reject(trial));
            return (self.lessons, Ending::Rejected);
        };
        let mut is_successor = is_own_turn;
        if let Some(mut trial) = self.last_trial.take() {
            let Study { profile, .. } = self.study.insert(study(generator, knowledge, &tokens, &mut self.random));
            if self.aim == Aim::Rarity {
                trial.gain += knowledge.score_of(profile) - knowledge.score_of(&self.start.profile);
                trial.unseen.extend(profile.features.iter().filter(|slot| knowledge.seen(**slot) == 0));
            }
            let old = std::mem::take(&mut self.start.feedback);
            is_successor &= self.accept(knowledge, trial, [&old, feedback]);
        }
        let study = self.study.unwrap_or_default();
        let value = Member {
            tokens: tokens.into(),
            feedback: feedback.clone(),
            profile: study.profile.clone(),
            appetite: self.start.appetite,
        };
        (self.lessons, Ending::Accepted { value, study, is_successor })
    }
}
