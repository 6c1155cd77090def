//! Codecs: the meaning of each field attribute, as a value that derived code calls.

mod characters;
mod collection;
mod interval;
mod len;
mod pattern;
mod range;
mod values;
mod via;

pub use characters::Characters;
pub(crate) use collection::container_by;
pub use collection::{Container, Each, Entries, List, Listed, Map, NonEmpty};
pub use interval::Interval;
pub(crate) use interval::{Discrete, spelled};
pub use len::{HasLen, WithLen};
pub use pattern::{Pattern, PatternState, Transition};
pub use range::InRange;
pub(crate) use range::Ranged;
pub use values::{Compare, CompareByBits, CompareByDerivation, CompareByEq, Values};
pub use via::{Converted, Route, RouteByClone, RouteByItems, RouteByReference};

use crate::values::describe::Describer;
use crate::values::enumerable::Enumerable;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::grammar::NodeId;

/// A numbering of `T`: the hidden methods of [`Enumerable`], on a value that can hold settings.
pub trait Codec<T> {
    fn describe(&self, describer: &mut Describer) -> NodeId;

    fn build(&self, reader: &mut Reader<'_>) -> T;

    fn write(&self, value: &T, writer: &mut Writer);

    #[inline]
    fn update(&self, value: &mut T, reader: &mut Reader<'_>) {
        *value = self.build(reader);
    }
}

/// The type's own numbering.
pub struct Own;

impl<T: Enumerable> Codec<T> for Own {
    #[inline(always)]
    fn describe(&self, describer: &mut Describer) -> NodeId {
        T::__describe(describer)
    }

    #[inline(always)]
    fn build(&self, reader: &mut Reader<'_>) -> T {
        T::__build(reader)
    }

    #[inline(always)]
    fn write(&self, value: &T, writer: &mut Writer) {
        value.__write(writer);
    }

    #[inline(always)]
    fn update(&self, value: &mut T, reader: &mut Reader<'_>) {
        value.__update(reader);
    }
}

/// Implements [`Enumerable`] by a codec.
macro_rules! enumerable_by {
    ([$($generics:tt)*] $Type:ty $(where [$($bounds:tt)*])?, $codec:expr) => {
        impl<$($generics)*> $crate::values::enumerable::Enumerable for $Type $(where $($bounds)*)? {
            $crate::__required_methods_from_grammar!();

            // So that it is compiled only for the types that a program uses.
            #[inline]
            fn __describe(describer: &mut $crate::values::describe::Describer) -> cfgenum_numbering::grammar::NodeId {
                $crate::codec::Codec::<Self>::describe(&$codec, describer)
            }

            #[inline]
            fn __build(reader: &mut $crate::values::reader::Reader<'_>) -> Self {
                $crate::codec::Codec::build(&$codec, reader)
            }

            #[inline]
            fn __write(&self, writer: &mut $crate::values::writer::Writer) {
                writer.visit(self);
                $crate::codec::Codec::write(&$codec, self, writer);
            }

            #[inline]
            fn __update(&mut self, reader: &mut $crate::values::reader::Reader<'_>) {
                $crate::codec::Codec::update(&$codec, self, reader);
            }
        }
    };
}

pub(crate) use enumerable_by;
