//! Samples that each depend on a seed alone, as other tools' saved seeds need.

use crate::domain::Domain;
use crate::generation::growth::edited;
use crate::generation::sample::Sampler;
use crate::search::Stream;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::Token;
use std::sync::OnceLock;

#[derive(Default)]
pub(crate) struct Pool(OnceLock<Result<Vec<Vec<Token>>, Error>>);

impl Pool {
    pub fn sample(&self, domain: &Domain, seed: u64, case: u64) -> Result<Vec<Token>, Error> {
        if !domain.has_checker() && !domain.has_filter() && domain.examples().given == 0 {
            return Ok(Sampler::default().sample(domain.generator(), seed, case).to_vec());
        }
        let grown = self.0.get_or_init(|| {
            let mut sampler = Stream::new(domain, 0)?;
            let (mut grown, mut tokens) = (Vec::new(), 0);
            while grown.len() < Tuning::QUEUE_LEN && tokens < Tuning::HELD_TOKENS {
                let sample = sampler.next_sample()?;
                tokens += sample.len();
                grown.push(sample.to_vec());
            }
            Ok(grown)
        });
        let (grown, mut random) = (grown.as_ref().map_err(Error::clone)?, Random::new(seed, case));
        (0..Tuning::TRIES).try_fold(grown[random.below(grown.len())].clone(), |tokens, _| {
            let next = edited(domain.generator(), None, &tokens, None, &mut random);
            Ok(if domain.contains(&next)? { next } else { tokens })
        })
    }
}
