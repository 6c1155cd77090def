//! Now and then, a sample with one very long collection: some faults need a full buffer or a tree that splits.

use super::{Made, Source, Supply, is_large};
use crate::domain::Domain;
use crate::generation::sample::Stretcher;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::grammar::derivation::Token;

pub(super) struct LongLists {
    stretcher: Stretcher,
    gap: usize,
    turns_to_wait: usize,
}

impl Default for LongLists {
    fn default() -> Self {
        Self {
            stretcher: Stretcher::default(),
            gap: *Tuning::GAPS_BETWEEN_LONG_LISTS.start(),
            turns_to_wait: *Tuning::GAPS_BETWEEN_LONG_LISTS.start(),
        }
    }
}

impl Source for LongLists {
    /// Those of the samples, to which it passes nearly all.
    fn turns(&self, domain: &Domain) -> i32 {
        if domain.has_checker() || is_large(domain) { 3 } else { 2 }
    }

    fn make(&mut self, supply: &mut Supply<'_>, case: &mut Vec<Token>) -> Result<Made, Error> {
        self.turns_to_wait -=
            usize::from(self.turns_to_wait > 1 || supply.domain.classes().all(|it| it.suits_long_lists()));
        if self.turns_to_wait > 0 {
            return Ok(Made::Nothing);
        }
        supply.sampler.append_next(case)?;
        let stretched = self.stretcher.stretched(supply.domain.generator(), case, supply.random);
        if stretched.is_some() {
            self.gap = (self.gap + self.gap / 8).min(*Tuning::GAPS_BETWEEN_LONG_LISTS.end());
        }
        // A sample with no collection has not used the turn up.
        self.turns_to_wait = if stretched.is_some() { self.gap } else { self.gap / 4 };
        if let Some(stretched) = stretched.filter(|stretched| supply.domain.admits(stretched)) {
            *case = stretched;
        }
        Ok(Made::Other)
    }
}
