//! `len`: only some of the lengths of a list, string, set or map.

use super::Codec;
use super::collection::{List, ListCodec};
use crate::values::describe::Describer;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::grammar::{Len, NodeId};
use std::borrow::Borrow;
use std::ops::RangeBounds;

/// A type that is described as a list or a map, with its length as its first token.
#[diagnostic::on_unimplemented(
    message = "`len` needs a list, a string, a set or a map, and `{Self}` is none of them",
    note = "for a list inside an `Option` or a `Box`, write `each(len = ..)`; for a foreign list, add `via = Vec<..>`"
)]
pub trait HasLen {}

pub struct WithLen<C> {
    /// `None` if no length is allowed.
    len: Option<Len>,
    collection: C,
}

impl<C> WithLen<C> {
    #[inline]
    pub fn new(range: impl RangeBounds<usize>, collection: C) -> Self {
        Self { len: Len::of_range(range), collection }
    }

    #[inline]
    fn write_checked(&self, writer: &mut Writer, write: impl FnOnce(&mut Writer)) {
        let start = writer.position();
        write(writer);
        if let (Some(allowed), Some(&len)) = (self.len, writer.tokens_from(start).first())
            && !allowed.allows(len as usize)
        {
            writer.outside(format!(
                "has length {len}, outside its `len` of {allowed}: change the length, or widen `len`"
            ));
        }
    }
}

impl<T: HasLen, C: Codec<T>> Codec<T> for WithLen<C> {
    fn describe(&self, describer: &mut Describer) -> NodeId {
        let Some(len) = self.len else {
            return describer.refuse("has an empty `len`: make its end no less than its start".to_owned());
        };
        describer.give_len(len);
        self.collection.describe(describer)
    }

    #[inline]
    fn build(&self, reader: &mut Reader<'_>) -> T {
        self.collection.build(reader)
    }

    #[inline]
    fn write(&self, value: &T, writer: &mut Writer) {
        self.write_checked(writer, |writer| self.collection.write(value, writer));
    }

    #[inline]
    fn update(&self, value: &mut T, reader: &mut Reader<'_>) {
        self.collection.update(value, reader);
    }
}

impl<L: List + HasLen, C: ListCodec<L>> ListCodec<L> for WithLen<C> {
    fn write_loose(&self, len: usize, items: impl Iterator<Item: Borrow<L::Item>>, writer: &mut Writer) {
        self.write_checked(writer, |writer| self.collection.write_loose(len, items, writer));
    }
}
