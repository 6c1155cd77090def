//! Builds the automaton of a model's lexer.

use super::Nonterminals;
use super::classes::Classes;
use crate::cfg::model::{Alternative, Model, Term};
use crate::lexicon::Lexer;
use crate::lexicon::characters::CharSet;
use crate::lexicon::scanner::{Move, Scanner, ScannerRule, State, TokenKind};
use cfgenum_core::basics::stack::with_stack_room;
use cfgenum_core::grammar::NodeId;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// Fragments are written out wherever they are used, which could take exponential room.
const MOST_STEPS: usize = 2_000_000;
/// A token may be inside itself this many times. Text that nests deeper is taken to be misread.
const MOST_RECURSION: usize = 2;

struct Builder<'a, 'b> {
    nonterminals: &'a Nonterminals,
    classes: &'a mut Classes<'b>,
    states: Vec<State>,
    sets: HashSet<Arc<CharSet>>,
    steps: usize,
    /// By nonterminal: how many times it is being written out.
    open: Vec<usize>,
    /// Of the rule in hand.
    rule: usize,
    ignores_case: bool,
    is_lazy: bool,
}

impl Builder<'_, '_> {
    fn add(&mut self, step: Move) -> usize {
        self.states.push(State { rule: self.rule, step });
        self.states.len() - 1
    }

    fn read(&mut self, set: CharSet, next: usize) -> usize {
        let set = Arc::new(if self.ignores_case { set.in_either_case() } else { set });
        let characters = self.sets.get(&set).cloned().unwrap_or(set);
        self.sets.insert(characters.clone());
        self.add(Move::Read { characters, next })
    }

    /// The state from which `term` leads to `next`.
    fn term(&mut self, term: &Term, next: usize) -> Option<usize> {
        self.steps += 1;
        (self.steps + self.states.len() <= MOST_STEPS).then_some(())?;
        match term {
            Term::Literal(text) => {
                Some(text.chars().rev().fold(next, |next, letter| self.read(CharSet::between(letter, letter), next)))
            }
            Term::Class(set) => Some(self.read(set.clone(), next)),
            Term::Without { term: kept, .. } => match self.classes.exactly(term) {
                Some(set) => Some(self.read(set, next)),
                None => self.term(kept, next),
            },
            Term::Group(alternatives) => self.alternatives(alternatives, next),
            Term::Name(name) => {
                let Some(&place) =
                    self.nonterminals.places.get(&name.text).filter(|place| self.open[**place] <= MOST_RECURSION)
                else {
                    return self.alternatives(&[], next);
                };
                self.open[place] += 1;
                let start = with_stack_room(|| self.alternatives(&self.nonterminals.all[place].alternatives, next));
                self.open[place] -= 1;
                start
            }
            // A lexer's repeats are `?`, `*` and `+`.
            Term::Repeat { term, len, is_lazy } => {
                let fork = self.add(Move::Accept);
                let item = self.term(term, if len.max.is_none() { fork } else { next })?;
                self.states[fork].step = Move::Fork(if *is_lazy { vec![next, item] } else { vec![item, next] });
                self.is_lazy |= is_lazy;
                Some(if len.min == 0 { fork } else { item })
            }
        }
    }

    fn alternatives(&mut self, alternatives: &[Alternative], next: usize) -> Option<usize> {
        let ways =
            alternatives.iter().map(|way| way.terms.iter().rev().try_fold(next, |next, term| self.term(term, next)));
        let ways = ways.collect::<Option<_>>()?;
        Some(self.add(Move::Fork(ways)))
    }
}

/// `None` if the model has none, or it is too large.
pub(super) fn lexer_of(model: &Model, nonterminals: &Nonterminals, classes: &mut Classes<'_>) -> Option<Lexer> {
    model.lexer.first()?;
    let (states, sets, open) = (Vec::new(), HashSet::new(), vec![0; nonterminals.all.len()]);
    let mut builder =
        Builder { nonterminals, classes, states, sets, steps: 0, open, rule: 0, ignores_case: false, is_lazy: false };
    let (mut rules, mut kinds_of_tokens, mut kinds_of_literals) = (Vec::new(), HashMap::default(), HashMap::default());
    for (place, rule) in model.lexer.iter().enumerate() {
        (builder.rule, builder.ignores_case, builder.is_lazy) = (place, rule.ignores_case, false);
        let (end, token) =
            (builder.add(Move::Accept), rule.emits.as_ref().and_then(|name| nonterminals.places.get(name)));
        let kind = token.map_or(TokenKind::Skipped, |token| TokenKind::Numbered(*token));
        rules.push(ScannerRule { start: builder.term(&rule.term, end)?, kind, is_lazy: builder.is_lazy });
        kinds_of_tokens.extend(token.map(|token| (NodeId::new(*token), kind)));
        if let Some(literal) = rule.emits.as_ref().and_then(|name| nonterminals.literal(name)) {
            kinds_of_literals.entry(literal.to_owned()).or_insert(kind);
        }
    }
    Some(Lexer {
        scanner: Scanner::new(builder.states, rules),
        kinds_of_tokens,
        kinds_of_literals,
        is_complete: !model.has_unread_lexer_parts,
    })
}

pub(super) fn skips_space(lexer: &Lexer) -> bool {
    lexer.scanner.first_token(" ").is_some_and(|space| space.kind == TokenKind::Skipped)
}
