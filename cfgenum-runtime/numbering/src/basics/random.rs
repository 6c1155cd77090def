//! A small seeded generator, so that a check runs the same cases on every platform.

use crate::basics::number::Natural;

/// SplitMix64.
pub struct Random(u64);

impl Random {
    /// The generator of one case. Cases are independent, so they may run in any order.
    pub fn new(seed: u64, case: u64) -> Self {
        Self(Self(Self(seed).word() ^ case).word())
    }

    #[inline]
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// 0 if `bound` is 0.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((self.word() as u128 * bound as u128) >> 64) as usize
    }

    #[inline]
    pub fn one_in(&mut self, chances: usize) -> bool {
        self.below(chances) == 0
    }

    /// True with this probability.
    pub fn chance(&mut self, probability: f64) -> bool {
        (self.word() as f64) < probability * u64::MAX as f64
    }

    /// From 0 to just below 1.
    #[inline]
    pub fn fraction(&mut self) -> f32 {
        (self.word() >> 40) as u32 as f32 / (1 << 24) as f32
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// Like `pick`, where there may be none.
    pub fn any<'a, T>(&mut self, options: &'a [T]) -> Option<&'a T> {
        options.get(self.below(options.len()))
    }

    /// `bound` is not 0.
    pub fn natural_below(&mut self, bound: &Natural) -> Natural {
        match bound.word().and_then(|word| u32::try_from(word).ok()) {
            Some(small) => self.below(small as usize).into(),
            None => bound.random_below(|| self.word()),
        }
    }
}

/// Items to draw from, each with its own chance.
#[derive(Clone, Default)]
pub struct Weighted {
    items: Vec<usize>,
    /// For each item but the last, the words below which it or an earlier one is drawn. Empty if all are as likely.
    bounds: Vec<u64>,
}

impl Weighted {
    /// Items of weight 0 are left out.
    pub fn new(items: impl Iterator<Item = usize>, weight: impl Fn(usize) -> f64) -> Self {
        let items: Vec<usize> = items.filter(|item| weight(*item) > 0.0).collect();
        if items.iter().all(|item| weight(*item) == weight(items[0])) {
            return Self { items, bounds: Vec::new() };
        }
        let (total, mut sum) = (items.iter().map(|item| weight(*item)).sum::<f64>(), 0.0);
        let bounds = items[..items.len() - 1].iter().map(|item| {
            sum += weight(*item);
            (sum / total * u64::MAX as f64) as u64
        });
        Self { bounds: bounds.collect(), items }
    }

    pub fn items(&self) -> &[usize] {
        &self.items
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// There is an item.
    #[inline]
    pub fn draw(&self, random: &mut Random) -> usize {
        if self.bounds.is_empty() {
            return self.items[random.below(self.items.len())];
        }
        let word = random.word();
        self.items[self.bounds.partition_point(|bound| *bound <= word)]
    }
}
