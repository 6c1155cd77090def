//! Cuts a line of a grammar into words.

use crate::basics::error::Error;
use crate::basics::location::{self, Location};

const ARROWS: [&str; 9] = ["->", "-->", "→", "⟶", "–>", "—>", "::=", ":=", "=>"];
/// Editors curl quotes as people type, and not always the right way round.
const SINGLE_CURLY: &[char] = &['‘', '’', '‚'];
const DOUBLE_CURLY: &[char] = &['“', '”', '„'];

impl Location {
    pub(super) fn error(self, complaint: &str) -> Error {
        Error::invalid_grammar(format!("{self}: {complaint}"))
    }
}

pub(super) struct Line<'a> {
    number: usize,
    text: &'a str,
}

pub(super) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    (1..).zip(location::lines(text)).map(|(number, text)| Line { number, text })
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lexeme {
    Name,
    Angled,
    Quoted,
    /// `ε`, or quotes with nothing between them.
    Empty,
    Arrow,
    Bar,
    Semicolon,
    Backslash,
    Directive,
}

#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub lexeme: Lexeme,
    /// Without its quotes or brackets.
    pub text: &'a str,
    pub at: Location,
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\x1a')
}

fn is_in_name(character: char) -> bool {
    let is_mark =
        [SINGLE_CURLY, DOUBLE_CURLY, &['«', '»', '…', '–', '—']].iter().any(|marks| marks.contains(&character));
    character.is_alphanumeric() || "_/".contains(character) || !character.is_ascii() && !is_blank(character) && !is_mark
}

fn arrow_at(text: &str) -> Option<&'static str> {
    ARROWS.into_iter().find(|arrow| text.starts_with(arrow))
}

struct Lexer<'a> {
    rest: &'a str,
    at: Location,
}

impl<'a> Line<'a> {
    /// Comments and probabilities give none.
    pub fn words(&self) -> Result<Vec<Word<'a>>, Error> {
        let (mut lexer, mut words) =
            (Lexer { rest: self.text, at: Location { line: self.number, column: 1 } }, Vec::new());
        loop {
            lexer.take(lexer.rest.len() - lexer.rest.trim_start_matches(is_blank).len());
            let Some(first) = lexer.rest.chars().next().filter(|first| *first != '#') else { return Ok(words) };
            if first == ';' && words.is_empty() {
                return Ok(words);
            }
            words.extend(lexer.word(first)?);
        }
    }
}

impl<'a> Lexer<'a> {
    fn take(&mut self, len: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(len);
        self.at.column += taken.chars().count();
        taken
    }

    fn name(&mut self) -> &'a str {
        let is_end = |(start, next): &(usize, char)| {
            !(is_in_name(*next) || "^<>-".contains(*next)) || arrow_at(&self.rest[*start..]).is_some()
        };
        self.take(self.rest.char_indices().skip(1).find(is_end).map_or(self.rest.len(), |(start, _)| start))
    }

    /// What lies between the first character and one of `closers`. There are no escapes.
    fn enclosed(&mut self, first: char, closers: &[char]) -> Result<&'a str, Error> {
        let inside = &self.rest[first.len_utf8()..];
        // A curly quote inside a word is an apostrophe.
        let is_end = |(start, closer): &(usize, &str)| {
            closers != SINGLE_CURLY || !inside[start + closer.len()..].starts_with(char::is_alphabetic)
        };
        let Some((len, closer)) = inside.match_indices(closers).find(is_end) else {
            let kind = if "<[".contains(first) { "bracket" } else { "quote" };
            return Err(self.at.error(&format!("this {kind}, {first}, is never closed: close it on the same line")));
        };
        self.take(first.len_utf8() + len + closer.len());
        Ok(&inside[..len])
    }

    fn word(&mut self, first: char) -> Result<Option<Word<'a>>, Error> {
        let at = self.at;
        let word = |lexeme, text| Ok(Some(Word { lexeme, text, at }));
        let quoted = |text: &'a str| word(if text.is_empty() { Lexeme::Empty } else { Lexeme::Quoted }, text);
        if let Some(arrow) = arrow_at(self.rest) {
            return word(Lexeme::Arrow, self.take(arrow.len()));
        }
        match first {
            '|' => word(Lexeme::Bar, self.take(1)),
            ';' => word(Lexeme::Semicolon, self.take(1)),
            '\\' => word(Lexeme::Backslash, self.take(1)),
            '%' => word(Lexeme::Directive, self.name()),
            '<' => word(Lexeme::Angled, self.enclosed(first, &['>'])?.trim()),
            '\'' | '"' => quoted(self.enclosed(first, &[first])?),
            _ if SINGLE_CURLY.contains(&first) => quoted(self.enclosed(first, SINGLE_CURLY)?),
            _ if DOUBLE_CURLY.contains(&first) => quoted(self.enclosed(first, DOUBLE_CURLY)?),
            '[' if self.enclosed(first, &[']'])?.trim().replace(',', ".").parse::<f64>().is_ok() => Ok(None),
            _ if is_in_name(first) => match self.name() {
                empty @ ("ε" | "ϵ") => word(Lexeme::Empty, empty),
                name => word(Lexeme::Name, name),
            },
            '[' | '{' | '(' | '*' | '+' | '?' => Err(at.error(&format!(
                "`{first}` is not in quotes: quote it if it is a terminal. Options, groups and repeats, as in EBNF, need rules of their own"
            ))),
            _ => Err(at.error(&format!("{first:?} has no meaning here: a rule is like `S -> NP 'word' | VP`, with its terminals in quotes"))),
        }
    }
}
