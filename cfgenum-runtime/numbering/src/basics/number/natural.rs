//! A natural number that stays in a machine word while it fits one.

use num_bigint::BigUint;
use num_integer::Integer;
use std::borrow::Cow;
use std::ops::{Add, AddAssign, Mul, MulAssign, Shl, Shr, Sub, SubAssign};
use std::{fmt, mem};

/// `Big` holds only what `Word` cannot, which makes the derived comparisons right.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Natural {
    Word(u64),
    Big(BigUint),
}

pub struct Division<N = Natural> {
    pub quotient: N,
    pub remainder: N,
}

use Natural::{Big, Word};

impl Natural {
    pub const ZERO: Self = Word(0);
    pub const ONE: Self = Word(1);

    pub fn power_of_two(exponent: u64) -> Self {
        Self::ONE << exponent
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Word(0))
    }

    #[inline]
    pub fn word(&self) -> Option<u64> {
        match self {
            Word(word) => Some(*word),
            Big(_) => None,
        }
    }

    /// For lengths and positions, which a limit then refuses if they are absurd.
    #[inline]
    pub fn saturating_usize(&self) -> usize {
        let fitting = self.word().and_then(|word| usize::try_from(word).ok());
        fitting.unwrap_or(usize::MAX)
    }

    #[inline]
    pub fn bits(&self) -> u64 {
        match self {
            Word(word) => u64::from(u64::BITS - word.leading_zeros()),
            Big(big) => big.bits(),
        }
    }

    /// Rounded down, and 0 for 0.
    #[inline]
    pub fn log2(&self) -> u64 {
        self.bits().saturating_sub(1)
    }

    pub fn trailing_ones(&self) -> u64 {
        match self {
            Word(word) => word.trailing_ones().into(),
            Big(big) => big.trailing_ones(),
        }
    }

    pub fn big(&self) -> Cow<'_, BigUint> {
        match self {
            Word(word) => Cow::Owned((*word).into()),
            Big(big) => Cow::Borrowed(big),
        }
    }

    #[inline]
    pub fn take(&mut self) -> Self {
        mem::replace(self, Self::ZERO)
    }

    #[inline]
    pub fn div_rem(&self, divisor: &Self) -> Division {
        match (self, divisor) {
            (Word(dividend), Word(divisor)) => {
                Division { quotient: Word(dividend / divisor), remainder: Word(dividend % divisor) }
            }
            _ => self.div_rem_big(divisor),
        }
    }

    fn div_rem_big(&self, divisor: &Self) -> Division {
        if *divisor == Self::ONE {
            return Division { quotient: self.clone(), remainder: Self::ZERO };
        }
        let (quotient, remainder) = self.big().div_rem(&divisor.big());
        Division { quotient: quotient.into(), remainder: remainder.into() }
    }

    pub fn pow(&self, exponent: u64) -> Self {
        if *self == Self::power_of_two(self.log2()) {
            return Self::power_of_two(self.log2() * exponent);
        }
        let mut power = Self::ONE;
        for bit in (0..Word(exponent).bits()).rev() {
            power = &power * &power;
            if exponent >> bit & 1 == 1 {
                power *= self;
            }
        }
        power
    }

    /// Exactly uniform, by drawing again until the number is below `self`, which is not 0.
    pub fn random_below(&self, mut random_word: impl FnMut() -> u64) -> Self {
        let words = self.bits().div_ceil(64);
        loop {
            let drawn = match self {
                Word(_) => Word(random_word()),
                Big(_) => Self::from_words((0..words).map(|_| random_word())),
            } >> (64 * words - self.bits());
            if drawn < *self {
                return drawn;
            }
        }
    }

    /// Least significant first.
    pub fn from_words(words: impl Iterator<Item = u64>) -> Self {
        let mut halves = Vec::with_capacity(2 * words.size_hint().0);
        words.for_each(|word| halves.extend([word as u32, (word >> 32) as u32]));
        BigUint::new(halves).into()
    }

    #[inline(never)]
    fn apply_big(&mut self, other: &Self, operation: fn(BigUint, &BigUint) -> BigUint) {
        *self = operation(self.take().into(), &other.big()).into();
    }

    #[inline(never)]
    fn mul_big(&self, other: &Self) -> Self {
        match (self, other) {
            (Big(big), Word(word)) | (Word(word), Big(big)) => (big * word).into(),
            _ => (&*self.big() * &*other.big()).into(),
        }
    }
}

macro_rules! arithmetic {
    ($($Op:ident $op:ident $OpAssign:ident $op_assign:ident $checked:ident;)*) => {$(
        impl $OpAssign<&Natural> for Natural {
            #[inline]
            fn $op_assign(&mut self, other: &Natural) {
                if let (Word(left), Word(right)) = (&mut *self, other)
                    && let Some(result) = left.$checked(*right)
                {
                    *left = result;
                } else {
                    self.apply_big(other, |left, right| left.$op(right));
                }
            }
        }

        impl $Op<&Natural> for Natural {
            type Output = Natural;

            #[inline]
            fn $op(mut self, other: &Natural) -> Natural {
                self.$op_assign(other);
                self
            }
        }
    )*};
}

arithmetic! {
    Add add AddAssign add_assign checked_add;
    Sub sub SubAssign sub_assign checked_sub;
    Mul mul MulAssign mul_assign checked_mul;
}

impl Mul for &Natural {
    type Output = Natural;

    #[inline]
    fn mul(self, other: Self) -> Natural {
        if let (Word(left), Word(right)) = (self, other)
            && let Some(product) = left.checked_mul(*right)
        {
            return Word(product);
        }
        self.mul_big(other)
    }
}

impl Shl<u64> for Natural {
    type Output = Natural;

    #[inline]
    fn shl(self, shift: u64) -> Natural {
        match self {
            Word(word) if shift < word.leading_zeros().into() => Word(word << shift),
            _ => (BigUint::from(self) << shift).into(),
        }
    }
}

impl Shr<u64> for Natural {
    type Output = Natural;

    #[inline]
    fn shr(self, shift: u64) -> Natural {
        match self {
            Word(word) if shift < 64 => Word(word >> shift),
            Word(_) => Self::ZERO,
            Big(big) => (big >> shift).into(),
        }
    }
}

impl From<BigUint> for Natural {
    #[inline]
    fn from(big: BigUint) -> Self {
        u64::try_from(&big).map_or(Big(big), Word)
    }
}

impl From<u128> for Natural {
    #[inline]
    fn from(wide: u128) -> Self {
        u64::try_from(wide).map_or_else(|_| Big(wide.into()), Word)
    }
}

impl From<usize> for Natural {
    #[inline]
    fn from(number: usize) -> Self {
        Word(number as u64)
    }
}

impl From<Natural> for BigUint {
    #[inline]
    fn from(natural: Natural) -> Self {
        match natural {
            Word(word) => word.into(),
            Big(big) => big,
        }
    }
}

/// For messages, where thousands of digits would bury the point.
impl fmt::Display for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.log2() {
            ..=256 => self.big().fmt(f),
            log2 => write!(f, "about 2^{log2}"),
        }
    }
}

impl fmt::Debug for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.big(), f)
    }
}
