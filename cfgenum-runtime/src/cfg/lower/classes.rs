//! Works out which characters a term stands for, so that one class can be taken from another.

use super::Nonterminals;
use crate::cfg::model::{Alternative, Term};
use crate::lexicon::characters::CharSet;
use cfgenum_numbering::basics::stack::with_stack_room;
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    Exactly,
    Starts,
}

pub(super) struct Classes<'a> {
    nonterminals: &'a Nonterminals,
    /// By the place of a nonterminal. It is `None` while it is being worked out, which ends a cycle.
    known: HashMap<(usize, Question), Option<CharSet>>,
}

impl<'a> Classes<'a> {
    pub fn new(nonterminals: &'a Nonterminals) -> Self {
        Self { nonterminals, known: HashMap::new() }
    }

    /// `None` unless each of its texts is one character.
    pub fn exactly(&mut self, term: &Term) -> Option<CharSet> {
        self.of_term(term, Question::Exactly)
    }

    /// At least the characters that its texts start with. `None` if one may be empty.
    pub fn starts(&mut self, term: &Term) -> Option<CharSet> {
        self.of_term(term, Question::Starts)
    }

    fn of_term(&mut self, term: &Term, question: Question) -> Option<CharSet> {
        match (term, question) {
            (Term::Class(set), _) => Some(set.clone()),
            (Term::Literal(text), _) => {
                let first = text
                    .chars()
                    .next()
                    .filter(|first| question == Question::Starts || first.len_utf8() == text.len())?;
                Some(CharSet::between(first, first))
            }
            (Term::Name(name), _) => {
                let key = (*self.nonterminals.places.get(&name.text)?, question);
                if !self.known.contains_key(&key) {
                    self.known.insert(key, None);
                    let set =
                        with_stack_room(|| self.of_alternatives(&self.nonterminals.all[key.0].alternatives, question));
                    self.known.insert(key, set);
                }
                self.known[&key].clone()
            }
            (Term::Group(alternatives), _) => self.of_alternatives(alternatives, question),
            (Term::Without { term, excluded, .. }, Question::Exactly) => {
                Some(self.exactly(term)?.without(self.exactly(excluded)?))
            }
            (Term::Without { term, .. }, Question::Starts) => self.starts(term),
            (Term::Repeat { term, len, .. }, Question::Starts) if len.min > 0 => self.starts(term),
            (Term::EitherCase(letter), _) => Some(CharSet::between(*letter, *letter).in_either_case()),
            (Term::Repeat { .. } | Term::End, _) => None,
        }
    }

    fn of_alternatives(&mut self, alternatives: &[Alternative], question: Question) -> Option<CharSet> {
        let sets = alternatives.iter().map(|Alternative { terms, .. }| {
            self.of_term(terms.first().filter(|_| question == Question::Starts || terms.len() == 1)?, question)
        });
        sets.collect::<Option<Vec<_>>>().map(CharSet::union)
    }
}
