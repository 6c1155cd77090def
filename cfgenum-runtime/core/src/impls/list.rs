//! Lists, and strings, which are lists of `char`.

use crate::codec::Codec;
use crate::values::reader::Reader;
use std::borrow::Cow;
use std::collections::{LinkedList, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

/// `$Owned` is what the items are collected in, and `$items` the method that lists them.
macro_rules! list {
    ([$($generics:tt)*] $Type:ty, $Item:ty, $Owned:ty, $items:ident $(, $more:item)?) => {
        impl<$($generics)*> $crate::codec::List for $Type {
            type Item = $Item;

            #[inline]
            fn from_items(items: impl Iterator<Item = $Item>) -> Self {
                items.collect::<$Owned>().into()
            }

            #[inline]
            fn items(&self) -> impl Iterator<Item: std::borrow::Borrow<$Item>> + Clone {
                self.$items()
            }

            $($more)?
        }

        impl<$($generics)*> $crate::codec::HasLen for $Type {}

        $crate::codec::container_by!([$($generics)*] $Type, $Item, |item| $crate::codec::Listed(item));
        $crate::codec::enumerable_by!([$($generics)*] $Type where [$Item: $crate::values::enumerable::Enumerable], $crate::codec::Listed($crate::codec::Own));
        $crate::values::first_value::first_value_ends!([$($generics)*] $Type);
    };
}

#[cfg(any(feature = "arrayvec", feature = "smallvec"))]
pub(super) use list;

list!([T] Vec<T>, T, Vec<T>, iter,
    #[inline]
    fn refill(&mut self, len: usize, item: &impl Codec<T>, reader: &mut Reader<'_>) {
        self.truncate(len);
        self.iter_mut().for_each(|value| item.update(value, reader));
        self.extend((self.len()..len).map(|_| item.build(reader)));
    }
);
list!([T] VecDeque<T>, T, Vec<T>, iter);
list!([T] LinkedList<T>, T, LinkedList<T>, iter);
list!([T] Box<[T]>, T, Vec<T>, iter);
list!([T] Rc<[T]>, T, Vec<T>, iter);
list!([T] Arc<[T]>, T, Vec<T>, iter);
list!([T: Clone] Cow<'_, [T]>, T, Vec<T>, iter);

list!([] String, char, String, chars,
    #[inline]
    fn refill(&mut self, len: usize, item: &impl Codec<char>, reader: &mut Reader<'_>) {
        self.clear();
        self.extend((0..len).map(|_| item.build(reader)));
    }
);
list!([] Box<str>, char, String, chars);
list!([] Rc<str>, char, String, chars);
list!([] Arc<str>, char, String, chars);
list!([] Cow<'_, str>, char, String, chars);
