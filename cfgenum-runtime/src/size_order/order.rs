//! The public face of size order.

use super::Summary;
use super::cursor::{Cursor, Setting};
use super::iter::{Derivations, SizeIter};
use super::rank::Ranker;
use super::tables::Place;
use crate::derivation::Outline;
use crate::error::{Fault, or_panic};
use crate::grammar::Grammar;
use crate::number::Natural;
use crate::order::{Limited, Span, order_basics};
use crate::{Error, ErrorKind, IntoIndex, Limits, Value};
use num_bigint::BigUint;
use rand_core::Rng;
use std::marker::PhantomData;
use std::ops::{Range, RangeBounds};

/// Size order: smaller values first, with exact counts and uniform samples.
///
/// A value's size is its number of AST nodes, plus the distance of its plain data from the simplest.
/// Its index grows only in step with that. The tables behind it grow on demand, once for all threads.
///
/// ```
/// use cfgenum::{BigUint, Enumerable};
/// use rand_pcg::{Pcg64, rand_core::SeedableRng};
///
/// #[derive(Enumerable, Debug, PartialEq)]
/// enum Expr { X, Y, Neg(Box<Expr>), Add(Box<Expr>, Box<Expr>) }
///
/// let order = Expr::by_size();
/// assert_eq!(order.count(3), 6u8.into());
/// assert_eq!(order.count_up_to(3), 10u8.into());
/// assert!(order.try_count(1_000_000).is_err());
///
/// assert!(order.of_size(1).eq([Expr::X, Expr::Y]));
/// assert!(order.up_to(3).eq(order.range(0..10)));
/// assert_eq!(order.iter().nth(2), Some(Expr::Neg(Box::new(Expr::X))));
///
/// let index = BigUint::from(10u8).pow(50);
/// assert_eq!(order.index_of(&order.get(&index)?)?, index);
///
/// let sample = order.sample(40, &mut Pcg64::seed_from_u64(1))?;
/// assert_eq!(order.size_of(&sample)?, 40);
/// # Ok::<(), cfgenum::Error>(())
/// ```
pub struct BySize<T> {
    limited: Limited,
    value: PhantomData<fn() -> T>,
}

order_basics!(BySize);

/// See [`BySize`] for an example.
impl<T: Value> BySize<T> {
    /// The number of values of exactly this size.
    ///
    /// # Panics
    /// Where [`try_count`](Self::try_count) fails, with the same message.
    #[track_caller]
    pub fn count(&self, size: usize) -> BigUint {
        or_panic(self.try_count(size))
    }

    /// The number of values of this size or less.
    ///
    /// # Panics
    /// Where [`try_count_up_to`](Self::try_count_up_to) fails, with the same message.
    #[track_caller]
    pub fn count_up_to(&self, size: usize) -> BigUint {
        or_panic(self.try_count_up_to(size))
    }

    /// The number of values of exactly this size.
    ///
    /// # Errors
    /// If the type may have values of this size but it is past the limit, or a cycle has size 0.
    pub fn try_count(&self, size: usize) -> Result<BigUint, Error> {
        self.setting()?.indices_of_size(size).map(|indices| (indices.end - &indices.start).into())
    }

    /// The number of values of this size or less.
    ///
    /// # Errors
    /// As for [`try_count`](Self::try_count).
    pub fn try_count_up_to(&self, size: usize) -> Result<BigUint, Error> {
        self.setting()?.indices_of_size(size).map(|indices| indices.end.into())
    }

    /// The value at `index`.
    ///
    /// # Errors
    /// If the index is negative or past the end, or a limit is met.
    pub fn get(&self, index: impl IntoIndex) -> Result<T, Error> {
        let setting = self.setting()?;
        let index = Natural::from_index(index, &setting.grammar.name)?;
        setting.grammar.admit(&index, setting.limits)?;
        self.build(setting, |cursor| cursor.seek(setting, setting.plan.root, index))
    }

    /// The index of `value`.
    ///
    /// # Errors
    /// If the value is outside the enumeration, or a limit is met.
    pub fn index_of(&self, value: &T) -> Result<BigUint, Error> {
        self.rank(value, |ranker| ranker.index()).map(Into::into)
    }

    /// The size of `value`, which may be past the limit on size.
    ///
    /// # Errors
    /// If the value is outside the enumeration, or another limit is met.
    pub fn size_of(&self, value: &T) -> Result<usize, Error> {
        self.rank(value, |ranker| ranker.size())
    }

