//! A text that no lexer has cut up.
//!
//! A position is a byte's offset, and the number of steps of no width that have been taken there.

use super::automaton::{Cost, Symbol, Terminal};
use super::chart::{Input, Stop};
use crate::lexicon::Lexicon;
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::derivation::{Token, leaf_size};
use cfgenum_numbering::grammar::{CoreGrammar, NodeId, Shape};
use std::cell::RefCell;

#[derive(Clone, Copy)]
pub(super) enum Gaps<'a> {
    /// The text starts with one too.
    Exactly(&'a str),
    /// Blanks, or what the grammar skips.
    Any,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Case {
    Exact,
    /// It does not matter in the literals that the grammar says so of.
    AsDeclared,
    Ignored,
}

/// Where each character stands in each class. Working that out is slow.
pub(super) type ClassMemory = RefCell<QuickMap<(NodeId, char), Option<Token>>>;

pub(super) struct Characters<'a> {
    pub grammar: &'a CoreGrammar,
    pub lexicon: &'a Lexicon,
    pub classes: &'a ClassMemory,
    pub text: &'a str,
    pub gaps: Gaps<'a>,
    pub case: Case,
}

const POSITIONS_PER_BYTE: usize = 16;

pub(super) fn offset_of(position: usize) -> usize {
    position / POSITIONS_PER_BYTE
}

fn position_at(offset: usize) -> usize {
    offset * POSITIONS_PER_BYTE
}

/// Where a gap from `position` to the offset `end` leads, unless too many have had no width.
fn past_a_gap(position: usize, end: usize) -> Option<usize> {
    Some(position_at(end).max(position) + 1).filter(|next| offset_of(*next) == end)
}

fn is_in_a_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The length of the start of `text` that is `wanted` but for its case.
pub(super) fn len_in_any_case(text: &str, wanted: &str) -> Option<usize> {
    let mut rest = text.chars();
    let is_alike =
        wanted.chars().all(|wanted| rest.next().is_some_and(|found| found.to_lowercase().eq(wanted.to_lowercase())));
    is_alike.then(|| text.len() - rest.as_str().len())
}

impl Characters<'_> {
    fn end_of_text(&self, start: usize, wanted: &str) -> Option<usize> {
        let rest = &self.text[start..];
        if rest.starts_with(wanted) {
            return Some(start + wanted.len());
        }
        let len = (self.case != Case::Exact).then(|| len_in_any_case(rest, wanted))??;
        (self.case == Case::Ignored || self.lexicon.caseless.contains(wanted)).then_some(start + len)
    }

    fn index_in(&self, class: NodeId, character: char) -> Option<Token> {
        let Shape::Leaf(leaf) = &self.grammar[class].shape else { return None };
        let index = |character| {
            *self
                .classes
                .borrow_mut()
                .entry((class, character))
                .or_insert_with(|| leaf.index_of_char(character)?.word())
        };
        index(character).or_else(|| {
            character
                .to_lowercase()
                .chain(character.to_uppercase())
                .filter(|_| self.case == Case::Ignored)
                .find_map(index)
        })
    }

    /// This offset, and the one after each thing that is skipped from there.
    pub fn skipping(&self, start: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(start), |&offset| {
            let rest = &self.text[offset..];
            match (&self.lexicon.skipped, self.gaps) {
                (_, Gaps::Exactly(_)) => None,
                (Some(skipped), _) => skipped.first_token(rest).map(|found| offset + found.len),
                (None, _) => {
                    rest.chars().next().filter(|next| next.is_whitespace()).map(|blank| offset + blank.len_utf8())
                }
            }
        })
    }

    /// Shows `found` each offset that a word may start at.
    fn after_a_gap(&self, position: usize, mut found: impl FnMut(usize)) -> usize {
        let start = offset_of(position);
        if let Gaps::Exactly(separator) = self.gaps {
            return self.text[start..].starts_with(separator).then(|| found(start + separator.len())).iter().count();
        }
        // A grammar that says what it skips does not need a blank between two names.
        let is_inside_a_name = self.lexicon.skipped.is_none()
            && self.text[..start].ends_with(is_in_a_name)
            && self.text[start..].starts_with(is_in_a_name);
        // An earlier gap here has offered each offset already, or has forbidden them.
        let most = if position == position_at(start) { usize::MAX } else { 1 };
        self.skipping(start).take(most).skip(is_inside_a_name.into()).map(found).count()
    }
}

impl Input for Characters<'_> {
    fn is_at_the_end(&self, position: usize) -> bool {
        self.skipping(offset_of(position)).last() == Some(self.text.len())
    }

    fn candidates(&self, _: usize) -> Option<[Option<Symbol>; 2]> {
        None
    }

    fn scan(&self, position: usize, terminal: &Terminal, found: &mut dyn FnMut(usize, Cost)) -> usize {
        let start = offset_of(position);
        match terminal {
            Terminal::Text(text) => {
                self.end_of_text(start, text).into_iter().for_each(|end| found(position_at(end), 0))
            }
            Terminal::Word(text) => {
                return self.after_a_gap(position, |start| {
                    self.end_of_text(start, text).into_iter().for_each(|end| found(position_at(end), 0))
                });
            }
            Terminal::Gap => {
                return self.after_a_gap(position, |end| {
                    past_a_gap(position, end).into_iter().for_each(|next| found(next, 0))
                });
            }
            Terminal::NoGap => past_a_gap(position, start).into_iter().for_each(|next| found(next, 0)),
            Terminal::Class(class) => {
                if let Some(next) = self.text[start..].chars().next()
                    && let Some(index) = self.index_in(*class, next)
                {
                    found(position_at(start + next.len_utf8()), leaf_size(&Natural::Word(index)) as Cost);
                }
            }
            Terminal::Token(_) | Terminal::End => {}
        }
        0
    }

    fn append(&mut self, position: usize, terminal: &Terminal, tokens: &mut Vec<Token>) -> Result<(), Stop> {
        if let Terminal::Class(class) = terminal {
            tokens.extend(self.text[offset_of(position)..].chars().next().and_then(|next| self.index_in(*class, next)));
        }
        Ok(())
    }
}
