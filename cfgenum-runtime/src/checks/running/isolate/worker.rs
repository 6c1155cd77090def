//! The child's side: it runs the cases that it is sent, on the test's own thread.

use super::super::current::Panics;
use super::super::executor::Serial;
use super::super::watchdog::locked;
use super::channel::{Stream, join};
use super::protocol::{Reply, Reporting, Request, Task, frame};
use crate::checks::stored::replay::fingerprint;
use crate::domain::Domain;
use crate::generation::batch::Batch;
use crate::search::budget::Stop;
use crate::search::runner::Runner;
use crate::search::verdict::Verdict;
use crate::system::process::{end_own_family, exit_without_descendants};
use cfgenum_numbering::basics::clock::Deadline;
use cfgenum_numbering::grammar::Whole;
use std::io::{BufReader, Write, stdout};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

/// So that the parent can tell which case is running for long.
pub(super) const REPORT_EVERY: Duration = Duration::from_millis(5);

struct Outbox {
    stream: Stream,
    replies: Vec<u8>,
}

impl Outbox {
    /// It sends even if there is nothing, since that is how a process in the middle of a hang learns that its parent has gone.
    fn send(&mut self) {
        if self.stream.write_all(&frame(&self.replies)).is_err() {
            end_own_family();
        }
        self.replies.clear();
    }

    fn send_now(&mut self, reply: &Reply) {
        reply.encode(&mut self.replies);
        self.send();
    }
}

/// Never returns in a process that was started to serve a test.
pub(crate) fn serve_if_worker(domain: &Domain, test: &mut dyn FnMut(&Whole<'_>) -> Verdict) {
    let Some(joined) = join() else { return };
    let stream = joined.expect("the parent has left a way to reach it");
    let mut requests = BufReader::new(stream.try_clone().expect("a socket can be shared"));
    let outbox = Arc::new(Mutex::new(Outbox { stream, replies: Vec::new() }));
    locked(&outbox).send_now(&Reply::Ready { fingerprint: fingerprint(domain.whole_grammar()) });
    let shared = outbox.clone();
    thread::spawn(move || {
        loop {
            thread::sleep(REPORT_EVERY);
            locked(&shared).send();
        }
    });
    let mut executor = Serial::new(&domain.widest(), test);
    while let Ok(request) = Request::read(&mut requests) {
        let Some(request) = request else { exit_without_descendants() };
        if let (Task::Screen(parts), [case]) = (request.task, &request.cases[..]) {
            let judgement = executor.screen(case.tokens(), parts);
            locked(&outbox).send_now(&Reply::Screened(judgement));
            continue;
        }
        let batch = Arc::new(request.cases.iter().map(Whole::tokens).collect::<Batch>());
        let stop = Stop {
            at_failure: request.at_failure,
            deadline: request.time_left.map_or(Deadline::NEVER, Deadline::after),
        };
        let panics = if request.reporting == Reporting::InTheOpen { Panics::Shown } else { Panics::Hidden };
        let report = |_, verdict| {
            let (is_last, outbox) = (stop.comes_after(&verdict), &mut *locked(&outbox));
            Reply::Verdict(verdict).encode(&mut outbox.replies);
            if request.reporting != Reporting::InBulk && batch.len() > 1 {
                outbox.send();
            }
            !is_last
        };
        if let (Task::RunAsGiven(example), [case]) = (request.task, &request.cases[..]) {
            report(0, executor.run_whole(case.tokens(), &domain.as_given(case, example), panics));
        } else {
            executor.run_each(&batch, 0..batch.len(), panics, report);
        }
        if panics == Panics::Shown {
            let _ = stdout().flush();
        }
        locked(&outbox).send_now(&Reply::Idle);
    }
    end_own_family();
}
