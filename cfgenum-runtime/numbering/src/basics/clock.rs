//! The time, on targets that have a clock. On the others it stands still, where std's would panic.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

pub const HAS_CLOCK: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

/// The command sets it at Ctrl-C. Every deadline has then passed, so the run ends with what it has found.
pub static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy)]
pub struct Moment(Option<Instant>);

impl Moment {
    #[inline]
    pub fn now() -> Self {
        Self(HAS_CLOCK.then(Instant::now))
    }

    pub fn elapsed(self) -> Duration {
        self.0.map_or(Duration::ZERO, |moment| moment.elapsed())
    }
}

#[derive(Clone, Copy)]
pub struct Deadline(Option<Instant>);

impl Deadline {
    pub const NEVER: Self = Self(None);

    pub fn after(time: Duration) -> Self {
        Self(Moment::now().0).postponed(time)
    }

    pub fn postponed(self, time: Duration) -> Self {
        Self(self.0.and_then(|end| end.checked_add(time)))
    }

    pub fn min(self, other: Self) -> Self {
        Self(self.0.into_iter().chain(other.0).min())
    }

    /// Halfway from now.
    pub fn halved(self) -> Self {
        self.time_left().map_or(self, |time| Self::after(time / 2))
    }

    #[inline]
    pub fn has_passed(self) -> bool {
        self.0.is_some_and(|end| Instant::now() >= end) || IS_INTERRUPTED.load(Relaxed)
    }

    /// `None` if it never comes.
    pub fn time_left(self) -> Option<Duration> {
        self.0.map(|end| end.saturating_duration_since(Instant::now()))
    }
}
