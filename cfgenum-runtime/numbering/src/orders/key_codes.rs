//! Numbers for the keys of a map, such that any numbers stand for keys that all differ.
//!
//! Where order is ignored, keys ascend, and a key's code is its gap: how many keys were passed over since the one
//! before. Where order is kept, a key's code is its place among the keys that are not yet used. So the indices 5, 2
//! and 7 have the codes 2, 2 and 1 in a set, and 5, 2 and 5 in an ordered one.

use crate::basics::error::Refusal;
use crate::basics::number::Natural;
use crate::grammar::EntryOrder;

pub(super) struct KeyCodes {
    order: EntryOrder,
    /// Ascending.
    used: Vec<Natural>,
}

impl KeyCodes {
    pub fn new(order: EntryOrder) -> Self {
        Self { order, used: Vec::new() }
    }

    /// How many keys can no longer come.
    pub fn spent(&self) -> Natural {
        match (self.order, self.used.last()) {
            (EntryOrder::Ignored, Some(last)) => last.clone() + &Natural::ONE,
            _ => self.used.len().into(),
        }
    }

    /// The index of the next key.
    pub fn key_of(&mut self, code: Natural) -> Natural {
        let (mut low, mut high) = (0, self.used.len());
        while self.order == EntryOrder::Kept && low < high {
            let middle = low.midpoint(high);
            if self.used[middle].clone() - &middle.into() <= code { low = middle + 1 } else { high = middle }
        }
        let key = code + &if self.order == EntryOrder::Kept { high.into() } else { self.spent() };
        self.used.insert(high, key.clone());
        key
    }

    /// The inverse of `key_of`. Keys whose order is ignored must be given ascending.
    pub fn code_of(&mut self, key: Natural) -> Result<Natural, Refusal> {
        let place = self.used.binary_search(&key).err().ok_or(Refusal::AlikeKeys)?;
        let code = key.clone() - &if self.order == EntryOrder::Kept { place.into() } else { self.spent() };
        self.used.insert(place, key);
        Ok(code)
    }
}
