//! The public face.

use std::fmt;
use std::ops::{Deref, DerefMut};

/// Makes any type with serde's two traits [`Enumerable`](crate::Enumerable), such as another crate's AST. It needs the
/// feature `serde`. The page `cfgenum::manual::foreign` says more.
///
/// ```
/// use cfgenum_core::{Enumerable, Serde};
///
/// #[derive(serde::Serialize, serde::Deserialize, Debug)]
/// enum Expr { X, Neg(Box<Expr>), Add(Box<Expr>, Box<Expr>) }
///
/// assert_eq!(format!("{:?}", Serde::<Expr>::from_int(2)), "Add(X, X)");
/// assert_eq!(Serde::<Expr>::by_size().count(10), 835u32.into());
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Serde<T>(pub T);

impl<T> From<T> for Serde<T> {
    fn from(value: T) -> Self {
        Self(value)
    }
}

impl<T> Deref for Serde<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Serde<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T: fmt::Debug> fmt::Debug for Serde<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<T: fmt::Display> fmt::Display for Serde<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
