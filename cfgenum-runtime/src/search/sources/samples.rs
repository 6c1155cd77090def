//! Samples, from the grammar or from a checker: faults that need a larger case than any listing reaches.

use super::{Made, Source, Supply};
use crate::domain::Domain;
use crate::generation::shared_leaves::with_shared_leaves;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::grammar::derivation::Token;

#[derive(Default)]
pub(super) struct Samples;

impl Source for Samples {
    /// It lives on those that the others pass on.
    fn turns(&self, _: &Domain) -> i32 {
        0
    }

    fn make(&mut self, supply: &mut Supply<'_>, case: &mut Vec<Token>) -> Result<Made, Error> {
        supply.sampler.append_next(case)?;
        // Other samples repeat their own parts, but a valid one is made apart from the arguments beside it.
        if supply.domain.has_checker() && !supply.random.one_in(4) {
            let shared = with_shared_leaves(supply.domain.grammar(), case, supply.random);
            shared.filter(|shared| supply.domain.admits(shared)).into_iter().for_each(|shared| *case = shared);
        }
        // A checker's samples know nothing of classes.
        if supply.domain.has_checker() && supply.domain.generator().has_classes() {
            let near = supply.domain.generator().normalised(case.clone());
            Some(near).filter(|near| supply.domain.admits(near)).into_iter().for_each(|near| *case = near);
        }
        Ok(Made::Other)
    }
}
