//! Grows values that a judge accepts, by editing those that it has accepted. Use it where samples are seldom accepted,
//! or where the judge says what it wants more of. The judge is a black box: a filter, a plain checker, or a property.
//!
//! A round takes one *walk* from each member of a corpus. A walk tries edits in turn, and keeps each one that is
//! accepted and does not lower the value's score by much. So `[const, drop]` may become `[const, const, add, drop]`, which has
//! a variant that few values had, and then `[const, const, mul, drop]`, once `add` is common.
//!
//! | part | job |
//! | --- | --- |
//! | `corpus`, `exemplars`, `origin` | The values that walks start from, and which of the two goes next. |
//! | `walk`, `editing` | A turn, and the loop that most turns run. |
//! | `mutators` | What an edit does, and where its new parts come from. |
//! | `feedback` | What a walk is scored by. |
//! | `features`, `survey`, `tally`, `analysis`, `observations` | What a value shows, its score, and what it teaches; what the judge observed. |
//! | `statistics`, `fragments` | What earlier rounds have shown: how common each feature is, and which edits work. |
//! | `restarts` | When that is forgotten. |
//! | `references` | Which integers are positions in which lists. |
//! | `body`, `draft`, `traits` | A value that is edited in place, at the cost of what changes. |
//! | `expansion` | The other kind of walk, which makes flat code from rules that it has learnt. |
//!
//! Where a property is the judge, and from an exemplar, a walk is one edit.
//!
//! The walks of a round only read what is known, and are taken in afterwards, in order. So they may run on any threads.

mod analysis;
mod body;
mod corpus;
mod draft;
mod editing;
mod exemplars;
mod expansion;
mod features;
pub(crate) mod feedback;
mod fragments;
pub(crate) mod mutators;
pub(crate) mod observations;
mod origin;
mod references;
mod restarts;
mod statistics;
mod survey;
mod tally;
mod traits;
mod walk;

pub(crate) use corpus::Pace;
pub(crate) use observations::{Judge, Judgement, Product};
pub(super) use traits::Traits;
pub(crate) use walk::Walk;

use super::Generator;
use super::switches::is_on;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::Token;
use corpus::{Corpus, Member};
use editing::{Editing, Ending};
use exemplars::Exemplars;
use expansion::Expander;
use feedback::{FEEDBACKS, Start};
use mutators::{MUTATORS, Mutator};
use observations::Observations;
use origin::{Origin, Origins, Progress};
use restarts::Restarts;
use statistics::{Analysis, Statistics};
use std::sync::Arc;
use walk::Task;

pub(crate) struct Growth {
    statistics: Statistics,
    corpus: Corpus,
    exemplars: Exemplars,
    origins: Origins,
    expander: Expander,
    restarts: Restarts,
    random: Random,
}

impl Growth {
    pub fn new(generator: &Generator, seed: u64) -> Self {
        Self {
            statistics: Statistics::new(generator),
            corpus: Corpus::new(generator),
            exemplars: Exemplars::default(),
            origins: Origins::new(),
            expander: Expander::default(),
            restarts: Restarts::new(),
            random: Random::new(seed, u64::MAX - 1),
        }
    }

    pub fn reseed(&mut self, seed: u64) {
        self.random = Random::new(seed, u64::MAX - 1);
    }

    /// Whether it has an accepted value to start from.
    pub fn has_seeds(&self) -> bool {
        self.corpus.has_seeds()
    }

    /// Takes in an accepted value that it did not grow.
    pub fn add_sample(&mut self, generator: &Generator, tokens: &[Token], observations: &Observations) {
        let (member, is_new) = self.analyse(generator, tokens.into(), observations);
        self.corpus.add_sample(member, is_new);
    }

    /// Like `add_sample`, for a value that is kept for good.
    pub fn add_example(&mut self, generator: &Generator, tokens: Arc<[Token]>, observations: &Observations) {
        let (member, _) = self.analyse(generator, tokens, observations);
        self.corpus.add_example(member);
    }

