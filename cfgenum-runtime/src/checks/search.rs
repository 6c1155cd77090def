//! One run of a check: the search, the shrinking of what fails, and the verdict on the whole.

use super::cases::{Cases, NoSeeds, Seeds};
use super::failures::minimise::Minimiser;
use super::failures::needs::{KnownFault, unexplained_parts};
use super::reports::findings::Findings;
use super::reports::report::{Failure, FailureKind, Passed};
use super::running::batch::Batch;
use super::running::current::Panics;
use super::running::executor::{Executor, Stop};
use super::running::verdict::{Site, Symptom, Verdict};
use super::running::watchdog::say;
use super::settings::{AtFailure, Settings, Shard};
use super::stored::replay;
use crate::basics::clock::{Deadline, Moment};
use crate::basics::error::Error;
use crate::basics::hashes::Hashes;
use crate::basics::number::grouped;
use crate::basics::progress::Progress;
use crate::generation::growth::Judgement;
use crate::grammar::derivation::{Token, hash_of};
use crate::subsets::domain::{Domain, Parts};
use std::sync::Arc;
use std::time::Duration;

/// A run that keeps going ends at this many faults.
const MOST_FAULTS: usize = 100;
/// Or at this many shrunk cases, some of which are only noted under another.
const MOST_KNOWN: usize = 1_000;
const EXAMPLES_PER_BATCH: usize = 64;

pub(super) type Conclusion = Result<Passed, Vec<Failure>>;

pub(super) struct Search<'a> {
    domain: &'a Domain,
    settings: &'a Settings,
    executor: &'a mut dyn Executor,
    /// For the last run of each shrunk case, which confirms it.
    last_run: Panics,
    cases: Cases<'a>,
    findings: Findings<'a>,
    stop: Stop,
    known: Vec<KnownFault>,
    /// For each of those, the place of the failure that reports it.
    reports: Vec<usize>,
    failures: Vec<Failure>,
    /// The runs spent on shrinking failures that proved to be known faults.
    wasted_runs: u64,
    parts_tried: Hashes,
    is_slow: bool,
}

/// Says that what follows is the output of this case.
pub(super) fn heading(domain: &Domain, tokens: &[Token]) -> String {
    let text = domain.text_of(tokens);
    let shown: String = text.chars().take(80).collect();
    format!(
        "---- the output of the failing case, run once more: {shown}{} ----",
        if shown.len() < text.len() { " ..." } else { "" }
    )
}

impl<'a> Search<'a> {
    pub fn new(
        domain: &'a Domain,
        settings: &'a Settings,
        executor: &'a mut dyn Executor,
        last_run: Panics,
    ) -> Result<Self, Error> {
        let stop = Stop { at_failure: settings.at_failure, deadline: deadline_of(settings) };
        let (cases, findings) = (Cases::new(domain, settings)?, Findings::new(domain));
        let (known, failures) = (Vec::new(), Vec::new());
        Ok(Self {
            domain,
            settings,
            executor,
            last_run,
            cases,
            findings,
            stop,
            known,
            reports: Vec::new(),
            failures,
            wasted_runs: 0,
            parts_tried: Hashes::default(),
            is_slow: false,
        })
    }

