//! Runs a check for a number of calls, of its filter and its property together.

use cfgenum::{Check, Enumerable, Subset, discard};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

pub struct Score {
    pub measure: String,
    pub value: f64,
}

pub fn count(measure: impl ToString, count: usize) -> Score {
    Score { measure: measure.to_string(), value: count as f64 }
}

pub fn percent(measure: impl ToString, part: usize, whole: usize) -> Score {
    Score { measure: format!("{}, in percent", measure.to_string()), value: 100.0 * part as f64 / whole.max(1) as f64 }
}

pub enum Seen {
    Kept,
    Discarded,
    /// There is nothing more to look for.
    Last,
}

pub struct Meter<T> {
    subset: Subset<T>,
    calls: Arc<AtomicU64>,
}

impl<T: Enumerable + 'static> Meter<T> {
    pub fn of(subset: Subset<T>) -> Self {
        Self { subset, calls: Arc::default() }
    }

    pub fn filtered(filter: fn(&T) -> bool) -> Self {
        let calls = Arc::new(AtomicU64::new(0));
        let counted = calls.clone();
        Self { subset: Subset::new().filter(move |case| (counted.fetch_add(1, Relaxed), filter(case)).1), calls }
    }

    /// Shows `look` each case within the budget, with the calls so far.
    pub fn run(self, seed: u64, budget: u64, mut look: impl FnMut(&T, u64) -> Seen) {
        let mut is_over = false;
        // A failure is the one way for a property to end a run.
        let _ = Check::new().seed(seed).cases(budget).shrink_time(Duration::ZERO).run_on(&self.subset, |case| {
            let calls = self.calls.fetch_add(1, Relaxed) + 1;
            match if is_over || calls > budget { Seen::Last } else { look(case, calls) } {
                Seen::Kept => true,
                Seen::Discarded => discard(),
                Seen::Last => (is_over = true, false).1,
            }
        });
    }
}
