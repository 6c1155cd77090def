//! A line on the terminal that says how far a long job has got.

use super::clock::Deadline;
use std::io::{IsTerminal, Write, stderr};
use std::time::Duration;

const EVERY: Duration = Duration::from_secs(1);
const CLEAR_LINE: &str = "\r\x1b[K";

pub struct Progress {
    /// Never, if there is no terminal.
    due: Deadline,
    is_shown: bool,
}

impl Progress {
    /// It shows nothing until `delay` has passed.
    pub fn after(delay: Duration) -> Self {
        Self { due: if stderr().is_terminal() { Deadline::after(delay) } else { Deadline::NEVER }, is_shown: false }
    }

    pub fn show(&mut self, line: impl FnOnce() -> String) {
        if self.due.time_left() == Some(Duration::ZERO) {
            self.due = Deadline::after(EVERY);
            // Not `eprint!`, which the test harness would hold back.
            self.is_shown = write!(stderr(), "{CLEAR_LINE}{}\r", line()).is_ok();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.is_shown {
            let _ = write!(stderr(), "{CLEAR_LINE}");
        }
    }
}