    /// `saved` cases run first, outside the budget.
    pub fn run(mut self, saved: Batch) -> Result<Conclusion, Error> {
        if let Some(token) = &self.settings.replay {
            return self.replay(token);
        }
        let (saved, start) = (Arc::new(saved), Moment::now());
        let verdicts = self.executor.run(&saved, Stop { deadline: Deadline::NEVER, ..self.stop });
        self.postpone_deadline(start.elapsed());
        for (place, verdict) in verdicts.into_iter().enumerate() {
            self.findings.note_unwinding(saved.case(place), &verdict);
            if let Verdict::Rejected = verdict {
                say(&format!(
                    "the saved failure {} is skipped: the test's filter does not accept it",
                    self.domain.text_of(saved.case(place))
                ));
            }
            if let Verdict::Fail(symptom) = verdict
                && let Some(failure) = self.investigate(saved.case(place), *symptom)
            {
                failure.cases = place as u64 + 1;
                failure.notes.push("it is a saved failure, which runs before the search".to_owned());
            }
        }
        let start = Moment::now();
        match (!self.is_over())
            .then(|| Seeds::gather(self.domain, self.executor, self.settings.seed, self.cases.is_sampled()))
        {
            Some(Ok(seeds)) => self.run_examples(seeds),
            Some(Err(NoSeeds::Error(error))) => return Err(error),
            Some(Err(NoSeeds::NothingAccepted(error))) if self.failures.is_empty() => {
                return Ok(self.give_up(error.to_string()));
            }
            _ => return self.conclude(),
        }
        self.postpone_deadline(start.elapsed());
        let mut progress = Progress::after(Duration::from_secs(1));
        while !self.is_over()
            && let Some(batch) = self.cases.next_batch(self.executor, self.stop)?
        {
            let batch = Arc::new(batch);
            let verdicts = self.executor.run(&batch, self.stop);
            let is_complete = verdicts.len() == batch.len();
            let retracted = self.cases.learn(&batch, &verdicts);
            self.take_in(&batch, verdicts);
            if let Some(case) = retracted.filter(|_| !self.is_over()).map(|place| batch.case(place)) {
                let message = self.domain.bad_filter(&self.domain.changed_its_mind(case)).to_string();
                self.failures.push(self.failure(FailureKind::Flaky, case.to_vec(), message));
                break;
            }
            if is_complete {
                self.findings.listed = self.cases.listing().unbroken();
            }
            progress.show(|| format!("{}: {} cases", self.domain.grammar().name, grouped(self.findings.cases)));
            if self.stop.deadline.has_passed() {
                break;
            }
        }
        self.conclude()
    }

    fn take_in(&mut self, batch: &Batch, verdicts: Vec<Verdict>) {
        for (place, verdict) in verdicts.into_iter().enumerate() {
            self.findings.add(batch.case(place), &verdict);
            if let Verdict::Fail(symptom) = verdict
                && self.failures.len() < MOST_FAULTS
            {
                self.investigate_with_parts(batch.case(place), *symptom);
            }
        }
    }

    /// They run outside the budget.
    fn run_examples(&mut self, seeds: Seeds) {
        (self.findings.examples, self.findings.examples_outside) = (seeds.examples_given, seeds.examples_outside);
        self.cases.start_with(seeds.first_accepted);
        let mut seen = Hashes::default();
        let examples: Vec<Arc<[Token]>> =
            seeds.examples.into_iter().filter(|example| seen.insert(hash_of(example))).collect();
        for chunk in examples.chunks(EXAMPLES_PER_BATCH) {
            let (batch, earlier_failures) =
                (Arc::new(chunk.iter().map(|example| &example[..]).collect()), self.failures.len());
            let verdicts = self.executor.run(&batch, Stop { deadline: Deadline::NEVER, ..self.stop });
            chunk.iter().zip(&verdicts).for_each(|(example, verdict)| self.cases.add_example(example.clone(), verdict));
            self.take_in(&batch, verdicts);
            self.failures[earlier_failures..]
                .iter_mut()
                .for_each(|failure| failure.notes.push("it comes from an example".to_owned()));
            if self.is_over() {
                break;
            }
        }
        self.findings.example_cases = self.findings.cases;
    }

    pub fn give_up(&self, message: String) -> Conclusion {
        Err(vec![self.failure(FailureKind::GaveUp, self.domain.generator().smallest_value(), message)])
    }

    fn is_over(&self) -> bool {
        self.failures.len() >= if self.settings.at_failure == AtFailure::Stop { 1 } else { MOST_FAULTS }
            || self.known.len() >= MOST_KNOWN
    }

    fn postpone_deadline(&mut self, time: Duration) {
        self.stop.deadline = self.stop.deadline.postponed(time);
    }

    fn failure(&self, kind: FailureKind, tokens: Vec<Token>, message: String) -> Failure {
        let Findings { cases, discarded, .. } = self.findings;
        Failure { kind, tokens, message, notes: Vec::new(), cases, discarded, shrinks: 0, is_replayed: false }
    }

    /// Runs one case that the user has brought, and shrinks it if it fails.
    pub fn shrink(mut self, tokens: &[Token]) -> Conclusion {
        let verdict = self.executor.run_one(tokens, Panics::Hidden);
        self.findings.add(tokens, &verdict);
        let refusal = match verdict {
            Verdict::Pass(_) => return Ok(self.findings.passed(&self.cases, Shard::WHOLE)),
            Verdict::Fail(symptom) => {
                self.investigate(tokens, *symptom);
                return Err(self.failures);
            }
            Verdict::Rejected => "the filter rejects it",
            Verdict::Discard | Verdict::UnwoundDiscard => "the property discards it",
        };
        Err(vec![self.failure(
            FailureKind::GaveUp,
            tokens.to_vec(),
            format!("the value cannot be shrunk, since {refusal}: bring one that fails"),
        )])
    }

