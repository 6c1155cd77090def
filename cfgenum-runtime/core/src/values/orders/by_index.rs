//! The public faces of index order, compact order and LZ order.

use super::handle::{Handle, order_basics};
use crate::values::building::{first_built, try_build};
use crate::values::engines::Engines;
use crate::values::value::Value;
use cfgenum_numbering::basics::error::{Error, Refusal, or_panic};
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::basics::number::{IntoIndex, Natural};
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::orders::index::{Buffers, Room};
use cfgenum_numbering::orders::lz;
use cfgenum_numbering::orders::span::{Span, admit};
use num_bigint::BigUint;
use std::cell::Cell;
use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::ops::RangeBounds;
use std::sync::Arc;

/// Index order: the order of [`from_int`](crate::Enumerable::from_int). It needs no tables.
///
/// ```
/// use cfgenum::Enumerable;
///
/// let order = <Option<i8>>::by_index();
/// assert_eq!(order.get(3)?, Some(-1));
/// assert_eq!(order.index_of(&Some(-1))?, 3u8.into());
/// assert_eq!(order.range(1..4).collect::<Vec<_>>(), [Some(0), Some(1), Some(-1)]);
/// assert_eq!(order.iter().count(), 257);
/// # Ok::<(), cfgenum::Error>(())
/// ```
pub struct ByIndex<T> {
    handle: Handle,
    value: PhantomData<fn() -> T>,
}

/// Compact order, whose index is about as long as its value. It needs no tables.
///
/// ```
/// use cfgenum::Enumerable;
///
/// #[derive(Enumerable, Debug, PartialEq)]
/// enum Expr { X, Y, Add(Box<Expr>, Box<Expr>) }
///
/// let sum = (1..40).fold(Expr::X, |sum, _| Expr::Add(Box::new(sum), Box::new(Expr::Y)));
/// assert!(sum.try_to_int().is_err());
///
/// let index = Expr::by_compact().index_of(&sum)?;
/// assert!(index.bits() < 128);
/// assert_eq!(Expr::by_compact().get(&index)?, sum);
/// # Ok::<(), cfgenum::Error>(())
/// ```
pub struct ByCompact<T> {
    handle: Handle,
    value: PhantomData<fn() -> T>,
}

/// LZ order, which favours values that repeat a subtree.
///
/// It reaches every value, some more than once, so it has no inverse.
///
/// ```
/// use cfgenum::Enumerable;
///
/// #[derive(Enumerable, PartialEq)]
/// enum Expr { A, B, Sub(Box<Expr>, Box<Expr>) }
///
/// let is_twice = |expr: &Expr| matches!(expr, Expr::Sub(left, right) if left == right);
/// let by_lz = Expr::by_lz().range(0..10_000).filter(is_twice).count();
/// let by_index = Expr::by_index().range(0..10_000).filter(is_twice).count();
/// assert!(by_lz > by_index);
/// ```
pub struct ByLz<T> {
    handle: Handle,
    value: PhantomData<fn() -> T>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Algorithm {
    Index,
    Compact,
    Lz,
}

macro_rules! decoding_order {
    ($Order:ident, $algorithm:expr) => {
        order_basics!($Order);

        #[doc = concat!("See [`", stringify!($Order), "`] for an example.")]
        impl<T: Value> $Order<T> {
            /// The value at `index`.
            ///
            /// # Errors
            /// If the index is negative or past the end, or a limit is met.
            pub fn get(&self, index: impl IntoIndex) -> Result<T, Error> {
                value_at(self.handle.engines()?, $algorithm, index, &self.handle.limits)
            }

            /// The values at 0, 1, 2 and so on.
            ///
            /// # Panics
            /// If the type cannot be numbered.
            #[track_caller]
            pub fn iter(&self) -> Iter<T> {
                self.range(0..)
            }

            /// The values at these indices, as far as the type has any.
            ///
            /// # Panics
            /// If a bound is negative, or the type cannot be numbered.
            #[track_caller]
            pub fn range<I: IntoIndex>(&self, indices: impl RangeBounds<I>) -> Iter<T> {
                let engines = or_panic(self.handle.engines()).clone();
                let span = Span::new(indices, &engines.grammar);
                Iter { engines, limits: self.handle.limits, algorithm: $algorithm, span, value: PhantomData }
            }
        }
    };
}

decoding_order!(ByIndex, Algorithm::Index);
decoding_order!(ByCompact, Algorithm::Compact);
decoding_order!(ByLz, Algorithm::Lz);

impl<T: Value> ByIndex<T> {
    /// The index of `value`. See [`ByIndex`] for an example.
    ///
    /// # Errors
    /// If the value is outside the enumeration, or a limit is met.
    pub fn index_of(&self, value: &T) -> Result<BigUint, Error> {
        index_of(self.handle.engines()?, value, &self.handle.limits)
    }
}

impl<T: Value> ByCompact<T> {
    /// The index of `value`. See [`ByCompact`] for an example.
    ///
    /// # Errors
    /// If the value is outside the enumeration, or a limit is met.
    pub fn index_of(&self, value: &T) -> Result<BigUint, Error> {
        let (engines, limits, mut tokens) = (self.handle.engines()?, &self.handle.limits, Vec::new());
        value.__to_derivation(&engines.grammar, limits, &mut tokens)?;
        let index = engines.compact_order().encode(tokens, limits).map_err(|refusal| match refusal {
            Refusal::IndexBits => Refusal::GivenIndexBits,
            other => other,
        });
        index.map(BigUint::from).map_err(|refusal| refusal.about(&engines.grammar.name, limits))
    }
}

/// Values in index order, compact order or LZ order. `nth` and `skip` jump. See [`ByIndex`] for an example.
///
/// # Panics
/// At a value that is past the [`Limits`], with the error's message. `len` and `rev` panic if there is no end, and `len`
/// if the length does not fit a `usize`.
#[must_use = "iterators do nothing unless consumed"]
pub struct Iter<T> {
    pub(crate) engines: Arc<Engines>,
    limits: Limits,
    algorithm: Algorithm,
    pub(crate) span: Span,
    value: PhantomData<fn() -> T>,
}

impl<T: Value> Iterator for Iter<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let next = || {
            (!self.span.is_empty(&self.engines.grammar)).then(|| {
                let value = decode(&self.engines, self.algorithm, self.span.next.clone(), &self.limits);
                self.span.next += &Natural::ONE;
                value
            })
        };
        first_built(next).map(or_panic)
    }

    fn nth(&mut self, skipped: usize) -> Option<T> {
        self.span.next += &skipped.into();
        self.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let (least, most) = self.span.size_hint(&self.engines.grammar);
        (if self.engines.grammar.may_refuse() { 0 } else { least }, most)
    }
}

