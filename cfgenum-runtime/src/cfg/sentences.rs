//! The command's samples and covering set. They take no growth, so they are quick and follow the weights.

use super::{Grammar, Tree};
use crate::basics::error::Error;
use crate::generation::sample::Sampler;
use crate::grammar::CoreGrammar;
use crate::grammar::derivation::Token;
use crate::values::generate::{covering_values, testable_of};
use crate::values::value::Value;
use std::sync::Arc;

/// How many samples are drawn in search of one that the lexer reads back. After that, one is given all the same.
const MOST_TRIES: u64 = 32;

/// Its tree is made only if it is asked for, since that takes as long as the sample did.
pub(crate) struct Sample<'a> {
    pub sentence: String,
    grammar: &'a Arc<CoreGrammar>,
    tokens: Vec<Token>,
}

impl Sample<'_> {
    pub fn tree(&self) -> Tree {
        Tree::__from_derivation(self.grammar, &self.tokens)
    }
}

impl Grammar {
    pub(crate) fn plain_samples(&self, seed: u64) -> Result<impl Iterator<Item = Sample<'_>>, Error> {
        testable_of(&Ok(self.engines.clone()))?;
        let (generator, grammar, mut sampler) = (self.engines.generator(), &self.engines.grammar, Sampler::default());
        let mut misread = 0;
        Ok((0..).filter_map(move |case: u64| {
            let (tokens, sentence) = sampler.spelt_sample(generator, seed, case);
            let is_given = grammar.lexer().is_none_or(|lexer| lexer.reads_back(&sentence)) || misread == MOST_TRIES;
            misread = if is_given { 0 } else { misread + 1 };
            is_given.then(|| Sample { sentence: sentence.text, grammar, tokens: tokens.to_vec() })
        }))
    }

    pub(crate) fn plain_cover(&self) -> Result<Vec<Tree>, Error> {
        Ok(covering_values(testable_of(&Ok(self.engines.clone()))?).into_iter().filter(Tree::reads_back).collect())
    }
}
