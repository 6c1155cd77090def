//! One member's turn: edits in a row, each kept if it is accepted and the score does not fall.

use super::body::Body;
use super::brackets::Brackets;
use super::draft::{Change, Draft};
use super::edits::{EditKind, Editor, KINDS};
use super::features::{Finder, child_feature};
use super::feedback::Feedback;
use super::knowledge::{BIT, Knowledge, Lessons, Record, Score, Slot};
use super::population::Member;
use super::shelves::{Filing, Form, LONGEST_SHELVED, ShelfId, Shelved, Topic};
use super::tally::Tally;
use super::traits::Kind;
use crate::basics::random::{Random, Weighted};
use crate::generation::Generator;
use crate::generation::sample::Sampler;

use crate::grammar::derivation::Token;
use std::cell::Cell;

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

/// One member in this many takes notice of blocks, since they take room and work from what stands side by side.
const NESTING_MEMBERS: usize = 4;
/// A climb has no cost of size, so it stops growing here.
const MOST_TOKENS: usize = 4_096;

pub(crate) enum Judgement {
    Accepted(Feedback),
    Rejected,
    /// The judge itself has failed. The walk ends with this value, so that the fault is reported.
    Fault,
}

pub(crate) type Judge<'a> = dyn FnMut(&[Token]) -> Judgement + 'a;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pace {
    /// The judge has the last word.
    ManyEdits,
    /// A property has it, since it discards or observes. So each edit that the judge accepts is handed out.
    OneEdit,
    /// Nothing judges, so values stay within a few edits of the examples.
    Unjudged,
}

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
        is_successor: bool,
    },
}

/// An edit that waits for a verdict.
struct Trial {
    kind: EditKind,
    gain: Score,
    /// The features that it adds, and that no accepted value has.
    unseen: Vec<Slot>,
    entries: Vec<Slot>,
    filings: Vec<Filing>,
}

pub(crate) struct Walk {
    /// Among the walks of its round.
    pub place: usize,
    start: Member,
    aim: Aim,
    pace: Pace,
    random: Random,
    lessons: Lessons,
    /// What the value would teach if it is accepted in the end.
    parts: Vec<Filing>,
    last_trial: Option<Trial>,
    pub value: Option<Vec<Token>>,
    /// What the judge said as it accepted that value. `None` if it failed on it.
    pub feedback: Option<Feedback>,
    pub calls: usize,
}

/// Buffers that are too large to make for each walk.
#[derive(Default)]
struct Scratch {
    tally: Tally,
    sampler: Sampler,
}

