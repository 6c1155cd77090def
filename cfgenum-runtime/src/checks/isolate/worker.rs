//! The child's side: it runs the cases that it is sent, on the test's own thread.

use super::super::batch::Batch;
use super::super::executor::{Serial, Stop};
use super::super::judge::Panics;
use super::super::settings::variable;
use super::super::verdict::Verdict;
use super::super::watchdog::locked;
use super::protocol::{Reply, Reporting, Request, WORKER_VARIABLE, lines_of};
use crate::grammar::derivation::Token;
use std::io::{Write, stdin, stdout};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};
use std::{process, thread};

/// So that the parent can tell which case is running for long.
pub(super) const REPORT_EVERY: Duration = Duration::from_millis(5);

/// The replies that are yet to be sent.
static RECORDS: Mutex<String> = Mutex::new(String::new());

fn flush() {
    // The output is locked first, so that a property which holds that lock never waits for this thread.
    let mut output = stdout().lock();
    let records = std::mem::take(&mut *locked(&RECORDS));
    if !records.is_empty() && output.flush().is_ok() {
        let _ = lines_of(&records).try_for_each(|line| output.write_all(&line));
    }
}

/// Never returns in a process that was started to serve `test`.
pub(in crate::checks) fn serve_if_worker(test: &str, executor: &mut Serial<impl FnMut(&[Token]) -> Verdict>) {
    if variable(WORKER_VARIABLE).as_deref() != Some(test) {
        return;
    }
    let (sender, requests) = mpsc::channel();
    // The input ends when the parent does, however it does. That ends this process, even in the middle of a hang.
    thread::spawn(move || {
        loop {
            let mut batch = Batch::default();
            let Ok(request) = Request::read(&mut stdin(), &mut batch) else { process::exit(0) };
            let _ = sender.send((request, Arc::new(batch)));
        }
    });
    thread::spawn(|| {
        loop {
            thread::sleep(REPORT_EVERY);
            flush();
        }
    });
    loop {
        Reply::Idle.encode(&mut locked(&RECORDS));
        flush();
        let Ok((request, batch)) = requests.recv() else { process::exit(0) };
        let deadline = request.time_left.and_then(|time| Instant::now().checked_add(time));
        let stop = Stop { at_failure: request.at_failure, deadline };
        let panics = if request.reporting == Reporting::InTheOpen { Panics::Shown } else { Panics::Hidden };
        executor.run_each(&batch, 0..batch.len(), panics, |verdict| {
            let is_last = stop.comes_after(&verdict);
            Reply::Verdict(verdict).encode(&mut locked(&RECORDS));
            if request.reporting != Reporting::InBulk {
                flush();
            }
            !is_last
        });
    }
}
