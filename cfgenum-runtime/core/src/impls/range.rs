//! Ranges, as tuples of their ends. A range whose start is past its end is a value too.

use super::foreign::enumerable_via;
use crate::codec::{Codec, Container, Each, Own, enumerable_by};
use crate::values::describe::Describer;
use crate::values::enumerable::Enumerable;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::grammar::NodeId;
use std::ops::{Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};

/// `$ends` gives the ends in an `Option`.
macro_rules! range {
    ($Range:ident, $len:literal, |[$($end:ident),*]| $new:expr, |$this:ident| $ends:expr) => {
        impl<T> Container for $Range<T> {
            type Item = T;

            fn describe(item: &impl Codec<T>, describer: &mut Describer) -> NodeId {
                <[T; $len] as Container>::describe(item, describer)
            }

            fn build(item: &impl Codec<T>, reader: &mut Reader<'_>) -> Self {
                let [$($end),*] = <[T; $len] as Container>::build(item, reader);
                $new
            }

            fn write(&self, item: &impl Codec<T>, writer: &mut Writer) {
                let $this = self;
                let Some(ends) = $ends else {
                    return writer.outside("holds a range that has been iterated to its end: use a fresh one".to_owned());
                };
                writer.choice(0);
                ends.into_iter().for_each(|end| item.write(end, writer));
            }
        }

        enumerable_by!([T: Enumerable] $Range<T>, Each(Own));
    };
}

range!(Range, 2, |[start, end]| start..end, |this| Some([&this.start, &this.end]));
range!(RangeFrom, 1, |[start]| start.., |this| Some([&this.start]));
range!(RangeTo, 1, |[end]| ..end, |this| Some([&this.end]));
range!(RangeToInclusive, 1, |[end]| ..=end, |this| Some([&this.end]));
range!(RangeInclusive, 2, |[start, end]| start..=end, |this| matches!(this.end_bound(), Bound::Included(_))
    .then_some([this.start(), this.end()]));
enumerable_via!(RangeFull, (), |()| .., |_| Some(()));
