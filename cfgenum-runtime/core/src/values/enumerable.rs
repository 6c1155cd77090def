//! The trait.

use crate::values::describe::Describer;
use crate::values::orders::{Algorithm, ByCompact, ByIndex, ByLz, BySize, Iter, index_of, value_at};
use crate::values::reader::Reader;
use crate::values::registry::engines_of;
use crate::values::writer::Writer;
use cfgenum_numbering::basics::error::{Error, or_panic};
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::basics::number::{Cardinality, Count, IntoIndex};
use cfgenum_numbering::grammar::{Leaf, LeafMeaning, NodeId, short_type_name};
use num_bigint::BigUint;
use std::any::type_name;

/// A type whose values are numbered 0, 1, 2, … with no gaps and no repeats.
///
/// # Laws
///
/// For every `n` below the [`cardinality`](Self::cardinality), and for no other `n`, `from_int(n)` is
/// a value, and `from_int(n).to_int() == n`. For every value `v` that has an index,
/// `from_int(v.to_int())` is `v`, apart from fields fixed by `default` or `value`.
/// [`Laws`](crate::Laws) checks them.
///
/// # Deriving
///
/// ```
/// use cfgenum::{Cardinality, Enumerable};
///
/// #[derive(Enumerable, Debug, PartialEq)]
/// enum Expr { X, Lit(u8), Add(Box<Expr>, Box<Expr>) }
///
/// assert_eq!(Expr::from_int(3), Expr::Lit(1));
/// assert_eq!(Expr::Lit(1).to_int(), 3u8.into());
/// assert!(Expr::try_from_int(-1).is_err());
/// assert_eq!(Expr::X.try_to_int(), Ok(0u8.into()));
/// assert_eq!(Expr::cardinality(), Cardinality::Infinite);
/// assert_eq!(Expr::enumerate().nth(1), Some(Expr::Lit(0)));
/// ```
///
/// # Implementing by hand
///
/// A type written by hand is a leaf: a cardinality and two functions. Number simple values first,
/// since size order and shrinking take a lower index to be simpler.
///
/// ```
/// use cfgenum::{BigUint, Cardinality, Enumerable, Laws};
///
/// #[derive(Debug, PartialEq)]
/// struct Even(u8);
///
/// impl Enumerable for Even {
///     fn cardinality() -> Cardinality {
///         Cardinality::Finite(128u8.into())
///     }
///     fn from_leaf_index(index: BigUint) -> Self {
///         Even(u8::try_from(index * 2u8).expect("the index is below 128"))
///     }
///     fn to_leaf_index(&self) -> Option<BigUint> {
///         (self.0 % 2 == 0).then(|| (self.0 / 2).into())
///     }
/// }
///
/// Laws::new().check::<Even>()?;
/// assert_eq!(<Option<Even>>::from_int(4), Some(Even(6)));
/// # Ok::<(), cfgenum::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not `Enumerable`",
    label = "cfgenum cannot number the values of this type",
    note = "derive `Enumerable` on it, or put `#[enumerable(..)]` on the field: `default` or `value = expr` \
            fixes it, `values = [..]` lists its values, and `via = Type` converts it from another type",
    note = "if it is a type parameter or an associated type, say what the derive needs with `bound` on the type: \
            `#[enumerable(bound = \"T::Value: Enumerable\")]`",
    note = "to leave out the whole variant, mark it `#[enumerable(skip)]`"
)]
pub trait Enumerable: Sized {
    /// How many values there are.
    ///
    /// # Panics
    /// If the type cannot be numbered.
    fn cardinality() -> Cardinality;

    /// For a type written by hand: the value of `index`, which is below the cardinality.
    /// Callers want [`from_int`](Self::from_int), which checks that.
    fn from_leaf_index(index: BigUint) -> Self;

    /// For a type written by hand: the index of this value, or `None` if it has none.
    /// Callers want [`try_to_int`](Self::try_to_int), which says why.
    fn to_leaf_index(&self) -> Option<BigUint>;

    /// The value of `index`.
    ///
    /// # Panics
    /// Where [`try_from_int`](Self::try_from_int) fails, with the same message.
    #[inline]
    #[must_use]
    #[track_caller]
    fn from_int(index: impl IntoIndex) -> Self {
        or_panic(<Self as Enumerable>::try_from_int(index))
    }

