//! Types of other crates, each behind the feature of its name.

#[cfg(feature = "ordered-float")]
mod ordered_float;
#[cfg(feature = "serde_json")]
mod serde_json;

#[cfg(feature = "arrayvec")]
super::list::list!([T, const N: usize] arrayvec::ArrayVec<T, N>, T, Self, iter, const CAPACITY: Option<usize> = Some(N););

#[cfg(feature = "smallvec")]
super::list::list!([A: smallvec::Array] smallvec::SmallVec<A>, A::Item, Self, iter);

#[cfg(feature = "either")]
mod either {
    use either::Either;

    crate::impls::foreign::enumerable_enum!(Either[L, R] { 0: Left(value: L), 1: Right(value: R) });
}

#[cfg(feature = "indexmap")]
mod indexmap {
    use crate::impls::map::{map, set};
    use indexmap::{IndexMap, IndexSet};
    use std::hash::{BuildHasher, Hash};

    map!([K, V, S] IndexMap<K, V, S> where [K: Hash + Eq, S: BuildHasher + Default], Kept);
    set!([K, S] IndexSet<K, S> where [K: Hash + Eq, S: BuildHasher + Default], Kept);
}
