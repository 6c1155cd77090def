//! Looks for the simplest case that shows the same fault: by single edits, then by pairs of them, then among further cases.

use super::cases::Listing;
use super::executor::Executor;
use super::judge::Panics;
use super::needs::{KnownFault, is_slip};
use super::verdict::{Symptom, Verdict};
use crate::generation::shrink::Shrinker;
use crate::grammar::derivation::Token;
use crate::grammar::outline::Preorder;
use crate::subsets::domain::{Domain, Simplifier};
use std::time::{Duration, Instant};

/// The long search seldom gains, so the tries for each of its two stages are in proportion to the cases, within these.
const LEAST_PATIENCE: u64 = 200;
const MOST_PATIENCE: u64 = 100_000;
const LONGEST_SEARCH: Duration = Duration::from_secs(1);
/// A tree of this many variants may well have a smaller failure of another shape. Numbers and lists seldom do.
const SHAPELY_NODES: usize = 6;
/// A property is slow if a fifth of its runs take this long. It is then spared the long search.
const SLOW_RUN: Duration = Duration::from_millis(1);

/// When a stage of the long search ends.
#[derive(Clone, Copy)]
struct Patience {
    most_runs: u64,
    end: Instant,
}

pub(super) struct Minimiser<'a> {
    domain: &'a Domain,
    executor: &'a mut dyn Executor,
    /// Shrinking must not end on one of these by another fault.
    known: &'a [KnownFault],
    shrinker: Shrinker<'a>,
    simplifier: Simplifier<'a>,
    /// Of the best case so far.
    pub symptom: Symptom,
    deadline: Option<Instant>,
    pub is_cut_short: bool,
    pub shrinks: u64,
    pub runs: u64,
    slow_runs: u64,
}

impl<'a> Minimiser<'a> {
    pub fn new(
        domain: &'a Domain,
        executor: &'a mut dyn Executor,
        known: &'a [KnownFault],
        tokens: &[Token],
        symptom: Symptom,
        time: Duration,
    ) -> Self {
        executor.watch().hold_failure(tokens, &symptom.message);
        let shrinker = Shrinker::new(domain.generator(), tokens.to_vec());
        let deadline = Instant::now().checked_add(time);
        Self {
            domain,
            executor,
            known,
            shrinker,
            simplifier: domain.simplifier(),
            symptom,
            deadline,
            is_cut_short: false,
            shrinks: 0,
            runs: 0,
            slow_runs: 0,
        }
    }

    pub fn best(&self) -> &[Token] {
        self.shrinker.best()
    }

    pub fn is_slow(&self) -> bool {
        self.slow_runs >= 3 && 5 * self.slow_runs >= self.runs
    }

    /// To be called only when there is something left to try.
    fn is_out_of_time(&mut self) -> bool {
        self.is_cut_short |= self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        self.is_cut_short
    }

    /// The verdict on `tokens`, where a failure by another fault counts as a discard.
    fn probe(&mut self, tokens: &[Token]) -> Verdict {
        if self.is_out_of_time() || !self.domain.admits(tokens) {
            return Verdict::Discard;
        }
        let start = Instant::now();
        let verdict = self.executor.run_one(tokens, Panics::Hidden);
        self.runs += 1;
        self.slow_runs += u64::from(start.elapsed() >= SLOW_RUN);
        match &verdict {
            Verdict::Fail(symptom)
                if !self.symptom.covers(symptom, || self.domain.text_of(tokens))
                    || is_slip(self.domain, self.known, symptom, self.best(), tokens) =>
            {
                Verdict::Discard
            }
            _ => verdict,
        }
    }

    /// Like `probe`, for a derivation that was pieced together by hand.
    pub fn probe_edited(&mut self, mut tokens: Vec<Token>) -> Verdict {
        self.domain.generator().normalise(&mut tokens);
        self.probe(&tokens)
    }

    /// Whether `tokens` show the fault. If so, the caller makes them the best.
    fn gains(&mut self, tokens: &[Token]) -> bool {
        let Verdict::Fail(symptom) = self.probe(tokens) else { return false };
        self.executor.watch().hold_failure(tokens, &symptom.message);
        self.symptom = *symptom;
        self.shrinks += 1;
        true
    }

    pub fn by_edits(&mut self) {
        self.by_valid_parts();
        self.by_single_edits();
        while self.by_valid_parts() {
            self.by_single_edits();
        }
    }

