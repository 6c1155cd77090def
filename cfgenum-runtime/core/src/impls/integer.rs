//! Integers, in order of distance from 0, the positive one first.

use crate::codec::{Codec, Discrete, InRange, Interval, Ranged, enumerable_by, spelled};
use crate::values::describe::Describer;
use crate::values::first_value::first_value_ends;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::{Leaf, LeafMeaning, NodeId, Scale};
use num_bigint::BigInt;
use std::num::NonZero;
use std::ops::RangeBounds;
use std::sync::Arc;

impl Interval<u128> {
    #[inline]
    fn index_of(self, value: u128) -> u128 {
        value - self.low
    }

    #[inline]
    fn value_at(self, index: u128) -> u128 {
        self.low + index
    }
}

impl Interval<i128> {
    /// The magnitude up to which both signs are inside, and so alternate.
    #[inline]
    fn reach(self) -> u128 {
        self.high.unsigned_abs().min(self.low.unsigned_abs())
    }

    #[inline]
    fn index_of(self, value: i128) -> u128 {
        let magnitude = value.unsigned_abs();
        if self.low > 0 || self.high < 0 {
            magnitude - self.reach()
        } else if magnitude > self.reach() {
            magnitude + self.reach()
        } else {
            2 * magnitude - u128::from(value > 0)
        }
    }

    #[inline]
    fn value_at(self, index: u128) -> i128 {
        let outwards = |magnitude: u128, is_positive: bool| {
            if is_positive { magnitude as i128 } else { (magnitude as i128).wrapping_neg() }
        };
        if self.low > 0 || self.high < 0 {
            outwards(index + self.reach(), self.low > 0)
        } else if index > 2 * self.reach() {
            outwards(index - self.reach(), self.high.unsigned_abs() > self.reach())
        } else {
            outwards(index.div_ceil(2), index % 2 == 1)
        }
    }
}

/// The order of `NonZero<T>`: that of `T`, less 0, which is its first value if it is there at all.
#[derive(Clone, Copy)]
pub struct WithoutZero<T>(Interval<T>);

impl<T: Discrete + Default> WithoutZero<T> {
    fn skipped(self) -> u128 {
        (self.0.low..=self.0.high).contains(&T::default()).into()
    }

    pub(super) fn leaf(self) -> Leaf {
        let range = if self.0 == T::ALL { String::new() } else { format!(" in {}", spelled(self.0)) };
        let ends = [self.0.low, self.0.high].map(|end| end.index(self.0).checked_sub(self.skipped()));
        let count = Natural::from(T::last_index(self.0) - self.skipped()) + &Natural::ONE;
        let leaf = Leaf::new(format!("NonZero<{}>{range}", T::NAME), Some(count), LeafMeaning::Integer(Arc::new(self)));
        Leaf { edges: ends.into_iter().flatten().map(Natural::from).collect(), ..leaf }
    }
}

impl<T: Discrete + Default> Scale for WithoutZero<T> {
    fn number_at(&self, index: &Natural) -> BigInt {
        self.0.number_at(&(index.clone() + &self.skipped().into()))
    }

    fn index_of(&self, number: &BigInt) -> Option<Natural> {
        Scale::index_of(&self.0, number).filter(|_| *number != BigInt::ZERO).map(|index| index - &self.skipped().into())
    }
}

macro_rules! integers {
    ($Wide:ty: $($Integer:ident),*) => {$(
        impl Discrete for $Integer {
            const NAME: &'static str = stringify!($Integer);
            const ALL: Interval<Self> = Interval { low: Self::MIN, high: Self::MAX };

            #[inline]
            fn to_number(self) -> BigInt {
                self.into()
            }

            #[inline]
            fn from_number(number: &BigInt) -> Option<Self> {
                number.try_into().ok()
            }

            #[inline]
            fn successor(self) -> Option<Self> {
                self.checked_add(1)
            }

            #[inline]
            fn predecessor(self) -> Option<Self> {
                self.checked_sub(1)
            }

            #[inline]
            fn last_index(within: Interval<Self>) -> u128 {
                let Interval { low, high } = widened!(within, $Wide);
                high.abs_diff(low)
            }

            #[inline]
            fn index(self, within: Interval<Self>) -> u128 {
                widened!(within, $Wide).index_of(self as $Wide)
            }

            #[inline]
            fn at(index: u128, within: Interval<Self>) -> Self {
                widened!(within, $Wide).value_at(index) as Self
            }
        }

        impl Ranged for NonZero<$Integer> {
            type End = $Integer;
            type Within = WithoutZero<$Integer>;

            #[inline]
            fn within(range: &impl RangeBounds<$Integer>) -> Option<Self::Within> {
                <$Integer>::within(range).filter(|within| (within.low, within.high) != (0, 0)).map(WithoutZero)
            }
        }

        impl Codec<NonZero<$Integer>> for WithoutZero<$Integer> {
            #[inline]
            fn describe(&self, describer: &mut Describer) -> NodeId {
                describer.leaf(self.leaf())
            }

            #[inline]
            fn build(&self, reader: &mut Reader<'_>) -> NonZero<$Integer> {
                NonZero::new(<$Integer>::at(reader.primitive() + self.skipped(), self.0)).expect("only index 0 is 0")
            }

            #[inline]
            fn write(&self, value: &NonZero<$Integer>, writer: &mut Writer) {
                if (self.0.low..=self.0.high).contains(&value.get()) {
                    writer.leaf(&Natural::from(value.get().index(self.0) - self.skipped()));
                } else {
                    writer.outside_range(value, &spelled(self.0));
                }
            }
        }

        enumerable_by!([] $Integer, InRange(..));
        enumerable_by!([] NonZero<$Integer>, InRange(..));
        first_value_ends!([] $Integer);
        first_value_ends!([] NonZero<$Integer>);
    )*};
}

macro_rules! widened {
    ($within:ident, $Wide:ty) => {
        Interval { low: $within.low as $Wide, high: $within.high as $Wide }
    };
}

integers!(u128: u8, u16, u32, u64, u128);
integers!(i128: i8, i16, i32, i64, i128);
