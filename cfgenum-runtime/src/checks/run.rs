//! One run of a check: it drives the search until the budget ends, hands on those that fail, and gives the verdict on the whole.

use super::failures::known::Failing;
use super::failures::triage::Triage;
use super::reports::findings::Findings;
use super::reports::report::{Failure, FailureKind, Origin, Passed};
use super::running::current::Panics;
use super::running::executor::Executor;
use super::running::watchdog::say;
use super::settings::Settings;
use super::stored::replay;
use crate::domain::Domain;
use crate::generation::batch::Batch;
use crate::search::budget::Stop;
use crate::search::budget::{AtFailure, Shard};
use crate::search::verdict::{Site, Verdict};
use crate::search::{Plan, Round, Search, Seeds, UnusualCase};
use crate::tuning::Tuning;
use cfgenum_numbering::basics::clock::Deadline;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::number::grouped;
use cfgenum_numbering::basics::progress::Progress;
use cfgenum_numbering::grammar::derivation::{Token, hash_of};
use std::sync::Arc;
use std::time::Duration;

const FROM_AN_EXAMPLE: &str = "it comes from an example";

pub(super) type Conclusion = Result<Passed, Vec<Failure>>;

pub(super) struct Run<'a> {
    domain: &'a Domain,
    settings: &'a Settings,
    executor: &'a mut dyn Executor,
    /// For the last run of each shrunk case, which confirms it.
    last_run: Panics,
    search: Search,
    findings: Findings<'a>,
    stop: Stop,
    triage: Triage<'a>,
    unusual: Arc<[UnusualCase]>,
}

impl<'a> Run<'a> {
    pub fn new(
        domain: &'a Domain,
        settings: &'a Settings,
        executor: &'a mut dyn Executor,
        last_run: Panics,
    ) -> Result<Self, Error> {
        let (search, findings) = (Search::new(domain, settings.plan())?, Findings::new(domain));
        let deadline = settings.budget.time.map_or(Deadline::NEVER, Deadline::after);
        let (stop, triage) =
            (Stop { at_failure: settings.at_failure, deadline }, Triage::new(domain, settings, last_run, deadline));
        Ok(Self { domain, settings, executor, last_run, search, findings, stop, triage, unusual: Arc::default() })
    }

    /// `saved` cases run first. They all run, and are not counted.
    pub fn run(mut self, saved: Batch) -> Result<Conclusion, Error> {
        if let Some(token) = &self.settings.replay {
            return self.replay(token);
        }
        self.run_saved(&Arc::new(saved));
        if self.triage.is_over() {
            return self.conclude();
        }
        let seeds = self.search.seeds(self.executor, self.stop.deadline)?;
        (self.findings.examples, self.unusual) = (seeds.count, seeds.unusual.as_slice().into());
        seeds.unusual.iter().for_each(|case| self.run_as_given(case));
        self.run_examples(&seeds);
        match seeds.refusal {
            Some(error) if self.triage.failures.is_empty() => return Ok(self.give_up(error.to_string())),
            Some(_) => return self.conclude(),
            None => {}
        }
        let mut progress = Progress::after(Duration::from_secs(1));
        while !self.triage.is_over()
            && let Some(round) = self.search.next_round(self.executor, self.stop)?
        {
            let retracted = round.retracted.clone();
            self.take_in(round);
            if let Some(case) = retracted.filter(|_| !self.triage.is_over()) {
                let message = self.domain.bad_filter(&self.domain.changed_its_mind(&case)).to_string();
                self.triage.failures.push(self.findings.failure(FailureKind::Flaky, case, message));
                break;
            }
            progress.show(|| format!("{}: {} cases", self.domain.grammar().name, grouped(self.findings.cases)));
        }
        self.conclude()
    }

    fn run_saved(&mut self, saved: &Arc<Batch>) {
        let verdicts = self.executor.run(saved, Stop { deadline: Deadline::NEVER, ..self.stop });
        for (place, verdict) in verdicts.into_iter().enumerate() {
            let case = saved.case(place);
            self.findings.note_unwinding(case, &verdict);
            if let Verdict::Rejected = verdict {
                let text = self.domain.text_of(case);
                say(&format!("the saved failure {text} is skipped: the test's filter does not accept it"));
            }
            for failure in self.investigate(case, verdict) {
                failure.cases = place as u64 + 1;
                failure.notes.push("it is a saved failure, which runs before the search".to_owned());
            }
        }
    }