impl<T: Value> DoubleEndedIterator for Iter<T> {
    #[track_caller]
    fn next_back(&mut self) -> Option<T> {
        self.nth_back(0)
    }

    #[track_caller]
    fn nth_back(&mut self, mut skipped: usize) -> Option<T> {
        let next = || {
            let index = self.span.pop(std::mem::take(&mut skipped), &self.engines.grammar)?;
            Some(decode(&self.engines, self.algorithm, index, &self.limits))
        };
        first_built(next).map(or_panic)
    }
}

impl<T: Value> ExactSizeIterator for Iter<T> {
    #[track_caller]
    fn len(&self) -> usize {
        self.span.exact_len(&self.engines.grammar)
    }
}

impl<T: Value> FusedIterator for Iter<T> {}

impl<T> Clone for Iter<T> {
    fn clone(&self) -> Self {
        Self { engines: self.engines.clone(), span: self.span.clone(), ..*self }
    }
}

impl<T> fmt::Debug for Iter<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter")
            .field("type", &self.engines.grammar.name)
            .field("span", &self.span)
            .finish_non_exhaustive()
    }
}

/// Buffers that a thread keeps, so that one conversion allocates nothing but its result.
#[derive(Default)]
struct Scratch {
    tokens: Vec<Token>,
    buffers: Buffers,
}

thread_local! {
    static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

impl Scratch {
    /// Buffers that grew past this are freed, so that one huge value does not pin its memory.
    const MAX_KEPT_TOKENS: usize = 1 << 16;

    /// Takes the buffers out, since users' code may panic or convert other values meanwhile.
    #[inline]
    fn with<R>(work: impl FnOnce(&mut Self) -> Result<R, Error>) -> Result<R, Error> {
        let mut scratch = SCRATCH.try_with(Cell::take).ok().flatten().unwrap_or_default();
        let result = work(&mut scratch)?;
        if scratch.tokens.capacity() <= Self::MAX_KEPT_TOKENS {
            let _ = SCRATCH.try_with(|kept| kept.set(Some(scratch)));
        }
        Ok(result)
    }

    fn decode(
        &mut self,
        engines: &Engines,
        algorithm: Algorithm,
        index: Natural,
        limits: &Limits,
    ) -> Result<(), Error> {
        let (grammar, order) = (&engines.grammar, &engines.index_order);
        admit(grammar, &index, limits)?;
        self.tokens.clear();
        match algorithm {
            Algorithm::Index => Room::new(limits)
                .and_then(|mut room| order.decode(grammar.root, index, &mut room, &mut self.buffers, &mut self.tokens)),
            Algorithm::Compact => engines.compact_order().decode(index, limits, &mut self.tokens),
            Algorithm::Lz => lz::decode(order, index, limits, &mut self.tokens),
        }
        .map_err(|refusal| refusal.about(&grammar.name, limits))
    }
}

#[inline]
pub(crate) fn value_at<T: Value>(
    engines: &Engines,
    algorithm: Algorithm,
    index: impl IntoIndex,
    limits: &Limits,
) -> Result<T, Error> {
    decode(engines, algorithm, Natural::from_index(index, &engines.grammar.name)?, limits)
}

#[inline]
fn decode<T: Value>(engines: &Engines, algorithm: Algorithm, index: Natural, limits: &Limits) -> Result<T, Error> {
    Scratch::with(|scratch| {
        scratch.decode(engines, algorithm, index, limits)?;
        try_build(&engines.grammar, || T::__from_derivation(&engines.grammar, &scratch.tokens))
    })
}

#[inline]
pub(crate) fn index_of<T: Value>(engines: &Engines, value: &T, limits: &Limits) -> Result<BigUint, Error> {
    Scratch::with(|scratch| {
        let grammar = &engines.grammar;
        value.__to_derivation(grammar, limits, &mut scratch.tokens)?;
        let index = engines.index_order.encode(grammar.root, &scratch.tokens, limits, &mut scratch.buffers);
        index.map(BigUint::from).map_err(|refusal| refusal.about(&grammar.name, limits))
    })
}
