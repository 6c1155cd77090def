//! Learns from the cases that a property did not discard, and makes new ones by editing them.
//!
//! For each feature that a kept case shows, such as a parent variant with a child variant at some sizes, it remembers
//! the smallest case that shows it. The sizes make those cases grow step by step, as a balanced tree must. An edit
//! starts at a type and a variant that are drawn evenly, so what is rare among the kept cases gets as much work as
//! what is common.

mod features;

use super::Generator;
use super::ascending::with_ascending_integers;
use super::mutate::{Mutation, Parts};
use super::sample::Sampler;
use crate::basics::hashes::ByHash;
use crate::basics::random::Random;
use crate::grammar::derivation::Token;
use crate::grammar::outline::Outlined;
use crate::grammar::variants::Variant;
use crate::grammar::{NodeId, Shape};
use features::{Feature, FeatureFinder, head};
use std::collections::hash_map::Entry;
use std::rc::Rc;

/// Larger cases are slow to edit and to run, and are seldom the only ones to show something.
const MOST_NODES: usize = 400;
/// A variant with this many features has much to vary, and its type gets more edits.
const MANY_WITNESSES: usize = 32;
/// Bounds the memory.
const MOST_FEATURES: usize = 200_000;

/// The subtree that shows a feature, in the smallest case that does.
struct Witness {
    case: Rc<Outlined>,
    place: usize,
}

/// The kept subtrees of one type.
#[derive(Default)]
struct KeptSubtrees {
    /// A group for each variant, or for each class of length or value, in the order that they were first kept.
    groups: Vec<Group>,
    /// The variants that no kept case has, each with the number of tries that it has had.
    missing: Vec<Missing>,
}

struct Group {
    head: usize,
    /// Places among the witnesses.
    witnesses: Vec<usize>,
}

struct Missing {
    rule: usize,
    tries: usize,
}

pub(crate) struct Learner<'a> {
    generator: &'a Generator,
    finder: FeatureFinder<'a>,
    corpus: Corpus,
    /// The place of each feature's witness.
    features: ByHash<usize>,
    /// The types that have witnesses, with an entry for each doubling of their groups, and of a large group.
    types: Vec<NodeId>,
    /// The types that have witnesses, with an entry for each variant that was missing when they got their first.
    frontier: Vec<NodeId>,
    sampler: Sampler,
}

struct Corpus {
    witnesses: Vec<Witness>,
    by_type: Vec<KeptSubtrees>,
}

impl Corpus {
    /// Mostly one in a small case, which is quick and likely to stay valid. Else a recent one, to grow from.
    fn witness_of(&self, node: NodeId, random: &mut Random) -> Option<&Witness> {
        let groups = &self.by_type[node.position()].groups;
        let [first, second] = [(); 2].map(|()| groups.get(random.below(groups.len())));
        let places = &std::cmp::max_by_key(first?, second?, |group| group.witnesses.len().ilog2() / 2).witnesses;
        let places = if random.one_in(2) { places } else { &first?.witnesses };
        if random.one_in(3) {
            return Some(&self.witnesses[random.pick(&places[places.len() - places.len().div_ceil(4)..])]);
        }
        [(); 2]
            .map(|()| &self.witnesses[random.pick(places)])
            .into_iter()
            .min_by_key(|witness| witness.case.tokens.len())
    }
}

impl Parts for Corpus {
    fn pick(&self, node: NodeId, random: &mut Random) -> Option<&[Token]> {
        let parts =
            [(); 2].map(|()| self.witness_of(node, random).map(|witness| witness.case.tokens_at(witness.place)));
        parts.into_iter().flatten().min_by_key(|part| part.len())
    }
}

impl<'a> Learner<'a> {
    pub fn new(generator: &'a Generator) -> Self {
        let corpus = Corpus {
            witnesses: Vec::new(),
            by_type: generator.grammar.ids().map(|_| KeptSubtrees::default()).collect(),
        };
        let (finder, features, sampler) = (FeatureFinder::new(generator), ByHash::default(), Sampler::default());
        Self { generator, finder, corpus, features, types: Vec::new(), frontier: Vec::new(), sampler }
    }

