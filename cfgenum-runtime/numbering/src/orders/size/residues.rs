//! Sums of products of big numbers, which is nearly all the work of counting, done modulo several words.
//!
//! A product of two numbers of k words takes k² multiplications, but only k modulo k moduli that share no factor. The
//! Chinese remainder theorem then gives the exact sum back, at a cost that is paid once for all its terms.

use crate::basics::number::Natural;
use num_bigint::BigUint;
use num_integer::Integer;
use std::ops::Range;

/// Each modulus is just below 2^58, so this many products add up without overflow.
const TERMS_PER_REDUCTION: usize = 1 << 12;
const LEAST_BITS_PER_MODULUS: u64 = 57;
/// Longer sums are left to num-bigint.
pub(super) const MOST_MODULI: usize = 512;

/// The first so many are the same for every grammar.
#[derive(Default)]
pub(super) struct Moduli(Vec<Modulus>);

struct Modulus {
    value: u64,
    /// The product of the moduli before it, in 64-bit digits, and the inverse of that modulo `value`.
    earlier: Vec<u64>,
    inverse: u64,
    /// 2^0, 2^64, 2^128 and so on, modulo `value`.
    powers: Vec<u64>,
}

impl Modulus {
    #[inline]
    fn reduce(&self, wide: u128) -> u64 {
        (wide % self.value as u128) as u64
    }

    fn residue_of(&mut self, digits: impl ExactSizeIterator<Item = u64>) -> u64 {
        while self.powers.len() < digits.len() {
            self.powers.push(self.reduce((self.powers[self.powers.len() - 1] as u128) << 64));
        }
        let sum = digits.zip(&self.powers).fold(0, |sum: u128, (digit, power)| {
            (if sum >> 127 == 0 { sum } else { self.reduce(sum) as u128 }) + digit as u128 * *power as u128
        });
        self.reduce(sum)
    }

    /// The sum of `left[i] · right[n − i]`.
    fn convolve(&self, left: &[u64], right: &[u64]) -> u64 {
        left.chunks(TERMS_PER_REDUCTION).zip(right.rchunks(TERMS_PER_REDUCTION)).fold(0, |sum, (left, right)| {
            // Plain loops, since most tests run unoptimised.
            let (mut sum, mut place, last) = (sum as u128, 0, left.len() - 1);
            let right = &right[..=last];
            while place <= last {
                sum += left[place] as u128 * right[last - place] as u128;
                place += 1;
            }
            self.reduce(sum)
        })
    }
}

/// One cell's counts by size.
#[derive(Clone, Default)]
pub(super) struct Series {
    /// The length of each count, which is 0 for none.
    pub bits: Vec<u64>,
    /// By modulus, as far as they have been needed.
    residues: Vec<Vec<u64>>,
}

impl Moduli {
    /// How many it takes to tell apart the numbers of this length.
    pub fn needed_for(bits: u64) -> usize {
        bits.div_ceil(LEAST_BITS_PER_MODULUS) as usize
    }

    fn reach(&mut self, len: usize) {
        while self.0.len() < len {
            let earlier: BigUint = self.0.iter().map(|modulus| modulus.value).product();
            let mut candidates = (1..self.0.last().map_or(1 << 58, |last| last.value)).rev();
            let found = candidates.find(|value| self.0.iter().all(|other| other.value.gcd(value) == 1));
            let value = found.expect("there are many primes just below 2^58");
            let inverse = earlier.modinv(&value.into()).and_then(|inverse| inverse.try_into().ok());
            self.0.push(Modulus {
                value,
                earlier: earlier.to_u64_digits(),
                inverse: inverse.expect("they share no factor"),
                powers: vec![1],
            });
        }
    }

    /// Gives `series` the residues of the sizes below `end`, for the first `moduli`.
    pub fn prepare<'a>(
        &mut self,
        moduli: usize,
        series: &mut Series,
        end: usize,
        count: impl Fn(usize) -> &'a Natural,
    ) {
        self.reach(moduli);
        series.residues.resize(series.residues.len().max(moduli), Vec::new());
        for (modulus, residues) in self.0[..moduli].iter_mut().zip(&mut series.residues) {
            residues.extend((residues.len()..end).map(|size| match count(size) {
                Natural::Word(word) => word % modulus.value,
                Natural::Big(big) => modulus.residue_of(big.iter_u64_digits()),
            }));
        }
    }

    /// The values of a product of this `size` whose left side has one of `left_sizes`. Both sides are prepared.
    pub fn convolve(
        &mut self,
        moduli: usize,
        [left, right]: [&Series; 2],
        size: usize,
        left_sizes: Range<usize>,
    ) -> Natural {
        let right_sizes = size + 1 - left_sizes.end..size + 1 - left_sizes.start;
        let mut digits = Vec::with_capacity(moduli + 1);
        // Each step adds the multiple of the earlier moduli that makes the number right for one more.
        for (place, modulus) in self.0[..moduli].iter_mut().enumerate() {
            let wanted = modulus
                .convolve(&left.residues[place][left_sizes.clone()], &right.residues[place][right_sizes.clone()]);
            let missing = wanted + modulus.value - modulus.residue_of(digits.iter().copied());
            let (factor, mut carry) = (modulus.reduce(missing as u128 * modulus.inverse as u128), 0);
            digits.resize(modulus.earlier.len() + 1, 0);
            for (digit, earlier) in digits.iter_mut().zip(modulus.earlier.iter().chain(&[0])) {
                let wide = *earlier as u128 * factor as u128 + *digit as u128 + carry;
                (*digit, carry) = (wide as u64, wide >> 64);
            }
        }
        Natural::from_words(digits.into_iter())
    }
}
