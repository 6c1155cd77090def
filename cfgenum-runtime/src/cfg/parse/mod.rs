//! From a text to its smallest derivation.
//!
//! | part | job |
//! | --- | --- |
//! | `automaton` | The grammar as rows of states, for one way of spelling. |
//! | `chart`, `predictions` | Earley's algorithm. |
//! | `characters`, `lexed` | The text, without a lexer and with one. |
//!
//! With no lexer, the text is first read as an exact sentence, so that each sentence gives a tree that has that very
//! text. Only then is it read with any spacing.

mod automaton;
mod characters;
mod chart;
mod lexed;
mod predictions;

use crate::lexicon::{Lexer, Lexicon, Role, Spelt};
use crate::text::location::Location;
use automaton::{Automaton, Spelling, Terminal};
use cfgenum_numbering::basics::error::{Error, ErrorKind};
use cfgenum_numbering::basics::number::grouped;
use cfgenum_numbering::grammar::CoreGrammar;
use cfgenum_numbering::grammar::derivation::Token;
use characters::{Case, Characters, ClassMemory, Gaps, offset_of};
use chart::{Chart, Stop};
use lexed::Lexed;
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::OnceLock;

/// The work that any text may take, and what each of its bytes adds.
const LEAST_STEPS: u64 = 50_000_000;
const STEPS_PER_BYTE: u64 = 500;
const LONGEST_TEXT: usize = 64 << 20;
const MOST_NAMED: usize = 12;

/// One for each spelling, made when it is first needed.
#[derive(Default)]
pub(super) struct Automata([OnceLock<Automaton>; 4]);

struct Parser<'a> {
    automata: &'a Automata,
    grammar: &'a CoreGrammar,
    lexicon: &'a Lexicon,
    classes: ClassMemory,
    text: &'a str,
    most_steps: u64,
}

/// `separator` is what its sentences have between their words, if that is not the grammar's own.
pub(super) fn parse(
    grammar: &CoreGrammar,
    automata: &Automata,
    text: &str,
    separator: Option<&str>,
) -> Result<Vec<Token>, Error> {
    if text.len() > LONGEST_TEXT {
        return Err(Error::new(
            ErrorKind::TooManyNodes,
            "the text is longer than the limit of 64 MiB: parse a part of it".to_owned(),
        ));
    }
    let (lexicon, most_steps) =
        (grammar.lexicon().expect("it was given as data"), LEAST_STEPS + STEPS_PER_BYTE * text.len() as u64);
    let parser = Parser { automata, grammar, lexicon, classes: ClassMemory::default(), text, most_steps };
    let exactly = || parser.exactly(separator.unwrap_or(lexicon.separator));
    let is_unparsed = |error: &Error| error.kind() == ErrorKind::InvalidText;
    match lexicon.lexer.as_ref().filter(|_| lexicon.roles[grammar.root.position()] == Role::Rule) {
        Some(lexer) => match parser.by_tokens(lexer) {
            // The real lexer may well read what ours cannot.
            Err(error) if is_unparsed(&error) && (!lexer.is_complete || separator.is_some()) => {
                exactly().map_err(|_| error)
            }
            parsed => parsed,
        },
        None => match exactly() {
            Err(error) if is_unparsed(&error) => parser.loosely(),
            parsed => parsed,
        },
    }
}