    /// If it fails with the usual values in its fixed fields too, that failure is shrunk. Otherwise it cannot be.
    fn run_as_given(&mut self, UnusualCase { tokens, example }: &UnusualCase) {
        if self.triage.is_over() || !self.settings.shard.owns(hash_of(tokens)) {
            return;
        } else if self.search.is_out_of_time(self.stop) {
            return self.findings.examples.late += 1;
        }
        self.search.has_begun = true;
        let verdict = self.executor.run_as_given(tokens, *example, Panics::Hidden);
        self.findings.add(tokens, &verdict);
        self.findings.examples.outside += usize::from(matches!(verdict, Verdict::Rejected));
        let Verdict::Fail(symptom) = verdict else { return };
        match self.executor.run_one(tokens, Panics::Hidden) {
            Verdict::Fail(usual) if usual.site == symptom.site => {
                for failure in self.investigate(tokens, Verdict::Fail(usual)) {
                    failure.notes.push(FROM_AN_EXAMPLE.to_owned());
                }
            }
            _ if self.triage.failures.iter().any(|known| known.is_as_given() && known.message == symptom.message) => {}
            _ => {
                let failure = self.findings.failure(FailureKind::Counterexample, tokens.clone(), symptom.message);
                let notes = vec![FROM_AN_EXAMPLE.to_owned()];
                self.triage.failures.push(Failure { origin: Origin::Example(*example), notes, ..failure });
            }
        }
    }

    /// They take time, but none of the budget of cases.
    fn run_examples(&mut self, seeds: &Seeds) {
        let mut examples = &seeds.examples[..];
        while !examples.is_empty() && !self.triage.is_over() && !self.search.is_out_of_time(self.stop) {
            let (chunk, earlier) = (&examples[..examples.len().min(Tuning::MANY_TRIES)], self.triage.failures.len());
            let round = self.search.run_examples(chunk, self.executor, self.stop);
            examples = &examples[round.taken..];
            self.take_in(round);
            for failure in &mut self.triage.failures[earlier..] {
                failure.notes.push(FROM_AN_EXAMPLE.to_owned());
            }
        }
        self.findings.examples.late += examples.len();
        self.findings.example_cases = self.findings.cases;
    }

    fn take_in(&mut self, Round { batch, verdicts, .. }: Round) {
        for (place, verdict) in verdicts.into_iter().enumerate() {
            self.findings.add(batch.case(place), &verdict);
            self.investigate(batch.case(place), verdict);
        }
    }

    /// Gives the reports that the case has added.
    #[inline]
    fn investigate(&mut self, tokens: &[Token], verdict: Verdict) -> &mut [Failure] {
        let earlier = self.triage.failures.len();
        if let Verdict::Fail(symptom) = verdict {
            let failing = Failing { tokens: tokens.to_vec(), symptom: *symptom };
            self.triage.investigate(&failing, self.executor, &self.findings, &self.search);
        }
        &mut self.triage.failures[earlier..]
    }

    pub fn give_up(&self, message: String) -> Conclusion {
        Err(vec![self.findings.failure(FailureKind::GaveUp, self.domain.generator().smallest_value(), message)])
    }

    /// Runs one case that the user has brought, and shrinks it if it fails. `as_given` is the verdict on the value
    /// itself, if it may have other values than usual in its fixed fields.
    pub fn shrink(mut self, tokens: &[Token], as_given: Option<Verdict>) -> Conclusion {
        let usual =
            as_given.as_ref().is_none_or(Verdict::is_failure).then(|| self.executor.run_one(tokens, Panics::Hidden));
        let verdict = match (as_given, usual) {
            (Some(Verdict::Fail(given)), Some(Verdict::Fail(usual))) if usual.site == given.site => {
                Verdict::Fail(usual)
            }
            (Some(Verdict::Fail(given)), _) => {
                let failure = self.findings.failure(FailureKind::Counterexample, tokens.to_vec(), given.message);
                return Err(vec![Failure { origin: Origin::Brought, cases: 1, ..failure }]);
            }
            (as_given, usual) => as_given.or(usual).expect("one of them has run"),
        };
        self.findings.add(tokens, &verdict);
        let refusal = match verdict {
            Verdict::Pass(_) => return Ok(self.findings.passed(&self.search, Shard::WHOLE)),
            Verdict::Fail(_) => return Err(self.investigate(tokens, verdict).to_vec()),
            Verdict::Rejected => "the filter rejects it",
            Verdict::Discard | Verdict::UnwoundDiscard => "the property discards it",
        };
        let message = format!("the value cannot be shrunk, since {refusal}: bring one that fails");
        Err(vec![self.findings.failure(FailureKind::GaveUp, tokens.to_vec(), message)])
    }

