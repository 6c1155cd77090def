//! Samples of a domain, from its grammar or from its checkers.

use super::{Checkers, Domain};
use crate::basics::error::Error;
use crate::basics::hashes::mixed;
use crate::generation::sample::Sampler;
use crate::grammar::derivation::Token;
use crate::subsets::valid::{ValidSampler, Validity};
use crate::values::engines::Engines;
use std::sync::Arc;

/// A stream of a domain's samples.
pub(crate) struct DomainSampler {
    source: SampleSource,
    seed: u64,
    made: u64,
}

enum SampleSource {
    Grammar(Arc<Engines>, Sampler),
    Valid(Arc<Validity>, Box<ValidSampler>),
    Parts(Vec<DomainSampler>),
}

impl DomainSampler {
    pub fn append_next(&mut self, tokens: &mut Vec<Token>) -> Result<(), Error> {
        let start = tokens.len();
        self.append_unconfirmed(tokens)?;
        if let SampleSource::Valid(validity, _) = &self.source { validity.confirm(&tokens[start..]) } else { Ok(()) }
    }

    /// For a caller that runs the plain checker itself.
    pub(in crate::subsets) fn append_unconfirmed(&mut self, tokens: &mut Vec<Token>) -> Result<(), Error> {
        match &mut self.source {
            SampleSource::Grammar(engines, sampler) => {
                tokens.extend_from_slice(sampler.sample(engines.generator(), self.seed, self.made))
            }
            SampleSource::Valid(_, sampler) => sampler.append_sample(self.made, tokens)?,
            SampleSource::Parts(parts) => {
                tokens.push(0);
                parts.iter_mut().try_for_each(|part| part.append_next(tokens))?;
            }
        }
        self.made += 1;
        Ok(())
    }
}

impl Domain {
    pub(crate) fn sampler(&self, seed: u64) -> DomainSampler {
        let source = match &self.checkers {
            Checkers::None => SampleSource::Grammar(self.engines.clone(), Sampler::default()),
            Checkers::One(validity) => {
                SampleSource::Valid(validity.clone(), ValidSampler::new(validity.clone(), seed).into())
            }
            Checkers::OfParts(parts) => SampleSource::Parts(
                (0..).zip(parts.iter()).map(|(place, part)| part.sampler(mixed(seed, place))).collect(),
            ),
        };
        DomainSampler { source, seed, made: 0 }
    }
}