    fn replay(mut self, token: &str) -> Result<Conclusion, Error> {
        let tokens = replay::parse(self.domain.whole_grammar(), token)?.into_tokens();
        let verdict = self.executor.run_one(&tokens, self.last_run);
        self.findings.add(&tokens, &verdict);
        Ok(match verdict {
            Verdict::Fail(symptom) => {
                let kind =
                    if symptom.site == Site::Build { FailureKind::Unbuildable } else { FailureKind::Counterexample };
                Err(vec![Failure { is_replayed: true, ..self.failure(kind, tokens, symptom.message) }])
            }
            Verdict::Pass(_) => Ok(self.findings.passed(&self.cases, Shard::WHOLE)),
            Verdict::Rejected => {
                Err(vec![self.failure(FailureKind::GaveUp, tokens, "the filter rejected the replayed case".to_owned())])
            }
            _ => Err(vec![self.failure(
                FailureKind::GaveUp,
                tokens,
                "the property discarded the replayed case".to_owned(),
            )]),
        })
    }

    /// A known fault in one part of a case may hide a new one in another, so the other parts are run alone.
    fn investigate_with_parts(&mut self, tokens: &[Token], symptom: Symptom) {
        let parts = unexplained_parts(self.domain, &self.known, &symptom, tokens);
        self.investigate(tokens, symptom);
        for part in parts {
            if (self.parts_tried.len() as u64) < self.findings.cases
                && !self.is_over()
                && self.parts_tried.insert(hash_of(&part))
                && self.domain.admits(&part)
                && let Verdict::Fail(symptom) = self.executor.run_one(&part, Panics::Hidden)
            {
                self.investigate(&part, *symptom);
            }
        }
    }

    /// Shrinks a failing case, and gives its failure unless it shows a known fault.
    fn investigate(&mut self, tokens: &[Token], symptom: Symptom) -> Option<&mut Failure> {
        let (domain, settings, start) = (self.domain, self.settings, Moment::now());
        let is_explained = |symptom: &Symptom, tokens: &[Token]| {
            self.known.iter().any(|fault| fault.explains(domain, symptom, tokens))
        };
        // A case with a known fault may hold a new one too, so some of those are shrunk all the same.
        let most_waste = match is_explained(&symptom, tokens) {
            true if self.is_slow || symptom.is_named() => 0,
            true => self.findings.cases / 2,
            false => 10 * self.findings.cases + 10_000,
        };
        let is_new_site = !self.known.iter().any(|fault| fault.shares_site(&symptom));
        if !is_new_site && self.wasted_runs >= most_waste {
            return None;
        }
        let mut minimiser = Minimiser::new(domain, self.executor, &self.known, tokens, symptom, settings.shrink_time);
        minimiser.by_edits();
        if is_new_site {
            let mut untried = self.cases.listing().clone();
            untried.jump_to(self.findings.listed);
            minimiser.by_long_search(self.findings.cases, untried, !settings.seed);
        }
        self.is_slow |= minimiser.fault.is_slow();
        if is_explained(&minimiser.fault.symptom, minimiser.best()) {
            self.wasted_runs += minimiser.fault.runs + 1;
            return None;
        }
        let (tokens, symptom, shrinks, is_cut_short) = (
            minimiser.best().to_vec(),
            minimiser.fault.symptom.clone(),
            minimiser.fault.shrinks,
            minimiser.fault.is_cut_short,
        );
        let fault = (settings.at_failure == AtFailure::KeepGoing)
            .then(|| KnownFault::new(domain, &tokens, symptom.clone(), &mut |case| minimiser.probe_edited(case)));
        drop(minimiser);
        if let Some(fault) = fault {
            let like = self
                .known
                .iter()
                .position(|known| known.is_like(&fault, domain, &tokens))
                .map(|known| self.reports[known]);
            self.known.push(fault);
            self.reports.push(like.unwrap_or(self.failures.len()));
            if let Some(report) = like {
                self.failures[report]
                    .notes
                    .push(format!("it fails with other operands too: {}", domain.text_of(&tokens)));
                self.postpone_deadline(start.elapsed());
                return None;
            }
        }
        let mut failure = Failure { shrinks, ..self.confirm(tokens, symptom) };
        if is_cut_short {
            let time = settings.shrink_time;
            failure
                .notes
                .push(format!("shrinking stopped at its `shrink_time` of {time:?}, so a smaller case may fail too"));
        }
        self.postpone_deadline(start.elapsed());
        self.failures.push(failure);
        self.failures.last_mut()
    }

