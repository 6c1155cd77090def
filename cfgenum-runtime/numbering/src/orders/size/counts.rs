//! The counts of one size.

use crate::basics::number::Natural;
use std::sync::Arc;

/// One cell at one size.
#[derive(Clone)]
pub(super) struct CellCount {
    pub count: Natural,
    /// The first and last choice that has values: an arm's place, or the size of a product's left side.
    pub first: usize,
    pub last: usize,
}

impl CellCount {
    pub const EMPTY: Self = Self { count: Natural::ZERO, first: 0, last: 0 };

    pub fn of(count: Natural) -> Self {
        Self { count, ..Self::EMPTY }
    }

    #[inline]
    pub fn add(&mut self, choice: usize, count: &Natural) {
        if !count.is_zero() {
            self.first = if self.count.is_zero() { choice } else { self.first };
            self.last = choice;
            self.count += count;
        }
    }
}

pub(super) type CountsOfSize = Arc<[CellCount]>;

/// The index of a leaf's first value of this size.
pub fn first_of_size(size: usize) -> Natural {
    Natural::power_of_two(size as u64) - &Natural::ONE
}
