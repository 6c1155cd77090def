//! Goes through a span of indices, by a step where it can and by a jump where it must.

use super::counted::Counted;
use super::cursor::Cursor;
use super::{SizeContext, SizeOrder};
use crate::basics::error::{Error, Refusal};
use crate::basics::limits::Limits;
use crate::basics::number::Natural;
use crate::grammar::derivation::Token;
use crate::grammar::outline::Outline;
use crate::orders::span::Span;
use std::sync::Arc;

#[derive(Clone)]
pub struct SizeWalk {
    pub order: Arc<SizeOrder>,
    limits: Limits,
    pub span: Span,
    cursor: Cursor,
    /// Whether the cursor is at the index before `span.next`, so that a step will do.
    is_adjacent: bool,
    /// If only some of the order's values are wanted. It then jumps to each.
    pub among: Option<Arc<dyn Counted>>,
    /// Whether the span is known to end no later than those do.
    pub has_counted_end: bool,
}

impl SizeWalk {
    pub fn new(order: Arc<SizeOrder>, limits: Limits, span: Span) -> Self {
        Self {
            cursor: Cursor::new(order.tables.latest()),
            order,
            limits,
            span,
            is_adjacent: false,
            among: None,
            has_counted_end: false,
        }
    }

    /// Moves to the next derivation, and says whether there is one.
    #[inline]
    pub fn advance(&mut self) -> Result<bool, Error> {
        if self.span.is_empty(&self.order.grammar) {
            return Ok(false);
        }
        if let Some(values) = &self.among {
            let Some(tokens) = values.nth(self.span.next.clone(), &self.limits)? else { return Ok(false) };
            self.cursor.tokens = tokens;
            self.span.next += &Natural::ONE;
            return Ok(true);
        }
        let context = SizeContext { order: &self.order, limits: &self.limits };
        let was_adjacent = std::mem::take(&mut self.is_adjacent);
        let mut advance = || -> Result<(), Refusal> {
            if self.span.next.bits() > context.limits.index_bits {
                return Err(Refusal::GivenIndexBits);
            }
            if !(was_adjacent && self.cursor.step(context)?) {
                self.cursor.seek(context, self.order.root, self.span.next.clone())?;
            }
            Outline::check(&self.order.grammar, &self.cursor.tokens, context.limits)
        };
        advance().map_err(|refusal| self.order.error(refusal, &self.limits))?;
        self.is_adjacent = true;
        self.span.next += &Natural::ONE;
        Ok(true)
    }

    #[inline]
    pub fn tokens(&self) -> &[Token] {
        &self.cursor.tokens
    }

    pub fn may_end_early(&self) -> bool {
        self.among.is_some() && !self.has_counted_end
    }

    /// Its span, without the indices past the last value.
    pub fn exact_span(&self) -> Result<Span, Error> {
        let Some(values) = self.among.as_ref().filter(|_| self.may_end_early()) else { return Ok(self.span.clone()) };
        let (mut end, mut size) = (Natural::ZERO, 0);
        if self.span.end.is_none() && values.largest().is_none() {
            return Ok(self.span.clone());
        }
        while values.largest().is_none_or(|largest| size <= largest)
            && self.span.end.as_ref().is_none_or(|wanted| end < *wanted)
        {
            end += &values.count(size, &self.limits)?;
            size += 1;
        }
        Ok(Span { next: self.span.next.clone(), end: self.span.end.iter().cloned().chain([end]).min() })
    }

    /// Takes off its last derivation, after passing over `skipped`.
    #[track_caller]
    pub fn pop(&mut self, skipped: usize) -> Result<Option<Vec<Token>>, Error> {
        self.span = self.exact_span()?;
        let Some(index) = self.span.pop(skipped, &self.order.grammar) else { return Ok(None) };
        self.has_counted_end = true;
        match &self.among {
            Some(values) => values.nth(index, &self.limits),
            None => self.order.derivation_at(index, &self.limits).map(Some),
        }
    }

    pub fn jump_to(&mut self, span: Span) {
        self.is_adjacent &= span.next == self.span.next;
        self.span = span;
    }
}
