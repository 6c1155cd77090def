//! The command's samples and covering set. They take no growth, so they are quick and follow the weights.

use super::{Grammar, Tree};
use crate::generation::Generator;
use crate::generation::sample::{Sampler, has_weights, respell, usual_budget};
use crate::lexicon::Spelt;
use crate::lexicon::{Role, Sentence};
use crate::subsets::subset::Subset;
use crate::tuning::Tuning;
use crate::typed::samples::{covering_values, testable_of};
use cfgenum_core::values::engines::Engines;
use cfgenum_core::values::value::Value;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::outline::Preorder;
use cfgenum_numbering::grammar::variants::{Variant, VariantSet};
use cfgenum_numbering::grammar::{CoreGrammar, NodeId};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// How many samples are drawn in search of one that the lexer reads back. After that, one is given all the same.
pub(crate) const MOST_MISREADS: usize = 32;
/// How many are drawn in search of one that is wanted. After that, there is taken to be none.
const MOST_MISSES: usize = 5_000;
/// After this many, every other sample fills a gap.
const FIRST_SAMPLES: u64 = 32;

/// Its tree is made only if it is asked for, since that takes as long as the sample did.
pub(crate) struct Sample<'a> {
    pub sentence: String,
    grammar: &'a Arc<CoreGrammar>,
    tokens: Vec<Token>,
}

impl Sample<'_> {
    /// A tree has one spelling of each literal. This gives others, where the lexer reads them alike.
    pub fn vary_case(&mut self, separator: Option<&str>, random: &mut Random) {
        let Some(lexer) = self.grammar.lexer().filter(|lexer| lexer.ignores_case) else { return };
        for word in self
            .grammar
            .sentence(self.grammar.root, &self.tokens, separator)
            .words
            .into_iter()
            .filter(|word| word.node.is_none())
        {
            let own = &self.sentence[word.text.clone()];
            let other = match random.below(6) {
                0 => own.to_ascii_uppercase(),
                1 => own.to_ascii_lowercase(),
                2 => own
                    .chars()
                    .map(|letter| random.pick(&[letter.to_ascii_uppercase(), letter.to_ascii_lowercase()]))
                    .collect(),
                _ => continue,
            };
            if lexer.scanner.first_token(&other) == lexer.scanner.first_token(own) {
                self.sentence.replace_range(word.text, &other);
            }
        }
    }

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
        let has_weights = has_weights(grammar);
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
        Some(with_rule(generator, sampler, variant, usual_budget(0, &mut random), &mut random))
    }
}

fn with_rule(
    generator: &Generator,
    sampler: &mut Sampler,
    variant: Variant,
    budget: usize,
    random: &mut Random,
) -> Vec<Token> {
    let mut tokens =
        generator.in_smallest_context(variant.node, sampler.part_with_rule(generator, variant, budget, random));
    respell(generator, &mut tokens, random);
    tokens
}

/// Which sentences are wanted.
#[derive(Clone)]
pub(crate) struct Selection {
    /// Each tree must have it.
    pub using: Option<NodeId>,
    /// In characters.
    pub lengths: RangeInclusive<usize>,
}

impl Selection {
    pub const ALL: Self = Self { using: None, lengths: 0..=usize::MAX };

    pub fn is_all(&self) -> bool {
        self.using.is_none() && self.lengths == Self::ALL.lengths
    }

    pub fn allows(&self, grammar: &CoreGrammar, tokens: &[Token], sentence: &str) -> bool {
        let is_used =
            |node| Preorder::default().walk(grammar, grammar.root, tokens).iter().any(|step| step.node == node);
        self.is_all() || self.lengths.contains(&sentence.chars().count()) && self.using.is_none_or(is_used)
    }
}

pub(crate) struct Sentences<'a> {
    engines: &'a Arc<Engines>,
    selection: &'a Selection,
    separator: Option<&'a str>,
    sampler: Sampler,
    gaps: Gaps,
    seed: u64,
    drawn: u64,
    /// Added to each budget. It follows the lengths that are wanted.
    stretch: usize,
}

impl<'a> Sentences<'a> {
    pub fn new(engines: &'a Arc<Engines>, selection: &'a Selection, separator: Option<&'a str>, seed: u64) -> Self {
        let gaps = Gaps::new(Generator::of(engines));
        Self { engines, selection, separator, sampler: Sampler::default(), gaps, seed, drawn: 0, stretch: 0 }
    }

    fn draw(&mut self) -> (Vec<Token>, Sentence) {
        let (generator, grammar, case) = (Generator::of(self.engines), &*self.engines.grammar, self.drawn);
        let mut random = Random::new(self.seed, case);
        self.drawn += 1;
        let budget = if *self.selection.lengths.end() == usize::MAX {
            usual_budget(case, &mut random)
        } else {
            random.below(Tuning::TINY_CASE)
        } + self.stretch;
        let special = match self.selection.using {
            _ if case % 2 == 1 => None,
            Some(node) => random
                .any(&grammar[node].shape.ways_down())
                .map(|&rule| with_rule(generator, &mut self.sampler, Variant { node, rule }, budget, &mut random)),
            None => (case >= FIRST_SAMPLES && self.stretch == 0)
                .then(|| self.gaps.filler(generator, &mut self.sampler, Random::new(self.seed, case)))
                .flatten(),
        };
        match special {
            Some(tokens) => (tokens.clone(), grammar.sentence(grammar.root, &tokens, None)),
            None => {
                let (tokens, sentence) = self.sampler.spelt(generator, budget, &mut random);
                (tokens.to_vec(), sentence)
            }
        }
    }

    /// The next that is selected and that `is_new` holds of. `None` if none is found.
    pub fn next_where(&mut self, mut is_new: impl FnMut(&str) -> bool) -> Option<Sample<'a>> {
        let (grammar, mut misreads) = (&self.engines.grammar, 0);
        for _ in 0..MOST_MISSES {
            let (tokens, sentence) = self.draw();
            if misreads < MOST_MISREADS && !grammar.lexicon().is_none_or(|lexicon| lexicon.reads_back(&sentence)) {
                misreads += 1;
                continue;
            }
            let text = self
                .separator
                .map_or(sentence.text, |separator| grammar.sentence(grammar.root, &tokens, Some(separator)).text);
            let is_allowed = self.selection.allows(grammar, &tokens, &text);
            if is_allowed && is_new(&text) {
                self.gaps.note(grammar, &tokens);
                self.stretch -= self.stretch / Tuning::SELDOM;
                return Some(Sample { sentence: text, grammar, tokens });
            } else if text.chars().count() > *self.selection.lengths.end() {
                self.stretch -= self.stretch.div_ceil(Tuning::OFTEN);
            } else if is_allowed || text.chars().count() < *self.selection.lengths.start() {
                self.stretch = (self.stretch + 1 + self.stretch / Tuning::SELDOM).min(Tuning::HUGE_CASE);
            }
        }
        None
    }
}

impl Grammar {
    pub(crate) fn core(&self) -> &Arc<CoreGrammar> {
        &self.engines.grammar
    }

    pub(crate) fn generator(&self) -> &Generator {
        Generator::of(&self.engines)
    }

    /// Whether or not its lexer would read them back.
    pub(crate) fn trees_within(&self, depth: Option<usize>) -> Subset<Tree> {
        depth.into_iter().fold(Subset::of(Ok(self.engines.clone())), Subset::depth)
    }

    pub(crate) fn plain_cover(&self) -> Result<Vec<Tree>, Error> {
        Ok(covering_values(testable_of(&Ok(self.engines.clone()))?)?.into_iter().filter(Tree::reads_back).collect())
    }
}
