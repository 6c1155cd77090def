//! `range`: a type's own order, without the values outside the range.

use super::Codec;
use crate::basics::number::Natural;
use crate::grammar::{Leaf, LeafMeaning, LeafSizing, NodeId, Scale};
use crate::values::describe::Describer;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use num_bigint::BigInt;
use std::fmt::Debug;
use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

/// Both ends are included, and `low <= high`.
#[derive(Clone, Copy, PartialEq)]
pub struct Interval<T> {
    pub low: T,
    pub high: T,
}

/// A type whose own order is that of the interval `ALL`.
#[diagnostic::on_unimplemented(
    message = "`range` needs an integer or a `char`, and `{Self}` is neither",
    note = "for the numbers or characters inside a container, write `each(range = ..)`"
)]
pub trait Ranged: Copy + PartialOrd + Debug + Send + Sync + 'static {
    const NAME: &'static str;
    const ALL: Interval<Self>;
    const IS_CHAR: bool = false;

    fn to_number(self) -> BigInt;

    fn from_number(number: &BigInt) -> Option<Self>;

    fn successor(self) -> Option<Self>;

    fn predecessor(self) -> Option<Self>;

    /// One less than the number of values, so that it fits.
    fn last_index(within: Interval<Self>) -> u128;

    fn index(self, within: Interval<Self>) -> u128;

    fn at(index: u128, within: Interval<Self>) -> Self;
}

impl<T: Ranged> Scale for Interval<T> {
    fn number_at(&self, index: &Natural) -> BigInt {
        T::at(u128::try_from(&*index.big()).expect("a primitive's index fits 128 bits"), *self).to_number()
    }

    fn index_of(&self, number: &BigInt) -> Option<Natural> {
        let value = T::from_number(number).filter(|value| (self.low..=self.high).contains(value))?;
        Some(value.index(*self).into())
    }
}

pub struct InRange<R>(pub R);

impl<R> InRange<R> {
    /// `None` if the range is empty.
    #[inline]
    fn interval<T: Ranged>(&self) -> Option<Interval<T>>
    where
        R: RangeBounds<T>,
    {
        let low = match self.0.start_bound() {
            Bound::Included(low) => *low,
            Bound::Excluded(below) => below.successor()?,
            Bound::Unbounded => T::ALL.low,
        };
        let high = match self.0.end_bound() {
            Bound::Included(high) => *high,
            Bound::Excluded(above) => above.predecessor()?,
            Bound::Unbounded => T::ALL.high,
        };
        (low <= high).then_some(Interval { low, high })
    }
}

const NOT_EMPTY: &str = "a grammar with an empty range is refused";

impl<T: Ranged, R: RangeBounds<T>> Codec<T> for InRange<R> {
    fn describe(&self, describer: &mut Describer) -> NodeId {
        let Some(within) = self.interval() else {
            return describer.refuse("has an empty `range`: make its end no less than its start".to_owned());
        };
        let name = if within == T::ALL { T::NAME.to_owned() } else { format!("{} in {}", T::NAME, spelled(within)) };
        describer.leaf(Leaf {
            name,
            count: Some(Natural::from(T::last_index(within)) + &Natural::ONE),
            sizing: LeafSizing::Logarithmic,
            edges: [within.low, within.high].map(|end| end.index(within).into()).into(),
            meaning: if T::IS_CHAR { LeafMeaning::Char } else { LeafMeaning::Integer }(Arc::new(within)),
        })
    }

    #[inline]
    fn build(&self, reader: &mut Reader<'_>) -> T {
        T::at(reader.primitive(), self.interval().expect(NOT_EMPTY))
    }

    #[inline]
    fn write(&self, value: &T, writer: &mut Writer) {
        let within = self.interval().expect(NOT_EMPTY);
        if within.low <= *value && *value <= within.high {
            writer.leaf(&value.index(within).into());
        } else {
            writer.outside(format!(
                "holds {value:?}, outside its `range` of {}: use a value inside, or widen `range`",
                spelled(within)
            ));
        }
    }
}

/// In ASCII, since which other characters `Debug` escapes varies with the compiler's Unicode version.
fn spelled<T: Debug>(Interval { low, high }: Interval<T>) -> String {
    let escape = |c: char| if c.is_ascii() { c.to_string() } else { c.escape_unicode().to_string() };
    format!("{low:?}..={high:?}").chars().map(escape).collect()
}
