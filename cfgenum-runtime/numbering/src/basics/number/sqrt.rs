//! Exact square roots, with their remainders.

use super::Natural;
use num_bigint::BigUint;
use num_integer::Integer;

/// `root² + remainder` is the number, and `root` is as large as that allows.
pub struct SquareRoot<N = Natural> {
    pub root: N,
    pub remainder: N,
}

impl Natural {
    #[inline]
    pub(crate) fn sqrt_rem(&self) -> SquareRoot {
        match self {
            Self::Word(word) => {
                let root = word_root(*word);
                SquareRoot { root: Self::Word(root), remainder: Self::Word(word - root * root) }
            }
            Self::Big(big) => {
                let SquareRoot { root, remainder } = big_root(big);
                SquareRoot { root: root.into(), remainder: remainder.into() }
            }
        }
    }
}

#[inline(always)]
pub(super) fn word_root(word: u64) -> u64 {
    // Below 2^52 a correctly rounded root cannot reach the next integer.
    if word < 1 << 52 { (word as i64 as f64).sqrt() as u32 as u64 } else { long_word_root(word) }
}

#[inline(never)]
fn long_word_root(word: u64) -> u64 {
    word.isqrt()
}

/// Zimmermann's Karatsuba square root: the root of the upper half, then one division for the rest.
fn big_root(number: &BigUint) -> SquareRoot<BigUint> {
    if let Ok(wide) = u128::try_from(number) {
        let root = wide.isqrt();
        return SquareRoot { root: root.into(), remainder: (wide - root * root).into() };
    }
    let quarter = number.bits() / 4;
    let mask = (BigUint::ONE << quarter) - 1u8;
    let upper_three = number >> quarter;
    let upper = big_root(&(&upper_three >> quarter));
    let dividend = (upper.remainder << quarter) + (upper_three & &mask);
    let (lower_root, left_over) = dividend.div_rem(&(&upper.root << 1u8));
    let excess = &lower_root * &lower_root;
    let mut root = (upper.root << quarter) + lower_root;
    let mut remainder = (left_over << quarter) + (mask & number);
    if remainder < excess {
        root -= 1u8;
        remainder += (&root << 1u8) + 1u8;
    }
    SquareRoot { root, remainder: remainder - excess }
}
