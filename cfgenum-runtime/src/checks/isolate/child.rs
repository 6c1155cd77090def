//! The parent's handle on one child process.

use super::super::batch::Batch;
use super::super::verdict::{Site, Verdict};
use super::protocol::{MARKER, Reply, Reporting, Request, WORKER_VARIABLE};
use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

/// How many of its last lines a crash is reported with.
const LAST_LINES: usize = 12;
/// A process that the property started may keep the output open, so the child itself is looked at this often.
const POLL: Duration = Duration::from_millis(100);

pub(super) struct ChildProcess {
    process: Child,
    /// Of its output and its errors together.
    lines: Receiver<Vec<u8>>,
    /// The start of a reply whose end is yet to come.
    partial: Vec<u8>,
    replies: VecDeque<Reply>,
    /// What the property has printed since the last reply.
    last_lines: VecDeque<String>,
    shows_output: bool,
}

pub(super) enum Event {
    Reply(Reply),
    Silence,
    Ended,
}

impl ChildProcess {
    /// `test` is the test's path, from its crate on.
    pub fn start(test: &str) -> Self {
        let refuse = |why: String| -> ! {
            panic!(
                "`{test}` cannot run in a child process: {why}\nremove `isolate` and `timeout`, or set CFGENUM_ISOLATE=0"
            )
        };
        let mut child = Self::spawn(test).unwrap_or_else(|error| refuse(error.to_string()));
        match child.next_event(None) {
            Event::Reply(_) => child,
            _ => refuse(format!("the process ended before it reached the test, and printed:\n{}", child.last_output())),
        }
    }

    fn spawn(test: &str) -> io::Result<Self> {
        let (output, output_end) = io::pipe()?;
        let name = test.split_once("::").map_or(test, |(_, name)| name);
        let process = Command::new(std::env::current_exe()?)
            .args([name, "--exact", "--nocapture", "--include-ignored"])
            .env(WORKER_VARIABLE, test)
            .stdin(Stdio::piped())
            .stdout(output_end.try_clone()?)
            .stderr(output_end)
            .spawn()?;
        // Bounded, so that a property which prints for ever is held up and fills no memory.
        let (sender, lines) = mpsc::sync_channel(1_024);
        let child = Self {
            process,
            lines,
            partial: Vec::new(),
            replies: VecDeque::new(),
            last_lines: VecDeque::new(),
            shows_output: false,
        };
        std::thread::Builder::new().spawn(move || {
            BufReader::new(output).split(b'\n').map_while(Result::ok).try_for_each(|line| sender.send(line))
        })?;
        Ok(child)
    }

    pub fn send(&mut self, request: &Request, batch: &Batch, first: usize) {
        self.shows_output = request.reporting == Reporting::InTheOpen;
        // If the child is gone, the next event says so.
        let _ = self.process.stdin.as_mut().map(|input| input.write_all(&request.encode(batch, first)));
    }

    pub fn next_event(&mut self, patience: Option<Duration>) -> Event {
        if let Some(reply) = self.replies.pop_front() {
            return Event::Reply(reply);
        }
        let (start, patience) = (Instant::now(), patience.unwrap_or(Duration::MAX));
        while start.elapsed() < patience {
            match self.lines.recv_timeout(POLL.min(patience.saturating_sub(start.elapsed()))) {
                Ok(line) => self.take_in(&line),
                Err(RecvTimeoutError::Timeout) if matches!(self.process.try_wait(), Ok(None)) => {}
                Err(_) => return Event::Ended,
            }
            if let Some(reply) = self.replies.pop_front() {
                return Event::Reply(reply);
            }
        }
        Event::Silence
    }

    fn take_in(&mut self, line: &[u8]) {
        let line = String::from_utf8_lossy(line);
        let (printed, records) =
            line.split_once(MARKER).map_or((&*line, None), |(printed, records)| (printed, Some(records)));
        if records.is_none() || !printed.is_empty() {
            if self.shows_output {
                println!("{printed}");
            }
            self.last_lines.push_back(printed.to_owned());
            self.last_lines.drain(..self.last_lines.len().saturating_sub(LAST_LINES));
        }
        let mut rest = records.unwrap_or_default().as_bytes();
        while let [byte, later @ ..] = rest {
            rest = later;
            if *byte == b';' {
                self.replies.push_back(Reply::decode(&self.partial));
                self.partial.clear();
            } else {
                self.partial.push(*byte);
            }
        }
        if records.is_some() {
            self.last_lines.clear();
        }
    }

    fn last_output(&self) -> String {
        self.last_lines.iter().map(String::as_str).collect::<Vec<_>>().join("\n").trim().to_owned()
    }

    /// The verdict on the case that the child ended in.
    pub fn crash(mut self) -> Verdict {
        let output = self.last_output();
        let ending = match self.process.wait() {
            _ if output.contains("has overflowed its stack") => "a stack overflow".to_owned(),
            Ok(status) => status.to_string().replace(" (core dumped)", ""),
            Err(error) => error.to_string(),
        };
        let message = format!("the property ended its process, with {ending}\n{output}").trim_end().to_owned();
        Verdict::fail(Site::Crash { ending }, String::new(), message)
    }
}

impl Drop for ChildProcess {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
