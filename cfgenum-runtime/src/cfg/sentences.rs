//! The command's samples and covering set. They take no growth, so they are quick and follow the weights.

use super::{Grammar, Tree};
use crate::basics::error::Error;
use crate::generation::sample::Sampler;
use crate::values::generate::{covering_values, testable_of};
use crate::values::value::Value;

/// How many samples are drawn in search of one that the lexer reads back. After that, one is given all the same.
const MOST_TRIES: u64 = 32;

impl Grammar {
    pub(crate) fn plain_samples(&self, seed: u64) -> Result<impl Iterator<Item = Tree>, Error> {
        testable_of(&Ok(self.engines.clone()))?;
        let (generator, grammar, mut sampler) = (self.engines.generator(), &self.engines.grammar, Sampler::default());
        Ok((0..).map(move |number: u64| {
            let found = (number * MOST_TRIES..(number + 1) * MOST_TRIES).find_map(|case| {
                let tokens = sampler.sample(generator, seed, case);
                grammar.reads_back(tokens).then(|| Tree::__from_derivation(grammar, tokens))
            });
            found.unwrap_or_else(|| Tree::__from_derivation(grammar, sampler.sample(generator, seed, number)))
        }))
    }

    pub(crate) fn plain_cover(&self) -> Result<Vec<Tree>, Error> {
        Ok(covering_values(testable_of(&Ok(self.engines.clone()))?).into_iter().filter(Tree::reads_back).collect())
    }
}
