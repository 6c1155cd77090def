//! Iteration in size order.

use super::cursor::{Cursor, Setting};
use crate::derivation::{Outline, Token};
use crate::error::{Fault, or_panic};
use crate::grammar::Grammar;
use crate::number::Natural;
use crate::order::Span;
use crate::{Error, Limits, Value};
use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::sync::Arc;

/// The derivations of a span of indices.
#[derive(Clone)]
pub(crate) struct Derivations {
    pub grammar: Arc<Grammar>,
    limits: Limits,
    pub span: Span,
    cursor: Cursor,
    /// Whether the cursor is at the index before `span.next`, so that a step will do.
    is_adjacent: bool,
}

impl Derivations {
    pub fn new(grammar: &Arc<Grammar>, limits: Limits, span: Span) -> Result<Self, Error> {
        let cursor = Cursor::new(grammar.size_plan()?.tables.latest());
        Ok(Self { grammar: grammar.clone(), limits, span, cursor, is_adjacent: false })
    }

    /// Moves to the next derivation, and says whether there is one.
    #[inline]
    pub fn advance(&mut self) -> Result<bool, Error> {
        if self.span.is_empty(&self.grammar) {
            return Ok(false);
        }
        let setting = Setting::new(&self.grammar, &self.limits)?;
        let was_adjacent = std::mem::take(&mut self.is_adjacent);
        let mut advance = || -> Result<(), Fault> {
            if self.span.next.bits() > setting.limits.index_bits {
                return Err(Fault::GivenIndexBits);
            }
            if !(was_adjacent && self.cursor.step(setting)?) {
                self.cursor.seek(setting, setting.plan.root, self.span.next.clone())?;
            }
            Outline::check(setting.grammar, &self.cursor.tokens, setting.limits)
        };
        advance().map_err(|fault| setting.error(fault))?;
        self.is_adjacent = true;
        self.span.next += &Natural::ONE;
        Ok(true)
    }

    #[inline]
    pub fn tokens(&self) -> &[Token] {
        &self.cursor.tokens
    }

    pub fn jump_to(&mut self, span: Span) {
        self.is_adjacent &= span.next == self.span.next;
        self.span = span;
    }
}

/// Values in size order. It steps from one to the next in flat memory, and `nth` and `skip` jump.
/// See [`visit`](Self::visit) for an example.
///
/// # Panics
/// At a value that is past the [`Limits`], with the error's message.
#[must_use = "iterators do nothing unless consumed"]
pub struct SizeIter<T> {
    pub(crate) derivations: Derivations,
    value: PhantomData<fn() -> T>,
}

impl<T: Value> SizeIter<T> {
    pub(crate) fn new(derivations: Derivations) -> Self {
        Self { derivations, value: PhantomData }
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
            if flow.__stops() || !or_panic(self.derivations.advance()) {
                return flow;
            }
            value.__set_derivation(&self.derivations.grammar, self.derivations.tokens());
        }
    }
}

impl<T: Value> Iterator for SizeIter<T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        or_panic(self.derivations.advance())
            .then(|| T::__from_derivation(&self.derivations.grammar, self.derivations.tokens()))
    }

    fn nth(&mut self, skipped: usize) -> Option<T> {
        let Span { next, end } = self.derivations.span.clone();
        self.derivations.jump_to(Span { next: next + &skipped.into(), end });
        self.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.derivations.span.size_hint(&self.derivations.grammar)
    }
}

impl<T: Value> FusedIterator for SizeIter<T> {}

impl<T> Clone for SizeIter<T> {
    fn clone(&self) -> Self {
        Self { derivations: self.derivations.clone(), value: self.value }
    }
}

impl<T> fmt::Debug for SizeIter<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Derivations { grammar, span, .. } = &self.derivations;
        f.debug_struct("SizeIter").field("type", &grammar.name).field("span", span).finish_non_exhaustive()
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