    /// Runs the shrunk case once more, to see whether the failure depends on the case alone.
    fn confirm(&mut self, tokens: Vec<Token>, mut symptom: Symptom) -> Failure {
        let is_poisoned = self.has_assume_poisoned_a_lock(&symptom);
        if self.last_run == Panics::Shown {
            eprintln!("{}", heading(self.domain, &tokens));
        }
        let doubt = match self.executor.run_one(&tokens, self.last_run) {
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
            Verdict::Rejected => Some(self.domain.bad_filter(&self.domain.changed_its_mind(&tokens)).to_string()),
            _ => Some(
                "it did not fail when it was run again, so the property depends on more than its arguments".to_owned(),
            ),
        };
        let is_lost = matches!(symptom.site, Site::Crash { .. } | Site::Timeout);
        if is_lost && self.domain.has_filter() && matches!(self.executor.screen(&tokens, Parts::All), Judgement::Fault)
        {
            symptom.message = symptom.message.replacen("the property", "the filter", 1);
        }
        match doubt {
            Some(doubt) => self.failure(FailureKind::Flaky, tokens, format!("{}\n{doubt}", symptom.message)),
            None if symptom.site == Site::Build => self.failure(FailureKind::Unbuildable, tokens, symptom.message),
            None => self.failure(FailureKind::Counterexample, tokens, symptom.message),
        }
    }

    /// If it has, then the case that it unwound on is likely to fail now too.
    fn has_assume_poisoned_a_lock(&mut self, symptom: &Symptom) -> bool {
        self.findings.last_unwound.as_ref().is_some_and(|unwound| {
            symptom.is_of_a_poisoned_lock()
                || matches!(self.executor.run_one(unwound, Panics::Hidden), Verdict::Fail(now) if now.site == symptom.site)
        })
    }

    fn conclude(mut self) -> Result<Conclusion, Error> {
        if !self.failures.is_empty() {
            return Ok(Err(self.failures));
        }
        let (grammar, shard) = (self.domain.grammar(), self.settings.shard);
        let Findings { cases, discarded, .. } = self.findings;
        let message = if cases == 0 && self.findings.has_rejections && shard == Shard::WHOLE {
            self.domain.accepts_nothing().to_string()
        } else if self.cases.total() == 0 || cases == 0 && shard == Shard::WHOLE {
            let size = grammar.smallest()[grammar.root].cost.size;
            format!(
                "no case was run, which proves nothing: raise the budget. The smallest `{}` has size {size}",
                grammar.name
            )
        } else if self.findings.is_starved() && (shard == Shard::WHOLE || self.is_whole_run_starved()?) {
            format!(
                "the property discarded {discarded} of {cases} cases: narrow the type with attributes, or assume less"
            )
        } else {
            return Ok(Ok(self.findings.passed(&self.cases, shard)));
        };
        Ok(self.give_up(message))
    }

    /// A shard may by chance hold only discards. It gives up only if the whole run does, so it runs that until it knows.
    fn is_whole_run_starved(&mut self) -> Result<bool, Error> {
        let settings = Settings { shard: Shard::WHOLE, ..self.settings.clone() };
        let (mut cases, mut findings) = (Cases::new(self.domain, &settings)?, Findings::new(self.domain));
        let stop = Stop { deadline: deadline_of(&settings), ..Stop::NEVER };
        while (findings.cases - findings.discarded).saturating_mul(100) < cases.total()
            && let Some(batch) = cases.next_batch(self.executor, stop)?
        {
            let batch = Arc::new(batch);
            let verdicts = self.executor.run(&batch, stop);
            cases.learn(&batch, &verdicts);
            verdicts.iter().enumerate().for_each(|(place, verdict)| findings.add(batch.case(place), verdict));
            if stop.deadline.has_passed() {
                break;
            }
        }
        Ok(findings.is_starved())
    }
}

fn deadline_of(settings: &Settings) -> Deadline {
    settings.budget.time.map_or(Deadline::NEVER, Deadline::after)
}
