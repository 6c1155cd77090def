//! Maps, and sets, which are maps to `()`.

use crate::codec::{Entries, Map, Own, container_by, enumerable_by};
use crate::values::enumerable::Enumerable;
use crate::values::first_value::first_value_ends;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::{BuildHasher, Hash};

macro_rules! map {
    ([$($generics:tt)*] $Type:ty where [$($bounds:tt)*]) => {
        impl<$($generics)*> Map for $Type where $($bounds)* {
            type Key = K;
            type Value = V;

            fn from_entries(entries: impl Iterator<Item = (K, V)>) -> Self {
                entries.collect()
            }

            fn entries(&self) -> impl ExactSizeIterator<Item = (&K, &V)> {
                self.iter()
            }
        }

        container_by!([$($generics)*] $Type where [K: Enumerable, $($bounds)*], V, |value| Entries { key: Own, value });
        enumerable_by!([$($generics)*] $Type where [K: Enumerable, V: Enumerable, $($bounds)*], Entries { key: Own, value: Own });
        first_value_ends!([$($generics)*] $Type);
    };
}

macro_rules! set {
    ([$($generics:tt)*] $Type:ty where [$($bounds:tt)*]) => {
        impl<$($generics)*> Map for $Type where $($bounds)* {
            type Key = K;
            type Value = ();

            fn from_entries(entries: impl Iterator<Item = (K, ())>) -> Self {
                entries.map(|(key, ())| key).collect()
            }

            fn entries(&self) -> impl ExactSizeIterator<Item = (&K, &())> {
                self.iter().map(|key| (key, &()))
            }
        }

        container_by!([$($generics)*] $Type where [$($bounds)*], K, |key| Entries { key, value: Own });
        enumerable_by!([$($generics)*] $Type where [K: Enumerable, $($bounds)*], Entries { key: Own, value: Own });
        first_value_ends!([$($generics)*] $Type);
    };
}

map!([K, V] BTreeMap<K, V> where [K: Ord]);
map!([K, V, S] HashMap<K, V, S> where [K: Hash + Eq, S: BuildHasher + Default]);
set!([K] BTreeSet<K> where [K: Ord]);
set!([K, S] HashSet<K, S> where [K: Hash + Eq, S: BuildHasher + Default]);
