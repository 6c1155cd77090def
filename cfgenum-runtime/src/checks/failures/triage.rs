//! Turns the cases that fail into reports: one for each fault, with its shrunk case and its pattern.

use super::known::{Cause, Failing, KnownFaults};
use super::minimise::{Generalised, Minimiser};
use crate::checks::reports::findings::Findings;
use crate::checks::reports::report::{Failure, FailureKind};
use crate::checks::running::current::Panics;
use crate::checks::running::executor::Executor;
use crate::checks::settings::Settings;
use crate::domain::{Domain, Parts};
use crate::generation::growth::Judgement;
use crate::search::Search;
use crate::search::budget::AtFailure;
use crate::search::verdict::{Site, Symptom, Verdict};
use cfgenum_numbering::basics::clock::{Deadline, IS_INTERRUPTED};
use cfgenum_numbering::grammar::derivation::Token;
use std::sync::atomic::Ordering::Relaxed;

/// A run that keeps going ends at this many reports.
const MOST_REPORTS: usize = 100;
/// Or at this many faults, some of which are only noted under another.
const MOST_FAULTS: usize = 1_000;

pub(crate) struct Triage<'a> {
    domain: &'a Domain,
    settings: &'a Settings,
    last_run: Panics,
    /// Of the search. Shrinking may go on for one `shrink_time` more.
    deadline: Deadline,
    known: KnownFaults,
    pub failures: Vec<Failure>,
    /// The runs spent on shrinking failures that proved to be known faults.
    wasted_runs: u64,
    is_slow: bool,
}

/// Says that what follows is the output of this case.
pub(crate) fn heading(domain: &Domain, tokens: &[Token]) -> String {
    let text = domain.text_of(tokens);
    let shown: String = text.chars().take(80).collect();
    let cut = if shown.len() < text.len() { " ..." } else { "" };
    format!("---- the output of the failing case, run once more: {shown}{cut} ----")
}

impl<'a> Triage<'a> {
    pub fn new(domain: &'a Domain, settings: &'a Settings, last_run: Panics, deadline: Deadline) -> Self {
        let (known, failures) = Default::default();
        Self { domain, settings, last_run, deadline, known, failures, wasted_runs: 0, is_slow: false }
    }

    pub fn is_over(&self) -> bool {
        self.failures.len() >= if self.settings.at_failure == AtFailure::Stop { 1 } else { MOST_REPORTS }
            || self.known.len() >= MOST_FAULTS
    }

    /// One fault may hide another in the same case, so the case is looked at again after each that is found in it.
    pub fn investigate(
        &mut self,
        failing: &Failing,
        executor: &mut dyn Executor,
        findings: &Findings<'_>,
        search: &Search,
    ) {
        while !self.is_over()
            && self.find_a_fault(failing.clone(), executor, findings, search)
            && !self.deadline.has_passed()
        {}
    }

