//! Sets and maps whose keys are hashes already.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasherDefault, Hasher};

pub(crate) type Hashes = HashSet<u64, BuildHasherDefault<Unmixed>>;

pub(crate) type ByHash<V> = HashMap<u64, V, BuildHasherDefault<Unmixed>>;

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
