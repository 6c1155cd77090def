//! How often each feature occurs in the value that a walk is on, and the score that follows.
//!
//! The score is the sum of the rarities of the *distinct* features, so a value gains nothing by repeating itself.

use super::draft::Change;
use super::features::{Feature, Holder, NameIs, naming_feature, sharing_feature};
use super::statistics::{BIT, Profile, Score, Slot, Statistics};
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::{ByHash, mixed};

#[derive(Default)]
pub(super) struct Tally {
    counts: Counts,
    /// The part of the score that uses and declarations give.
    naming: Score,
    holders_by_name: ByHash<Vec<NameHolder>>,
    /// By the holder, the holder of that, and the blocks round them.
    uses_by_context: ByHash<u32>,
}

#[derive(Default)]
struct Counts {
    by_slot: Vec<u32>,
    /// The part of each count that is of `Counted` features, since others may share the slot.
    variants_by_slot: Vec<u32>,
    /// Each slot whose count has risen from 0, in that order.
    raised: Vec<Slot>,
    score: Score,
}

impl Counts {
    #[inline(always)]
    fn count_variant(&mut self, statistics: &Statistics, hash: u64, sign: Sign) {
        let slot = statistics.slot_of(hash);
        let others = sign.step(&mut self.variants_by_slot[slot as usize]);
        match others {
            0 => self.count(statistics, slot.into(), sign),
            _ if others < Tuning::MOST_COUNTED => {
                self.count(statistics, mixed(slot.into(), u64::from(others) << 32), sign)
            }
            _ => {}
        }
    }

