//! `values`: a field's values, as listed.

use super::Codec;
use crate::values::describe::Describer;
use crate::values::enumerable::Enumerable;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::grammar::{Leaf, LeafMeaning, LeafSizing, NodeId};
use std::marker::PhantomData;

type Same<T> = fn(&T, &T) -> bool;

pub struct Values<T> {
    /// The source text of each.
    pub texts: &'static [&'static str],
    pub at: fn(usize) -> T,
    pub same: Same<T>,
}

impl<T> Codec<T> for Values<T> {
    fn describe(&self, describer: &mut Describer) -> NodeId {
        let values: Vec<T> = (0..self.texts.len()).map(self.at).collect();
        for (place, value) in values.iter().enumerate() {
            let text = self.texts[place];
            match values.iter().position(|other| (self.same)(other, value)) {
                Some(first) if first == place => {}
                Some(_) => {
                    return describer.refuse(format!("lists the value of `{text}` twice in `values`: remove one"));
                }
                None => {
                    return describer
                        .refuse(format!("lists `{text}`, which does not equal itself: remove it from `values`"));
                }
            }
        }
        describer.leaf(Leaf {
            name: format!("one of [{}]", self.texts.join(", ")),
            count: Some(values.len().into()),
            sizing: LeafSizing::Free,
            edges: Vec::new(),
            meaning: LeafMeaning::Named(self.texts.to_vec()),
            first_too_wide: None,
        })
    }

    #[inline]
    fn build(&self, reader: &mut Reader<'_>) -> T {
        (self.at)(reader.choice())
    }

    fn write(&self, value: &T, writer: &mut Writer) {
        match (0..self.texts.len()).find(|&place| (self.same)(&(self.at)(place), value)) {
            Some(place) => writer.choice(place),
            None => writer.outside(format!(
                "holds none of its `values`, [{}]: use one of them, or add it to the list",
                self.texts.join(", ")
            )),
        }
    }
}

/// `(&&&Compare::<T>::NEW).__cfgenum_same()` picks the first way to compare that `T` allows, since
/// method lookup tries the receivers with the most references first.
pub struct Compare<T>(PhantomData<T>);

impl<T> Compare<T> {
    pub const NEW: Self = Self(PhantomData);
}

/// Keeps 0.0 from -0.0, and lets a NaN be found.
pub trait CompareByBits<T> {
    fn __cfgenum_same(&self) -> Same<T>;
}

impl CompareByBits<f32> for &&Compare<f32> {
    fn __cfgenum_same(&self) -> Same<f32> {
        same_derivation
    }
}

impl CompareByBits<f64> for &&Compare<f64> {
    fn __cfgenum_same(&self) -> Same<f64> {
        same_derivation
    }
}

pub trait CompareByEq<T> {
    fn __cfgenum_same(&self) -> Same<T>;
}

impl<T: PartialEq> CompareByEq<T> for &Compare<T> {
    fn __cfgenum_same(&self) -> Same<T> {
        T::eq
    }
}

/// The last resort, so its bound is on the method, where the error can be in our words.
pub trait CompareByDerivation<T> {
    fn __cfgenum_same(&self) -> Same<T>
    where
        T: Comparable,
    {
        T::same
    }
}

impl<T> CompareByDerivation<T> for Compare<T> {}

#[diagnostic::on_unimplemented(
    message = "`values` cannot tell the values of `{Self}` apart",
    note = "derive `PartialEq` or `Enumerable` on it, or fix the field with `value = expr`"
)]
pub trait Comparable {
    fn same(&self, other: &Self) -> bool;
}

#[diagnostic::do_not_recommend]
impl<T: Enumerable> Comparable for T {
    fn same(&self, other: &Self) -> bool {
        same_derivation(self, other)
    }
}

fn same_derivation<T: Enumerable>(left: &T, right: &T) -> bool {
    Writer::tokens_of(left).is_some_and(|left| Writer::tokens_of(right) == Some(left))
}
