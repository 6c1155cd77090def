//! A `range` of floats: 0 first, then those with an exponent near that of 1 and a short mantissa.
//!
//! A *band* is the floats of one sign whose exponents lie 0, or 1, or 2 to 3, or 4 to 7 and so on, above or below the
//! exponent in the range that is nearest to that of 1. Its *distance* is 0, 1, 2, 3 and so on. A *run* is the floats of
//! a band with the same number of binary places. Runs go by distance plus places, so `0.0..=1.0` starts 0, 1, 0.5,
//! 0.75, 0.25, 0.125.

use crate::codec::{Codec, Ranged};
use crate::values::describe::Describer;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::{Leaf, LeafMeaning, NodeId, Scale};
use num_bigint::BigInt;
use std::fmt::Debug;
use std::marker::PhantomData;
use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

/// What the order needs of `f32` and `f64`.
pub trait Float: Copy + Debug + Send + Sync + 'static {
    const NAME: &'static str;
    const PLACES: u32;
    const SIGN: u64;
    const ONE: u64;
    const INFINITY: u64;
    const QUIET_NAN: u64 = Self::INFINITY | 1 << (Self::PLACES - 1);

    fn bits(self) -> u64;
    fn with_bits(bits: u64) -> Self;
}

/// A float's place on the number line, where both zeros are at 0. `None` for a NaN.
fn position<F: Float>(float: F) -> Option<i64> {
    let magnitude = (float.bits() & !F::SIGN) as i64;
    (magnitude as u64 <= F::INFINITY).then_some(if float.bits() & F::SIGN == 0 { magnitude } else { -magnitude })
}

#[derive(Clone, Copy)]
pub struct FloatRange<F> {
    /// Positions, both included.
    low: i64,
    high: i64,
    /// The values that have no position of their own. They come last.
    pub(crate) has_negative_zero: bool,
    pub(crate) has_nan: bool,
    float: PhantomData<F>,
}

/// The bit patterns `first`, `first + step`, and so on.
struct Run {
    first: u64,
    step: i64,
    len: u64,
}

impl Run {
    fn only(bits: u64) -> Self {
        Self { first: bits, step: 1, len: 1 }
    }

    fn place_of(&self, bits: u64) -> Option<u64> {
        let (distance, step) = (i128::from(bits) - i128::from(self.first), i128::from(self.step));
        u64::try_from(distance / step).ok().filter(|place| distance % step == 0 && *place < self.len)
    }
}

/// Magnitudes, both included.
#[derive(Clone, Copy)]
struct Band {
    sign: u64,
    distance: u32,
    is_below: bool,
    low: u64,
    high: u64,
}

impl Band {
    /// Those that need exactly this many places, outwards from 1.
    fn run<F: Float>(self, places: u32) -> Option<Run> {
        let unit = 1 << F::PLACES.checked_sub(places)?;
        let (step, offset) = if places == 0 { (unit, 0) } else { (2 * unit, unit) };
        let lowest = self.low.saturating_sub(offset).next_multiple_of(step) + offset;
        let len = self.high.checked_sub(lowest)? / step + 1;
        let (first, step) =
            if self.is_below { (lowest + (len - 1) * step, -(step as i64)) } else { (lowest, step as i64) };
        Some(Run { first: self.sign | first, step, len })
    }
}

impl<F: Float> FloatRange<F> {
    /// An open end takes in the infinity. −0 is in it only if a negative number is, and 0 too.
    pub(crate) fn new(range: &impl RangeBounds<F>) -> Option<Self> {
        let end = |bound: Bound<&F>, inwards: i64| match bound {
            Bound::Included(end) => position(*end),
            Bound::Excluded(end) => Some(position(*end)? + inwards),
            Bound::Unbounded => Some(-inwards * F::INFINITY as i64),
        };
        let (low, high) = (end(range.start_bound(), 1)?, end(range.end_bound(), -1)?);
        (low <= high).then_some(Self {
            low,
            high,
            has_negative_zero: low < 0 && high >= 0,
            has_nan: false,
            float: PhantomData,
        })
    }

    fn bands(self) -> Vec<Band> {
        let mut bands = Vec::new();
        for (sign, low, high) in [(0, self.low.max(1), self.high), (F::SIGN, (-self.high).max(1), -self.low)] {
            let centre = (F::ONE as i64).min(high).max(low) >> F::PLACES;
            for distance in 0..12 {
                let [nearest, furthest] = [(1 << distance) / 2, (1 << distance) - 1];
                let sides = [(false, centre + nearest, centre + furthest), (true, centre - furthest, centre - nearest)];
                for (is_below, first, last) in sides.into_iter().take(if distance == 0 { 1 } else { 2 }) {
                    let start = |exponent: i64| i128::from(exponent) << F::PLACES;
                    let (low, high) = (start(first).max(low.into()), (start(last + 1) - 1).min(high.into()));
                    bands.extend((low <= high).then_some(Band {
                        sign,
                        distance,
                        is_below,
                        low: low as u64,
                        high: high as u64,
                    }));
                }
            }
        }
        bands.sort_by_key(|band| band.distance);
        bands
    }

