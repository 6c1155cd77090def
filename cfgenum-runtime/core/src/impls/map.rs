//! Maps, and sets, which are maps to `()`.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::{BuildHasher, Hash};

macro_rules! map {
    ([$($generics:tt)*] $Type:ty where [$($bounds:tt)*], $order:ident) => {
        impl<$($generics)*> $crate::codec::Map for $Type where $($bounds)* {
            type Key = K;
            type Value = V;
            const ORDER: cfgenum_numbering::grammar::EntryOrder = cfgenum_numbering::grammar::EntryOrder::$order;

            fn from_entries(entries: impl Iterator<Item = (K, V)>) -> Self {
                entries.collect()
            }

            fn entries(&self) -> impl ExactSizeIterator<Item = (&K, &V)> {
                self.iter()
            }
        }

        impl<$($generics)*> $crate::codec::HasLen for $Type where $($bounds)* {}

        $crate::codec::container_by!([$($generics)*] $Type where [K: $crate::values::enumerable::Enumerable, $($bounds)*], V, |value| $crate::codec::Entries { key: $crate::codec::Own, value });
        $crate::codec::enumerable_by!([$($generics)*] $Type where [K: $crate::values::enumerable::Enumerable, V: $crate::values::enumerable::Enumerable, $($bounds)*], $crate::codec::Entries { key: $crate::codec::Own, value: $crate::codec::Own });
        $crate::values::first_value::first_value_ends!([$($generics)*] $Type);
    };
}

macro_rules! set {
    ([$($generics:tt)*] $Type:ty where [$($bounds:tt)*], $order:ident) => {
        impl<$($generics)*> $crate::codec::Map for $Type where $($bounds)* {
            type Key = K;
            type Value = ();
            const ORDER: cfgenum_numbering::grammar::EntryOrder = cfgenum_numbering::grammar::EntryOrder::$order;

            fn from_entries(entries: impl Iterator<Item = (K, ())>) -> Self {
                entries.map(|(key, ())| key).collect()
            }

            fn entries(&self) -> impl ExactSizeIterator<Item = (&K, &())> {
                self.iter().map(|key| (key, &()))
            }
        }

        impl<$($generics)*> $crate::codec::HasLen for $Type where $($bounds)* {}

        $crate::codec::container_by!([$($generics)*] $Type where [$($bounds)*], K, |key| $crate::codec::Entries { key, value: $crate::codec::Own });
        $crate::codec::enumerable_by!([$($generics)*] $Type where [K: $crate::values::enumerable::Enumerable, $($bounds)*], $crate::codec::Entries { key: $crate::codec::Own, value: $crate::codec::Own });
        $crate::values::first_value::first_value_ends!([$($generics)*] $Type);
    };
}

#[cfg(feature = "indexmap")]
pub(super) use {map, set};

map!([K, V] BTreeMap<K, V> where [K: Ord], Ignored);
map!([K, V, S] HashMap<K, V, S> where [K: Hash + Eq, S: BuildHasher + Default], Ignored);
set!([K] BTreeSet<K> where [K: Ord], Ignored);
set!([K, S] HashSet<K, S> where [K: Hash + Eq, S: BuildHasher + Default], Ignored);
