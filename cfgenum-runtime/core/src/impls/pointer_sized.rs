//! `usize` and `isize`, which are numbered as 64 bits on every platform.

use super::integer::WithoutZero;
use crate::codec::{Codec, Discrete, InRange, Interval, Ranged, enumerable_by};
use crate::values::describe::Describer;
use crate::values::first_value::first_value_ends;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::{Leaf, LeafMeaning, NodeId};
use num_bigint::BigInt;
use std::num::NonZero;
use std::ops::RangeBounds;

/// The codec of the 64-bit type.
pub struct Portable<C>(C);

/// `too_wide` are the nearest numbers that this platform lacks.
fn on_this_platform(leaf: Leaf, too_wide: [BigInt; 2]) -> Leaf {
    let LeafMeaning::Integer(scale) = &leaf.meaning else { return leaf };
    let Some(first) = too_wide.iter().filter_map(|number| scale.index_of(number)).min() else { return leaf };
    let edges = leaf.edges.iter().map(|edge| edge.clone().min(first.clone() - &Natural::ONE)).collect();
    Leaf { edges, first_too_wide: Some(first), ..leaf }
}

macro_rules! numbered_as {
    ($Own:ty: $Integer:ident, $Wide:ty: $WideInteger:ident, $Codec:ident) => {
        impl Ranged for $Own {
            type End = $Integer;
            type Within = Portable<$Codec<$WideInteger>>;

            #[inline]
            fn within(range: &impl RangeBounds<$Integer>) -> Option<Self::Within> {
                let [start, end] = [range.start_bound(), range.end_bound()].map(|end| end.map(|end| *end as $WideInteger));
                <$Wide>::within(&(start, end)).map(Portable)
            }
        }

        impl Codec<$Own> for Portable<$Codec<$WideInteger>> {
            #[inline]
            fn describe(&self, describer: &mut Describer) -> NodeId {
                let leaf = self.0.leaf();
                let name = leaf.name.replacen($WideInteger::NAME, stringify!($Integer), 1);
                let too_wide = [BigInt::from($Integer::MIN) - 1, BigInt::from($Integer::MAX) + 1];
                describer.leaf(on_this_platform(Leaf { name, ..leaf }, too_wide))
            }

            #[inline]
            fn build(&self, reader: &mut Reader<'_>) -> $Own {
                let wide: $Wide = self.0.build(reader);
                wide.try_into().expect(concat!("this `", stringify!($Integer), "` needs a 64-bit platform: give the field a `range`"))
            }

            #[inline]
            fn write(&self, value: &$Own, writer: &mut Writer) {
                self.0.write(&<$Wide>::try_from(*value).expect("no platform has wider words"), writer);
            }
        }

        enumerable_by!([] $Own, InRange(..));
        first_value_ends!([] $Own);
    };
}

numbered_as!(usize: usize, u64: u64, Interval);
numbered_as!(isize: isize, i64: i64, Interval);
numbered_as!(NonZero<usize>: usize, NonZero<u64>: u64, WithoutZero);
numbered_as!(NonZero<isize>: isize, NonZero<i64>: i64, WithoutZero);