    /// Shows `visit` each run with the index that it starts at, until it returns something.
    fn find_run<R>(self, mut visit: impl FnMut(u64, Run) -> Option<R>) -> Option<R> {
        let (bands, mut next) = (self.bands(), 0);
        let zero = (self.low <= 0 && 0 <= self.high).then(|| Run::only(0));
        let numbers = (0..F::PLACES + 12)
            .flat_map(|sum| bands.iter().filter_map(move |band| band.run::<F>(sum.checked_sub(band.distance)?)));
        let last = [self.has_negative_zero.then(|| Run::only(F::SIGN)), self.has_nan.then(|| Run::only(F::QUIET_NAN))];
        zero.into_iter().chain(numbers).chain(last.into_iter().flatten()).find_map(|run| {
            let start = next;
            next += run.len;
            visit(start, run)
        })
    }

    fn bits_at(self, index: u64) -> u64 {
        let found = self.find_run(|start, run| {
            (index - start < run.len).then(|| run.first.wrapping_add_signed((index - start) as i64 * run.step))
        });
        found.expect("the index is below the count")
    }

    fn index_of_bits(self, bits: u64) -> Option<u64> {
        self.find_run(|start, run| Some(start + run.place_of(bits)?))
    }

    fn at_position(position: i64) -> F {
        F::with_bits(position.unsigned_abs() | if position < 0 { F::SIGN } else { 0 })
    }

    fn spelled(self) -> String {
        format!("{:?}..={:?}", Self::at_position(self.low), Self::at_position(self.high))
    }
}

impl<F: Float> Scale for FloatRange<F> {
    fn number_at(&self, index: &Natural) -> BigInt {
        self.bits_at(index.word().expect("a float's index fits a word")).into()
    }

    fn index_of(&self, number: &BigInt) -> Option<Natural> {
        self.index_of_bits(number.try_into().ok()?).map(Natural::Word)
    }
}

impl<F: Float> Codec<F> for FloatRange<F> {
    fn describe(&self, describer: &mut Describer) -> NodeId {
        let count = self.high.abs_diff(self.low) + 1 + u64::from(self.has_negative_zero) + u64::from(self.has_nan);
        let meaning =
            if F::PLACES == f32::PLACES { LeafMeaning::Float32 } else { LeafMeaning::Float64 }(Arc::new(*self));
        let ends = [self.low, self.low + 1, self.high - 1, self.high].map(|end| Self::at_position(end).bits());
        let edges = ends.into_iter().filter_map(|bits| self.index_of_bits(bits)).map(Natural::Word).collect();
        describer.leaf(Leaf {
            edges,
            ..Leaf::new(format!("{} in {}", F::NAME, self.spelled()), Some(Natural::Word(count)), meaning)
        })
    }

    fn build(&self, reader: &mut Reader<'_>) -> F {
        F::with_bits(self.bits_at(reader.primitive() as u64))
    }

    /// −0 equals 0, so it has that index if it has none of its own. The same goes for the NaNs of a type that has one.
    fn write(&self, value: &F, writer: &mut Writer) {
        let bits = match position(*value) {
            Some(0) if !self.has_negative_zero => 0,
            Some(_) => value.bits(),
            None => F::QUIET_NAN,
        };
        match self.index_of_bits(bits) {
            Some(index) => writer.leaf(&Natural::Word(index)),
            None => writer.outside_range(value, &self.spelled()),
        }
    }
}

macro_rules! floats {
    ($($Float:ident),*) => {$(
        impl Float for $Float {
            const NAME: &'static str = stringify!($Float);
            const PLACES: u32 = Self::MANTISSA_DIGITS - 1;
            const SIGN: u64 = Self::to_bits(-0.0) as u64;
            const ONE: u64 = Self::to_bits(1.0) as u64;
            const INFINITY: u64 = $Float::INFINITY.to_bits() as u64;

            fn bits(self) -> u64 {
                self.to_bits().into()
            }

            fn with_bits(bits: u64) -> Self {
                Self::from_bits(bits as _)
            }
        }

        impl Ranged for $Float {
            type End = Self;
            type Within = FloatRange<Self>;

            fn within(range: &impl RangeBounds<Self>) -> Option<Self::Within> {
                FloatRange::new(range)
            }
        }
    )*};
}

floats!(f32, f64);
