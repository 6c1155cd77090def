//! Builds the automaton of a model's lexer.

use super::Nonterminals;
use super::classes::Classes;
use crate::cfg::model::{Alternative, LexerRule, Model, Name, Term};
use crate::lexicon::Lexer;
use crate::lexicon::characters::CharSet;
use crate::lexicon::scanner::{Move, Scanner, ScannerRule, State, TokenKind};
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::NodeId;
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
}

impl Builder<'_, '_> {
    fn add(&mut self, step: Move) -> usize {
        self.states.push(State { rule: self.rule, step });
        self.states.len() - 1
    }

    fn read(&mut self, set: CharSet, next: usize) -> usize {
        let set = Arc::new(if self.ignores_case { set.in_any_case() } else { set });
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
            Term::Class(_) | Term::EitherCase(_) => self.classes.exactly(term).map(|set| self.read(set, next)),
            Term::End => Some(self.add(Move::End { next })),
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
            // A lexer's repeats are `?`, `*` and `+`. Any other is taken for the nearest of those.
            Term::Repeat { term, len, is_lazy } => {
                let fork = self.add(Move::Accept);
                let item = self.term(term, if len.max != Some(1) { fork } else { next })?;
                self.states[fork].step =
                    Move::Fork { ways: if *is_lazy { vec![next, item] } else { vec![item, next] }, is_lazy: *is_lazy };
                Some(if len.min == 0 { fork } else { item })
            }
        }
    }

    fn alternatives(&mut self, alternatives: &[Alternative], next: usize) -> Option<usize> {
        let ways =
            alternatives.iter().map(|way| way.terms.iter().rev().try_fold(next, |next, term| self.term(term, next)));
        let ways = ways.collect::<Option<_>>()?;
        Some(self.add(Move::Fork { ways, is_lazy: false }))
    }
}

fn scanner_of(lexer: &[LexerRule], nonterminals: &Nonterminals, classes: &mut Classes<'_>) -> Option<Scanner> {
    lexer.first()?;
    let (states, sets, open) = (Vec::new(), HashSet::new(), vec![0; nonterminals.all.len()]);
    let mut builder = Builder { nonterminals, classes, states, sets, steps: 0, open, rule: 0, ignores_case: false };
    let rules = lexer.iter().enumerate().map(|(place, rule)| {
        (builder.rule, builder.ignores_case) = (place, rule.ignores_case);
        let (end, token) =
            (builder.add(Move::Accept), rule.emits.as_ref().and_then(|name| nonterminals.places.get(name)));
        let kind = token.map_or(if rule.is_continued { TokenKind::Continued } else { TokenKind::Skipped }, |token| {
            TokenKind::Numbered(*token)
        });
        let literal = rule
            .emits
            .as_ref()
            .and_then(|name| nonterminals.literal(name).or(rule.literal.as_deref()))
            .map(str::to_owned);
        Some(ScannerRule {
            start: builder.term(&rule.term, end)?,
            kind,
            literal,
            mode: rule.mode,
            changes: rule.changes.clone(),
        })
    });
    let rules = rules.collect::<Option<_>>()?;
    Some(Scanner::new(builder.states, rules))
}

/// `None` if the model has none, or it is too large.
pub(super) fn lexer_of(model: &Model, nonterminals: &Nonterminals, classes: &mut Classes<'_>) -> Option<Lexer> {
    let scanner = scanner_of(&model.lexer, nonterminals, classes)?;
    let (mut kinds_of_tokens, mut kinds_of_literals) = (HashMap::default(), HashMap::default());
    for ScannerRule { kind, literal, .. } in scanner.rules.iter().filter(|rule| rule.mode == 0) {
        if let TokenKind::Numbered(token) = kind {
            kinds_of_tokens.insert(NodeId::new(*token), *kind);
        }
        literal.iter().for_each(|literal| _ = kinds_of_literals.entry(literal.clone()).or_insert(*kind));
    }
    let ignores_case = model.lexer.iter().any(|rule| rule.ignores_case);
    Some(Lexer {
        scanner,
        kinds_of_tokens,
        kinds_of_literals,
        is_complete: !model.has_unread_lexer_parts,
        ignores_case,
    })
}

/// Matches what may lie between the words of a grammar that has no lexer.
pub(super) fn skipped_of(model: &Model, nonterminals: &Nonterminals, classes: &mut Classes<'_>) -> Option<Scanner> {
    let rule = |name: &Name| LexerRule {
        term: Term::Name(name.clone()),
        emits: None,
        is_continued: false,
        literal: None,
        ignores_case: false,
        mode: 0,
        changes: Vec::new(),
    };
    scanner_of(&Vec::from_iter(model.skipped.iter().map(rule)), nonterminals, classes)
}

/// An earlier rule that takes a space too may have a predicate, which is seldom true.
pub(super) fn skips_space(lexer: &Lexer) -> bool {
    lexer.scanner.first_token(" ").is_some_and(|space| space.kind == TokenKind::Skipped)
        || !lexer.is_complete && lexer.scanner.can_skip_a_space()
}
