//! Looks for the simplest case that shows the same fault: by single edits, then by pairs of them, then among further cases.

use super::needs::{KnownFault, is_slip};
use crate::basics::clock::{Deadline, Moment};
use crate::checks::cases::Listing;
use crate::checks::running::current::Panics;
use crate::checks::running::executor::Executor;
use crate::checks::running::verdict::{Symptom, Verdict};
use crate::grammar::derivation::Token;
use crate::grammar::outline::Preorder;
use crate::subsets::domain::{Domain, Quality, Reducer};
use std::time::Duration;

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
    known: &'a [KnownFault],
    /// Of the best case so far.
    pub symptom: Symptom,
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

    /// The verdict on `tokens`, where a failure by another fault counts as a discard.
    fn probe(&mut self, tokens: &[Token], best: &[Token]) -> Verdict {
        if self.is_out_of_time() || !self.domain.admits(tokens) {
            return Verdict::Discard;
        }
        let verdict = self.run(tokens);
        match &verdict {
            Verdict::Fail(symptom)
                if !self.covers(symptom, tokens, best) || is_slip(self.domain, self.known, symptom, best, tokens) =>
            {
                Verdict::Discard
            }
            _ => verdict,
        }
    }

    fn covers(&mut self, symptom: &Symptom, tokens: &[Token], best: &[Token]) -> bool {
        let covers = self.symptom.covers(symptom, self.domain, tokens);
        // New words may be a name that is drawn anew for each run, such as that of a temporary file.
        if covers || symptom.site != self.symptom.site || std::mem::replace(&mut self.has_compared_words, true) {
            return covers;
        }
        let Verdict::Fail(again) = self.run(best) else { return false };
        self.symptom.has_changing_words = again.site == symptom.site && !self.symptom.covers(&again, self.domain, best);
        self.symptom.has_changing_words
    }
}

impl Quality for SameFault<'_> {
    fn is_kept_by(&mut self, simpler: &[Token], best: &[Token]) -> bool {
        let Verdict::Fail(symptom) = self.probe(simpler, best) else { return false };
        self.executor.watch().hold_failure(simpler, &symptom.message);
        self.symptom = Symptom { has_changing_words: self.symptom.has_changing_words, ..*symptom };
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
        known: &'a [KnownFault],
        tokens: &[Token],
        symptom: Symptom,
        time: Duration,
    ) -> Self {
        executor.watch().hold_failure(tokens, &symptom.message);
        let fault = SameFault {
            domain,
            executor,
            known,
            symptom,
            has_compared_words: false,
            deadline: Deadline::after(time),
            patience: Patience { most_runs: 0, end: Deadline::NEVER },
            is_cut_short: false,
            shrinks: 0,
            runs: 0,
            slow_runs: 0,
        };
        Self { reducer: Reducer::new(domain, tokens.to_vec()), fault }
    }

    pub fn best(&self) -> &[Token] {
        self.reducer.best()
    }

    /// The verdict on a derivation that was pieced together by hand. A failure by another fault counts as a discard.
    pub fn probe_edited(&mut self, mut tokens: Vec<Token>) -> Verdict {
        self.fault.domain.generator().normalise(&mut tokens);
        self.fault.probe(&tokens, self.reducer.best())
    }

    pub fn by_edits(&mut self) {
        self.reducer.by_edits(&mut self.fault);
    }

    /// `untried` is the listing from where the search left it, and `seed` gives samples that it did not try.
    pub fn by_long_search(&mut self, cases: u64, untried: Listing<'_>, seed: u64) {
        let (grammar, mut preorder) = (self.fault.domain.grammar(), Preorder::default());
        let nodes = preorder
            .walk(grammar, grammar.root, self.best())
            .iter()
            .filter(|step| grammar[step.node].shape.is_derived());
        let runs = if nodes.count() >= SHAPELY_NODES {
            cases.saturating_sub(LEAST_PATIENCE).saturating_mul(8)
        } else {
            cases / 4
        };
        let (runs, end) = (runs.clamp(LEAST_PATIENCE, MOST_PATIENCE), Deadline::after(LONGEST_SEARCH));
        let most_runs = self.fault.runs + runs;
        self.fault.patience = Patience { most_runs, end };
        self.reducer.by_pairs_of_edits(&mut self.fault, 10 * most_runs);
        self.fault.patience.most_runs = self.fault.runs + runs;
        self.by_searching_on(10 * runs, untried, seed);
    }

    /// Edits cannot reach a failure of quite another shape.
    fn by_searching_on(&mut self, most_tries: u64, mut untried: Listing<'_>, seed: u64) {
        let (mut sampler, mut sample) = (self.fault.domain.sampler(seed), Vec::new());
        for _ in 0..most_tries {
            if !self.fault.is_worth_a_search() {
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
