//! Sums of products of big numbers, which is nearly all the work of counting.
//!
//! Each product is added in place, from digits that lie side by side, so nothing is allocated for it.

use crate::basics::number::Natural;

/// From this many digits on, num-bigint's ways to multiply beat the schoolbook's.
const LONG: usize = 64;

/// One cell's counts by size, as 64-bit digits, least significant first.
#[derive(Clone)]
pub(super) struct Series {
    digits: Vec<u64>,
    /// Where each count starts, and then where the last ends.
    starts: Vec<usize>,
}

impl Series {
    pub fn new() -> Self {
        Self { digits: Vec::new(), starts: vec![0] }
    }

    /// Sizes that are passed over have the count 0.
    pub fn set(&mut self, size: usize, count: &Natural) {
        self.starts.resize(size + 1, self.digits.len());
        self.digits.extend(count.big().iter_u64_digits());
        self.starts.push(self.digits.len());
    }

    /// `size` is at most the last that was set.
    #[inline(always)]
    pub fn at(&self, size: usize) -> &[u64] {
        &self.digits[self.starts[size]..self.starts[size + 1]]
    }
}

#[derive(Default)]
pub(super) struct Sum {
    digits: Vec<u64>,
    /// What overflowed into each digit, so that no carry has to run on.
    carries: Vec<u128>,
}

impl Sum {
    /// Neither is 0.
    #[inline(always)]
    pub fn add_product(&mut self, left: &[u64], right: &[u64]) {
        let (short, long) = if left.len() <= right.len() { (left, right) } else { (right, left) };
        if self.digits.len() <= short.len() + long.len() {
            self.digits.resize(short.len() + long.len() + 1, 0);
            self.carries.resize(self.digits.len(), 0);
        }
        if short.len() >= LONG {
            return self.add_long_product(short, long);
        }
        // Two rows at a time, so that each digit of the sum is loaded and stored half as often.
        let (pairs, odd) = short.as_chunks();
        let mut row = 0;
        for &[low, high] in pairs {
            let (mut first, mut second) = (0, 0);
            for (sum, &digit) in self.digits[row..].iter_mut().zip(long) {
                let lower = digit as u128 * low as u128 + *sum as u128 + first as u128;
                let upper = digit as u128 * high as u128 + second as u128 + (lower >> 64);
                (*sum, first, second) = (lower as u64, upper as u64, (upper >> 64) as u64);
            }
            self.carries[row + long.len()] += first as u128;
            self.carries[row + long.len() + 1] += second as u128;
            row += 2;
        }
        if let [last] = *odd {
            self.add_row(row, last, long);
        }
    }

    #[inline(always)]
    fn add_row(&mut self, row: usize, factor: u64, digits: &[u64]) {
        let mut carry = 0;
        for (sum, &digit) in self.digits[row..].iter_mut().zip(digits) {
            let wide = digit as u128 * factor as u128 + *sum as u128 + carry;
            (*sum, carry) = (wide as u64, wide >> 64);
        }
        self.carries[row + digits.len()] += carry;
    }

    #[cold]
    fn add_long_product(&mut self, left: &[u64], right: &[u64]) {
        let [left, right] = [left, right].map(|digits| Natural::from_words(digits.iter().copied()));
        self.add_row(0, 1, &(left * &right).big().to_u64_digits());
    }

    /// Leaves 0.
    pub fn take(&mut self) -> Natural {
        let mut carry = 0;
        for (digit, overflow) in self.digits.iter_mut().zip(self.carries.drain(..)) {
            carry += *digit as u128 + overflow;
            (*digit, carry) = (carry as u64, carry >> 64);
        }
        while self.digits.pop_if(|digit| *digit == 0).is_some() {}
        Natural::from_words(self.digits.drain(..))
    }
}