    fn replay(mut self, token: &str) -> Result<Conclusion, Error> {
        let tokens = replay::parse(self.domain.whole_grammar(), token)?.into_tokens();
        let verdict = self.executor.run_one(&tokens, self.last_run);
        self.findings.add(&tokens, &verdict);
        let refusal = match verdict {
            Verdict::Pass(_) => return Ok(Ok(self.findings.passed(&self.search, Shard::WHOLE))),
            Verdict::Fail(symptom) => {
                let kind =
                    if symptom.site == Site::Build { FailureKind::Unbuildable } else { FailureKind::Counterexample };
                let failure = self.findings.failure(kind, tokens, symptom.message);
                return Ok(Err(vec![Failure { origin: Origin::Replay, ..failure }]));
            }
            Verdict::Rejected => "the filter rejected the replayed case",
            Verdict::Discard | Verdict::UnwoundDiscard => "the property discarded the replayed case",
        };
        Ok(Err(vec![self.findings.failure(FailureKind::GaveUp, tokens, refusal.to_owned())]))
    }

    /// A shard may by chance hold no cases, or only discards. It gives up only if the whole run does.
    fn conclude(mut self) -> Result<Conclusion, Error> {
        if !self.triage.failures.is_empty() {
            return Ok(Err(self.triage.failures));
        }
        let (grammar, shard) = (self.domain.grammar(), self.settings.shard);
        let Findings { cases, discarded, .. } = self.findings;
        let message = if cases == 0 && (shard == Shard::WHOLE || !self.has_whole_run_a_case()) {
            if self.search.total() > 0 && self.domain.has_filter() {
                self.domain.accepts_nothing().to_string()
            } else {
                let (name, size) = (&grammar.name, grammar.smallest()[grammar.root].cost.size);
                format!(
                    "no case was run, which proves nothing: raise the budget. The smallest `{name}` has size {size}"
                )
            }
        } else if self.findings.is_starved() && (shard == Shard::WHOLE || self.is_whole_run_starved()?) {
            format!(
                "the property discarded {discarded} of {cases} cases: narrow the type with attributes, or assume less"
            )
        } else {
            return Ok(Ok(self.findings.passed(&self.search, shard)));
        };
        Ok(self.give_up(message))
    }

    fn has_whole_run_a_case(&mut self) -> bool {
        self.search.has_whole_run_a_case(self.executor, self.stop.deadline)
            || self.unusual_verdicts().iter().any(|verdict| !matches!(verdict, Verdict::Rejected))
    }

    fn unusual_verdicts(&mut self) -> Vec<Verdict> {
        let cases = self.unusual.iter().take_while(|_| !self.stop.deadline.has_passed());
        cases.map(|case| self.executor.run_as_given(&case.tokens, case.example, Panics::Hidden)).collect()
    }

    /// It runs the whole until it knows. If time is up first, this shard's own cases decide.
    fn is_whole_run_starved(&mut self) -> Result<bool, Error> {
        if self.stop.deadline.has_passed() {
            return Ok(true);
        }
        let plan = Plan { shard: Shard::WHOLE, ..self.settings.plan() };
        let (mut whole, mut findings) = (Search::new(self.domain, plan)?, Findings::new(self.domain));
        let stop = Stop { at_failure: AtFailure::KeepGoing, ..self.stop };
        let examples = whole.seeds(self.executor, stop.deadline).map(|seeds| seeds.examples).unwrap_or_default();
        let most_cases = whole.total().saturating_add((examples.len() + self.unusual.len()) as u64);
        self.unusual_verdicts()
            .iter()
            .zip(&*self.unusual)
            .for_each(|(verdict, case)| findings.add(&case.tokens, verdict));
        whole.has_begun = true;
        let mut next = (!stop.deadline.has_passed()).then(|| whole.run_examples(&examples, self.executor, stop));
        while let Some(Round { batch, verdicts, .. }) = next {
            verdicts.iter().enumerate().for_each(|(place, verdict)| findings.add(batch.case(place), verdict));
            if verdicts.iter().any(Verdict::is_failure) || findings.has_kept_enough_for(most_cases) {
                return Ok(false);
            }
            next = whole.next_round(self.executor, stop)?;
        }
        Ok(findings.is_starved() || findings.cases == 0)
    }
}
