//! Samples of a domain, from its grammar or from its checkers.

use super::{Checkers, Domain};
use crate::basics::error::Error;
use crate::basics::hashes::mixed;
use crate::generation::sample::Sampler;
use crate::grammar::derivation::Token;
use crate::subsets::valid::{ValidSampler, Validity};
use crate::values::engines::Engines;
use std::sync::Arc;

/// If the plain checker rejects this many samples in a row, the next comes from the tables.
const MOST_TRIES: usize = 100;

type Keeps<'a> = &'a mut dyn FnMut(&Arc<Validity>, &[Token]) -> Result<bool, Error>;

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
        self.append_kept(tokens, &mut |validity, sample| validity.keeps_sample(sample))
    }

    /// `keeps` runs the plain checker on each sample of a checker.
    pub(in crate::subsets) fn append_kept(&mut self, tokens: &mut Vec<Token>, keeps: Keeps<'_>) -> Result<(), Error> {
        let start = tokens.len();
        match &mut self.source {
            SampleSource::Grammar(engines, sampler) => {
                tokens.extend_from_slice(sampler.sample(engines.generator(), self.seed, self.made))
            }
            SampleSource::Valid(validity, sampler) => {
                for tries in 1.. {
                    if tries > MOST_TRIES {
                        tokens.extend(sampler.counted_sample()?)
                    } else {
                        sampler.append_sample(self.made, tokens)?
                    }
                    if keeps(validity, &tokens[start..])? {
                        break;
                    }
                    tokens.truncate(start);
                }
            }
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
