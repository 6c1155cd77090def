//! `range`: only the values between two ends.

use super::Codec;
use crate::values::describe::Describer;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::grammar::NodeId;
use std::fmt::Debug;
use std::ops::RangeBounds;

#[diagnostic::on_unimplemented(
    message = "`range` needs a number or a `char`, and `{Self}` is neither",
    note = "for the numbers or characters inside a container, write `each(range = ..)`"
)]
pub trait Ranged: Sized {
    /// What the ends of a range are written as.
    type End;
    type Within: Codec<Self>;

    /// `None` if there are no values in the range.
    fn within(range: &impl RangeBounds<Self::End>) -> Option<Self::Within>;
}

pub struct InRange<R>(pub R);

const NOT_EMPTY: &str = "a grammar with an empty range is refused";

impl<T: Ranged, R: RangeBounds<T::End>> Codec<T> for InRange<R> {
    fn describe(&self, describer: &mut Describer) -> NodeId {
        match T::within(&self.0) {
            Some(within) => within.describe(describer),
            None => describer.refuse("has an empty `range`: make its end no less than its start".to_owned()),
        }
    }

    #[inline]
    fn build(&self, reader: &mut Reader<'_>) -> T {
        T::within(&self.0).expect(NOT_EMPTY).build(reader)
    }

    #[inline]
    fn write(&self, value: &T, writer: &mut Writer) {
        T::within(&self.0).expect(NOT_EMPTY).write(value, writer);
    }
}

impl Writer {
    #[cold]
    pub(crate) fn outside_range(&mut self, value: &dyn Debug, range: &str) {
        self.outside(format!("holds {value:?}, outside its `range` of {range}: use a value inside, or widen `range`"));
    }
}
