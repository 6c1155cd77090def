//! Running totals of the ways to share a size between the sides of a product.
//!
//! To find the split that holds a rank takes a product of two big numbers for each split that is passed. With the totals
//! it takes a binary search. That counts most for strings, where each character has about twenty sizes.

use super::cell::CellId;
use super::counts::CellCount;
use crate::basics::number::Natural;
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// Totals take cubic space, so only these sizes have them, and only until they take about this many bytes.
const SIZES: usize = 384;
const MOST_BYTES: usize = 16 << 20;

type BySize = Box<[OnceLock<Box<[Natural]>>]>;

/// Each is worked out when it is first needed.
pub(super) struct SplitTotals {
    by_cell: Box<[OnceLock<BySize>]>,
    bytes: AtomicUsize,
}

impl SplitTotals {
    pub fn new(cells: usize) -> Self {
        Self { by_cell: (0..cells).map(|_| OnceLock::new()).collect(), bytes: AtomicUsize::new(0) }
    }

    /// For each left size from `all.first` on, the values with a smaller one. `count` gives those with that one.
    pub fn get(
        &self,
        cell: CellId,
        size: usize,
        all: &CellCount,
        count: &dyn Fn(usize) -> Natural,
    ) -> Option<&[Natural]> {
        if let Some(totals) = self.by_cell[cell].get().and_then(|by_size| by_size.get(size)?.get()) {
            return Some(totals);
        }
        (size < SIZES && self.bytes.load(Relaxed) < MOST_BYTES).then_some(())?;
        let by_size = self.by_cell[cell].get_or_init(|| {
            self.bytes.fetch_add(SIZES * size_of::<OnceLock<BySize>>(), Relaxed);
            (0..SIZES).map(|_| OnceLock::new()).collect()
        });
        Some(by_size[size].get_or_init(|| {
            let mut totals = vec![Natural::ZERO];
            for left_size in all.first..all.last {
                totals.push(count(left_size) + &totals[left_size - all.first]);
            }
            self.bytes.fetch_add(totals.len() * (2 * size_of::<Natural>() + all.count.bits() as usize / 8), Relaxed);
            totals.into()
        }))
    }
}