impl Parser<'_> {
    fn automaton(&self, spelling: Spelling) -> &Automaton {
        self.automata.0[spelling as usize].get_or_init(|| Automaton::new(self.grammar, self.lexicon, spelling))
    }

    fn chart(&self, spelling: Spelling) -> Chart<'_> {
        Chart::new(self.automaton(spelling), self.most_steps)
    }

    fn characters<'a>(&'a self, text: &'a str, gaps: Gaps<'a>, case: Case) -> Characters<'a> {
        Characters { grammar: self.grammar, lexicon: self.lexicon, classes: &self.classes, text, gaps, case }
    }

    /// Its error has no words, since another way is tried next.
    fn exactly(&self, separator: &str) -> Result<Vec<Token>, Error> {
        let spelling =
            if separator.is_empty() || self.text.is_empty() { Spelling::Joined } else { Spelling::Separated };
        let text =
            if spelling == Spelling::Joined { self.text.to_owned() } else { format!("{separator}{}", self.text) };
        let mut tokens = Vec::new();
        match self.chart(spelling).parse(
            self.grammar.root,
            &mut self.characters(&text, Gaps::Exactly(separator), Case::Exact),
            &mut tokens,
        ) {
            Ok(())
                if !self.text.is_empty()
                    || self.grammar.sentence(self.grammar.root, &tokens, Some(separator)).text.is_empty() =>
            {
                Ok(tokens)
            }
            // Two words that are empty have a separator between them.
            Ok(()) => {
                let attempt = |text: &str| {
                    let mut tokens = Vec::new();
                    self.chart(Spelling::Separated)
                        .parse(
                            self.grammar.root,
                            &mut self.characters(text, Gaps::Exactly(separator), Case::Exact),
                            &mut tokens,
                        )
                        .ok()
                        .map(|()| tokens)
                };
                Ok(attempt("").or_else(|| attempt(separator)).unwrap_or(tokens))
            }
            Err(Stop::TooMuchWork) => Err(self.too_much_work()),
            Err(_) => Err(Error::new(ErrorKind::InvalidText, String::new())),
        }
    }

    fn loosely(&self) -> Result<Vec<Token>, Error> {
        let is_joined = self.lexicon.separator.is_empty() && self.lexicon.skipped.is_none();
        // An editor ends the last line, whether the grammar does or not.
        let text = self
            .text
            .strip_suffix('\n')
            .filter(|_| is_joined)
            .map_or(self.text, |text| text.strip_suffix('\r').unwrap_or(text));
        let (spelling, gaps) =
            if is_joined { (Spelling::Joined, Gaps::Exactly("")) } else { (Spelling::Loose, Gaps::Any) };
        let (mut chart, mut input, mut tokens) =
            (self.chart(spelling), self.characters(text, gaps, Case::AsDeclared), Vec::new());
        match chart.parse(self.grammar.root, &mut input, &mut tokens) {
            Ok(()) => Ok(tokens),
            Err(Stop::TooMuchWork) => Err(self.too_much_work()),
            Err(_) => {
                let after_the_gap = |position| input.skipping(offset_of(position)).last().unwrap_or_default();
                let stop = chart.last_sets().next().map_or(0, |(position, _)| after_the_gap(position));
                let sets =
                    chart.last_sets().take(MOST_NAMED).take_while(|(position, _)| after_the_gap(*position) == stop);
                Err(self.unexpected(stop..stop, sets.flat_map(|(_, terminals)| terminals)))
            }
        }
    }

    fn by_tokens(&self, lexer: &Lexer) -> Result<Vec<Token>, Error> {
        let (whole, mut chart, mut tokens) =
            (self.characters(self.text, Gaps::Any, Case::Exact), self.chart(Spelling::Tokens), Vec::new());
        let input = Lexed::new(
            whole,
            &lexer.scanner,
            self.automaton(Spelling::Tokens),
            self.chart(Spelling::Joined),
            self.most_steps,
        );
        let mut input = input.map_err(|_| self.too_much_work())?;
        match chart.parse(self.grammar.root, &mut input, &mut tokens) {
            Ok(()) => Ok(tokens),
            Err(Stop::TooMuchWork) => Err(self.too_much_work()),
            Err(Stop::NoTreeOfToken(position)) => Err(self.complaint(
                input.span_at(position),
                |found| format!("the lexer makes the token {found} by a mode or `more`, and no tree of that token has this text: write it as one rule"),
            )),
            Err(Stop::Stuck) => {
                let (position, terminals) = chart.last_sets().next().unwrap_or_default();
                Err(self.unexpected(input.span_at(position), terminals.into_iter()))
            }
        }
    }

    /// `words` gets what is there, or the word that starts there if the span is empty.
    fn complaint(&self, span: Range<usize>, words: impl FnOnce(String) -> String) -> Error {
        let rest = &self.text[span.start..];
        let word = rest
            .find(|next: char| !next.is_alphanumeric())
            .unwrap_or(rest.len())
            .max(rest.chars().next().map_or(0, char::len_utf8));
        let found: String = rest[..if span.is_empty() { word } else { span.len() }].chars().take(30).collect();
        let found = if found.is_empty() { "the end".to_owned() } else { format!("{found:?}") };
        Error::new(ErrorKind::InvalidText, format!("{}: {}", Location::after(&self.text[..span.start]), words(found)))
    }

    fn unexpected<'a>(&self, span: Range<usize>, terminals: impl Iterator<Item = &'a Terminal>) -> Error {
        let names = terminals.filter_map(|terminal| match terminal {
            Terminal::Text(text) | Terminal::Word(text) => Some(format!("{text:?}")),
            Terminal::Class(node) | Terminal::Token(node) => Some(self.grammar.name_of(*node)),
            Terminal::End => Some("the end".to_owned()),
            Terminal::Gap | Terminal::NoGap => None,
        });
        let mut names = Vec::from_iter(names.collect::<BTreeSet<_>>());
        if names.len() > MOST_NAMED {
            let more = names.split_off(MOST_NAMED - 1).len();
            names.push(format!("{more} more"));
        }
        let last = names.pop().unwrap_or_else(|| "the end".to_owned());
        let expected = if names.is_empty() { last } else { format!("{} or {last}", names.join(", ")) };
        self.complaint(span, |found| format!("expected {expected}, and found {found}"))
    }

    fn too_much_work(&self) -> Error {
        let message = format!(
            "parsing this text as `{}` takes more than the limit of {} steps, or of 2^27 items: parse a shorter text, or make the grammar less ambiguous",
            self.grammar.name,
            grouped(self.most_steps)
        );
        Error::new(ErrorKind::TooManyNodes, message)
    }
}
