//! A quick upper bound on counts, so that an index far past the size limit is refused without counting up to it.
//!
//! Give a value of size s the weight x^s, with x at most 1. If all the values of a cell weigh at most w,
//! then at most w / x^n of them have size n or less. The larger x is, the closer the bound.

use super::cell::{Cell, CellId};
use crate::basics::number::Natural;

const BISECTIONS: usize = 16;
const MAX_SWEEPS: usize = 300;
/// A weight that has to rise overshoots by this much, so that the sweeps end.
const OVERSHOOT: f64 = 1.001;
const ROUNDING: f64 = 1.000_000_001;

pub(super) struct Ceiling {
    x: f64,
    weights: Vec<f64>,
}

impl Ceiling {
    /// `None` if no x was found at which the weights are finite.
    pub fn new(cells: &[Cell]) -> Option<Self> {
        // No midpoint is exactly 1, where the sum for a leaf would divide by 0.
        let (mut best, mut bits_per_size) = (None, 0.0..63.0);
        for _ in 0..BISECTIONS {
            let middle = f64::midpoint(bits_per_size.start, bits_per_size.end);
            match Self::at((-middle).exp2(), cells) {
                Some(ceiling) => (best, bits_per_size.end) = (Some(ceiling), middle),
                None => bits_per_size.start = middle,
            }
        }
        best
    }

    /// Value `index` of `cell` is sure to be at least this large.
    pub fn least_size(&self, cell: CellId, index: &Natural) -> usize {
        ((index.log2() as f64 - self.weights[cell].log2() - 1.0) / -self.x.log2()).ceil() as usize
    }

    /// Raises the weights until none is below what its parts give it. The true weights are the least that do.
    fn at(x: f64, cells: &[Cell]) -> Option<Self> {
        let mut ceiling = Self { x, weights: vec![0.0; cells.len()] };
        for _ in 0..MAX_SWEEPS {
            let mut is_settled = true;
            for cell in (0..cells.len()).chain((0..cells.len()).rev()) {
                let weight = Some(ceiling.weight_of(&cells[cell]) * ROUNDING).filter(|weight| weight.is_finite())?;
                if weight > ceiling.weights[cell] {
                    (ceiling.weights[cell], is_settled) = (weight * OVERSHOOT, false);
                }
            }
            if is_settled {
                return Some(ceiling);
            }
        }
        None
    }

    /// Whatever is too small for a float is rounded up, never down to 0.
    fn weight_of(&self, cell: &Cell) -> f64 {
        let power = |size: usize| self.x.powi(size.min(1 << 20) as i32).max(f64::MIN_POSITIVE);
        let weight = match cell {
            Cell::Unit => 1.0,
            Cell::Leaf { count, .. } => {
                let sizes = count.as_ref().map_or(f64::INFINITY, |count| count.bits() as f64);
                ((2.0 * self.x).powf(sizes) - 1.0) / (2.0 * self.x - 1.0)
            }
            Cell::Flat { size, count, .. } => (count.bits() as f64).exp2() * power(*size),
            Cell::Choice { arms, .. } => arms.iter().map(|arm| power(arm.size) * self.weights[arm.cell]).sum(),
            Cell::Product(product) => self.weights[product.left] * self.weights[product.right],
        };
        if weight < f64::MIN_POSITIVE { f64::MIN_POSITIVE } else { weight }
    }
}
