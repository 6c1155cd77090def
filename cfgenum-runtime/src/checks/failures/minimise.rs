//! Looks for the simplest case that shows the same fault: by single edits, then by pairs of them, then among further cases.

use super::holes::{Shrunk, pattern_of};
use super::known::{Failing, Fault, KnownFaults, Slips};
use super::likeness::widen;
use super::probe::Prober;
use super::wording::{Wording, has_changed, may_become};
use crate::checks::running::current::Panics;
use crate::checks::running::executor::Executor;
use crate::domain::{Domain, Quality, Reducer};
use crate::search::Listing;
use crate::search::budget::AtFailure;
use crate::search::verdict::{Symptom, Verdict};
use crate::tuning::Tuning;
use cfgenum_numbering::basics::clock::{Deadline, Moment};
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::outline::Preorder;
use std::time::Duration;

const LONGEST_SEARCH: Duration = Duration::from_secs(1);
/// A property is slow if a fifth of its runs take this long. It is then spared the long search.
const SLOW_RUN: Duration = Duration::from_millis(1);

/// What is learnt of a shrunk case by trying others like it.
pub(crate) struct Generalised {
    /// `None` if it has no hole.
    pub pattern: Option<String>,
    /// Present if the run keeps going.
    pub fault: Option<Fault>,
}

/// When a stage of the long search ends.
#[derive(Clone, Copy)]
struct Patience {
    most_runs: u64,
    end: Deadline,
}

pub(crate) struct Minimiser<'a> {
    reducer: Reducer<'a>,
    pub fault: SameFault<'a>,
}

/// The quality of showing the fault in hand.
pub(crate) struct SameFault<'a> {
    domain: &'a Domain,
    executor: &'a mut dyn Executor,
    /// Shrinking must not end on one of these by another fault.
    known: &'a KnownFaults,
    slips: Slips,
    has_refused_a_slip: bool,
    pub best: Failing,
    /// Whether the best case has been run again, to see if its words stay the same.
    has_compared_words: bool,
    deadline: Deadline,
    patience: Patience,
    pub is_cut_short: bool,
    pub shrinks: u64,
    pub runs: u64,
    slow_runs: u64,
}

impl SameFault<'_> {
    pub fn is_slow(&self) -> bool {
        self.slow_runs >= 3 && 5 * self.slow_runs >= self.runs
    }

    fn run(&mut self, tokens: &[Token]) -> Verdict {
        let start = Moment::now();
        let verdict = self.executor.run_one(tokens, Panics::Hidden);
        self.runs += 1;
        self.slow_runs += u64::from(start.elapsed() >= SLOW_RUN);
        verdict
    }

    /// The verdict on `tokens`, where a failure in another way counts as a discard. `None` once time is up.
    fn probe(&mut self, tokens: &[Token]) -> Option<Verdict> {
        if self.deadline.has_passed() {
            return None;
        }
        Some(match self.domain.admits(tokens).then(|| self.run(tokens)) {
            Some(Verdict::Fail(symptom)) if !self.fails_alike(&symptom, tokens) => Verdict::Discard,
            verdict => verdict.unwrap_or(Verdict::Rejected),
        })
    }

    fn fails_alike(&mut self, symptom: &Symptom, tokens: &[Token]) -> bool {
        may_become(&self.best.symptom, symptom, self.domain, tokens)
            || symptom.site == self.best.symptom.site && self.has_changing_words()
    }

    fn has_changing_words(&mut self) -> bool {
        if !std::mem::replace(&mut self.has_compared_words, true)
            && !self.best.symptom.cause.is_empty()
            && !self.deadline.has_passed()
            && let Verdict::Fail(again) = self.run(&self.best.tokens.clone())
        {
            self.best.symptom.has_changing_words = has_changed(&self.best.symptom, &again);
        }
        self.best.symptom.has_changing_words
    }
}

impl Quality for SameFault<'_> {
    fn is_kept_by(&mut self, simpler: &[Token]) -> bool {
        let verdict = if self.is_out_of_time() { None } else { self.probe(simpler) };
        let Some(Verdict::Fail(symptom)) = verdict else { return false };
        let symptom = Symptom { has_changing_words: self.best.symptom.has_changing_words, ..*symptom };
        let simpler = Failing { tokens: simpler.to_vec(), symptom };
        if self.known.is_slip(self.domain, &self.best, &simpler, self.slips) {
            self.has_refused_a_slip = true;
            return false;
        }
        self.executor.watch().hold_failure(&simpler.tokens, &simpler.symptom.message);
        self.best = simpler;
        self.shrinks += 1;
        true
    }

    fn is_out_of_time(&mut self) -> bool {
        self.is_cut_short |= self.deadline.has_passed();
        self.is_cut_short
    }

    fn is_worth_a_search(&mut self) -> bool {
        self.runs < self.patience.most_runs
            && !self.patience.end.has_passed()
            && !self.is_slow()
            && !self.is_out_of_time()
    }
}