    /// The index of this value.
    ///
    /// # Panics
    /// Where [`try_to_int`](Self::try_to_int) fails, with the same message.
    #[inline]
    #[must_use]
    #[track_caller]
    fn to_int(&self) -> BigUint {
        or_panic(<Self as Enumerable>::try_to_int(self))
    }

    /// The value of `index`.
    ///
    /// # Errors
    /// If the index is negative or past the end, or the default [`Limits`] are met.
    #[inline]
    fn try_from_int(index: impl IntoIndex) -> Result<Self, Error> {
        value_at(engines_of::<Self>().as_ref().map_err(Error::clone)?, Algorithm::Index, index, &Limits::new())
    }

    /// The index of this value.
    ///
    /// # Errors
    /// If the value is outside the enumeration, or the default [`Limits`] are met.
    #[inline]
    fn try_to_int(&self) -> Result<BigUint, Error> {
        index_of(engines_of::<Self>().as_ref().map_err(Error::clone)?, self, &Limits::new())
    }

    /// The values of index 0, 1, 2 and so on.
    #[track_caller]
    fn enumerate() -> Iter<Self> {
        Self::by_index().iter()
    }

    /// Index order, with ranges and limits. See [`ByIndex`] for an example.
    #[must_use]
    fn by_index() -> ByIndex<Self> {
        ByIndex::new(engines_of::<Self>().clone())
    }

    /// Size order: smallest first, with counts and uniform samples. See [`BySize`] for an example.
    #[must_use]
    fn by_size() -> BySize<Self> {
        BySize::new(engines_of::<Self>().clone())
    }

    /// Compact order: a short number for any value, with no tables. See [`ByCompact`] for an example.
    #[must_use]
    fn by_compact() -> ByCompact<Self> {
        ByCompact::new(engines_of::<Self>().clone())
    }

    /// LZ order, which favours repeated subtrees. See [`ByLz`] for an example.
    #[must_use]
    fn by_lz() -> ByLz<Self> {
        ByLz::new(engines_of::<Self>().clone())
    }

    #[doc(hidden)]
    fn __describe(describer: &mut Describer) -> NodeId {
        // The arguments are left out, since compilers differ in how they print them.
        let name: String = short_type_name(type_name::<Self>()).split('<').take(1).collect();
        let count = Count::from(Self::cardinality()).finite().cloned();
        describer.leaf(Leaf::new(name, count, LeafMeaning::Opaque))
    }

    #[doc(hidden)]
    fn __build(reader: &mut Reader<'_>) -> Self {
        Self::from_leaf_index(reader.leaf().into())
    }

    #[doc(hidden)]
    fn __write(&self, writer: &mut Writer) {
        writer.visit(self);
        let index = self.to_leaf_index().map(Into::into);
        match index.filter(|index| Count::from(Self::cardinality()).has(index)) {
            Some(index) => writer.leaf(&index),
            None => writer.outside(format!(
                "holds a value of `{}` for which `to_leaf_index` gives no index below the cardinality: \
                 use another value, or mend that function",
                short_type_name(type_name::<Self>())
            )),
        }
    }

    /// Like `__build`, but keeps what it can of the value's allocations.
    #[doc(hidden)]
    #[inline]
    fn __update(&mut self, reader: &mut Reader<'_>) {
        *self = Self::__build(reader);
    }
}

#[doc(hidden)]
#[track_caller]
pub fn cardinality_of<T: Enumerable>() -> Cardinality {
    or_panic(engines_of::<T>().clone()).grammar.count().into()
}

/// The required methods, for a type that describes itself and so gets them from its grammar.
#[doc(hidden)]
#[macro_export]
macro_rules! __required_methods_from_grammar {
    () => {
        #[inline]
        fn cardinality() -> $crate::Cardinality {
            $crate::__private::cardinality_of::<Self>()
        }

        #[inline]
        fn from_leaf_index(__index: $crate::BigUint) -> Self {
            <Self as $crate::Enumerable>::from_int(__index)
        }

        #[inline]
        fn to_leaf_index(&self) -> ::core::option::Option<$crate::BigUint> {
            ::core::result::Result::ok(<Self as $crate::Enumerable>::try_to_int(self))
        }
    };
}
