//! Proposes simpler derivations until none is accepted. Each accepted one is strictly simpler, so it ends.

use super::edits::Editor;
use crate::grammar::derivation::{Token, leaf_index, leaf_size};
use crate::grammar::outline::{Outline, Preorder};
use crate::grammar::{CoreGrammar, LeafSizing, Shape};
use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Weight {
    /// AST nodes and items come first, since they are what a reader has to take in.
    structure: usize,
    data_bits: usize,
    tokens: usize,
}

pub(crate) struct Shrinker<'a> {
    grammar: &'a CoreGrammar,
    pub best: Vec<Token>,
    outline: Outline,
    weight: Weight,
    /// The next subtree to edit, and how many have been since the last success.
    place: usize,
    fruitless: usize,
    proposals: std::vec::IntoIter<Vec<Token>>,
    tried: HashSet<u64>,
}

fn hash(tokens: &[Token]) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(tokens)
}

fn weigh(grammar: &CoreGrammar, tokens: &[Token]) -> Weight {
    let mut weight = Weight { structure: 0, data_bits: 0, tokens: tokens.len() };
    for step in Preorder::default().walk(grammar, grammar.root, tokens) {
        let choice = tokens[step.start] as usize;
        match &grammar[step.node].shape {
            Shape::Leaf(leaf) if leaf.sizing == LeafSizing::Free => {}
            Shape::Leaf(_) => weight.data_bits += leaf_size(&leaf_index(&tokens[step.start..])),
            Shape::Choice(rules) => weight.structure += grammar.smallest().rule_size(rules, choice),
            Shape::List { item, .. } => weight.structure += choice * grammar.smallest().item_surcharge(*item),
            Shape::Map { .. } => weight.structure += choice,
        }
    }
    weight
}

impl<'a> Shrinker<'a> {
    pub fn new(grammar: &'a CoreGrammar, best: Vec<Token>) -> Self {
        let (outline, weight) = (Outline::new(grammar, grammar.root, &best), weigh(grammar, &best));
        Self {
            grammar,
            best,
            outline,
            weight,
            place: 0,
            fruitless: 0,
            proposals: Vec::new().into_iter(),
            tried: HashSet::new(),
        }
    }

    pub fn is_simpler(&self, tokens: &[Token]) -> bool {
        (&weigh(self.grammar, tokens), tokens) < (&self.weight, self.best.as_slice())
    }

    /// What each proposal would propose in turn.
    pub fn in_pairs(self) -> impl Iterator<Item = Vec<Token>> {
        let (grammar, mut tried) = (self.grammar, HashSet::new());
        self.flat_map(move |once| Self::new(grammar, once)).filter(move |twice| tried.insert(hash(twice)))
    }

    /// Goes on from `simpler`: at the subtree where it was found, or past that if it is only a reordering,
    /// so that a long list is not sorted a swap at a time before its items are simplified.
    pub fn accept(&mut self, simpler: Vec<Token>) {
        let next = Self::new(self.grammar, simpler);
        let place = self.place.saturating_sub((next.weight < self.weight).into());
        *self = Self { place, tried: std::mem::take(&mut self.tried), ..next };
    }
}

impl Iterator for Shrinker<'_> {
    type Item = Vec<Token>;

    fn next(&mut self) -> Option<Vec<Token>> {
        loop {
            while let Some(proposal) = self.proposals.next() {
                if self.is_simpler(&proposal) && self.tried.insert(hash(&proposal)) {
                    return Some(proposal);
                }
            }
            let subtrees = self.outline.0.len();
            if self.fruitless == subtrees {
                return None;
            }
            let place = if self.place < subtrees { self.place } else { 0 };
            self.proposals = Editor { grammar: self.grammar, tokens: &self.best, outline: &self.outline }
                .edits_at(place)
                .into_iter();
            self.place = place + 1;
            self.fruitless += 1;
        }
    }
}
