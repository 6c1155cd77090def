//! Iteration in size order.

use crate::values::building::{first_built, try_build};
use crate::values::value::Value;
use cfgenum_numbering::basics::error::or_panic;
use cfgenum_numbering::orders::size::SizeWalk;
use cfgenum_numbering::orders::span::Span;
use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::ops::ControlFlow;

/// Values in size order. It steps from one to the next in flat memory, and `nth` and `skip` jump.
/// See [`visit`](Self::visit) for an example.
///
/// # Panics
/// At a value that is past the [`Limits`](crate::Limits), with the error's message. `len` and `rev` panic if there is no
/// end, and `len` if the length does not fit a `usize`.
#[must_use = "iterators do nothing unless consumed"]
pub struct SizeIter<T> {
    pub(crate) walk: SizeWalk,
    value: PhantomData<fn() -> T>,
}

impl<T: Value> SizeIter<T> {
    pub(crate) fn new(walk: SizeWalk) -> Self {
        Self { walk, value: PhantomData }
    }

    /// Shows `visitor` the same values as the iterator gives, by updating one value in place.
    ///
    /// The visitor returns `()`, or a [`ControlFlow`] to be able to stop early.
    ///
    /// ```
    /// use cfgenum::Enumerable;
    /// use std::ops::ControlFlow;
    ///
    /// let order = <Vec<u8>>::by_size();
    ///
    /// let mut longest = 0;
    /// order.up_to(5).visit(|list| longest = longest.max(list.len()));
    /// assert_eq!(longest, 5);
    ///
    /// let unsorted = order.iter().visit(|list| {
    ///     if list.is_sorted() { ControlFlow::Continue(()) } else { ControlFlow::Break(list.clone()) }
    /// });
    /// assert_eq!(unsorted, ControlFlow::Break(vec![1, 0]));
    /// ```
    pub fn visit<R: VisitFlow>(mut self, mut visitor: impl FnMut(&T) -> R) -> R {
        let Some(mut value) = self.next() else { return R::__finished() };
        loop {
            let flow = visitor(&value);
            if flow.__stops() {
                return flow;
            } else if self.walk.order.grammar.may_refuse() {
                let Some(next) = self.next() else { return flow };
                value = next;
                continue;
            } else if !or_panic(self.walk.advance()) {
                return flow;
            }
            let grammar = &self.walk.order.grammar;
            or_panic(try_build(grammar, || value.__set_derivation(grammar, self.walk.tokens())));
        }
    }
}

impl<T: Value> Iterator for SizeIter<T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        let next = || {
            or_panic(self.walk.advance()).then_some(())?;
            let grammar = &self.walk.order.grammar;
            Some(try_build(grammar, || T::__from_derivation(grammar, self.walk.tokens())))
        };
        first_built(next).map(or_panic)
    }

    fn nth(&mut self, skipped: usize) -> Option<T> {
        let Span { next, end } = self.walk.span.clone();
        self.walk.jump_to(Span { next: next + &skipped.into(), end });
        self.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let (least, most) = self.walk.span.size_hint(&self.walk.order.grammar);
        (if self.walk.may_end_early() || self.walk.order.grammar.may_refuse() { 0 } else { least }, most)
    }
}

impl<T: Value> DoubleEndedIterator for SizeIter<T> {
    #[track_caller]
    fn next_back(&mut self) -> Option<T> {
        self.nth_back(0)
    }

    #[track_caller]
    fn nth_back(&mut self, mut skipped: usize) -> Option<T> {
        let next = || {
            let (tokens, grammar) = (or_panic(self.walk.pop(std::mem::take(&mut skipped)))?, &self.walk.order.grammar);
            Some(try_build(grammar, || T::__from_derivation(grammar, &tokens)))
        };
        first_built(next).map(or_panic)
    }
}

impl<T: Value> ExactSizeIterator for SizeIter<T> {
    #[track_caller]
    fn len(&self) -> usize {
        or_panic(self.walk.exact_span()).exact_len(&self.walk.order.grammar)
    }
}

impl<T: Value> FusedIterator for SizeIter<T> {}

impl<T> Clone for SizeIter<T> {
    fn clone(&self) -> Self {
        Self { walk: self.walk.clone(), value: self.value }
    }
}

impl<T> fmt::Debug for SizeIter<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let SizeWalk { order, span, .. } = &self.walk;
        f.debug_struct("SizeIter").field("type", &order.grammar.name).field("span", span).finish_non_exhaustive()
    }
}

/// What a visitor may return: `()` or a [`ControlFlow`]. See [`SizeIter::visit`] for an example.
pub trait VisitFlow {
    #[doc(hidden)]
    fn __finished() -> Self;

    #[doc(hidden)]
    fn __stops(&self) -> bool;
}

impl VisitFlow for () {
    fn __finished() {}

    #[inline]
    fn __stops(&self) -> bool {
        false
    }
}

impl<B> VisitFlow for ControlFlow<B> {
    fn __finished() -> Self {
        Self::Continue(())
    }

    fn __stops(&self) -> bool {
        self.is_break()
    }
}
