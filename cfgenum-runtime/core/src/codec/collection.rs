//! `each` and `keys`: codecs that reach inside a container.

use super::{Codec, Own};
use crate::values::describe::Describer;
use crate::values::enumerable::Enumerable;
use crate::values::first_value::{Descends, Fuel};
use crate::values::headroom::is_cramped;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::grammar::{EntryOrder, Len, NodeId, Shape};
use std::borrow::Borrow;

/// A type that holds items, whose numbering can be swapped for another.
#[diagnostic::on_unimplemented(
    message = "`each(..)` cannot reach inside `{Self}`",
    note = "`each` works on lists, strings, sets, maps, arrays, `Option` and wrappers such as `Box`; \
            for a type of your own, put the attribute on its field"
)]
pub trait Container: Sized {
    type Item;

    fn describe(item: &impl Codec<Self::Item>, describer: &mut Describer) -> NodeId;

    fn build(item: &impl Codec<Self::Item>, reader: &mut Reader<'_>) -> Self;

    fn write(&self, item: &impl Codec<Self::Item>, writer: &mut Writer);

    #[inline]
    fn update(&mut self, item: &impl Codec<Self::Item>, reader: &mut Reader<'_>) {
        *self = Self::build(item, reader);
    }
}

pub struct Each<C>(pub C);

impl<T: Container, C: Codec<T::Item>> Codec<T> for Each<C> {
    fn describe(&self, describer: &mut Describer) -> NodeId {
        T::describe(&self.0, describer)
    }

    #[inline]
    fn build(&self, reader: &mut Reader<'_>) -> T {
        T::build(&self.0, reader)
    }

    #[inline]
    fn write(&self, value: &T, writer: &mut Writer) {
        value.write(&self.0, writer);
    }

    #[inline]
    fn update(&self, value: &mut T, reader: &mut Reader<'_>) {
        value.update(&self.0, reader);
    }
}

impl<T, C: Codec<T>> Codec<T> for &C {
    fn describe(&self, describer: &mut Describer) -> NodeId {
        C::describe(self, describer)
    }

    #[inline]
    fn build(&self, reader: &mut Reader<'_>) -> T {
        C::build(self, reader)
    }

    #[inline]
    fn write(&self, value: &T, writer: &mut Writer) {
        C::write(self, value, writer);
    }

    #[inline]
    fn update(&self, value: &mut T, reader: &mut Reader<'_>) {
        C::update(self, value, reader);
    }
}

#[diagnostic::on_unimplemented(
    message = "`regex` needs a string, and `{Self}` is not one",
    note = "for a string inside an `Option` or a list, write `each(regex = ..)`; for another type, add `via = String`"
)]
pub trait List: Sized {
    type Item;
    const CAPACITY: Option<usize> = None;

    fn from_items(items: impl Iterator<Item = Self::Item>) -> Self;

    fn items(&self) -> impl Iterator<Item: Borrow<Self::Item>> + Clone;

    /// Makes it a list of `len` items from the reader.
    #[inline]
    fn refill(&mut self, len: usize, item: &impl Codec<Self::Item>, reader: &mut Reader<'_>) {
        *self = Self::from_items((0..len).map(|_| item.build(reader)));
    }
}

/// A list of any length, by the codec of its items.
pub struct Listed<C>(pub C);

impl<C> Listed<C> {
    #[inline]
    fn write_items<T>(&self, len: usize, items: impl Iterator<Item: Borrow<T>>, writer: &mut Writer)
    where
        C: Codec<T>,
    {
        writer.items(len, items, |item, writer| self.0.write(item.borrow(), writer));
    }
}

impl<L: List, C: Codec<L::Item>> Codec<L> for Listed<C> {
    fn describe(&self, describer: &mut Describer) -> NodeId {
        let len = describer.take_len().intersection(Len { min: 0, max: L::CAPACITY });
        let item = self.0.describe(describer);
        match len {
            Some(len) => describer.add(Shape::List { item, len }),
            None => describer.refuse("has a `len` that starts past its capacity: lower that start".to_owned()),
        }
    }

    #[inline]
    fn build(&self, reader: &mut Reader<'_>) -> L {
        match reader.choice() {
            len if is_cramped(len) => L::from_items(reader.build_all(len, |reader| self.0.build(reader))),
            len => L::from_items((0..len).map(|_| self.0.build(reader))),
        }
    }

