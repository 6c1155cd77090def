//! Smaller parts for a case of a domain that has checkers.

use super::Domain;
use crate::grammar::derivation::Token;
use crate::subsets::valid::{Simpler, SimplerPart};

/// Finds replacements for the parts of a valid case, with tables that last from one case to the next.
pub(crate) struct Simplifier<'a> {
    domain: &'a Domain,
    /// For each part of the domain that has a checker.
    by_part: Vec<Option<Simpler>>,
}

impl Simplifier<'_> {
    pub fn parts_of(&mut self, tokens: &[Token]) -> Vec<SimplerPart> {
        let mut all = Vec::new();
        for (simpler, span) in self.by_part.iter_mut().zip(self.domain.spans_of_parts(tokens)) {
            let parts = simpler.iter_mut().flat_map(|simpler| simpler.parts_of(&tokens[span.clone()]));
            all.extend(parts.map(|part| SimplerPart {
                tokens: span.start + part.tokens.start..span.start + part.tokens.end,
                ..part
            }));
        }
        all
    }
}

impl Domain {
    pub(crate) fn simplifier(&self) -> Simplifier<'_> {
        Simplifier {
            domain: self,
            by_part: self.parts().iter().map(|part| part.validity().cloned().map(Simpler::new)).collect(),
        }
    }
}
