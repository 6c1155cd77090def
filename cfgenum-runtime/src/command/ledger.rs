//! The sentences that `test` has run. An ambiguous grammar gives one many times, and the program need see it only once.

use crate::cfg::{Grammar, Tree};
use crate::lexicon::{Role, Spelt};
use cfgenum_numbering::basics::hashes::QuickHasher;
use cfgenum_numbering::basics::number::grouped;
use cfgenum_numbering::grammar::NodeId;
use cfgenum_numbering::grammar::variants::VariantSet;
use std::collections::{BTreeSet, HashMap};
use std::hash::Hasher;

pub(super) fn hash_of_text(sentence: &[u8]) -> u64 {
    let mut hasher = QuickHasher::default();
    hasher.write(sentence);
    hasher.finish()
}

pub(super) struct Ledger<'a> {
    grammar: &'a Grammar,
    /// By the hash of each sentence that did not fail.
    is_accepted: HashMap<u64, bool>,
    rules: usize,
    never_tried: VariantSet,
    never_accepted: VariantSet,
}

impl<'a> Ledger<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let (core, reached) =
            (grammar.core(), BTreeSet::from_iter(grammar.generator().variants.iter().map(|variant| variant.node)));
        let is_a_rule =
            |node: &NodeId| core.lexicon().is_none_or(|lexicon| lexicon.roles[node.position()] == Role::Rule);
        let rules = VariantSet::of_nodes(core, reached.into_iter().filter(is_a_rule));
        Self {
            grammar,
            is_accepted: HashMap::new(),
            rules: rules.len(),
            never_tried: rules.clone(),
            never_accepted: rules,
        }
    }

    pub fn len(&self) -> u64 {
        self.is_accepted.len() as u64
    }

    /// `None` unless it has run without a failure.
    pub fn is_accepted(&self, sentence: &str) -> Option<bool> {
        self.is_accepted.get(&hash_of_text(sentence.as_bytes())).copied()
    }

    pub fn add(&mut self, tree: &Tree, sentence: &str, is_accepted: bool) {
        self.is_accepted.insert(hash_of_text(sentence.as_bytes()), is_accepted);
        self.never_tried.strike_out(self.grammar.core(), tree.tokens());
        if is_accepted {
            self.never_accepted.strike_out(self.grammar.core(), tree.tokens());
        }
    }

    pub fn summary(&self, valid_exit: i32) -> String {
        let (accepted, rules) = (self.is_accepted.values().filter(|it| **it).count() as u64, self.rules);
        format!(
            "{} different sentences were tried, and {} accepted with exit code {valid_exit}; {} of {rules} rules were reached, and {} in accepted sentences",
            grouped(self.len()),
            grouped(accepted),
            rules - self.never_tried.len(),
            rules - self.never_accepted.len()
        )
    }
}