    #[inline]
    fn write(&self, list: &L, writer: &mut Writer) {
        let items = list.items();
        self.write_items::<L::Item>(items.clone().count(), items, writer);
    }

    #[inline]
    fn update(&self, list: &mut L, reader: &mut Reader<'_>) {
        list.refill(reader.choice(), &self.0, reader);
    }
}

/// A codec for a list, which can also write items that are held in something else.
pub trait ListCodec<L: List>: Codec<L> {
    fn write_loose(&self, len: usize, items: impl Iterator<Item: Borrow<L::Item>>, writer: &mut Writer);
}

impl<L: List + Container<Item = <L as List>::Item>, C: Codec<<L as List>::Item>> ListCodec<L> for Each<C> {
    fn write_loose(&self, len: usize, items: impl Iterator<Item: Borrow<<L as List>::Item>>, writer: &mut Writer) {
        Listed(&self.0).write_items::<<L as List>::Item>(len, items, writer);
    }
}

impl<L: List<Item: Enumerable> + Enumerable> ListCodec<L> for Own {
    fn write_loose(&self, len: usize, items: impl Iterator<Item: Borrow<L::Item>>, writer: &mut Writer) {
        Listed(Self).write_items::<L::Item>(len, items, writer);
    }
}

/// Stands in the compile-time check for a list whose `len` excludes 0.
pub struct NonEmpty<L>(L);

impl<L: List<Item: Descends>> Descends for NonEmpty<L> {
    const ID: u64 = 0;
    type First<F: Fuel> = <L::Item as Descends>::First<F>;
}

#[diagnostic::on_unimplemented(
    message = "`keys(..)` needs a map, and `{Self}` is not one",
    note = "for the items of a set or a list, write `each(..)`"
)]
pub trait Map: Sized {
    type Key;
    type Value;
    const ORDER: EntryOrder;

    fn from_entries(entries: impl Iterator<Item = (Self::Key, Self::Value)>) -> Self;

    fn entries(&self) -> impl ExactSizeIterator<Item = (&Self::Key, &Self::Value)>;
}

pub struct Entries<K, V> {
    pub key: K,
    pub value: V,
}

impl<M: Map, K: Codec<M::Key>, V: Codec<M::Value>> Codec<M> for Entries<K, V> {
    fn describe(&self, describer: &mut Describer) -> NodeId {
        let len = describer.take_len();
        let shape = Shape::Map {
            key: self.key.describe(describer),
            value: self.value.describe(describer),
            len,
            order: M::ORDER,
            is_multiset: false,
        };
        describer.add(shape)
    }

    fn build(&self, reader: &mut Reader<'_>) -> M {
        let entry = |reader: &mut Reader<'_>| (self.key.build(reader), self.value.build(reader));
        match reader.choice() {
            len if is_cramped(len) => M::from_entries(reader.build_all(len, entry)),
            len => M::from_entries((0..len).map(|_| entry(reader))),
        }
    }

    fn write(&self, map: &M, writer: &mut Writer) {
        let entries = map.entries();
        writer.items(entries.len(), entries, |(key, value), writer| {
            self.key.write(key, writer);
            self.value.write(value, writer);
        });
    }
}

/// Implements [`Container`] by a codec made from `$item`, the codec of the items.
macro_rules! container_by {
    ([$($generics:tt)*] $Type:ty $(where [$($bounds:tt)*])?, $Item:ty, |$item:ident| $codec:expr) => {
        impl<$($generics)*> $crate::codec::Container for $Type $(where $($bounds)*)? {
            type Item = $Item;

            fn describe($item: &impl $crate::codec::Codec<$Item>, describer: &mut $crate::values::describe::Describer) -> cfgenum_numbering::grammar::NodeId {
                $crate::codec::Codec::<Self>::describe(&$codec, describer)
            }

            fn build($item: &impl $crate::codec::Codec<$Item>, reader: &mut $crate::values::reader::Reader<'_>) -> Self {
                $crate::codec::Codec::build(&$codec, reader)
            }

            fn write(&self, $item: &impl $crate::codec::Codec<$Item>, writer: &mut $crate::values::writer::Writer) {
                $crate::codec::Codec::write(&$codec, self, writer);
            }

            fn update(&mut self, $item: &impl $crate::codec::Codec<$Item>, reader: &mut $crate::values::reader::Reader<'_>) {
                $crate::codec::Codec::update(&$codec, self, reader);
            }
        }
    };
}

pub(crate) use container_by;
