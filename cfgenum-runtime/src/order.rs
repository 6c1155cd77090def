//! What the three orders share: a grammar under limits, and a span of indices to iterate over.

use crate::error::{Fault, or_panic};
use crate::grammar::Grammar;
use crate::grammar::registry::Built;
use crate::number::Natural;
use crate::{Error, IntoIndex, Limits};
use std::fmt;
use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Limited {
    built: Built,
    pub limits: Limits,
}

impl Limited {
    pub fn new(built: Built) -> Self {
        Self { built, limits: Limits::new() }
    }

    #[inline]
    pub fn grammar(&self) -> Result<&Arc<Grammar>, Error> {
        self.built.as_ref().map_err(Error::clone)
    }

    /// Writes `Name { type, limits }`.
    pub fn debug(&self, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let root = self.built.as_ref().map(|grammar| &grammar.name);
        f.debug_struct(name).field("type", &root).field("limits", &self.limits).finish()
    }
}

impl Grammar {
    /// Refuses an index that no order has a value for, or that is too long.
    #[inline]
    pub(crate) fn admit(&self, index: &Natural, limits: &Limits) -> Result<(), Error> {
        if index.bits() > limits.index_bits {
            Err(Fault::GivenIndexBits.about(&self.name, limits))
        } else if self.count().has(index) {
            Ok(())
        } else {
            Err(Error::past_end(&self.name, index, self.count()))
        }
    }
}

/// The indices that an iterator has yet to yield. The end of a finite type ends it too.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub next: Natural,
    pub end: Option<Natural>,
}

impl Span {
    pub const ALL: Self = Self { next: Natural::ZERO, end: None };

    #[track_caller]
    pub fn new<I: IntoIndex>(range: impl RangeBounds<I>, grammar: &Grammar) -> Self {
        let at = |index: &I| or_panic(Natural::from_index(index.clone(), &grammar.name));
        Self {
            next: match range.start_bound() {
                Bound::Included(first) => at(first),
                Bound::Excluded(before) => at(before) + &Natural::ONE,
                Bound::Unbounded => Natural::ZERO,
            },
            end: match range.end_bound() {
                Bound::Included(last) => Some(at(last) + &Natural::ONE),
                Bound::Excluded(end) => Some(at(end)),
                Bound::Unbounded => None,
            },
        }
    }

    #[inline(always)]
    pub fn is_empty(&self, grammar: &Grammar) -> bool {
        self.end.as_ref().is_some_and(|end| self.next >= *end) || !grammar.count().has(&self.next)
    }

    /// `None` if it is endless, or as good as.
    pub fn len(&self, grammar: &Grammar) -> Option<Natural> {
        let type_end = grammar.count().seen_from(self.next.bits() + 128);
        let end = self.end.iter().chain(type_end).min()?;
        Some(end.max(&self.next).clone() - &self.next)
    }

    pub fn size_hint(&self, grammar: &Grammar) -> (usize, Option<usize>) {
        let len = self.len(grammar).and_then(|len| usize::try_from(len.word()?).ok());
        (len.unwrap_or(usize::MAX), len)
    }
}

/// Implements `with_limits`, `Clone` and `Debug` for an order, asking nothing of its type of value.
macro_rules! order_basics {
    ($Order:ident) => {
        impl<T> $Order<T> {
            pub(crate) fn new(built: $crate::grammar::registry::Built) -> Self {
                Self { limited: $crate::order::Limited::new(built), value: std::marker::PhantomData }
            }

            /// The same order under other limits. See [`Limits`](crate::Limits) for an example.
            #[must_use]
            pub fn with_limits(mut self, limits: $crate::Limits) -> Self {
                self.limited.limits = limits;
                self
            }
        }

        impl<T> Clone for $Order<T> {
            fn clone(&self) -> Self {
                Self { limited: self.limited.clone(), value: self.value }
            }
        }

        impl<T> std::fmt::Debug for $Order<T> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.limited.debug(stringify!($Order), f)
            }
        }
    };
}

pub(crate) use order_basics;
