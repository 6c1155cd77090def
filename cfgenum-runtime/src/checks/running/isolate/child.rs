//! The parent's handle on one child process.

use super::channel::{Invitation, Stream};
use super::protocol::{DISMISSAL, Reply, Request, frame, take_frame};
use crate::search::verdict::{Site, Verdict};
use crate::system::process::{Family, Output};
use cfgenum_numbering::basics::clock::Deadline;
use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::process::Command;
use std::time::Duration;

/// How much of what it printed last a crash is reported with.
const LAST_LINES: usize = 12;
const LONGEST_LINE: usize = 1_000;
/// A process that the property forked may keep the channel open, so the child itself is looked at this often.
const POLL: Duration = Duration::from_millis(20);
/// A child closes the channel a moment before it has ended.
const TIME_TO_END: Duration = Duration::from_secs(1);
/// For what tools do as a process exits.
const TIME_TO_REPORT: Duration = Duration::from_secs(10);

pub(super) struct ChildProcess {
    family: Family,
    stream: Stream,
    pub output: Output,
    /// The start of a frame whose end is yet to come.
    received: Vec<u8>,
    replies: VecDeque<Reply>,
}

pub(super) enum Event {
    Reply(Reply),
    Silence,
    Ended,
}

/// How a child came to its end.
pub(super) struct Loss {
    pub verdict: Verdict,
    /// Since the output was last taken.
    pub printed: String,
}

/// On Linux the running binary can still be started after a build has put another in its place. That is the second
/// choice, since under valgrind it is valgrind's own.
fn this_program() -> io::Result<Command> {
    let (path, running) = (std::env::current_exe()?, Path::new("/proc/self/exe"));
    Ok(if !path.exists() && running.exists() { Command::new(running) } else { Command::new(path) })
}

impl ChildProcess {
    /// `test` is the test's path, from its crate on. The error continues a sentence that says it cannot start.
    pub fn start(test: &str, fingerprint: u64) -> Result<Self, String> {
        let mut child = Self::spawn(test).map_err(|error| error.to_string())?;
        match child.next_event(None) {
            Event::Reply(Reply::Ready { fingerprint: its }) if its == fingerprint => Ok(child),
            Event::Reply(_) => Err("the test binary has been built again, with other types".to_owned()),
            _ => Err(format!(
                "the process ended before it reached the test, and printed:\n{}",
                last_lines(&child.output.take())
            )),
        }
    }

    fn spawn(test: &str) -> io::Result<Self> {
        let (name, mut command, output) =
            (test.split_once("::").map_or(test, |(_, name)| name), this_program()?, Output::new(Vec::new())?);
        // The harness keeps the `r#` of a name only where it is a keyword.
        let plain_end = name.rsplit_once("r#").map(|(start, end)| format!("{start}{end}"));
        command.arg(name).args(plain_end.filter(|_| name.rsplit("::").next().is_some_and(|end| end.starts_with("r#"))));
        command
            .args(["--exact", "--nocapture", "--include-ignored"])
            .env_remove("CFGENUM_SHARD")
            .env_remove("CFGENUM_REPLAY");
        output.add_to(&mut command)?;
        let invitation = Invitation::add_to(&mut command)?;
        let mut family = Family::spawn(&mut command)?;
        let stream = invitation.accept(|| family.is_running())?;
        stream.set_read_timeout(Some(POLL))?;
        Ok(Self { family, stream, output, received: Vec::new(), replies: VecDeque::new() })
    }

    pub fn send(&mut self, request: &Request<'_>) {
        // If the child is gone, the next event says so.
        let _ = self.stream.write_all(&request.encode());
    }

    pub fn next_event(&mut self, patience: Option<Duration>) -> Event {
        if let Some(reply) = self.replies.pop_front() {
            return Event::Reply(reply);
        }
        let (deadline, mut chunk) = (patience.map_or(Deadline::NEVER, Deadline::after), [0; 4_096]);
        loop {
            // Asked before the read, so that a pause of this process is not taken for the child's.
            let is_overdue = deadline.has_passed();
            let len = match self.stream.read(&mut chunk).map_err(|error| error.kind()) {
                Ok(len @ 1..) => len,
                Err(ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted)
                    if self.family.is_running() =>
                {
                    0
                }
                _ => return Event::Ended,
            };
            self.received.extend_from_slice(&chunk[..len]);
            while let Some(frame) = take_frame(&mut self.received) {
                self.replies.extend(Reply::decode_all(&frame));
            }
            match self.replies.pop_front() {
                Some(reply) => return Event::Reply(reply),
                None if is_overdue && self.received.is_empty() => return Event::Silence,
                None => {}
            }
        }
    }

    pub fn time_out(mut self, timeout: Duration) -> Loss {
        let (_, message) = (self.family.end(), format!("the property ran past its `timeout` of {timeout:?}"));
        Loss { verdict: Verdict::fail(Site::Timeout, String::new(), message), printed: self.output.take() }
    }

    /// Lets an idle child end by itself, so that it can write a coverage profile or a report of leaks.
    pub fn dismiss(mut self) {
        let _ = self.stream.write_all(&frame(DISMISSAL));
        self.wait_for_its_end(TIME_TO_REPORT);
    }

    fn wait_for_its_end(&mut self, time: Duration) {
        let deadline = Deadline::after(time);
        while self.family.is_running() && !deadline.has_passed() {
            std::thread::sleep(Duration::from_micros(100));
        }
    }

    pub fn crash(mut self) -> Loss {
        self.wait_for_its_end(TIME_TO_END);
        let (status, printed) = (self.family.end(), self.output.take());
        let last_lines = last_lines(&printed);
        let ending = match status {
            _ if last_lines.contains("has overflowed its stack") => "a stack overflow".to_owned(),
            Ok(status) => status.to_string().replace(" (core dumped)", ""),
            Err(error) => error.to_string(),
        };
        let message = format!("the property ended its process, with {ending}\n{last_lines}").trim_end().to_owned();
        Loss { verdict: Verdict::fail(Site::Crash { ending }, String::new(), message), printed }
    }
}

fn last_lines(printed: &str) -> String {
    let end_of = |line: &str| line.chars().skip(line.chars().count().saturating_sub(LONGEST_LINE)).collect();
    let mut lines: Vec<String> = printed.lines().rev().take(LAST_LINES).map(end_of).collect();
    lines.reverse();
    lines.join("\n").trim().to_owned()
}