    /// Says too whether the value showed anything new.
    fn analyse(&mut self, generator: &Generator, tokens: Arc<[Token]>, observations: &Observations) -> (Member, bool) {
        self.statistics.learn_references(generator, &tokens);
        let analysis = analysis::analyse(generator, &self.statistics, &tokens, &mut self.random);
        let member = Member {
            size_goal: tokens.len(),
            tokens,
            observations: observations.clone(),
            profile: analysis.profile.clone(),
        };
        let progress = self.learn(&member, analysis);
        (member, progress.shows_a_new_feature)
    }

    fn learn(&mut self, member: &Member, analysis: Analysis) -> Progress {
        Progress {
            shrinks_an_exemplar: self.exemplars.offer(member, analysis.size, &analysis.details),
            shows_a_new_feature: self.statistics.accept(analysis, &member.observations, &mut self.random),
        }
    }

    /// The walks of the next round, from this many members.
    pub fn plan(&mut self, generator: &Generator, members: usize, pace: Pace) -> Vec<Walk> {
        // The corpus stays, since it has the user's examples and the best value.
        if self.statistics.keeps_details && self.restarts.is_due_after(members) && is_on("restarts") {
            (self.statistics, self.exemplars) = (Statistics::new(generator), Exemplars::default());
            self.origins = Origins::new();
        }
        self.statistics.schedule_mutators(generator);
        self.origins.schedule();
        // A large grammar has too many details, and what is observed must rule. Where a filter lets lists grow quickly,
        // small cases gain less than they displace.
        self.statistics.keeps_details = (pace == Pace::OneEdit
            || pace == Pace::ManyEdits && !generator.traits().has_collections)
            && generator.traits().has_few_variants
            && self.statistics.observed() == 0
            && is_on("exemplars");
        let can_expand = pace == Pace::ManyEdits && generator.traits().has_code && is_on("flat-code");
        let mut tokens = 0;
        let walks = (0..members).map_while(|place| {
            if tokens > Tuning::HELD_TOKENS {
                self.corpus.keep_first(place);
                return None;
            }
            let task = self.task_at(place, pace, can_expand);
            tokens += if let Task::Editing(editing) = &task { editing.start.tokens.len() } else { 0 };
            Some(Walk { place, task, product: None, calls: 0 })
        });
        let mut walks: Vec<Walk> = walks.collect();
        let Self { expander, statistics, corpus, random, .. } = self;
        if can_expand && let Some(expansion) = expander.plan_a_study(generator, statistics, corpus, walks.len(), random)
        {
            let task = Task::Expansion { expansion, random: Random::new(random.word(), 0) };
            walks.push(Walk { place: walks.len(), task, product: None, calls: 0 });
        }
        walks
    }

    fn task_at(&mut self, place: usize, pace: Pace, can_expand: bool) -> Task {
        let Self { statistics, corpus, exemplars, origins, expander, random, .. } = self;
        let own_random = Random::new(random.word(), 0);
        let entries = FEEDBACKS.iter().enumerate().filter(|(at, it)| at + 1 == FEEDBACKS.len() || is_on(it.name));
        let mut starts =
            entries.filter_map(|(_, it)| Some((it.feedback, it.feedback.start(place, statistics, corpus)?)));
        let (feedback, start) = starts.next().expect("the last feedback takes any walk");
        let (member, origin) = if let Start::From(member) = start {
            (member.clone(), Origin::Chosen)
        } else if can_expand && let Some(expansion) = expander.claim_a_walk(random) {
            return Task::Expansion { expansion, random: own_random };
        } else if statistics.keeps_details
            && origins.draw(random) == Origin::Exemplar
            && let Some(exemplar) = exemplars.draw(statistics, random)
        {
            (exemplar, Origin::Exemplar)
        } else {
            (corpus.start_for(place, pace, statistics, random), Origin::OwnTurn)
        };
        // A second edit would mostly make it large again.
        let pace = if origin == Origin::Exemplar { Pace::OneEdit } else { pace };
        Task::Editing(Editing::new(member, origin, feedback, pace, own_random))
    }

