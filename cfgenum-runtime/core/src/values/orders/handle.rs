//! What the typed orders share: a grammar's engines, under limits.

use crate::values::engines::{Built, Engines};
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::orders::size::counted::Filtered;
use std::fmt;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Handle {
    built: Built,
    pub limits: Limits,
    /// If a checker chooses among the grammar's values.
    pub filter: Option<Arc<dyn Filtered>>,
    /// If the grammar is a subset's: the engines of the whole type.
    pub whole: Option<Arc<Engines>>,
}

impl Handle {
    pub fn new(built: Built) -> Self {
        Self { built, limits: Limits::new(), filter: None, whole: None }
    }

    #[inline]
    pub fn engines(&self) -> Result<&Arc<Engines>, Error> {
        self.built.as_ref().map_err(Error::clone)
    }

    /// Writes `Name { type, limits }`.
    pub fn debug(&self, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let root = self.built.as_ref().map(|engines| &engines.grammar.name);
        f.debug_struct(name).field("type", &root).field("limits", &self.limits).finish()
    }
}

/// Implements `with_limits`, `Clone` and `Debug` for an order, asking nothing of its type of value.
macro_rules! order_basics {
    ($Order:ident) => {
        impl<T> $Order<T> {
            #[doc(hidden)]
            pub fn new(built: $crate::values::engines::Built) -> Self {
                Self { handle: Handle::new(built), value: std::marker::PhantomData }
            }

            /// The same order under other limits. See [`Limits`](crate::Limits) for an example.
            #[must_use]
            pub fn with_limits(mut self, limits: cfgenum_numbering::basics::limits::Limits) -> Self {
                self.handle.limits = limits;
                self
            }
        }

        impl<T> Clone for $Order<T> {
            fn clone(&self) -> Self {
                Self { handle: self.handle.clone(), value: self.value }
            }
        }

        impl<T> std::fmt::Debug for $Order<T> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.handle.debug(stringify!($Order), f)
            }
        }
    };
}

pub(super) use order_basics;