    /// Says whether it has found a new one, and shrunk it in full.
    fn find_a_fault(
        &mut self,
        failing: Failing,
        executor: &mut dyn Executor,
        findings: &Findings<'_>,
        search: &Search,
    ) -> bool {
        let (domain, settings, deadline) = (self.domain, self.settings, self.deadline);
        let mut run = |case: &[Token]| (!deadline.has_passed()).then(|| executor.run_one(case, Panics::Hidden));
        let (failing, most_waste, end) = match self.known.cause_of(domain, failing, &mut run) {
            Cause::Known => return false,
            Cause::LikelyKnown(failing) => (failing, if self.is_slow { 0 } else { findings.cases / 2 }, deadline),
            Cause::New(failing) => (failing, 10 * findings.cases + 10_000, deadline.postponed(settings.shrink_time)),
        };
        let is_new_site = !self.known.has_site_of(&failing.symptom);
        if !is_new_site && (self.wasted_runs >= most_waste || end.has_passed()) {
            return false;
        }
        let end = end.min(Deadline::after(settings.shrink_time));
        let mut minimiser = Minimiser::new(domain, executor, &self.known, failing, end);
        minimiser.by_edits();
        if is_new_site {
            minimiser.by_long_search(findings.cases, search.unlisted(), !settings.seed);
        }
        self.is_slow |= minimiser.fault.is_slow();
        if self.known.explain(domain, &minimiser.fault.best) {
            self.wasted_runs += minimiser.fault.runs + 1;
            return false;
        }
        let (shrinks, is_cut_short) = (minimiser.fault.shrinks, minimiser.fault.is_cut_short);
        let Generalised { pattern, fault } = minimiser.generalise(settings.at_failure);
        let shrunk = minimiser.fault.best.clone();
        drop(minimiser);
        if let Some(report) = fault.and_then(|fault| self.known.add(domain, fault, self.failures.len())) {
            let note = format!("it fails with other operands too: {}", domain.text_of(&shrunk.tokens));
            self.failures[report].notes.push(note);
            return !is_cut_short;
        }
        let mut failure = Failure { shrinks, ..self.confirm(shrunk, executor, findings) };
        failure.pattern = pattern.filter(|_| failure.kind == FailureKind::Counterexample);
        if is_cut_short {
            let time = settings.shrink_time;
            let note = format!("shrinking stopped at its `shrink_time` of {time:?}, so a smaller case may fail too");
            failure.notes.push(note);
        }
        self.failures.push(failure);
        !is_cut_short
    }

    /// Runs the shrunk case once more, to see whether the failure depends on the case alone.
    fn confirm(&self, shrunk: Failing, executor: &mut dyn Executor, findings: &Findings<'_>) -> Failure {
        let (domain, Failing { tokens, mut symptom }) = (self.domain, shrunk);
        let is_poisoned = has_assume_poisoned_a_lock(&symptom, executor, findings);
        if self.last_run == Panics::Shown {
            eprintln!("{}", heading(domain, &tokens));
        }
        let doubt = match executor.run_one(&tokens, self.last_run) {
            _ if is_poisoned => Some(
                "the likely cause is `assume`, which unwinds and so poisons any lock that is held: \
                 release the lock first, or write `return cfgenum::discard()`"
                    .to_owned(),
            ),
            // A crash's message ends with what the process printed, which is now of this case alone.
            Verdict::Fail(again) if again.site == symptom.site => {
                symptom.message = again.message;
                None
            }
            Verdict::Fail(again) => Some(format!("it failed in another way when it was run again: {}", again.message)),
            Verdict::Rejected if IS_INTERRUPTED.load(Relaxed) => None,
            Verdict::Rejected => Some(domain.bad_filter(&domain.changed_its_mind(&tokens)).to_string()),
            _ => Some(
                "it did not fail when it was run again, so the property depends on more than its arguments".to_owned(),
            ),
        };
        let is_lost = matches!(symptom.site, Site::Crash { .. } | Site::Timeout);
        if is_lost && domain.has_filter() && matches!(executor.screen(&tokens, Parts::All), Judgement::Fault) {
            symptom.message = symptom.message.replacen("the property", "the filter", 1);
        }
        match doubt {
            Some(doubt) => findings.failure(FailureKind::Flaky, tokens, format!("{}\n{doubt}", symptom.message)),
            None if symptom.site == Site::Build => findings.failure(FailureKind::Unbuildable, tokens, symptom.message),
            None => findings.failure(FailureKind::Counterexample, tokens, symptom.message),
        }
    }
}

/// If it has, then the case that it unwound on is likely to fail now too.
fn has_assume_poisoned_a_lock(symptom: &Symptom, executor: &mut dyn Executor, findings: &Findings<'_>) -> bool {
    findings.last_unwound.as_ref().is_some_and(|unwound| {
        symptom.is_of_a_poisoned_lock()
            || matches!(executor.run_one(unwound, Panics::Hidden), Verdict::Fail(now) if now.site == symptom.site)
    })
}
