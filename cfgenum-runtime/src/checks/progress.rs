//! A line on the terminal that counts the cases of a long run.

use crate::basics::number::grouped;
use std::io::{IsTerminal, Write, stderr};
use std::time::{Duration, Instant};

const EVERY: Duration = Duration::from_secs(1);
const CLEAR_LINE: &str = "\r\x1b[K";

pub(super) struct Progress {
    last: Instant,
    is_shown: bool,
}

impl Progress {
    pub fn new() -> Self {
        Self { last: Instant::now(), is_shown: false }
    }

    pub fn show(&mut self, name: &str, cases: u64) {
        if self.last.elapsed() >= EVERY {
            self.last = Instant::now();
            // Not `eprint!`, which the test harness would hold back.
            self.is_shown =
                stderr().is_terminal() && write!(stderr(), "{CLEAR_LINE}{name}: {} cases\r", grouped(cases)).is_ok();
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