thread_local! {
    static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

/// A judge may itself grow values, and then gets buffers of its own.
fn with_scratch<R>(work: impl FnOnce(&mut Scratch) -> R) -> R {
    let mut scratch = SCRATCH.take().unwrap_or_default();
    let result = work(&mut scratch);
    SCRATCH.set(Some(scratch));
    result
}

fn count_features(finder: Finder<'_>, knowledge: &Knowledge, body: &Body, tally: &mut Tally) {
    let mut features = Vec::with_capacity(4 * body.tokens.len());
    finder.within(None, body.span(0), &mut features);
    tally.begin(knowledge, &features);
}

/// The parts that are worth shelving: the rarer one is in its place, the more likely.
fn rare_parts(generator: &Generator, knowledge: &Knowledge, body: &Body, random: &mut Random) -> Vec<Filing> {
    let (finder, mut filings) = (Finder::new(generator, &knowledge.brackets, body), Vec::new());
    finder.each_subtree(None, body.span(0), |place, holder| {
        let (node, seen) = (body.node(place), knowledge.seen_of(child_feature(holder, finder.label(place))));
        if body.len_at(place) <= LONGEST_SHELVED
            && !generator.traits()[node].is_fixed
            && random.one_in(1 + seen.min(1 << 20) as usize / 8)
        {
            let rule =
                (generator.traits()[node].kind == Kind::Choice).then(|| Topic::Rule(body.tokens[place] as usize));
            let entry =
                || Shelved { tokens: body.tokens_at(place).into(), form: Form::Part, labels: [finder.label(place); 2] };
            filings.extend(
                [Topic::Holder(holder.near), rule.unwrap_or(Topic::Rule(0))]
                    .map(|topic| Filing { shelf: ShelfId::new(node, topic), entry: entry() }),
            );
        }
    });
    filings
}

/// What an accepted value teaches.
pub(super) fn study(generator: &Generator, knowledge: &Knowledge, tokens: &[Token], random: &mut Random) -> Lessons {
    let body = Body::new(generator, tokens);
    let finder = Finder::new(generator, &knowledge.brackets, &body);
    let features = with_scratch(|Scratch { tally, .. }| {
        count_features(finder, knowledge, &body, tally);
        tally.features(knowledge)
    });
    Lessons {
        features,
        sightings: knowledge.brackets.sightings(finder, &body),
        filings: rare_parts(generator, knowledge, &body, random),
        ..Lessons::default()
    }
}

impl Walk {
    pub(super) fn new(place: usize, start: Member, aim: Aim, pace: Pace, random: Random) -> Self {
        let (lessons, parts) = Default::default();
        Self {
            place,
            start,
            aim,
            pace,
            random,
            lessons,
            parts,
            last_trial: None,
            value: None,
            feedback: None,
            calls: 0,
        }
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

    /// What an accepted edit has gained, if it is to be kept.
    fn gain_of(
        &mut self,
        knowledge: &Knowledge,
        trial: &Trial,
        [old, new]: [&Feedback; 2],
        [old_len, new_len]: [usize; 2],
    ) -> Option<Score> {
        match self.aim {
            Aim::Rarity => Some(trial.gain),
            Aim::Target => (new.target >= old.target).then_some(if new.target > old.target { 8 * BIT } else { 0 }),
            Aim::Observed => {
                let cost = self.cost_of_size(new_len) - self.cost_of_size(old_len);
                Some(knowledge.observed_score(new) - knowledge.observed_score(old) - cost)
                    .filter(|gain| self.is_bearable(*gain))
            }
        }
    }

    /// Whether an edit is worth a call.
    fn is_promising(&mut self, gain: Score, [old_len, new_len]: [usize; 2]) -> bool {
        match self.aim {
            Aim::Rarity => self.is_bearable(gain - BIT),
            _ => new_len <= old_len.max(MOST_TOKENS),
        }
    }

    /// `discoveries` is `None` if the edit was rejected.
    fn learn(
        &mut self,
        Trial { kind, unseen, filings, entries, .. }: Trial,
        discoveries: Option<usize>,
        gain: Option<Score>,
    ) {
        self.lessons
            .entries
            .extend(entries.into_iter().map(|slot| (slot, Record { work: 1, gain: discoveries.is_some().into() })));

        match discoveries {
            Some(discoveries) => {
                let gain = (gain.unwrap_or(0) / BIT).clamp(0, 16) as u32 + DISCOVERY * discoveries.min(2) as u32;
                self.lessons.record(kind).gain += gain;

                self.lessons.filings.extend(filings);
            }
            None => self.lessons.refused.extend(unseen),
        }
    }

    fn discoveries(&self, knowledge: &Knowledge, trial: &Trial, feedback: &Feedback) -> usize {
        if self.aim == Aim::Rarity { trial.unseen.len() } else { knowledge.newly_observed(feedback) }
    }

    pub(super) fn take(
        &mut self,
        generator: &Generator,
        knowledge: &Knowledge,
        judge: &mut Judge<'_>,
        is_wanted: &dyn Fn(&[Token]) -> bool,
    ) {
        with_scratch(|scratch| {
            let none = Brackets::default();
            let brackets = if self.place.is_multiple_of(NESTING_MEMBERS) { &knowledge.brackets } else { &none };
            let mut draft = Draft::new(generator, brackets, &self.start.tokens, Some(Change::default()));

            count_features(draft.finder(), knowledge, &draft.body, &mut scratch.tally);
            if self.edit_in_turn(&mut draft, scratch, knowledge, judge, is_wanted) {
                self.lessons.features = scratch.tally.features(knowledge);
                self.lessons.sightings = knowledge.brackets.sightings(draft.finder(), &draft.body);
                // A property may yet discard it, so its parts wait for that.
                if self.pace == Pace::ManyEdits {
                    self.parts = rare_parts(generator, knowledge, &draft.body, &mut self.random);
                }
                self.value = Some(draft.body.tokens);
            } else {
                self.feedback = None;
            }
        });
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
        let kinds = Weighted::new(0..KINDS.len(), knowledge.edit_weights());
        let calls = (CALLS * USUAL_TOKENS / draft.body.tokens.len()).clamp(2, CALLS);
        let mut has_moved = false;
        for tries in 0..OVERTIME * calls * TRIES_PER_CALL {
            if has_moved && (self.calls >= calls || tries >= calls * TRIES_PER_CALL) {
                if is_wanted(&draft.body.tokens) {
                    return true;
                }
                has_moved = false;
            }
            if self.calls >= OVERTIME * calls {
                break;
            }
            let (kind, old_len, old_score) =
                (KINDS[kinds.draw(&mut self.random)], draft.body.tokens.len(), tally.score());
            self.lessons.record(kind).work += 1;
            let mut editor = Editor::new(draft, knowledge, sampler, &mut self.random);
            let (true, filings, entries) = (editor.edit(kind), editor.filings, editor.entries) else {
                continue;
            };
            let change = draft.change.as_ref().expect("a walk scores its edits");
            let unseen = tally.apply(knowledge, change).filter(|slot| knowledge.seen(*slot) == 0).collect();
            let lens = [old_len, draft.body.tokens.len()];
            let gain = tally.score() - old_score - self.cost_of_size(lens[1]) + self.cost_of_size(old_len);
            let trial = Trial { kind, gain, unseen, filings, entries };
            let mut is_kept = false;

            self.lessons.record(kind).work += (change.added.len() + change.removed.len()) as u32 / 32;
            if self.is_promising(gain, lens) && (self.pace == Pace::ManyEdits || is_wanted(&draft.body.tokens)) {
                self.calls += 1;
                self.lessons.record(kind).work += WORK_PER_CALL;
                match judge(&draft.body.tokens) {
                    Judgement::Fault => {
                        self.feedback = None;
                        return true;
                    }
                    Judgement::Rejected => self.learn(trial, None, None),
                    Judgement::Accepted(new) if self.pace != Pace::ManyEdits => {
                        (self.feedback, self.last_trial) = (Some(new), Some(trial));
                        return true;
                    }
                    Judgement::Accepted(new) => {
                        let old = self.feedback.take().unwrap_or_else(|| self.start.feedback.clone());
                        let gain = self.gain_of(knowledge, &trial, [&old, &new], lens);
                        is_kept = gain.is_some();
                        let discoveries = self.discoveries(knowledge, &trial, &new);
                        self.learn(trial, Some(discoveries), gain);
                        self.feedback = Some(if is_kept { new } else { old });
                        has_moved |= is_kept;
                    }
                }
            }
            if is_kept {
                draft.keep();
            } else {
                tally.take_back(knowledge, change);
                draft.take_back();
            }
        }
        has_moved && is_wanted(&draft.body.tokens)
    }

    pub(super) fn finish(
        mut self,
        generator: &Generator,
        knowledge: &Knowledge,
        feedback: Option<&Feedback>,
    ) -> (Lessons, Ending) {
        let Some(tokens) = self.value.take() else {
            return (self.lessons, if self.aim == Aim::Target { Ending::Rejected } else { Ending::Stuck });
        };
        let mut is_successor = self.aim != Aim::Target;
        if let Some(trial) = self.last_trial.take() {
            let (old, lens) = (std::mem::take(&mut self.start.feedback), [self.start.tokens.len(), tokens.len()]);
            let gain = feedback.and_then(|new| self.gain_of(knowledge, &trial, [&old, new], lens));
            self.lessons.record(trial.kind).work += WORK_PER_CALL;
            let discoveries = feedback.map(|new| self.discoveries(knowledge, &trial, new));
            self.learn(trial, discoveries, gain);
            is_successor &= gain.is_some();
        }
        let Some(feedback) = feedback else { return (self.lessons, Ending::Rejected) };
        if self.pace != Pace::ManyEdits {
            self.parts = rare_parts(generator, knowledge, &Body::new(generator, &tokens), &mut self.random);
        }
        self.lessons.filings.append(&mut self.parts);
        let value = Member { tokens: tokens.into(), feedback: feedback.clone(), appetite: self.start.appetite };
        (self.lessons, Ending::Accepted { value, is_successor })
    }
}
