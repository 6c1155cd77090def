//! The paper's stack of integers, stored in one integer.

use crate::basics::number::{Divisor, IntoIndex, Natural, Number};
use crate::basics::point::{Bounds, Point, exact};
use num_bigint::BigUint;

const SUBJECT: &str = "IntegerizedStack";

/// A stack of natural numbers that is itself one natural number.
///
/// Every number is a valid stack, and popping 0 gives 0 and leaves 0. Index order takes an index
/// apart with it: [`modpop`](Self::modpop) picks a variant, and pops share the rest among its fields.
///
/// The methods take any [`IntoIndex`] number, and panic if one is negative. Leave `N` out: it lets
/// index order keep a stack in a machine word where that is enough.
///
/// ```
/// use cfgenum::IntegerizedStack;
///
/// let mut stack = IntegerizedStack::join([5, 8]);
/// stack.push(3);
/// stack.modpush(4, 1);
///
/// let mut stack = IntegerizedStack::new(stack.value());
/// assert_eq!(stack.modpop(4), 1u8.into());
/// assert_eq!(stack.pop(), 3u8.into());
/// assert_eq!(stack.split(2), [5u8.into(), 8u8.into()]);
/// assert_eq!(stack.value(), 0u8.into());
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct IntegerizedStack<N = Natural>(N);

/// See [`IntegerizedStack`] for an example.
impl IntegerizedStack {
    /// The stack that `value` stands for.
    #[track_caller]
    pub fn new(value: impl IntoIndex) -> Self {
        Self(Natural::from_argument(value, SUBJECT))
    }

    /// The number that stands for this stack.
    pub fn value(&self) -> BigUint {
        self.0.clone().into()
    }

    /// Removes a number of any magnitude, by the Rosenberg-Strong pairing.
    pub fn pop(&mut self) -> BigUint {
        self.pop_within(&Bounds::OPEN).into()
    }

    /// The inverse of [`pop`](Self::pop).
    #[track_caller]
    pub fn push(&mut self, item: impl IntoIndex) {
        let item = Natural::from_argument(item, SUBJECT);
        self.0 = exact(Self(self.rest()).pushed(&Bounds::OPEN, item));
    }

    /// Removes a number below `modulus`.
    ///
    /// # Panics
    /// If `modulus` is 0.
    #[track_caller]
    pub fn modpop(&mut self, modulus: impl IntoIndex) -> BigUint {
        let modulus = Natural::from_argument(modulus, SUBJECT);
        assert!(!modulus.is_zero(), "`{SUBJECT}::modpop` has no number below 0 to give: pass a modulus of 1 or more");
        self.pop_below(&modulus).into()
    }

    /// The inverse of [`modpop`](Self::modpop).
    ///
    /// # Panics
    /// If `item` is not below `modulus`.
    #[track_caller]
    pub fn modpush(&mut self, modulus: impl IntoIndex, item: impl IntoIndex) {
        let modulus = Natural::from_argument(modulus, SUBJECT);
        let item = Natural::from_argument(item, SUBJECT);
        assert!(item < modulus, "`{SUBJECT}::modpush` got {item}: pass an item below the modulus, {modulus}");
        self.0 = exact(Self(self.rest()).modpushed(&modulus, item));
    }

    /// Takes the whole stack apart into `parts` numbers, and leaves 0.
    ///
    /// # Panics
    /// If `parts` is 0 and the stack is not, since its value would be lost.
    #[track_caller]
    pub fn split(&mut self, parts: usize) -> Vec<BigUint> {
        if parts == 0 {
            assert!(self.0.is_zero(), "`{SUBJECT}::split` cannot fit {} in 0 parts: ask for 1 or more", self.0);
            return Vec::new();
        }
        let mut items: Vec<BigUint> = (1..parts).map(|_| self.pop()).collect();
        items.push(self.rest().into());
        items
    }

    /// The inverse of [`split`](Self::split).
    #[track_caller]
    pub fn join(items: impl IntoIterator<Item: IntoIndex>) -> Self {
        let mut items: Vec<_> = items.into_iter().collect();
        let mut stack = items.pop().map_or_else(Self::default, Self::new);
        items.into_iter().rev().for_each(|item| stack.push(item));
        stack
    }
}

impl Default for IntegerizedStack {
    fn default() -> Self {
        Self(Natural::ZERO)
    }
}

/// What the methods above and the orders are built on, for a word or a natural.
impl<N: Number> IntegerizedStack<N> {
    #[inline(always)]
    pub(crate) fn of(number: N) -> Self {
        Self(number)
    }

    /// Removes all that is left, as one number.
    #[inline(always)]
    pub(crate) fn rest(&mut self) -> N {
        self.0.take()
    }

    /// `pop`, where the item has `bounds.y` values and the stack that remains `bounds.x`.
    #[inline(always)]
    pub(crate) fn pop_within(&mut self, bounds: &Bounds) -> N {
        let Point { x, y } = bounds.unpair(&self.0);
        self.0 = x;
        y
    }

    /// Its number after the inverse of `pop_within`, or `None` if that overflows.
    #[inline(always)]
    pub(crate) fn pushed(self, bounds: &Bounds, item: N) -> Option<N> {
        bounds.pair(Point { x: self.0, y: item })
    }

    /// `modpop`, for a modulus that is known not to be 0.
    #[inline(always)]
    pub(crate) fn pop_below(&mut self, modulus: &impl Divisor<N>) -> N {
        let Point { x, y } = Point::from_rows(&self.0, modulus);
        self.0 = y;
        x
    }

    /// Its number after `modpush`, or `None` if that overflows.
    #[inline(always)]
    pub(crate) fn modpushed(self, modulus: &N, item: N) -> Option<N> {
        Point { x: item, y: self.0 }.along_rows(modulus)
    }
}
