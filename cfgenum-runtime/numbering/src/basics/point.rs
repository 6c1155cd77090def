//! The pairing functions, on any kind of number. `pairing` is their public face.

use crate::basics::number::{Count, Division, Divisor, Natural, Number, SquareRoot};

pub struct Point<N = Natural> {
    pub x: N,
    pub y: N,
}

impl<N: Number> Point<N> {
    /// The Rosenberg-Strong pairing, which walks the shells of ever larger squares. `None` if it overflows.
    #[inline(always)]
    pub fn along_shells(self) -> Option<N> {
        let Self { x, y } = self;
        let past_corner = x.saturating_sub(&y);
        let shell = y + &past_corner;
        Some(shell.checked_mul(&shell)? + &x + &past_corner)
    }

    #[inline(always)]
    pub fn from_shells(z: &N) -> Self {
        let SquareRoot { root, remainder } = z.sqrt_rem();
        let past_corner = remainder.saturating_sub(&root);
        Self { x: remainder - &past_corner, y: root - &past_corner }
    }

    /// The mod pairing, which walks rows of `width`. `None` if it overflows.
    #[inline(always)]
    pub fn along_rows(self, width: &N) -> Option<N> {
        self.y.checked_mul(width)?.checked_add(&self.x)
    }

    #[inline(always)]
    pub fn from_rows(z: &N, width: &impl Divisor<N>) -> Self {
        let Division { quotient, remainder } = width.divide(z);
        Self { x: remainder, y: quotient }
    }

    #[inline(always)]
    fn transposed(self) -> Self {
        Self { x: self.y, y: self.x }
    }
}

/// Unwraps a pairing of naturals.
pub fn exact(paired: Option<Natural>) -> Natural {
    paired.expect("a natural does not overflow")
}

/// The cardinalities of the two sides of a bounded pair.
#[derive(Clone)]
pub struct Bounds {
    pub x: Count,
    pub y: Count,
}

/// The side with fewer values, and how many it has.
enum Narrow<'a, N> {
    X(&'a N),
    Y(&'a N),
    Neither,
}

impl Bounds {
    pub const OPEN: Self = Self { x: Count::Infinite, y: Count::Infinite };

    #[inline(always)]
    fn narrow<N: Number>(&self, bits: u64) -> Narrow<'_, N> {
        match (N::view_count(&self.x, bits), N::view_count(&self.y, bits)) {
            (None, None) => Narrow::Neither,
            (Some(xs), Some(ys)) if ys < xs => Narrow::Y(ys),
            (Some(xs), _) => Narrow::X(xs),
            (None, Some(ys)) => Narrow::Y(ys),
        }
    }

    /// `None` if it overflows.
    #[inline(always)]
    pub fn pair<N: Number>(&self, point: Point<N>) -> Option<N> {
        match self.narrow::<N>(point.x.bits().max(point.y.bits())) {
            Narrow::X(width) if point.y >= *width => point.along_rows(width),
            Narrow::Y(width) if point.x >= *width => point.transposed().along_rows(width),
            _ => point.along_shells(),
        }
    }

    #[inline(always)]
    pub fn unpair<N: Number>(&self, z: &N) -> Point<N> {
        // The lengths come first, so that a long width is not squared for a short `z`.
        let past_square =
            |width: &N| z.bits() + 2 > 2 * width.bits() && width.checked_mul(width).is_some_and(|square| *z >= square);
        match self.narrow::<N>(z.bits()) {
            Narrow::X(width) if past_square(width) => Point::from_rows(z, width),
            Narrow::Y(width) if past_square(width) => Point::from_rows(z, width).transposed(),
            _ => Point::from_shells(z),
        }
    }

    /// A lower bound on the log of a pair whose larger coordinate has at least this log.
    pub fn least_log2(&self, larger: u64) -> u64 {
        larger.saturating_add(larger.min(self.x.least_log2()).min(self.y.least_log2()))
    }
}
