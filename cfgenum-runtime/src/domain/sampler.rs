//! Samples of a domain, from its grammar or from its checkers. No filter has seen them.

use super::Domain;
use super::growing::Grower;
use crate::generation::Generator;
use crate::generation::sample::Sampler;
use crate::valid::{ValidSampler, Validity};
use cfgenum_core::basics::error::Error;
use cfgenum_core::basics::hashes::mixed;
use cfgenum_core::basics::random::Random;
use cfgenum_core::grammar::derivation::Token;
use cfgenum_core::values::engines::Engines;
use std::sync::Arc;

/// If the plain checker rejects this many samples in a row, the next comes from the tables.
const MOST_TRIES: usize = 100;
/// Growth takes in the first few learnt samples, and then one of this many.
const FIRST_SEEDS: u64 = 32;
const SAMPLES_PER_SEED: u64 = 128;
/// A source that is not called for still gets one turn of this many.
const SELDOM: f64 = 1_024.0;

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
    grower: Grower,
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
        let (start, repeats, accepted) = (tokens.len(), self.repeats.value(), self.accepted.value());
        // Small values repeat in any stream, so only a share near the whole calls for growth.
        let growth = (0..4).fold(repeats, |power, _| power * power).max(if self.learnt.reads_data_beside_lists() {
            0.75
        } else {
            0.0
        });
        // Any checker accepts some small samples, so here too only a share near the whole counts.
        if self.random.chance(accepted * accepted * accepted / 4.0 + 1.0 / SELDOM) {
            self.plain.append_next(tokens)?;
            if self.accepted.add(self.validity.accepts(&tokens[start..])?) && self.grower.is_new(&tokens[start..]) {
                self.grower.add_sample(&tokens[start..]);
                return Ok(false);
            }
            tokens.truncate(start);
        }
        if self.random.chance(growth.min(0.98) + 1.0 / SELDOM)
            && let Some(grown) = self.grower.grow()
        {
            tokens.extend(grown);
            return Ok(false);
        }
        for tries in 1.. {
            if tries > MOST_TRIES {
                tokens.extend(self.learnt.counted_sample()?)
            } else {
                self.learnt.append_sample(case, tokens)?
            }
            if keeps(&self.validity, &tokens[start..])? {
                break;
            }
            tokens.truncate(start);
        }
        let is_repeat = self.repeats.add(!self.grower.is_new(&tokens[start..]));
        if !is_repeat
            && (self.repeats.all < FIRST_SEEDS || self.repeats.all.is_multiple_of(SAMPLES_PER_SEED) || growth > 0.5)
        {
            self.grower.add_sample(&tokens[start..]);
        }
        Ok(true)
    }
}

impl DomainSampler {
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
                grower: Grower::new(self.clone(), seed),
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
