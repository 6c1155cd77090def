//! A set of numbers that are hashes already.

use std::collections::HashSet;
use std::hash::{BuildHasherDefault, Hasher};

pub(crate) type Hashes = HashSet<u64, BuildHasherDefault<Unmixed>>;

#[derive(Default)]
pub(crate) struct Unmixed(u64);

impl Hasher for Unmixed {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, _: &[u8]) {
        unreachable!("the keys are words")
    }

    fn write_u64(&mut self, word: u64) {
        self.0 = word;
    }
}
