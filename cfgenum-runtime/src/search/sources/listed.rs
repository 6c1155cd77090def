//! Every value, smallest first: most faults have a small case, and a pass can say what it proved.

use super::{Made, Source, Supply, is_large};
use crate::domain::Domain;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::grammar::derivation::Token;

#[derive(Default)]
pub(super) struct Listed;

impl Source for Listed {
    fn turns(&self, domain: &Domain) -> i32 {
        if domain.has_checker() || is_large(domain) { 1 } else { 2 }
    }

    fn make(&mut self, supply: &mut Supply<'_>, case: &mut Vec<Token>) -> Result<Made, Error> {
        if !supply.listing.advance_within_limits()? {
            return Ok(Made::Nothing);
        }
        let (generator, listed) = (supply.domain.generator(), supply.listing.tokens());
        if generator.grammar.has_maps {
            *case = generator.normalised_part(generator.grammar.root, listed)
        } else {
            case.extend_from_slice(listed)
        }
        Ok(Made::Listed)
    }
}
