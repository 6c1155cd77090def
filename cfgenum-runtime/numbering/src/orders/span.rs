//! Which indices an order has, and which an iterator has yet to yield.

use crate::basics::error::{Error, ErrorKind, Refusal, or_panic};
use crate::basics::limits::Limits;
use crate::basics::number::{IntoIndex, Natural};
use crate::grammar::CoreGrammar;
use std::ops::{Bound, RangeBounds};

/// Refuses an index that no order has a value for, or that is too long.
#[inline]
pub fn admit(grammar: &CoreGrammar, index: &Natural, limits: &Limits) -> Result<(), Error> {
    if index.bits() > limits.index_bits {
        Err(Refusal::GivenIndexBits.about(&grammar.name, limits))
    } else if grammar.count().has(index) {
        Ok(())
    } else {
        Err(past_end(grammar, index))
    }
}

#[cold]
fn past_end(grammar: &CoreGrammar, index: &Natural) -> Error {
    let (name, count) = (&grammar.name, grammar.count());
    let message = if count.is_zero() {
        format!("`{name}` has no values, so no index is valid: give it a variant that can be built")
    } else {
        format!("index {index} is past the end of `{name}`: use an index below its cardinality, {count}")
    };
    Error::new(ErrorKind::OutOfRange, message)
}

/// The indices that an iterator has yet to yield. The end of a finite type ends it too.
#[derive(Clone, Debug)]
pub struct Span {
    pub next: Natural,
    pub end: Option<Natural>,
}

impl Span {
    pub const ALL: Self = Self { next: Natural::ZERO, end: None };

    #[track_caller]
    pub fn new<I: IntoIndex>(range: impl RangeBounds<I>, grammar: &CoreGrammar) -> Self {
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

    #[inline]
    pub fn is_empty(&self, grammar: &CoreGrammar) -> bool {
        self.end.as_ref().is_some_and(|end| self.next >= *end) || !grammar.count().has(&self.next)
    }

    /// `None` if it is endless, or as good as.
    pub fn len(&self, grammar: &CoreGrammar) -> Option<Natural> {
        let type_end = grammar.count().seen_from(self.next.bits() + 128);
        let end = self.end.iter().chain(type_end).min()?;
        Some(end.max(&self.next).clone() - &self.next)
    }

    /// Takes off its last index, after passing over `skipped`.
    #[track_caller]
    pub fn pop(&mut self, skipped: usize, grammar: &CoreGrammar) -> Option<Natural> {
        let Some(len) = self.len(grammar) else {
            panic!(
                "this listing of `{}` has no end to start from: give it one, with `range`, `of_size` or `up_to`",
                grammar.name
            )
        };
        let taken = Natural::from(skipped) + &Natural::ONE;
        let end = self.end.insert(len.clone().max(taken.clone()) - &taken + &self.next);
        (taken <= len).then(|| end.clone())
    }

    #[track_caller]
    pub fn exact_len(&self, grammar: &CoreGrammar) -> usize {
        let Some(len) = self.size_hint(grammar).1 else {
            panic!(
                "this listing of `{}` is endless, or too long for a `usize`: use `size_hint`, `cardinality` or the `count` of a size",
                grammar.name
            )
        };
        len
    }

    pub fn size_hint(&self, grammar: &CoreGrammar) -> (usize, Option<usize>) {
        let len = self.len(grammar).and_then(|len| usize::try_from(len.word()?).ok());
        (len.unwrap_or(usize::MAX), len)
    }
}