    /// Takes a walk, which then holds a value unless it found none. `is_wanted` tells a value that is worth handing out.
    pub fn take(
        &self,
        generator: &Generator,
        walk: &mut Walk,
        judge: &mut Judge<'_>,
        is_wanted: &dyn Fn(&[Token]) -> bool,
    ) {
        let mut judge = |tokens: &[Token]| {
            walk.calls += 1;
            judge(tokens)
        };
        walk.product = match &mut walk.task {
            Task::Editing(editing) => editing.take(generator, &self.statistics, &mut judge, is_wanted),
            Task::Expansion { expansion, random } => self
                .expander
                .take(expansion, generator, &self.statistics, &mut judge, random)
                .filter(|product| product.is_a_fault() || is_wanted(&product.value)),
        };
    }

    /// `observations` is what the walk's value gave in the end, or `None` if it was rejected or there is none.
    pub fn finish(&mut self, generator: &Generator, walk: Walk, observations: Option<&Observations>) {
        let Walk { place, task, product, calls } = walk;
        let editing = match task {
            Task::Editing(editing) => editing,
            Task::Expansion { expansion, .. } => {
                match product.zip(observations) {
                    Some((Product { value, .. }, observations)) if value.len() <= Tuning::USUAL_CASE => {
                        self.add_sample(generator, &value, observations)
                    }
                    Some((_, observations)) => {
                        _ = self.statistics.accept(Analysis::default(), observations, &mut self.random)
                    }
                    None => {}
                }
                return self.expander.finish(expansion);
            }
        };
        let (origin, mut progress) = (editing.origin, Progress::default());
        let (experience, ending) =
            editing.finish(generator, &self.statistics, product.map(|product| product.value), observations);
        self.statistics.take_in(experience, &mut self.random);
        match ending {
            Ending::Stuck => self.corpus.replace(place, None),
            Ending::Rejected => {}
            Ending::Accepted { value, analysis, is_successor } => {
                if is_successor {
                    self.corpus.replace(place, Some(value.clone()));
                }
                self.statistics.learn_references(generator, &value.tokens);
                progress = self.learn(&value, analysis);
                self.corpus.add_sample(value, progress.shows_a_new_feature);
            }
        }
        self.origins.record(origin, calls, progress);
    }
}

/// One try of one mutator, where only that value is known. `None` if it changes nothing.
pub(crate) fn mutated(generator: &Generator, mutator: &Mutator, tokens: &[Token], seed: u64) -> Option<Vec<Token>> {
    let (mut growth, mut sampler) = (Growth::new(generator, seed), super::sample::Sampler::default());
    let mut draft = draft::Draft::new(generator, tokens, None);
    growth.add_sample(generator, tokens, &Observations::default());
    let is_changed =
        mutators::Editor::new(&mut draft, &growth.statistics, &mut sampler, &mut growth.random).edit(mutator.mutate);
    is_changed.then_some(draft.body.tokens)
}

/// One edit of a value, with no score. It may by chance be the same value. Its new parts come from `donor` if there is
/// one, and otherwise from what `growth` has learnt, if there is any.
pub(crate) fn edited(
    generator: &Generator,
    growth: Option<&Growth>,
    tokens: &[Token],
    donor: Option<&[Token]>,
    random: &mut Random,
) -> Vec<Token> {
    let (donor, blank) = (donor.map(|donor| body::Body::new(generator, donor)), Statistics::blank());
    let (statistics, mut sampler) =
        (growth.map_or(&blank, |growth| &growth.statistics), super::sample::Sampler::default());
    let mut draft = draft::Draft::new(generator, tokens, None);
    let mut editor = mutators::Editor::new(&mut draft, statistics, &mut sampler, random);
    editor.donor = donor.as_ref();
    for _ in 0..Tuning::TRIES {
        let any = |random: &mut Random| MUTATORS[random.below(MUTATORS.len())].mutate;
        let mutate = if donor.is_some() { editor.random.pick(&mutators::GRAFTS) } else { any(editor.random) };
        if editor.edit(mutate) {
            break;
        }
    }
    draft.body.tokens
}
