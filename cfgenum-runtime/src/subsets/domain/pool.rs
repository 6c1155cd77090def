//! Samples that each depend on a seed alone, as other tools' saved seeds need.

use super::{Domain, GrowingSampler};
use crate::basics::error::Error;
use crate::basics::random::Random;
use crate::generation::growth::edited;
use crate::generation::sample::Sampler;
use crate::grammar::derivation::Token;
use std::sync::OnceLock;

/// Growth depends on the values before. So this many are grown first, and a sample is one of those after some edits.
const GROWN: usize = 1_024;
const EDITS: usize = 16;

#[derive(Default)]
pub(crate) struct Pool(OnceLock<Result<Vec<Vec<Token>>, Error>>);

impl Pool {
    pub fn sample(&self, domain: &Domain, seed: u64, case: u64) -> Result<Vec<Token>, Error> {
        if !domain.has_checker() && !domain.has_filter() && domain.examples().given == 0 {
            return Ok(Sampler::default().sample(domain.generator(), seed, case).to_vec());
        }
        let grown = self.0.get_or_init(|| {
            let mut sampler = GrowingSampler::new(domain, 0)?;
            (0..GROWN).map(|_| sampler.next_sample().map(<[Token]>::to_vec)).collect()
        });
        let (grown, mut random) = (grown.as_ref().map_err(Error::clone)?, Random::new(seed, case));
        (0..EDITS).try_fold(grown[random.below(GROWN)].clone(), |tokens, _| {
            let next = edited(domain.generator(), None, &tokens, None, &mut random);
            Ok(if domain.contains(&next)? { next } else { tokens })
        })
    }
}