impl Drop for SameFault<'_> {
    fn drop(&mut self) {
        self.executor.watch().release_failure();
    }
}

impl<'a> Minimiser<'a> {
    pub fn new(
        domain: &'a Domain,
        executor: &'a mut dyn Executor,
        known: &'a KnownFaults,
        failing: Failing,
        deadline: Deadline,
    ) -> Self {
        executor.watch().hold_failure(&failing.tokens, &failing.symptom.message);
        let reducer = Reducer::new(domain, failing.tokens.clone());
        let fault = SameFault {
            domain,
            executor,
            known,
            slips: Slips::Never,
            has_refused_a_slip: false,
            best: failing,
            has_compared_words: false,
            deadline,
            patience: Patience { most_runs: 0, end: Deadline::NEVER },
            is_cut_short: false,
            shrinks: 0,
            runs: 0,
            slow_runs: 0,
        };
        Self { reducer, fault }
    }

    /// It first keeps clear of the known faults. What is left then is needed, so it is safe to ask whether that is only
    /// another spelling of one of them.
    pub fn by_edits(&mut self) {
        self.reducer.by_edits(&mut self.fault);
        if self.fault.has_refused_a_slip {
            self.fault.slips = Slips::ToPlainerSpellings;
            self.reducer.start_over(self.fault.best.tokens.clone());
            self.reducer.by_edits(&mut self.fault);
        }
    }

    pub fn generalise(&mut self, at_failure: AtFailure) -> Generalised {
        let (domain, keeps_going) = (self.fault.domain, at_failure == AtFailure::KeepGoing);
        let (tokens, calls) = (self.fault.best.tokens.clone(), self.fault.runs.max(Tuning::PATTERN_CALLS));
        let shrunk = if self.fault.is_cut_short { Shrunk::Partly } else { Shrunk::Fully };
        let widens = keeps_going && !self.fault.best.symptom.is_named();
        let mut run = |case: &[Token]| self.fault.probe(case);
        let mut prober = Prober::new(domain.generator(), &mut run, calls - calls / 4);
        let mut pattern = pattern_of(&tokens, shrunk, &mut prober);
        let text = pattern.text(domain);
        if widens {
            prober.calls_left += calls / 4;
            widen(&mut pattern, &mut prober);
        }
        // If every case fails, words are all that tells faults apart.
        let variations = if pattern.last_need().is_some() { prober.symptoms } else { Vec::new() };
        let fault = keeps_going.then(|| {
            self.fault.has_changing_words();
            Fault::new(domain, pattern, Wording::new(domain, &tokens, self.fault.best.symptom.clone(), &variations))
        });
        Generalised { pattern: text, fault }
    }

    /// `untried` is the listing from where the search left it, and `seed` gives samples that it did not try.
    pub fn by_long_search(&mut self, cases: u64, untried: Listing, seed: u64) {
        let (grammar, mut preorder) = (self.fault.domain.grammar(), Preorder::default());
        let nodes = preorder
            .walk(grammar, grammar.root, self.reducer.best())
            .iter()
            .filter(|step| grammar[step.node].shape.is_derived());
        let runs = if nodes.count() >= Tuning::TINY_CASE {
            cases.saturating_sub(*Tuning::PATIENCE.start()).saturating_mul(8)
        } else {
            cases / 4
        };
        let (runs, end) =
            (runs.clamp(*Tuning::PATIENCE.start(), *Tuning::PATIENCE.end()), Deadline::after(LONGEST_SEARCH));
        let most_runs = self.fault.runs + runs;
        self.fault.patience = Patience { most_runs, end };
        self.reducer.by_pairs_of_edits(&mut self.fault, 10 * most_runs);
        self.fault.patience.most_runs = self.fault.runs + runs;
        self.by_searching_on(10 * runs, untried, seed);
    }

    /// Edits cannot reach a failure of quite another shape.
    fn by_searching_on(&mut self, most_tries: u64, mut untried: Listing, seed: u64) {
        let (mut sampler, mut sample) = (self.fault.domain.sampler(seed), Vec::new());
        for _ in 0..most_tries {
            if !self.fault.is_worth_a_search() || untried.is_finished() {
                break;
            }
            if untried.advance_within_limits() == Ok(true) {
                self.reducer.leap_to(untried.tokens(), &mut self.fault);
            }
            sample.clear();
            if sampler.append_next(&mut sample).is_ok() {
                self.reducer.leap_to(&sample, &mut self.fault);
            }
        }
    }
}
