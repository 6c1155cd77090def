//! A small seeded generator, so that a check runs the same cases on every platform.

use crate::basics::number::Natural;

/// SplitMix64.
pub(crate) struct Random(u64);

impl Random {
    /// The generator of one case. Cases are independent, so they may run in any order.
    pub fn new(seed: u64, case: u64) -> Self {
        Self(Self(Self(seed).word() ^ case).word())
    }

    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// 0 if `bound` is 0.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.word()) * bound as u128) >> 64) as usize
    }

    pub fn one_in(&mut self, chances: usize) -> bool {
        self.below(chances) == 0
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// `bound` is not 0.
    pub fn natural_below(&mut self, bound: &Natural) -> Natural {
        match bound.word().and_then(|word| u32::try_from(word).ok()) {
            Some(small) => self.below(small as usize).into(),
            None => bound.random_below(|| self.word()),
        }
    }
}