    /// One value of this size, each as likely as any other.
    ///
    /// # Errors
    /// If no value has this size, or a limit is met.
    pub fn sample<R: Rng + ?Sized>(&self, size: usize, rng: &mut R) -> Result<T, Error> {
        let setting = self.setting()?;
        let Range { start, end } = setting.indices_of_size(size)?;
        if start == end {
            let name = &setting.grammar.name;
            let message = format!("`{name}` has no value of size {size}: pick a size whose `count` is above 0");
            return Err(Error::new(ErrorKind::OutOfRange, message));
        }
        let rank = (end - &start).random_below(|| rng.next_u64());
        self.build(setting, |cursor| cursor.seek_place(setting, setting.plan.root.cell, Place { size, rank }))
    }

    /// All values, smallest first.
    ///
    /// # Panics
    /// If the type has no size order.
    #[track_caller]
    pub fn iter(&self) -> SizeIter<T> {
        self.iter_over(Span::ALL)
    }

    /// The values at these indices, as far as the type has any.
    ///
    /// # Panics
    /// If a bound is negative, or the type has no size order.
    #[track_caller]
    pub fn range<I: IntoIndex>(&self, indices: impl RangeBounds<I>) -> SizeIter<T> {
        self.iter_over(Span::new(indices, or_panic(self.limited.grammar()).as_ref()))
    }

    /// The values of exactly this size, if there are any.
    ///
    /// # Panics
    /// Where [`try_count`](Self::try_count) fails, with the same message.
    #[track_caller]
    pub fn of_size(&self, size: usize) -> SizeIter<T> {
        let Range { start, end } = or_panic(or_panic(self.setting()).indices_of_size(size));
        self.iter_over(Span { next: start, end: Some(end) })
    }

    /// The values of this size or less, smallest first.
    ///
    /// # Panics
    /// Where [`try_count`](Self::try_count) fails, with the same message.
    #[track_caller]
    pub fn up_to(&self, size: usize) -> SizeIter<T> {
        self.range(BigUint::ZERO..self.count_up_to(size))
    }

    /// The grammar and a table of counts up to this size, to print when choosing a bound. See
    /// [`Summary`] for an example.
    ///
    /// # Errors
    /// As for [`try_count`](Self::try_count).
    pub fn summary(&self, size: usize) -> Result<Summary, Error> {
        Summary::new(self.setting()?, size)
    }

    fn setting(&self) -> Result<Setting<'_>, Error> {
        Setting::new(self.limited.grammar()?, &self.limited.limits)
    }

    #[track_caller]
    fn iter_over(&self, span: Span) -> SizeIter<T> {
        SizeIter::new(or_panic(Derivations::new(or_panic(self.limited.grammar()), self.limited.limits, span)))
    }

    fn build(&self, setting: Setting<'_>, seek: impl FnOnce(&mut Cursor) -> Result<(), Fault>) -> Result<T, Error> {
        let mut cursor = Cursor::new(setting.plan.tables.latest());
        let sought = seek(&mut cursor).and_then(|()| Outline::check(setting.grammar, &cursor.tokens, setting.limits));
        sought.map_err(|fault| setting.error(fault))?;
        Ok(T::__from_derivation(self.limited.grammar()?, &cursor.tokens))
    }

    fn rank<R>(&self, value: &T, measure: fn(Ranker<'_>) -> Result<R, Fault>) -> Result<R, Error> {
        let setting = self.setting()?;
        let mut tokens = Vec::new();
        value.__to_derivation(self.limited.grammar()?, setting.limits, &mut tokens)?;
        measure(Ranker::new(setting, &tokens)).map_err(|fault| setting.error(fault))
    }
}

impl<'a> Setting<'a> {
    #[inline]
    pub fn new(grammar: &'a Grammar, limits: &'a Limits) -> Result<Self, Error> {
        Ok(Self { grammar, plan: grammar.size_plan()?, limits })
    }

    pub fn error(&self, fault: Fault) -> Error {
        fault.about(&self.grammar.name, self.limits)
    }

    pub fn indices_of_size(&self, size: usize) -> Result<Range<Natural>, Error> {
        if let Some(count) =
            self.plan.largest.filter(|largest| size > *largest).and_then(|_| self.grammar.count().finite())
        {
            return Ok(count.clone()..count.clone());
        }
        let mut tables = self.plan.tables.latest();
        tables.reach(self.plan, size, self.limits).map_err(|fault| self.error(fault))?;
        Ok(tables.below(self.plan.root, size)..tables.below(self.plan.root, size + 1))
    }
}
