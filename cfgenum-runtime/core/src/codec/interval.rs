//! A `range` of integers or characters: the type's own order, without the values outside.

use super::{Codec, Ranged};
use crate::values::describe::Describer;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::{Leaf, LeafMeaning, NodeId, Scale};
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
pub trait Discrete: Copy + PartialOrd + Debug + Send + Sync + 'static {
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

impl<T: Discrete> Scale for Interval<T> {
    fn number_at(&self, index: &Natural) -> BigInt {
        T::at(u128::try_from(&*index.big()).expect("a primitive's index fits 128 bits"), *self).to_number()
    }

    fn index_of(&self, number: &BigInt) -> Option<Natural> {
        let value = T::from_number(number).filter(|value| (self.low..=self.high).contains(value))?;
        Some(value.index(*self).into())
    }
}

#[diagnostic::do_not_recommend]
impl<T: Discrete> Ranged for T {
    type End = Self;
    type Within = Interval<Self>;

    #[inline]
    fn within(range: &impl RangeBounds<Self>) -> Option<Interval<Self>> {
        let low = match range.start_bound() {
            Bound::Included(low) => *low,
            Bound::Excluded(below) => below.successor()?,
            Bound::Unbounded => T::ALL.low,
        };
        let high = match range.end_bound() {
            Bound::Included(high) => *high,
            Bound::Excluded(above) => above.predecessor()?,
            Bound::Unbounded => T::ALL.high,
        };
        (low <= high).then_some(Interval { low, high })
    }
}

impl<T: Discrete> Interval<T> {
    pub(crate) fn leaf(self) -> Leaf {
        let name = if self == T::ALL { T::NAME.to_owned() } else { format!("{} in {}", T::NAME, spelled(self)) };
        let meaning = if T::IS_CHAR { LeafMeaning::Char } else { LeafMeaning::Integer }(Arc::new(self));
        let leaf = Leaf::new(name, Some(Natural::from(T::last_index(self)) + &Natural::ONE), meaning);
        Leaf { edges: [self.low, self.high].map(|end| end.index(self).into()).into(), ..leaf }
    }
}

impl<T: Discrete> Codec<T> for Interval<T> {
    fn describe(&self, describer: &mut Describer) -> NodeId {
        describer.leaf(self.leaf())
    }

    #[inline]
    fn build(&self, reader: &mut Reader<'_>) -> T {
        T::at(reader.primitive(), *self)
    }

    #[inline]
    fn write(&self, value: &T, writer: &mut Writer) {
        let within = *self;
        if within.low <= *value && *value <= within.high {
            writer.leaf(&value.index(within).into());
        } else {
            writer.outside_range(value, &spelled(within));
        }
    }
}

/// In ASCII, since which other characters `Debug` escapes varies with the compiler's Unicode version.
pub(crate) fn spelled<T: Debug>(Interval { low, high }: Interval<T>) -> String {
    in_ascii(&format!("{low:?}..={high:?}"))
}

fn in_ascii(text: &str) -> String {
    text.chars().map(|c| if c.is_ascii() { c.to_string() } else { c.escape_unicode().to_string() }).collect()
}
