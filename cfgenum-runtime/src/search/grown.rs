//! The cases of a run that growth makes. It starts once there is something to learn: a filter, examples, discards, or
//! anything that is observed.

use crate::domain::Domain;
use crate::generation::growth::observations::Observations;
use crate::generation::growth::{Growth, Judgement, Pace, Walk};
use crate::generation::switches::is_on;
use crate::search::runner::Runner;
use crate::search::verdict::Verdict;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::clock::Deadline;
use cfgenum_numbering::basics::hashes::mixed;
use cfgenum_numbering::grammar::derivation::Token;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

pub(super) struct Grown {
    domain: Domain,
    seed: u64,
    /// If the type is listable: how many more times walks may call the filters. More than the listing takes would be waste.
    calls_left: Option<u64>,
    /// Made when it is first needed.
    growth: Option<Growth>,
    /// Of the cases from other sources: how many there were, and how many of those were rejected or discarded.
    others: u64,
    others_refused: u64,
    /// Of all the cases that the property has seen.
    cases: u64,
    discards: u64,
    /// What the samples of a checker call for, out of 8.
    pub share_for_checker: u64,
    has_examples: bool,
    has_observations: bool,
    is_steered: bool,
}

impl Grown {
    pub fn new(domain: &Domain, seed: u64, listable_values: Option<u64>) -> Self {
        Self {
            domain: domain.clone(),
            seed: mixed(seed, 1),
            calls_left: listable_values,
            growth: None,
            others: 0,
            others_refused: 0,
            cases: 0,
            discards: 0,
            share_for_checker: 0,
            has_examples: false,
            has_observations: false,
            is_steered: false,
        }
    }

    /// From now on it takes another course than in the other shards.
    pub fn branch_off(&mut self, part: u64) {
        if part > 1 {
            self.seed = mixed(self.seed, part);
            self.growth.iter_mut().for_each(|growth| growth.reseed(self.seed));
        }
    }

    fn has_discards(&self) -> bool {
        self.discards > 0 && Tuning::FEW_DISCARDS * self.discards >= self.cases
    }

    /// Out of 8, how many cases it is to make. The more of the others are refused, the more.
    pub fn share(&self) -> u64 {
        if self.calls_left == Some(0) || !is_on("growth") {
            return 0;
        }
        let for_refusals = if self.domain.has_filter() && self.calls_left.is_none()
            || self.has_discards()
            || self.growth.is_some() && self.discards > 0
        {
            (24 * self.others_refused).div_ceil(self.others.max(1)).clamp(1, 7)
        } else {
            0
        };
        for_refusals
            .max(self.share_for_checker)
            .max(if self.has_observations { 7 } else { 0 })
            .max(if self.has_examples { 4 } else { 0 })
    }

    pub fn is_ready(&self) -> bool {
        self.growth.as_ref().is_some_and(Growth::has_seeds) && self.share() > 0
    }

    pub fn members(&self) -> usize {
        (*Tuning::WALKS.start() + (self.cases / Tuning::LARGEST_BATCH).min(1 << 16) as usize).min(*Tuning::WALKS.end())
    }

    pub fn growth(&self) -> Option<&Growth> {
        self.growth.as_ref()
    }

    fn start(&mut self) -> (&mut Growth, &Domain) {
        (self.growth.get_or_insert_with(|| Growth::new(self.domain.generator(), self.seed)), &self.domain)
    }

    #[inline]
    pub fn count(&mut self, verdict: &Verdict, is_grown: bool) {
        let is_discard = matches!(verdict, Verdict::Discard | Verdict::UnwoundDiscard);
        self.cases += u64::from(!matches!(verdict, Verdict::Rejected));
        self.discards += u64::from(is_discard);
        self.others += u64::from(!is_grown);
        self.others_refused += u64::from(!is_grown && (is_discard || matches!(verdict, Verdict::Rejected)));
        if let Verdict::Pass(Some(notes)) = verdict {
            self.has_observations |= !notes.observations.is_empty();
            self.is_steered |= notes.is_steering;
        }
    }

    pub fn add_example(&mut self, tokens: Arc<[Token]>, verdict: &Verdict) {
        self.count(verdict, true);
        if let Some(observations) = observations_of(verdict) {
            let (growth, domain) = self.start();
            growth.add_example(domain.generator(), tokens, observations);
            self.has_examples = true;
        }
    }

    pub fn add_sample(&mut self, tokens: &[Token], verdict: &Verdict) {
        if let Some(observations) = observations_of(verdict) {
            let (growth, domain) = self.start();
            growth.add_sample(domain.generator(), tokens, observations);
        }
    }

    /// Takes a round of walks. A fault of a filter or the deadline ends it early.
    pub fn walks(
        &mut self,
        members: usize,
        runner: &mut dyn Runner,
        end: Deadline,
        is_wanted: &(dyn Fn(&[Token]) -> bool + Sync),
    ) -> Vec<Walk> {
        let domain = &self.domain;
        let pace = match () {
            () if self.is_steered || self.has_discards() => Pace::OneEdit,
            () if domain.has_filter() || domain.has_checker() => Pace::ManyEdits,
            () if self.discards > 0 => Pace::OneEdit,
            () => Pace::Unjudged,
        };
        let (growth, domain) = self.start();
        let (mut walks, growth, first_fault) =
            (growth.plan(domain.generator(), members, pace), &*growth, AtomicUsize::new(usize::MAX));
        runner.take_walks(&mut walks, &|walk, screen| {
            if walk.place > first_fault.load(Relaxed) || end.has_passed() {
                return;
            }
            let mut judge = |tokens: &[Token]| match !end.has_passed() && domain.admits(tokens) {
                true if domain.has_filter() => screen(tokens),
                true => Judgement::Accepted(Observations::default()),
                false => Judgement::Rejected,
            };
            growth.take(domain.generator(), walk, &mut judge, is_wanted);
            if walk.has_met_a_fault() {
                first_fault.fetch_min(walk.place, Relaxed);
            }
        });
        walks.truncate(first_fault.into_inner().saturating_add(1));
        walks
    }

    /// `verdict` is that of its value, if that was run.
    pub fn finish(&mut self, walk: Walk, verdict: Option<&Verdict>) {
        self.calls_left = self.calls_left.map(|calls| calls.saturating_sub(walk.calls.max(1) as u64));
        let (growth, domain) = self.start();
        growth.finish(domain.generator(), walk, verdict.and_then(observations_of));
    }
}

/// `None` unless the case was kept.
fn observations_of(verdict: &Verdict) -> Option<&Observations> {
    static NONE: Observations = Observations { observed: Vec::new(), target: None };
    if let Verdict::Pass(notes) = verdict {
        Some(notes.as_ref().map_or(&NONE, |notes| &notes.observations))
    } else {
        None
    }
}