    /// Takes in a case that was not discarded.
    pub fn observe(&mut self, tokens: &[Token]) {
        let grammar = &*self.generator.grammar;
        if tokens.len() > MOST_NODES.max(2 * grammar.smallest()[grammar.root].cost.nodes) {
            return;
        }
        let (case, first_new) = (Rc::new(Outlined::new(grammar, tokens.to_vec())), self.corpus.witnesses.len());
        let witnesses = &mut self.corpus.witnesses;
        self.finder.find(&case, |Feature { hash, place }| match self.features.entry(hash) {
            Entry::Occupied(known) if tokens.len() < witnesses[*known.get()].case.tokens.len() => {
                witnesses[*known.get()] = Witness { case: case.clone(), place };
            }
            Entry::Vacant(new) if witnesses.len() < MOST_FEATURES => {
                new.insert(witnesses.len());
                witnesses.push(Witness { case: case.clone(), place });
            }
            _ => {}
        });
        (first_new..self.corpus.witnesses.len()).for_each(|witness| self.file(witness));
    }

    /// Puts a new witness in the group of its variant.
    fn file(&mut self, witness: usize) {
        let (grammar, Witness { case, place }) = (&*self.generator.grammar, &self.corpus.witnesses[witness]);
        let (node, head) = (case.outline[*place].node, head(grammar, case, *place));
        let KeptSubtrees { groups, missing } = &mut self.corpus.by_type[node.position()];
        if let Some(group) = groups.iter_mut().find(|group| group.head == head) {
            group.witnesses.push(witness);
            if group.witnesses.len() >= MANY_WITNESSES && group.witnesses.len().is_power_of_two() {
                self.types.push(node);
            }
            return;
        }
        if let (true, Shape::Choice(choice)) = (groups.is_empty(), &grammar[node].shape) {
            let wanted = choice.order.iter().filter(|rule| choice.rules[**rule].weight.factor() > 0.0);
            missing.extend(wanted.map(|&rule| Missing { rule, tries: 0 }));
            self.frontier.extend(missing.iter().skip(1).map(|_| node));
        }
        missing.retain(|variant| variant.rule != head);
        groups.push(Group { head, witnesses: vec![witness] });
        if groups.len().is_power_of_two() && !grammar[node].count.is_one() {
            self.types.push(node);
        }
    }

    /// `None` until a case has been kept.
    pub fn next_case(&mut self, random: &mut Random) -> Option<Vec<Token>> {
        let aim = random.one_in(3).then(|| self.missing_variant(random)).flatten();
        let node = match aim {
            Some(variant) => variant.node,
            None => *self.types.get(random.below(self.types.len()))?,
        };
        let Witness { case: original, place } = self.corpus.witness_of(node, random)?;
        let (generator, sampler) = (self.generator, &mut self.sampler);
        let mut mutation = Mutation { generator, original, parts: &self.corpus, sampler, random };
        if let Some(variant) = aim {
            return Some(mutation.edit_to_rule(*place, variant.rule));
        }
        let inside = place + mutation.random.below(original.outline[*place].nodes);
        let place = if mutation.random.one_in(2) { *place } else { inside };
        let edited = mutation.edit(place);
        if !random.one_in(6) {
            return Some(edited);
        }
        let edited = Outlined::new(&generator.grammar, edited);
        let mut tokens = with_ascending_integers(&generator.grammar, &edited, random).unwrap_or(edited.tokens);
        generator.normalise(&mut tokens);
        Some(tokens)
    }

    /// One that has had many tries gets fewer, since the property may discard every case that holds it.
    fn missing_variant(&mut self, random: &mut Random) -> Option<Variant> {
        (0..8).find_map(|_| {
            let node = *self.frontier.get(random.below(self.frontier.len()))?;
            let missing = &mut self.corpus.by_type[node.position()].missing;
            let place = random.below(missing.len());
            let variant = missing.get_mut(place).filter(|variant| random.one_in(1 + variant.tries / 32))?;
            variant.tries += 1;
            Some(Variant { node, rule: variant.rule })
        })
    }
}
