//! The arithmetic that pairing and index order need, so that each is written once for two kinds of number.
//!
//! Most indices in a tree fit a `u64`, on which the same code runs several times as fast as on a [`Natural`].
//! Its methods are always inlined, or an unoptimised build would pay for a call at each one.

use super::sqrt::word_root;
use super::{Count, Division, Natural, SquareRoot};
use std::ops::{Add, Shr, Sub};

/// `+` and `-` are for results that are known to fit.
pub trait Number:
    Clone
    + Ord
    + Divisor<Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + Shr<u64, Output = Self>
{
    const ZERO: Self;
    const ONE: Self;

    fn from_word(word: u64) -> Self;

    fn word(&self) -> Option<u64>;

    /// `None` if it does not fit.
    fn from_natural(natural: Natural) -> Option<Self>;

    fn into_natural(self) -> Natural;

    /// `None` if it does not fit, and so is above every number of this kind.
    fn view(natural: &Natural) -> Option<&Self>;

    /// As [`Count::seen_from`], and `None` too if the count does not fit.
    fn view_count(count: &Count, bits: u64) -> Option<&Self>;

    fn bits(&self) -> u64;

    fn trailing_ones(&self) -> u64;

    fn checked_shl(self, shift: u64) -> Option<Self>;

    fn checked_add(self, other: &Self) -> Option<Self>;

    fn checked_mul(&self, other: &Self) -> Option<Self>;

    fn saturating_sub(&self, other: &Self) -> Self;

    fn sqrt_rem(&self) -> SquareRoot<Self>;

    /// For a part of a number of this kind, which is no larger and so fits.
    fn from_part(part: Natural) -> Self {
        Self::from_natural(part).expect("a part is no larger than the whole")
    }

    #[inline(always)]
    fn take(&mut self) -> Self {
        std::mem::replace(self, Self::ZERO)
    }
}

pub trait Divisor<N> {
    fn divide(&self, dividend: &N) -> Division<N>;
}

impl Number for u64 {
    const ZERO: Self = 0;
    const ONE: Self = 1;

    #[inline(always)]
    fn from_word(word: u64) -> Self {
        word
    }

    #[inline(always)]
    fn word(&self) -> Option<u64> {
        Some(*self)
    }

    #[inline(always)]
    fn from_natural(natural: Natural) -> Option<Self> {
        natural.word()
    }

    #[inline(always)]
    fn into_natural(self) -> Natural {
        Natural::Word(self)
    }

    #[inline(always)]
    fn view(natural: &Natural) -> Option<&Self> {
        if let Natural::Word(word) = natural { Some(word) } else { None }
    }

    #[inline(always)]
    fn view_count(count: &Count, _: u64) -> Option<&Self> {
        if let Count::Exact(Natural::Word(word)) = count { Some(word) } else { None }
    }

    #[inline(always)]
    fn bits(&self) -> u64 {
        (Self::BITS - self.leading_zeros()) as u64
    }

    #[inline(always)]
    fn trailing_ones(&self) -> u64 {
        Self::trailing_ones(*self) as u64
    }

    #[inline(always)]
    fn checked_shl(self, shift: u64) -> Option<Self> {
        (shift < 64 && shift <= self.leading_zeros() as u64).then(|| self << shift)
    }

    #[inline(always)]
    fn checked_add(self, other: &Self) -> Option<Self> {
        Self::checked_add(self, *other)
    }

    #[inline(always)]
    fn checked_mul(&self, other: &Self) -> Option<Self> {
        Self::checked_mul(*self, *other)
    }

    #[inline(always)]
    fn saturating_sub(&self, other: &Self) -> Self {
        Self::saturating_sub(*self, *other)
    }

    #[inline(always)]
    fn sqrt_rem(&self) -> SquareRoot<Self> {
        let root = word_root(*self);
        SquareRoot { root, remainder: self - root * root }
    }
}

impl Divisor<Self> for u64 {
    #[inline(always)]
    fn divide(&self, dividend: &Self) -> Division<Self> {
        Division { quotient: dividend / self, remainder: dividend % self }
    }
}

impl Number for Natural {
    const ZERO: Self = Self::Word(0);
    const ONE: Self = Self::Word(1);

    #[inline]
    fn from_word(word: u64) -> Self {
        Self::Word(word)
    }

    #[inline]
    fn word(&self) -> Option<u64> {
        self.word()
    }

    #[inline]
    fn from_natural(natural: Natural) -> Option<Self> {
        Some(natural)
    }

    #[inline]
    fn into_natural(self) -> Natural {
        self
    }

    #[inline]
    fn view(natural: &Natural) -> Option<&Self> {
        Some(natural)
    }

    #[inline]
    fn view_count(count: &Count, bits: u64) -> Option<&Self> {
        count.seen_from(bits)
    }

    #[inline]
    fn bits(&self) -> u64 {
        self.bits()
    }

    #[inline]
    fn trailing_ones(&self) -> u64 {
        self.trailing_ones()
    }

    #[inline]
    fn checked_shl(self, shift: u64) -> Option<Self> {
        Some(self << shift)
    }

    #[inline]
    fn checked_add(self, other: &Self) -> Option<Self> {
        Some(self + other)
    }

    #[inline]
    fn checked_mul(&self, other: &Self) -> Option<Self> {
        Some(self * other)
    }

    #[inline]
    fn saturating_sub(&self, other: &Self) -> Self {
        if self > other { self.clone() - other } else { Self::ZERO }
    }

    #[inline]
    fn sqrt_rem(&self) -> SquareRoot {
        self.sqrt_rem()
    }
}

impl Divisor<Self> for Natural {
    #[inline]
    fn divide(&self, dividend: &Self) -> Division {
        dividend.div_rem(self)
    }
}

/// A divisor below 2^32 that is used often enough to be worth its reciprocal.
#[derive(Clone, Copy)]
pub struct SmallDivisor {
    value: u64,
    /// 2^63 over `value`, rounded up. Multiplying by it divides exactly below 2^31, and sooner.
    reciprocal: u64,
}

impl SmallDivisor {
    pub fn new(value: usize) -> Self {
        let value = value.max(1) as u64;
        Self { value, reciprocal: (1u64 << 63).div_ceil(value) }
    }
}

impl<N: Number> Divisor<N> for SmallDivisor {
    #[inline(always)]
    fn divide(&self, dividend: &N) -> Division<N> {
        let Some(word @ ..0x8000_0000) = dividend.word() else {
            return N::from_word(self.value).divide(dividend);
        };
        let quotient = ((word as u128 * self.reciprocal as u128) >> 63) as u64;
        Division { quotient: N::from_word(quotient), remainder: N::from_word(word - quotient * self.value) }
    }
}
