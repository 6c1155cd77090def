//! How often each feature occurs in the value that a walk is on, and the score that follows.
//!
//! The score is the sum of the rarities of the *distinct* features, so a value gains nothing by repeating itself.

use super::draft::Change;
use super::features::{Feature, Holder, naming_features, sharing_feature};
use super::knowledge::{BIT, Knowledge, Score, Slot};
use crate::basics::hashes::{ByHash, mixed};

/// A value gains from each name that it shares in some way, up to about this many.
const NAME_CLASSES: u64 = 8;
/// A declaration is always accepted and a use seldom is. Without these, most variables would never be read.
const USE_OF_NEW_NAME: Score = 64 * BIT;
const USE_IN_NEW_CONTEXT: Score = 48 * BIT;
const DECLARATION: Score = 40 * BIT;

#[derive(Default)]
pub(super) struct Tally {
    counts: Counts,
    holders_by_name: ByHash<Vec<NameHolder>>,
    /// Whether declarations are free.
    pub is_lavish: bool,
    uses_by_context: ByHash<u32>,
}

#[derive(Default)]
struct Counts {
    by_slot: Vec<u32>,
    /// Each slot whose count has risen from 0, in that order.
    raised: Vec<Slot>,
    score: Score,
}

impl Counts {
    #[inline(always)]
    fn count(&mut self, knowledge: &Knowledge, hash: u64, sign: Sign) {
        let slot = knowledge.slot_of(hash);
        let count = &mut self.by_slot[slot as usize];
        if sign == Sign::Plus {
            *count += 1;
            if *count == 1 {
                self.score += knowledge.rarity(slot);
                self.raised.push(slot);
            }
        } else {
            *count -= 1;
            if *count == 0 {
                self.score -= knowledge.rarity(slot);
            }
        }
    }
}

struct NameHolder {
    holder: u64,
    count: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Sign {
    Plus,
    Minus,
}

impl Sign {
    fn of(self, score: Score) -> Score {
        if self == Self::Plus { score } else { -score }
    }
}

impl Tally {
    pub fn begin(&mut self, knowledge: &Knowledge, features: &[Feature]) {
        self.clear();
        if self.counts.by_slot.len() < knowledge.slots() {
            self.counts.by_slot = vec![0; knowledge.slots()];
        }
        self.count_all(knowledge, features, Sign::Plus);
    }

    /// Gives the slots of the value's features, and forgets the value.
    pub fn features(&mut self, knowledge: &Knowledge) -> Vec<Slot> {
        for holders in self.holders_by_name.values() {
            let holders = || holders.iter().filter(|known| known.count > 0);
            for NameHolder { holder, .. } in holders() {
                let features = &naming_features(*holder)[..1 + usize::from(holders().count() == 1)];
                features.iter().for_each(|feature| self.counts.count(knowledge, *feature, Sign::Plus));
            }
        }
        self.clear()
    }

    fn clear(&mut self) -> Vec<Slot> {
        self.holders_by_name.clear();
        self.uses_by_context.clear();
        let Counts { by_slot, raised, score } = &mut self.counts;
        *score = 0;
        raised.drain(..).filter(|slot| std::mem::take(&mut by_slot[*slot as usize]) > 0).collect()
    }

    pub fn score(&self) -> Score {
        self.counts.score
    }

    /// Gives the slots of the features that the value did not have.
    pub fn apply(&mut self, knowledge: &Knowledge, change: &Change) -> impl Iterator<Item = Slot> {
        let known = self.counts.raised.len();
        self.count_all(knowledge, &change.added, Sign::Plus);
        self.count_all(knowledge, &change.removed, Sign::Minus);
        self.counts.raised[known..].iter().copied().filter(|slot| self.counts.by_slot[*slot as usize] > 0)
    }

    pub fn take_back(&mut self, knowledge: &Knowledge, change: &Change) {
        self.count_all(knowledge, &change.removed, Sign::Plus);
        self.count_all(knowledge, &change.added, Sign::Minus);
    }

    fn count_all(&mut self, knowledge: &Knowledge, features: &[Feature], sign: Sign) {
        for feature in features {
            match *feature {
                Feature::Plain(hash) => self.counts.count(knowledge, hash, sign),
                Feature::Name { name, holder } => self.count_name(knowledge, name, holder, sign),
            }
        }
    }

    fn count_name(&mut self, knowledge: &Knowledge, name: u64, Holder { near: holder, far }: Holder, sign: Sign) {
        let is_a_use = knowledge.is_a_use(holder);
        if is_a_use {
            let count = self.uses_by_context.entry(mixed(holder, far)).or_default();
            let others = *count - u32::from(sign == Sign::Minus);
            *count = others + u32::from(sign == Sign::Plus);
            self.counts.score += if others == 0 { sign.of(USE_IN_NEW_CONTEXT) } else { 0 };
        }
        let holders = self.holders_by_name.entry(name).or_default();
        let own = holders.iter().position(|known| known.holder == holder).unwrap_or_else(|| {
            holders.push(NameHolder { holder, count: 0 });
            holders.len() - 1
        });
        let others = holders[own].count - u32::from(sign == Sign::Minus);
        holders[own].count = others + u32::from(sign == Sign::Plus);
        let worth = match is_a_use {
            true if others == 0 => USE_OF_NEW_NAME,
            true => 0,
            false if self.is_lavish => 0,
            false => -DECLARATION,
        };
        self.counts.score += sign.of(worth);
        for (place, other) in holders.iter().enumerate() {
            if if place == own { others == 1 } else { others == 0 && other.count > 0 } {
                let pair = sharing_feature(holder, other.holder);
                self.counts.count(knowledge, pair, sign);
                self.counts.count(knowledge, mixed(pair, name % NAME_CLASSES), sign);
            }
        }
    }
}