    /// Most edits of a valid value are invalid, so its parts are replaced by smaller ones that the checker takes alike.
    /// Says whether that gained.
    fn by_valid_parts(&mut self) -> bool {
        let (shrinks, mut start) = (self.shrinks, 0);
        while self.domain.has_checker() && !self.is_cut_short {
            let parts = self.simplifier.parts_of(self.shrinker.best());
            let gain = parts.into_iter().filter(|part| part.tokens.start >= start).find(|part| {
                let mut tokens = self.best().to_vec();
                tokens.splice(part.tokens.clone(), part.with.iter().copied());
                self.domain.generator().normalise(&mut tokens);
                self.try_case(&tokens)
            });
            let Some(gain) = gain else { break };
            start = gain.tokens.start;
        }
        self.shrinks > shrinks
    }

    fn by_single_edits(&mut self) {
        while !self.is_cut_short
            && let Some(proposal) = self.shrinker.next()
        {
            if self.gains(&proposal) {
                self.shrinker.accept(proposal);
            }
        }
    }

    /// `untried` is the listing from where the search left it, and `seed` gives samples that it did not try.
    pub fn by_long_search(&mut self, cases: u64, untried: Listing<'_>, seed: u64) {
        let (grammar, mut preorder) = (self.domain.grammar(), Preorder::default());
        let nodes = preorder
            .walk(grammar, grammar.root, self.best())
            .iter()
            .filter(|step| grammar[step.node].shape.is_derived());
        let patience = if nodes.count() >= SHAPELY_NODES {
            cases.saturating_sub(LEAST_PATIENCE).saturating_mul(8)
        } else {
            cases / 4
        };
        let (patience, end) = (patience.clamp(LEAST_PATIENCE, MOST_PATIENCE), Instant::now() + LONGEST_SEARCH);
        self.by_pairs_of_edits(Patience { most_runs: self.runs + patience, end });
        self.by_searching_on(Patience { most_runs: self.runs + patience, end }, untried, seed);
    }

    fn may_go_on(&mut self, patience: Patience) -> bool {
        self.runs < patience.most_runs && Instant::now() < patience.end && !self.is_slow() && !self.is_out_of_time()
    }

    /// Tries a case that no single edit gives, and says whether it is the new best.
    fn try_case(&mut self, tokens: &[Token]) -> bool {
        let gains = self.shrinker.is_simpler(tokens) && self.shrinker.is_untried(tokens) && self.gains(tokens);
        if gains {
            self.shrinker.restart(tokens.to_vec());
        }
        gains
    }

    /// Like `try_case`, for a case that may have nothing to do with the best. If it gains, edits go on from it.
    fn try_leap(&mut self, tokens: &[Token]) -> bool {
        let gains = self.shrinker.is_simpler(tokens) && !self.shrinker.is_unrelated(tokens) && self.try_case(tokens);
        if gains {
            self.by_edits();
        }
        gains
    }

    /// One edit often breaks a precondition that a second restores, as with a binder and its variable.
    fn by_pairs_of_edits(&mut self, patience: Patience) {
        let generator = self.domain.generator();
        let mut pairs = Shrinker::new(generator, self.best().to_vec()).in_pairs();
        // Most pairs lead to a case that was tried, and cost no run.
        for _ in 0..10 * patience.most_runs {
            let Some(proposal) = self.may_go_on(patience).then(|| pairs.next()).flatten() else { break };
            if self.try_leap(&proposal) {
                pairs = Shrinker::new(generator, self.best().to_vec()).in_pairs();
            }
        }
    }

    /// Edits cannot reach a failure of quite another shape.
    fn by_searching_on(&mut self, patience: Patience, mut untried: Listing<'_>, seed: u64) {
        let (mut sampler, mut sample) = (self.domain.sampler(seed), Vec::new());
        for _ in 0..10 * patience.most_runs.saturating_sub(self.runs) {
            if !self.may_go_on(patience) {
                break;
            }
            if untried.advance_within_limits() == Ok(true) {
                self.try_leap(untried.tokens());
            }
            sample.clear();
            if sampler.append_next(&mut sample).is_ok() {
                self.try_leap(&sample);
            }
        }
    }
}

impl Drop for Minimiser<'_> {
    fn drop(&mut self) {
        self.executor.watch().release_failure();
    }
}
