//! The covering set: the rare clauses of a large grammar, which neither size order nor chance would reach.

use super::{Made, Source, Supply, is_large};
use crate::domain::Domain;
use crate::generation::cover::Cover;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::grammar::derivation::Token;

#[derive(Default)]
pub(super) struct Covering(Option<Cover>);

impl Source for Covering {
    fn turns(&self, domain: &Domain) -> i32 {
        match () {
            () if domain.has_checker() => 0,
            () if is_large(domain) => 3,
            () => 1,
        }
    }

    fn make(&mut self, supply: &mut Supply<'_>, case: &mut Vec<Token>) -> Result<Made, Error> {
        // Few of the grammar's covering values would be valid, and valid samples hold every variant.
        let generator = (!supply.domain.has_checker()).then(|| supply.domain.generator());
        let next = generator.and_then(|generator| self.0.get_or_insert_with(|| Cover::new(generator)).next(generator));
        Ok(next.map_or(Made::Nothing, |next| (*case = next, Made::Other).1))
    }
}
