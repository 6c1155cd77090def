//! What the benchmarks share. docs/performance.md has the method.
#![allow(dead_code, reason = "each benchmark uses its own part")]

pub mod by_hand;

use std::hint::black_box;
use std::time::{Duration, Instant};

const ROUNDS: usize = if cfg!(debug_assertions) { 1 } else { 5 };

pub fn once<R>(work: impl FnOnce() -> R) -> Duration {
    let start = Instant::now();
    drop(black_box(work()));
    start.elapsed()
}

pub fn best<R>(mut work: impl FnMut() -> R) -> Duration {
    (0..ROUNDS).map(|_| once(&mut work)).min().unwrap_or_default()
}

pub fn consume<T>(values: impl Iterator<Item = T>) {
    values.for_each(|value| drop(black_box(value)));
}

pub struct Race {
    pub ours: Duration,
    pub baseline: Duration,
}

impl Race {
    pub fn run<A, B>(ours: impl FnMut() -> A, baseline: impl FnMut() -> B) -> Self {
        Self::best_of(ROUNDS, ours, baseline)
    }

    /// The two take turns, so that a slow spell of the machine falls on both.
    pub fn best_of<A, B>(rounds: usize, mut ours: impl FnMut() -> A, mut baseline: impl FnMut() -> B) -> Self {
        (0..rounds).fold(Self { ours: Duration::MAX, baseline: Duration::MAX }, |best, _| Self {
            ours: best.ours.min(once(&mut ours)),
            baseline: best.baseline.min(once(&mut baseline)),
        })
    }

    pub fn report(&self, work: &str, baseline: &str) {
        println!("| {work} | {:.1?} | {baseline} | {:.2} |", self.ours, self.ours.div_duration_f64(self.baseline));
    }
}

/// Whether the command line names this part of a benchmark, or names none.
pub fn is_chosen(part: &str) -> bool {
    let names: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    names.is_empty() || names.iter().any(|name| name == part)
}
