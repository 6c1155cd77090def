//! Says when growth forgets what it has learnt.
//!
//! In a small grammar, a run comes to have seen all that it tells apart. It then dwells on the same few rare features, and
//! a fault that it has passed by can stay hidden for many times as long as a new run needs.

use crate::tuning::Tuning;

pub(super) struct Restarts {
    walks: u64,
    /// Each stretch is twice as long as the last, so that what needs a long one is still found.
    next: u64,
}

impl Restarts {
    pub fn new() -> Self {
        Self { walks: 0, next: Tuning::FIRST_RESTART }
    }

    /// Counts these walks.
    pub fn is_due_after(&mut self, walks: usize) -> bool {
        self.walks += walks as u64;
        let is_due = self.walks >= self.next;
        if is_due {
            *self = Self { walks: 0, next: 2 * self.next };
        }
        is_due
    }
}

#[test]
fn each_stretch_is_twice_as_long_as_the_last() {
    let mut restarts = Restarts::new();
    let due = (1..=16).filter(|_| restarts.is_due_after(Tuning::FIRST_RESTART as usize));
    assert_eq!(Vec::from_iter(due), [1, 3, 7, 15]);
}