    #[inline(always)]
    fn count(&mut self, statistics: &Statistics, hash: u64, sign: Sign) {
        let slot = statistics.slot_of(hash);
        let count = &mut self.by_slot[slot as usize];
        if sign == Sign::Plus {
            *count += 1;
            if *count == 1 {
                self.score += statistics.rarity(slot);
                self.raised.push(slot);
            }
        } else {
            *count -= 1;
            if *count == 0 {
                self.score -= statistics.rarity(slot);
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Naming {
    Use,
    Declaration,
    /// A name together with what follows it.
    Typed,
}

struct NameHolder {
    holder: u64,
    naming: Naming,
    count: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Sign {
    Plus,
    Minus,
}

impl Sign {
    /// Counts one up or down, and gives how many there are beside that one.
    #[inline(always)]
    fn step(self, count: &mut u32) -> u32 {
        let others = *count - u32::from(self == Self::Minus);
        *count = others + u32::from(self == Self::Plus);
        others
    }

    fn of(self, score: Score) -> Score {
        if self == Self::Plus { score } else { -score }
    }
}

impl Tally {
    pub fn begin(&mut self, statistics: &Statistics, features: &[Feature]) {
        self.forget(|_| ());
        if self.counts.by_slot.len() < statistics.slots() {
            self.counts.by_slot = vec![0; statistics.slots()];
            self.counts.variants_by_slot = vec![0; statistics.slots()];
        }
        self.count_all(statistics, features, Sign::Plus);
    }

    /// Forgets the value. `unseen_by_edits` are further features of it.
    pub fn finish(&mut self, statistics: &Statistics, unseen_by_edits: impl Iterator<Item = u64>) -> Profile {
        unseen_by_edits.for_each(|feature| self.counts.count(statistics, feature, Sign::Plus));
        for holders in self.holders_by_name.values() {
            let holders = || holders.iter().filter(|known| known.count > 0 && known.naming != Naming::Typed);
            let (all, uses) = (holders().count(), holders().filter(|known| known.naming == Naming::Use).count());
            for NameHolder { holder, naming, .. } in holders() {
                let is_declared = *naming == Naming::Declaration && uses + 1 == all;
                let more = if all == 1 { Some(NameIs::Alone) } else { is_declared.then_some(NameIs::Declared) };
                for fact in [NameIs::There].into_iter().chain(more) {
                    self.counts.count(statistics, naming_feature(*holder, fact), Sign::Plus);
                }
            }
        }
        let (mut slots, naming) = (Vec::with_capacity(self.counts.raised.len()), self.naming);
        self.forget(|slot| slots.push(slot));
        Profile { features: slots.into(), naming, rarest: None }
    }

    /// Shows `visit` the slot of each feature first.
    fn forget(&mut self, visit: impl FnMut(Slot)) {
        self.holders_by_name.clear();
        self.uses_by_context.clear();
        let Counts { by_slot, variants_by_slot, raised, score } = &mut self.counts;
        raised.iter().for_each(|slot| variants_by_slot[*slot as usize] = 0);
        (*score, self.naming) = (0, 0);
        raised.drain(..).filter(|slot| std::mem::take(&mut by_slot[*slot as usize]) > 0).for_each(visit);
    }

    pub fn score(&self) -> Score {
        self.counts.score + self.naming
    }

    /// Gives the slots of the features that the value did not have.
    pub fn apply(&mut self, statistics: &Statistics, change: &Change) -> impl Iterator<Item = Slot> {
        let known = self.counts.raised.len();
        self.count_all(statistics, &change.added, Sign::Plus);
        self.count_all(statistics, &change.removed, Sign::Minus);
        self.counts.raised[known..].iter().copied().filter(|slot| self.counts.by_slot[*slot as usize] > 0)
    }

    pub fn take_back(&mut self, statistics: &Statistics, change: &Change) {
        self.count_all(statistics, &change.removed, Sign::Plus);
        self.count_all(statistics, &change.added, Sign::Minus);
    }

    fn count_all(&mut self, statistics: &Statistics, features: &[Feature], sign: Sign) {
        for feature in features {
            match *feature {
                Feature::Plain(hash) => self.counts.count(statistics, hash, sign),
                Feature::Counted(hash) => self.counts.count_variant(statistics, hash, sign),
                Feature::Typed { name, holder } => _ = self.share_name(statistics, name, holder, Naming::Typed, sign),
                Feature::Name { name, holder } => self.count_name(statistics, name, holder, sign),
            }
        }
    }

    fn count_name(
        &mut self,
        statistics: &Statistics,
        name: u64,
        Holder { near: holder, far, nesting, .. }: Holder,
        sign: Sign,
    ) {
        let worth = if statistics.is_a_use(holder) {
            let is_new_context = sign.step(self.uses_by_context.entry(mixed(holder, far) ^ nesting).or_default()) == 0;
            let is_new_name = self.share_name(statistics, name, holder, Naming::Use, sign);
            Score::from(is_new_context) * Tuning::USE_IN_NEW_CONTEXT
                + Score::from(is_new_name) * Tuning::USE_OF_NEW_NAME
        } else {
            self.share_name(statistics, name, holder, Naming::Declaration, sign);
            if statistics.is_a_declaration(holder) { -Tuning::DECLARATION } else { 0 }
        };
        self.naming += sign.of(worth * BIT);
    }

    /// Says whether the holder has the name nowhere else.
    fn share_name(&mut self, statistics: &Statistics, name: u64, holder: u64, naming: Naming, sign: Sign) -> bool {
        let holders = self.holders_by_name.entry(name).or_default();
        let own = holders.iter().position(|known| known.holder == holder).unwrap_or_else(|| {
            holders.push(NameHolder { holder, naming, count: 0 });
            holders.len() - 1
        });
        let others = sign.step(&mut holders[own].count);

        for (place, other) in holders.iter().enumerate() {
            let features = match [naming, other.naming] {
                [Naming::Typed, Naming::Use] | [Naming::Use, Naming::Typed] => Tuning::MOST_COUNTED.into(),
                [Naming::Typed, _] | [_, Naming::Typed] => 0,
                _ => 1,
            };
            if if place == own { others == 1 } else { others == 0 && other.count > 0 } {
                let pair = sharing_feature(holder, other.holder);
                (0..features).for_each(|copy| self.counts.count(statistics, pair.wrapping_add(copy), sign));
            }
        }
        others == 0
    }
}
