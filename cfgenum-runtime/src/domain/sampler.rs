//! Samples of a domain, from its grammar or from its checkers. No filter has seen them.

use super::Domain;
use crate::generation::Generator;
use crate::generation::sample::Sampler;
use crate::tuning::Tuning;
use crate::valid::{ValidSampler, Validity};
use cfgenum_core::values::engines::Engines;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::hashes::Hashes;
use cfgenum_numbering::basics::hashes::mixed;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::derivation::hash_of;
use std::sync::Arc;

type Keeps<'a> = &'a mut dyn FnMut(&Arc<Validity>, &[Token]) -> Result<bool, Error>;

/// A stream of a domain's samples.
pub(crate) struct DomainSampler {
    source: SampleSource,
    seed: u64,
    made: u64,
}

enum SampleSource {
    Grammar(Arc<Engines>, Sampler),
    Valid(Box<ValidSources>),
    Parts(Vec<DomainSampler>),
}

/// Most samples come from what the checker's runs have taught, since those are the quickest. They vary little in the data
/// that the checker reads and in the length of lists, so growth and the grammar's own samples make up for that.
struct ValidSources {
    validity: Arc<Validity>,
    learnt: ValidSampler,
    /// How many of those were repeats.
    repeats: Share,
    plain: DomainSampler,
    /// How many of those the checker accepted.
    accepted: Share,
    seen: Hashes,
    random: Random,
}

#[derive(Default)]
struct Share {
    part: u64,
    all: u64,
}

impl Share {
    fn add(&mut self, is_in_part: bool) -> bool {
        (self.part, self.all) = (self.part + u64::from(is_in_part), self.all + 1);
        is_in_part
    }

    fn value(&self) -> f64 {
        self.part as f64 / (self.all + 1) as f64
    }
}

impl ValidSources {
    /// Says whether `keeps` has seen the sample.
    fn append(&mut self, case: u64, tokens: &mut Vec<Token>, keeps: Keeps<'_>) -> Result<bool, Error> {
        let (start, accepted) = (tokens.len(), self.accepted.value());
        // Any checker accepts some small samples, so only a share near the whole counts.
        if self.random.chance(accepted * accepted * accepted / 4.0 + 1.0 / Tuning::SURVEY as f64) {
            self.plain.append_next(tokens)?;
            if self.accepted.add(self.validity.accepts(&tokens[start..])?) && self.is_new(&tokens[start..]) {
                return Ok(false);
            }
            tokens.truncate(start);
        }
        for tries in 1.. {
            if tries > Tuning::MANY_TRIES {
                tokens.extend(self.learnt.counted_sample()?)
            } else {
                self.learnt.append_sample(case, tokens)?
            }
            if keeps(&self.validity, &tokens[start..])? {
                break;
            }
            tokens.truncate(start);
        }
        let is_new = self.is_new(&tokens[start..]);
        self.repeats.add(!is_new);
        Ok(true)
    }

    fn is_new(&mut self, tokens: &[Token]) -> bool {
        if self.seen.len() == Tuning::YOUTH {
            self.seen.clear();
        }
        self.seen.insert(hash_of(tokens))
    }
}

impl DomainSampler {
    /// Out of 8, how many cases had better be grown, since its own lack variety.
    pub fn share_of_growth(&self) -> u64 {
        match &self.source {
            SampleSource::Grammar(..) => 0,
            SampleSource::Valid(sources) => {
                // Small values repeat in any stream, so only a share near the whole calls for growth.
                let for_repeats = 8.0 * (0..4).fold(sources.repeats.value(), |power, _| power * power);
                (for_repeats as u64).max(if sources.learnt.reads_data_beside_lists() { 6 } else { 0 })
            }
            SampleSource::Parts(parts) => parts.iter().map(Self::share_of_growth).max().unwrap_or(0),
        }
    }

    pub fn append_next(&mut self, tokens: &mut Vec<Token>) -> Result<(), Error> {
        self.append_kept(tokens, &mut |validity, sample| validity.keeps_sample(sample)).map(drop)
    }

    /// `keeps` runs the plain checker on a sample that has to be confirmed. Says whether it was run on this one.
    pub(crate) fn append_kept(&mut self, tokens: &mut Vec<Token>, keeps: Keeps<'_>) -> Result<bool, Error> {
        let case = self.made;
        self.made += 1;
        match &mut self.source {
            SampleSource::Grammar(engines, sampler) => {
                tokens.extend_from_slice(sampler.sample(Generator::of(engines), self.seed, case))
            }
            SampleSource::Valid(sources) => return sources.append(case, tokens, keeps),
            SampleSource::Parts(parts) => {
                tokens.push(0);
                parts.iter_mut().try_for_each(|part| part.append_next(tokens))?;
            }
        }
        Ok(false)
    }
}

impl Domain {
    pub(crate) fn sampler(&self, seed: u64) -> DomainSampler {
        let plain = || SampleSource::Grammar(self.engines.clone(), Sampler::default());
        let source = match (&self.validity, &self.tuple_of) {
            (Some(validity), _) => SampleSource::Valid(Box::new(ValidSources {
                validity: validity.clone(),
                learnt: ValidSampler::new(validity.clone(), seed),
                repeats: Share::default(),
                plain: DomainSampler { source: plain(), seed, made: 0 },
                accepted: Share::default(),
                seen: Hashes::default(),
                random: Random::new(seed, u64::MAX - 2),
            })),
            (_, Some(parts)) if self.has_checker() => SampleSource::Parts(
                (0..).zip(parts.iter()).map(|(place, part)| part.sampler(mixed(seed, place))).collect(),
            ),
            _ => plain(),
        };
        DomainSampler { source, seed, made: 0 }
    }
}
