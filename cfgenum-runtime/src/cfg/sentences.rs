//! The command's samples and covering set. They take no growth, so they are quick and follow the weights.

use super::{Grammar, Tree};
use crate::generation::Generator;
use crate::generation::sample::{Sampler, respell, usual_budget};
use crate::lexicon::Role;
use crate::lexicon::Spelt;
use crate::subsets::subset::Subset;
use crate::typed::samples::{covering_values, testable_of};
use cfgenum_core::basics::error::Error;
use cfgenum_core::basics::random::Random;
use cfgenum_core::grammar::derivation::Token;
use cfgenum_core::grammar::variants::{Variant, VariantSet};
use cfgenum_core::grammar::{CoreGrammar, Shape};
use cfgenum_core::values::engines::Engines;
use cfgenum_core::values::value::Value;
use std::sync::Arc;

/// How many samples are drawn in search of one that the lexer reads back. After that, one is given all the same.
const MOST_TRIES: u64 = 32;
/// After this many, every other sample fills a gap.
const FIRST_SAMPLES: u64 = 32;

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

/// The alternatives that no sample has had. In a large grammar, chance takes thousands of samples to reach the deep ones.
struct Gaps {
    unseen: VariantSet,
    /// Those that are yet to get a sample of their own. The last in the file come first, since they are often the deepest.
    waiting: Vec<Variant>,
}

impl Gaps {
    /// A grammar with weights has none, since its author has said how often each is to come.
    fn new(generator: &Generator) -> Self {
        let grammar = &*generator.grammar;
        let has_weights = grammar.nodes.iter().any(|node| matches!(&node.shape, Shape::Choice(choice) if choice.rules.iter().any(|rule| rule.weight.factor() != 1.0)));
        let is_rule = |variant: &Variant| {
            grammar.lexicon().is_none_or(|lexicon| lexicon.roles[variant.node.position()] == Role::Rule)
        };
        Self {
            unseen: generator.variants.clone(),
            waiting: generator.variants.iter().filter(|variant| !has_weights && is_rule(variant)).collect(),
        }
    }

    fn note(&mut self, grammar: &CoreGrammar, tokens: &[Token]) {
        if !self.waiting.is_empty() {
            self.unseen.strike_out(grammar, tokens);
        }
    }

    /// A sample with the next of them.
    fn filler(&mut self, generator: &Generator, sampler: &mut Sampler, mut random: Random) -> Option<Vec<Token>> {
        let variant = std::iter::from_fn(|| self.waiting.pop()).find(|variant| self.unseen.contains(*variant))?;
        let part = sampler.part_with_rule(generator, variant, usual_budget(0, &mut random), &mut random);
        let mut tokens = generator.in_smallest_context(variant.node, part);
        respell(generator, &mut tokens, &mut random);
        Some(tokens)
    }
}

pub(crate) fn plain_samples(engines: &Arc<Engines>, seed: u64) -> impl Iterator<Item = Sample<'_>> {
    let (generator, grammar, mut sampler) = (Generator::of(engines), &engines.grammar, Sampler::default());
    let (mut misread, mut gaps) = (0, Gaps::new(generator));
    (0..).filter_map(move |case: u64| {
        let filler = (case >= FIRST_SAMPLES && case.is_multiple_of(2))
            .then(|| gaps.filler(generator, &mut sampler, Random::new(seed, case)))
            .flatten();
        let (tokens, sentence) = match &filler {
            Some(tokens) => (&tokens[..], grammar.sentence(grammar.root, tokens, None)),
            None => sampler.spelt_sample(generator, seed, case),
        };
        let is_given = grammar.lexer().is_none_or(|lexer| lexer.reads_back(&sentence)) || misread == MOST_TRIES;
        misread = if is_given { 0 } else { misread + 1 };
        is_given.then(|| {
            gaps.note(grammar, tokens);
            Sample { sentence: sentence.text, grammar, tokens: tokens.to_vec() }
        })
    })
}

impl Grammar {
    /// Whether or not its lexer would read them back.
    pub(crate) fn trees_within(&self, depth: Option<usize>) -> Subset<Tree> {
        depth.into_iter().fold(Subset::of(Ok(self.engines.clone())), Subset::depth)
    }

    pub(crate) fn plain_cover(&self) -> Result<Vec<Tree>, Error> {
        Ok(covering_values(testable_of(&Ok(self.engines.clone()))?)?.into_iter().filter(Tree::reads_back).collect())
    }
}
