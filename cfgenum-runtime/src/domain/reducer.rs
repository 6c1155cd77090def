//! Makes a value of a domain simpler for as long as it keeps some quality, such as showing a fault.

use super::Domain;
use crate::generation::shrink::Shrinker;
use crate::valid::{Simpler, SimplerPart};
use cfgenum_numbering::grammar::derivation::Token;

/// What a simpler value has to keep.
pub(crate) trait Quality {
    /// Whether `simpler` has it too. If so, it becomes the best.
    fn is_kept_by(&mut self, simpler: &[Token]) -> bool;

    /// Asked only when there is something left to try.
    fn is_out_of_time(&mut self) -> bool;

    /// Whether to go on with tries that seldom gain.
    fn is_worth_a_search(&mut self) -> bool;
}

pub(crate) struct Reducer<'a> {
    domain: &'a Domain,
    shrinker: Shrinker<'a>,
    /// For each part of the domain that has a checker. Their tables last from one value to the next.
    simplers: Vec<Option<Simpler>>,
}

impl<'a> Reducer<'a> {
    pub fn new(domain: &'a Domain, tokens: Vec<Token>) -> Self {
        let simplers = domain.parts().iter().map(|part| part.validity().cloned().map(Simpler::new)).collect();
        Self { domain, shrinker: Shrinker::new(domain.generator(), tokens), simplers }
    }

    /// Turns to another value.
    pub fn start_over(&mut self, tokens: Vec<Token>) {
        self.shrinker = Shrinker::new(self.domain.generator(), tokens);
    }

    pub fn best(&self) -> &[Token] {
        self.shrinker.best()
    }

    pub fn by_edits(&mut self, quality: &mut dyn Quality) {
        self.by_valid_parts(quality);
        self.by_single_edits(quality);
        while self.by_valid_parts(quality) {
            self.by_single_edits(quality);
        }
    }

    /// One edit often breaks a precondition that a second restores, as with a binder and its variable. Most pairs lead
    /// to a value that was tried, so they have a bound of their own.
    pub fn by_pairs_of_edits(&mut self, quality: &mut dyn Quality, most_pairs: u64) {
        let (generator, mut second) = (self.domain.generator(), None::<Shrinker<'_>>);
        let mut first = Shrinker::new(generator, self.best().to_vec());
        for _ in 0..most_pairs {
            let is_over = &mut || !quality.is_worth_a_search();
            if is_over() {
                break;
            }
            let Some(proposal) = second.as_mut().and_then(|second| second.next_in_time(is_over)) else {
                let Some(once) = first.next_in_time(is_over) else { break };
                second = Some(Shrinker::new(generator, once));
                continue;
            };
            if self.leap_to(&proposal, quality) {
                (first, second) = (Shrinker::new(generator, self.best().to_vec()), None);
            }
        }
    }

    /// Tries a value that may have nothing to do with the best. If it gains, edits go on from it.
    pub fn leap_to(&mut self, tokens: &[Token], quality: &mut dyn Quality) -> bool {
        let gains =
            self.shrinker.is_simpler(tokens) && !self.shrinker.is_unrelated(tokens) && self.step_to(tokens, quality);
        if gains {
            self.by_edits(quality);
        }
        gains
    }

    /// Tries a value that no single edit gives, and says whether it is the new best.
    fn step_to(&mut self, tokens: &[Token], quality: &mut dyn Quality) -> bool {
        let gains = self.shrinker.is_simpler(tokens) && self.shrinker.is_untried(tokens) && quality.is_kept_by(tokens);
        if gains {
            self.shrinker.restart(tokens.to_vec());
        }
        gains
    }

    fn by_single_edits(&mut self, quality: &mut dyn Quality) {
        while let Some(proposal) = self.shrinker.next_in_time(&mut || quality.is_out_of_time())
            && !quality.is_out_of_time()
        {
            if quality.is_kept_by(&proposal) {
                self.shrinker.accept(proposal);
            }
        }
    }

    /// Most edits of a valid value are invalid, so its parts are replaced by smaller ones that the checker takes alike.
    /// Says whether that gained.
    fn by_valid_parts(&mut self, quality: &mut dyn Quality) -> bool {
        let (mut has_gained, mut start) = (false, 0);
        while self.domain.has_checker() && !quality.is_out_of_time() {
            let gain = self.simpler_parts().into_iter().filter(|part| part.tokens.start >= start).find(|part| {
                let mut tokens = self.best().to_vec();
                tokens.splice(part.tokens.clone(), part.with.iter().copied());
                self.domain.generator().normalise(&mut tokens);
                self.step_to(&tokens, quality)
            });
            let Some(gain) = gain else { break };
            (has_gained, start) = (true, gain.tokens.start);
        }
        has_gained
    }

    fn simpler_parts(&mut self) -> Vec<SimplerPart> {
        let (tokens, mut all) = (self.shrinker.best(), Vec::new());
        for (simpler, span) in self.simplers.iter_mut().zip(self.domain.spans_of_parts(self.domain.grammar(), tokens)) {
            let parts = simpler.iter_mut().flat_map(|simpler| simpler.parts_of(&tokens[span.clone()]));
            all.extend(parts.map(|part| SimplerPart {
                tokens: span.start + part.tokens.start..span.start + part.tokens.end,
                ..part
            }));
        }
        all
    }
}
