//! The number types that are accepted as an index.

use super::Natural;
use crate::basics::error::{Error, or_panic};
use num_bigint::BigUint;

/// An index: any primitive integer, a [`BigUint`] or a `&BigUint`. This trait is sealed.
///
/// ```
/// use cfgenum::{BigUint, Enumerable};
///
/// let big = BigUint::from(7u8);
/// assert_eq!(u32::from_int(7), u32::from_int(&big));
/// assert!(u32::try_from_int(-7).is_err());
/// ```
pub trait IntoIndex: Clone {
    #[doc(hidden)]
    fn __into_index(self) -> Index;
}

/// Cannot be named outside the crate, which seals [`IntoIndex`].
pub struct Index(pub Result<Natural, i128>);

macro_rules! primitives {
    ($($Integer:ty)*) => {$(
        impl IntoIndex for $Integer {
            #[inline]
            fn __into_index(self) -> Index {
                Index(u128::try_from(self).map(Natural::from).map_err(|_| self as i128))
            }
        }
    )*};
}

primitives!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

impl IntoIndex for BigUint {
    fn __into_index(self) -> Index {
        Index(Ok(self.into()))
    }
}

impl IntoIndex for &BigUint {
    fn __into_index(self) -> Index {
        self.clone().__into_index()
    }
}

impl Natural {
    /// `subject` names what the index is for, should it be negative.
    #[inline]
    pub fn from_index(index: impl IntoIndex, subject: &str) -> Result<Self, Error> {
        index.__into_index().0.map_err(|negative| Error::negative(subject, negative))
    }

    /// For functions that have no `Result` to return.
    #[track_caller]
    pub fn from_argument(number: impl IntoIndex, subject: &str) -> Self {
        or_panic(Self::from_index(number, subject))
    }
}
