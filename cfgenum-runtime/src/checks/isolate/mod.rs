//! Runs cases in a child process, so that a crash or a hang is a failure like any other.
//!
//! The child is this test binary, started again on the one test. It serves batches until it dies, and is then replaced.
//! It reports verdicts in bulk, so after a crash the cases in doubt run again, with a report after each.

mod child;
mod protocol;
mod worker;

pub(super) use worker::serve_if_worker;

use super::batch::Batch;
use super::executor::{Executor, Stop};
use super::judge::Panics;
use super::verdict::{Site, Verdict};
use super::watchdog::Watch;
use crate::grammar::derivation::Token;
use crate::subsets::domain::Domain;
use child::{ChildProcess, Event};
use protocol::{Reply, Reporting, Request};
use std::sync::Arc;
use std::time::{Duration, Instant};

pub(super) struct Isolated {
    test: &'static str,
    timeout: Option<Duration>,
    watch: Arc<Watch>,
    child: Option<ChildProcess>,
}

impl Isolated {
    pub fn new(domain: &Domain, test: &'static str, timeout: Option<Duration>) -> Self {
        Self { test, timeout, watch: Watch::new(domain), child: None }
    }

    /// Has the child run the cases that `verdicts` lacks. If it is lost on the way, returns the verdict that says how.
    fn send(
        &mut self,
        batch: &Batch,
        reporting: Reporting,
        stop: Stop,
        verdicts: &mut Vec<Verdict>,
    ) -> Option<Verdict> {
        let mut child = self.child.take().unwrap_or_else(|| ChildProcess::start(self.test));
        let time_left = stop.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        child.send(&Request { reporting, at_failure: stop.at_failure, time_left }, batch, verdicts.len());
        loop {
            self.watch.begin_case(verdicts.len());
            // A verdict may wait this long in the child before it is sent.
            match child.next_event(self.timeout.map(|timeout| timeout.saturating_add(2 * worker::REPORT_EVERY))) {
                Event::Reply(Reply::Verdict(verdict)) => verdicts.push(verdict),
                Event::Reply(Reply::Idle) => {
                    self.child = Some(child);
                    return None;
                }
                Event::Silence => {
                    let message =
                        format!("the property ran past its `timeout` of {:?}", self.timeout.unwrap_or_default());
                    return Some(Verdict::fail(Site::Timeout, String::new(), message));
                }
                Event::Ended => return Some(child.crash()),
            }
        }
    }

    fn run_reporting(&mut self, batch: &Arc<Batch>, stop: Stop, usual: Reporting) -> Vec<Verdict> {
        let (mut verdicts, mut reporting) = (Vec::with_capacity(batch.len()), usual);
        let mut unplaced_crash = None;
        self.watch.begin_batch(batch);
        while verdicts.len() < batch.len()
            && verdicts.last().is_none_or(|last| !stop.comes_after(last) || unplaced_crash.is_some())
        {
            let stop = if unplaced_crash.is_some() { Stop { deadline: None, ..stop } } else { stop };
            let Some(loss) = self.send(batch, reporting, stop, &mut verdicts) else { break };
            let is_crash = matches!(&loss, Verdict::Fail(symptom) if symptom.site != Site::Timeout);
            if is_crash && reporting == Reporting::InBulk && verdicts.len() + 1 < batch.len() {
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
}

/// A crash in case `first`, or in one of those after it.
struct UnplacedCrash {
    first: usize,
    verdict: Verdict,
}

impl Executor for Isolated {
    fn run(&mut self, batch: &Arc<Batch>, stop: Stop) -> Vec<Verdict> {
        self.run_reporting(batch, stop, Reporting::InBulk)
    }

    fn run_one(&mut self, tokens: &[Token], panics: Panics) -> Verdict {
        let reporting = if panics == Panics::Shown { Reporting::InTheOpen } else { Reporting::EachCase };
        self.run_reporting(&Arc::new(Batch::from_iter([tokens])), Stop::NEVER, reporting).remove(0)
    }

    fn watch(&self) -> &Arc<Watch> {
        &self.watch
    }
}
