//! What counting up to a size will cost, so that a job past the limits is refused before it is begun.
//!
//! A cell's counts are taken to go on gaining the bits for each size that they have gained so far. That rate mostly
//! rises, so an early forecast is low. It is made again as the tables grow.

use super::cell::{Cell, CellId};
use super::counter::{Counter, WORK_PER_TERM};
use super::counts::{CellCount, CountsOfSize};
use super::residues::MOST_MODULI;
use crate::basics::error::Refusal;
use crate::basics::limits::Limits;

/// A cell that has had no value for this many sizes is taken to have no more.
const QUIET_SIZES: usize = 8;
/// A forecast takes about as long as an easy size does, so only one size in this many gets one.
const EVERY: usize = 8;

#[derive(Default)]
pub(super) struct Forecast {
    work: f64,
    bytes: f64,
}

struct Growth {
    /// How many sizes will have values.
    sizes: f64,
    /// Of the last of those counts.
    words: f64,
}

impl Forecast {
    pub fn new(cells: &[Cell], counter: &Counter, counted: &[CountsOfSize], target: usize) -> Self {
        if !counted.len().is_multiple_of(EVERY) {
            return Self::default();
        }
        let target = target.max(counted.len()) as f64;
        let growth = |cell: CellId| {
            let Some(occupied) = &counter.occupied[cell] else { return Growth { sizes: 0.0, words: 0.0 } };
            let last = match &cells[cell] {
                Cell::Leaf { count: Some(count), .. } => target.min(count.bits() as f64),
                _ if occupied.end() + QUIET_SIZES < counted.len() => *occupied.end() as f64,
                _ => target,
            };
            let words = counted[*occupied.end()][cell].count.bits() as f64 / 64.0;
            let rate = if *occupied.end() < QUIET_SIZES { 0.0 } else { words / *occupied.end() as f64 };
            Growth { sizes: last + 1.0 - *occupied.start() as f64, words: rate * last }
        };
        let mut forecast = Self::default();
        for (id, cell) in cells.iter().enumerate() {
            let own = growth(id);
            // The counts are half as long as the last on average, and each has a residue for each word of the last.
            forecast.bytes += target * (size_of::<CellCount>() + 8) as f64 + own.sizes * own.words * 12.0;
            forecast.work += target * WORK_PER_TERM as f64;
            if let Cell::Product(product) = cell {
                // Each pair of sizes that adds up to the target or less is one term.
                let (left, right) = (growth(product.left), growth(product.right));
                let is_triangle = left.sizes + right.sizes > 1.5 * target;
                let halvings = i32::from(is_triangle) + i32::from(product.left == product.right);
                let words = own.words * if is_triangle { 0.75 } else { 0.55 };
                let each =
                    if words > MOST_MODULI as f64 { (left.words + 1.0) * (right.words + 1.0) / 12.0 } else { words };
                forecast.work += left.sizes * right.sizes / 2f64.powi(halvings) * (WORK_PER_TERM as f64 + each);
            }
        }
        forecast
    }

    pub fn check(&self, limits: &Limits) -> Result<(), Refusal> {
        if self.work > limits.table_work as f64 {
            Err(Refusal::TableWork)
        } else if self.bytes > limits.table_bytes as f64 {
            Err(Refusal::TableBytes)
        } else {
            Ok(())
        }
    }
}
