//! Runs cases in a child process, so that a crash or a hang is a failure like any other.
//!
//! The child is this test binary, started again on the one test. It serves batches until it dies, and is then replaced.
//! It reports verdicts in bulk, so after a crash the cases in doubt run again, with a report after each.

mod channel;
mod child;
mod protocol;
mod worker;

pub(crate) use worker::serve_if_worker;

use super::current::Panics;
use super::executor::Executor;
use super::watchdog::Watch;
use crate::checks::stored::replay::fingerprint;
use crate::domain::{Domain, ExampleId, Parts};
use crate::generation::batch::Batch;
use crate::generation::growth::Judgement;
use crate::search::budget::AtFailure;
use crate::search::budget::Stop;
use crate::search::runner::Runner;
use crate::search::verdict::{Site, Verdict};
use cfgenum_numbering::basics::clock::Deadline;
use cfgenum_numbering::grammar::derivation::Token;
use child::{ChildProcess, Event, Loss};
use protocol::{Reply, Reporting, Request, Task};
use std::sync::Arc;
use std::time::Duration;

pub(crate) struct Isolated {
    test: &'static str,
    timeout: Option<Duration>,
    watch: Arc<Watch>,
    child: Option<ChildProcess>,
}

impl Isolated {
    pub fn new(domain: &Domain, test: &'static str, timeout: Option<Duration>) -> Self {
        Self { test, timeout, watch: Watch::new(domain), child: None }
    }

    /// A verdict may wait a while in the child before it is sent.
    fn patience(&self) -> Option<Duration> {
        self.timeout.map(|timeout| timeout.saturating_add(2 * worker::REPORT_EVERY))
    }

    fn take_child(&mut self) -> ChildProcess {
        let start = || ChildProcess::start(self.test, fingerprint(self.watch.domain.whole_grammar()));
        self.child.take().map_or_else(start, Ok).unwrap_or_else(|why| {
            let mend = || "remove `isolate` and `timeout`, or set CFGENUM_ISOLATE=0".to_owned();
            panic!(
                "`{}` cannot run in a child process: {why}\n{}",
                self.test,
                self.watch.describe_failure_in_hand().unwrap_or_else(mend)
            )
        })
    }

    /// Has the child run the cases that `verdicts` lacks. If it is lost on the way, returns the verdict that says how.
    fn send(
        &mut self,
        batch: &Batch,
        task: Task,
        reporting: Reporting,
        stop: Stop,
        verdicts: &mut Vec<Verdict>,
    ) -> Option<Verdict> {
        let mut child = self.take_child();
        if reporting != Reporting::InBulk {
            child.output.take();
        }
        let cases = (verdicts.len()..batch.len()).map(|place| self.watch.domain.widened(batch.case(place))).collect();
        child.send(&Request {
            task,
            reporting,
            at_failure: stop.at_failure,
            time_left: stop.deadline.time_left(),
            cases,
        });
        let show = |printed: &str| {
            if reporting == Reporting::InTheOpen && !printed.is_empty() {
                println!("{}", printed.strip_suffix('\n').unwrap_or(printed));
            }
        };
        let Loss { verdict, printed } = loop {
            self.watch.begin_case(verdicts.len());
            match child.next_event(self.patience()) {
                Event::Reply(Reply::Verdict(verdict)) => verdicts.push(verdict),
                Event::Reply(_) => {
                    if reporting == Reporting::InTheOpen {
                        show(&child.output.take());
                    }
                    self.child = Some(child);
                    return None;
                }
                Event::Silence => break child.time_out(self.timeout.unwrap_or_default()),
                Event::Ended => break child.crash(),
            }
        };
        show(&printed);
        Some(verdict)
    }

    fn run_reporting(&mut self, batch: &Arc<Batch>, task: Task, stop: Stop, usual: Reporting) -> Vec<Verdict> {
        let (mut verdicts, mut reporting) = (Vec::with_capacity(batch.len()), usual);
        let mut unplaced_crash = None;
        self.watch.begin_batch(batch);
        while verdicts.len() < batch.len()
            && verdicts.last().is_none_or(|last| !stop.comes_after(last) || unplaced_crash.is_some())
        {
            let stop = if unplaced_crash.is_some() { Stop { deadline: Deadline::NEVER, ..stop } } else { stop };
            let Some(loss) = self.send(batch, task, reporting, stop, &mut verdicts) else { break };
            let is_crash = matches!(&loss, Verdict::Fail(symptom) if symptom.site != Site::Timeout);
            if is_crash && reporting == Reporting::InBulk && verdicts.len() + 1 < batch.len() {
                // In case no other child can be started.
                if let Verdict::Fail(symptom) = &loss {
                    self.watch.hold_failure(
                        batch.case(verdicts.len()),
                        &format!("or on one soon after it: {}", symptom.message),
                    );
                }
                self.child = Some(self.take_child());
                self.watch.release_failure();
                (reporting, unplaced_crash) =
                    (Reporting::EachCase, Some(UnplacedCrash { first: verdicts.len(), verdict: loss }));
            } else {
                // A child may die on its way out, after the last case.
                verdicts.truncate(batch.len() - 1);
                verdicts.push(loss);
                unplaced_crash = None;
            }
        }
        // A crash that does not come again still fails the run. Its case passes when confirmed, so it counts as flaky.
        if let Some(UnplacedCrash { first, verdict }) = unplaced_crash
            && !verdicts[first..].iter().any(Verdict::is_failure)
        {
            verdicts.truncate(first + 1);
            verdicts[first] = verdict;
        }
        self.watch.end_batch();
        verdicts
    }

    fn run_alone(&mut self, tokens: &[Token], task: Task, panics: Panics) -> Verdict {
        let reporting = if panics == Panics::Shown { Reporting::InTheOpen } else { Reporting::EachCase };
        self.run_reporting(&Arc::new(Batch::from_iter([tokens])), task, Stop::NEVER, reporting).remove(0)
    }
}

impl Drop for Isolated {
    fn drop(&mut self) {
        self.child.take().into_iter().for_each(ChildProcess::dismiss);
    }
}

/// A crash in case `first`, or in one of those after it.
struct UnplacedCrash {
    first: usize,
    verdict: Verdict,
}

impl Runner for Isolated {
    fn run(&mut self, batch: &Arc<Batch>, stop: Stop) -> Vec<Verdict> {
        self.run_reporting(batch, Task::Run, stop, Reporting::InBulk)
    }

    fn screen(&mut self, tokens: &[Token], parts: Parts) -> Judgement {
        let (mut child, cases) = (self.take_child(), vec![self.watch.domain.widened(tokens)]);
        child.send(&Request {
            task: Task::Screen(parts),
            reporting: Reporting::EachCase,
            at_failure: AtFailure::Stop,
            time_left: None,
            cases,
        });
        self.watch.begin_batch(&Arc::new(Batch::from_iter([tokens])));
        self.watch.begin_case(0);
        let event = child.next_event(self.patience());
        self.watch.end_batch();
        let Event::Reply(Reply::Screened(judgement)) = event else { return Judgement::Fault };
        self.child = Some(child);
        judgement
    }
}

impl Executor for Isolated {
    fn run_one(&mut self, tokens: &[Token], panics: Panics) -> Verdict {
        self.run_alone(tokens, Task::Run, panics)
    }

    fn run_as_given(&mut self, tokens: &[Token], example: ExampleId, panics: Panics) -> Verdict {
        self.run_alone(tokens, Task::RunAsGiven(example), panics)
    }

    fn watch(&self) -> &Arc<Watch> {
        &self.watch
    }
}
