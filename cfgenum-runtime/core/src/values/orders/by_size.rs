//! The public face of size order.

use super::Summary;
use super::handle::{Handle, order_basics};
use super::size_iter::SizeIter;
use crate::values::building::{first_built, try_build};
use crate::values::engines::Built;
use crate::values::value::Value;
use cfgenum_numbering::basics::error::{Error, ErrorKind, or_panic};
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::basics::number::{IntoIndex, Natural};
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::orders::size::counted::{Counted, Filtered};
use cfgenum_numbering::orders::size::{SizeOrder, SizeWalk};
use cfgenum_numbering::orders::span::{Span, admit};
use num_bigint::BigUint;
use rand_core::Rng;
use std::marker::PhantomData;
use std::ops::{Range, RangeBounds};
use std::sync::Arc;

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
    handle: Handle,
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
        self.indices_of_size(size).map(|indices| (indices.end - &indices.start).into())
    }

    /// The number of values of this size or less.
    ///
    /// # Errors
    /// As for [`try_count`](Self::try_count).
    pub fn try_count_up_to(&self, size: usize) -> Result<BigUint, Error> {
        self.indices_of_size(size).map(|indices| indices.end.into())
    }

    /// The value at `index`.
    ///
    /// # Errors
    /// If the index is negative or past the end, or a limit is met.
    pub fn get(&self, index: impl IntoIndex) -> Result<T, Error> {
        let order = self.order()?;
        self.value_at(Natural::from_index(index, &order.grammar.name)?, &self.handle.limits)
    }

    /// The index of `value`.
    ///
    /// # Errors
    /// If the value is outside the enumeration, or a limit is met.
    pub fn index_of(&self, value: &T) -> Result<BigUint, Error> {
        let (order, tokens, limits) = (self.order()?, self.derivation_of(value)?, &self.handle.limits);
        let Some(filter) = &self.handle.filter else { return order.index_of(&tokens, limits).map(Into::into) };
        let size = order.size_of(&tokens, limits)?;
        Ok((filter.indices(size, limits)?.start + &filter.rank(&tokens, size, limits)?).into())
    }

    /// The size of `value`, which may be past the limit on size.
    ///
    /// # Errors
    /// If the value is outside the enumeration, or another limit is met.
    pub fn size_of(&self, value: &T) -> Result<usize, Error> {
        let (order, tokens, limits) = (self.order()?, self.derivation_of(value)?, &self.handle.limits);
        // A subset may not have listed all of its keys.
        match self.handle.whole.as_ref().filter(|_| order.exact_up_to.is_some()) {
            Some(whole) => {
                whole.size_order()?.size_of(order.grammar.widened(order.grammar.root, &tokens).tokens(), limits)
            }
            None => order.size_of(&tokens, limits),
        }
    }

    /// One value of this size, each as likely as any other.
    ///
    /// # Errors
    /// If no value has this size, or a limit is met.
    pub fn sample<R: Rng + ?Sized>(&self, size: usize, rng: &mut R) -> Result<T, Error> {
        let Range { start, end } = self.indices_of_size(size)?;
        if start == end {
            let name = &self.order()?.grammar.name;
            let message = format!("`{name}` has no value of size {size}: pick a size whose `count` is above 0");
            return Err(Error::new(ErrorKind::OutOfRange, message));
        }
        // The caller gave no index, so the limit on its length does not apply.
        let (count, limits) = (end - &start, self.handle.limits.index_bits(u64::MAX));
        first_built(|| Some(self.value_at(count.random_below(|| rng.next_u64()) + &start, &limits)))
            .expect("draws never end")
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
        self.iter_over(Span::new(indices, &or_panic(self.handle.engines()).grammar))
    }

    /// The values of exactly this size, if there are any.
    ///
    /// # Panics
    /// Where [`try_count`](Self::try_count) fails, with the same message.
    #[track_caller]
    pub fn of_size(&self, size: usize) -> SizeIter<T> {
        let Range { start, end } = or_panic(self.indices_of_size(size));
        self.iter_over_counted(start..end)
    }

    /// The values of this size or less, smallest first.
    ///
    /// # Panics
    /// Where [`try_count`](Self::try_count) fails, with the same message.
    #[track_caller]
    pub fn up_to(&self, size: usize) -> SizeIter<T> {
        self.iter_over_counted(Natural::ZERO..or_panic(self.indices_of_size(size)).end)
    }

    /// The grammar and a table of counts up to this size, to print when choosing a bound. See
    /// [`Summary`] for an example.
    ///
    /// # Errors
    /// As for [`try_count`](Self::try_count).
    pub fn summary(&self, size: usize) -> Result<Summary, Error> {
        Summary::new(&self.order()?.grammar, self.counted()?, size, &self.handle.limits)
    }

    #[doc(hidden)]
    pub fn of_a_subset(mut self, whole: Built, filter: Option<Arc<dyn Filtered>>) -> Self {
        (self.handle.whole, self.handle.filter) = (whole.ok(), filter);
        self
    }

    fn counted(&self) -> Result<&dyn Counted, Error> {
        Ok(match &self.handle.filter {
            Some(filter) => &**filter,
            None => &**self.order()?,
        })
    }

    fn order(&self) -> Result<&Arc<SizeOrder>, Error> {
        self.handle.engines()?.size_order()
    }

    fn indices_of_size(&self, size: usize) -> Result<Range<Natural>, Error> {
        self.counted()?.indices(size, &self.handle.limits)
    }

    #[track_caller]
    fn iter_over(&self, span: Span) -> SizeIter<T> {
        let mut walk = SizeWalk::new(or_panic(self.order()).clone(), self.handle.limits, span);
        walk.among = self.handle.filter.clone().map(|filter| filter as Arc<dyn Counted>);
        SizeIter::new(walk)
    }

    #[track_caller]
    fn iter_over_counted(&self, indices: Range<Natural>) -> SizeIter<T> {
        let mut values = self.iter_over(Span { next: indices.start, end: Some(indices.end) });
        values.walk.has_counted_end = true;
        values
    }

    fn value_at(&self, index: Natural, limits: &Limits) -> Result<T, Error> {
        let order = self.order()?;
        let tokens = match &self.handle.filter {
            None => order.derivation_at(index, limits)?,
            Some(filter) => {
                admit(&order.grammar, &index, limits)?;
                filter.nth(index.clone(), limits)?.ok_or_else(|| {
                    let message =
                        format!("index {index} is past the last valid `{}`: use a lower one", order.grammar.name);
                    Error::new(ErrorKind::OutOfRange, message)
                })?
            }
        };
        try_build(&order.grammar, || T::__from_derivation(&order.grammar, &tokens))
    }

    fn derivation_of(&self, value: &T) -> Result<Vec<Token>, Error> {
        let mut tokens = Vec::new();
        value.__to_derivation(&self.order()?.grammar, &self.handle.limits, &mut tokens)?;
        self.handle.filter.iter().try_for_each(|filter| filter.admit(&tokens))?;
        Ok(tokens)
    }
}
