//! A line on the terminal that says how far a long job has got.

use std::io::{IsTerminal, Write, stderr};
use std::time::{Duration, Instant};

const EVERY: Duration = Duration::from_secs(1);
const CLEAR_LINE: &str = "\r\x1b[K";

pub(crate) struct Progress {
    /// `None` if there is no terminal.
    due: Option<Instant>,
    is_shown: bool,
}

impl Progress {
    /// It shows nothing until `delay` has passed.
    pub fn after(delay: Duration) -> Self {
        Self { due: stderr().is_terminal().then(|| Instant::now() + delay), is_shown: false }
    }

    pub fn show(&mut self, line: impl FnOnce() -> String) {
        if self.due.is_some_and(|due| Instant::now() >= due) {
            self.due = Some(Instant::now() + EVERY);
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
