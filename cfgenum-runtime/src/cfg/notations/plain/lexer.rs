//! Cuts the lines of a grammar into words.

use super::super::cursor::{Cursor, is_blank};
use crate::cfg::model::{Complaint, Read};
use crate::text::location::Location;

const ARROWS: [&str; 9] = ["->", "-->", "→", "⟶", "–>", "—>", "::=", ":=", "=>"];
/// Editors curl quotes as people type, and not always the right way round.
const SINGLE_CURLY: &[char] = &['‘', '’', '‚'];
const DOUBLE_CURLY: &[char] = &['“', '”', '„'];

const SETTLE: &str = "quote it if it is a terminal, or give `--notation bnf` or `--notation ebnf`";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lexeme {
    Name,
    Angled,
    Quoted,
    /// A terminal of BNF that has marks and no quotes, such as `f(x)`.
    Bare,
    /// `ε`, or quotes with nothing between them.
    Empty,
    /// A number in square brackets.
    Weight(f64),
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

/// What marks outside quotes mean.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Marks {
    /// Nothing, as in NLTK's notation.
    Refused,
    /// In BNF that has quotes, only those inside a word are terminals.
    InsideWords,
    /// In BNF with no quotes, all are but those that look like EBNF.
    UnlessEbnf,
    /// The user has said that it is plain BNF.
    Terminals,
}

fn is_in_name(character: char) -> bool {
    let is_mark =
        [SINGLE_CURLY, DOUBLE_CURLY, &['«', '»', '…', '–', '—']].iter().any(|marks| marks.contains(&character));
    character.is_alphanumeric() || "_/".contains(character) || !character.is_ascii() && !is_blank(character) && !is_mark
}

fn arrow_at(text: &str) -> Option<&'static str> {
    ARROWS.into_iter().find(|arrow| text.starts_with(arrow))
}

pub(super) struct Lexer<'a> {
    cursor: Cursor<'a>,
    marks: Marks,
    /// Those of the line in hand.
    words: Vec<Word<'a>>,
    /// Whether the next word follows the last with no blank.
    is_glued: bool,
    /// Whether the rule in hand has `::=`, where a number in brackets may be a class.
    is_bnf_rule: bool,
    /// How many round brackets are open, among the line's terminals.
    open_brackets: usize,
    pub warnings: Vec<Complaint>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, marks: Marks) -> Self {
        Self {
            cursor: Cursor::new(text),
            marks,
            words: Vec::new(),
            is_glued: false,
            is_bnf_rule: false,
            open_brackets: 0,
            warnings: Vec::new(),
        }
    }

    /// The words of the next line, or `None` at the end.
    pub fn line(&mut self) -> Read<Option<&[Word<'a>]>> {
        self.words.clear();
        self.open_brackets = 0;
        if self.cursor.rest.is_empty() {
            return Ok(None);
        }
        loop {
            self.is_glued = self.cursor.take_while(|blank| is_blank(blank) && !"\r\n".contains(blank)).is_empty();
            let Some(first) = self.cursor.peek().filter(|first| !"\r\n".contains(*first)) else {
                let _ = self.cursor.eat("\r\n") || self.cursor.next_char().is_some();
                return Ok(Some(&self.words));
            };
            if !self.eat_comment()? {
                let at = self.cursor.at;
                let (lexeme, text) = self.word(first)?;
                self.words.push(Word { lexeme, text, at });
            }
        }
    }

    fn last(&self) -> Option<Lexeme> {
        self.words.last().map(|word| word.lexeme)
    }

    fn follows_a_bare_word(&self) -> bool {
        self.is_glued && matches!(self.last(), Some(Lexeme::Name | Lexeme::Bare))
    }

    fn eat_comment(&mut self) -> Read<bool> {
        let (Cursor { rest, at }, may_be_terminal) =
            (self.cursor, self.marks != Marks::Refused && !self.words.is_empty());
        let is_first_symbol = matches!(self.last(), Some(Lexeme::Arrow | Lexeme::Bar));
        let unclear = |mark: &str| {
            Err(at.ambiguity(format!(
                "this `{mark}` may start a comment or a terminal: put a comment on its own line, {SETTLE}"
            )))
        };
        if let Some(marks) = [["/*", "*/"], ["(*", "*)"]].into_iter().find(|marks| rest.starts_with(marks[0])) {
            return match self.marks {
                Marks::Terminals if may_be_terminal && is_first_symbol => Ok(false),
                Marks::UnlessEbnf if may_be_terminal && is_first_symbol => unclear(marks[0]),
                _ => self.cursor.eat_comment(marks),
            };
        }
        let is_comment = match (rest.strip_prefix('#'), rest.strip_prefix("//")) {
            (Some(after), _) if may_be_terminal => {
                let is_terminal = self.follows_a_bare_word()
                    || is_first_symbol
                        && (after.starts_with(char::is_alphanumeric) || after.trim_start_matches(' ').starts_with('|'));
                if is_terminal && self.marks != Marks::Terminals {
                    return unclear("#");
                }
                !is_terminal
            }
            (_, Some(after)) if may_be_terminal => {
                let is_prose = !is_first_symbol
                    && !self.is_glued
                    && after.trim_start_matches(' ').starts_with(char::is_alphabetic);
                if is_prose && self.marks == Marks::UnlessEbnf {
                    self.warnings.push(at.complaint("this `//` is read as a comment: quote it if it is a terminal"));
                }
                is_prose
            }
            (None, None) => rest.starts_with(';') && self.words.is_empty(),
            _ => true,
        };
        let is_a_code_point =
            rest.strip_prefix("#x").is_some_and(|digits| digits.starts_with(|digit: char| digit.is_ascii_hexdigit()));
        if is_comment && is_a_code_point && !self.words.is_empty() {
            self.warnings
                .push(at.complaint("this `#x` is read as a comment: give `--notation w3c` if it is a character"));
        }
        Ok(is_comment && !self.cursor.take_line().is_empty())
    }

    fn name(&mut self) -> &'a str {
        let rest = self.cursor.rest;
        let is_end = |(start, next): &(usize, char)| {
            !(is_in_name(*next) || "^<>-".contains(*next)) || arrow_at(&rest[*start..]).is_some()
        };
        self.cursor.take(rest.char_indices().skip(1).find(is_end).map_or(rest.len(), |(start, _)| start))
    }

    /// What lies between the first character and one of `closers` on this line. There are no escapes.
    fn inside(&self, closers: &[char]) -> Option<&'a str> {
        let inside = &self.cursor.rest[self.cursor.peek()?.len_utf8()..];
        // A curly quote inside a word is an apostrophe.
        let is_end = |(start, next): &(usize, char)| {
            "\r\n".contains(*next)
                || closers.contains(next)
                    && (closers != SINGLE_CURLY || !inside[start + next.len_utf8()..].starts_with(char::is_alphabetic))
        };
        inside.char_indices().find(is_end).filter(|(_, end)| closers.contains(end)).map(|(len, _)| &inside[..len])
    }

    fn enclosed(&mut self, first: char, closers: &[char]) -> Read<&'a str> {
        let Some(inside) = self.inside(closers) else {
            let kind = if first == '<' { "bracket" } else { "quote" };
            return Err(self
                .cursor
                .at
                .complaint(format!("this {kind}, {first}, is never closed: close it on the same line")));
        };
        self.cursor.take(first.len_utf8() + inside.len());
        self.cursor.next_char();
        Ok(inside)
    }

    fn quoted(&mut self, first: char, closers: &[char]) -> Read<(Lexeme, &'a str)> {
        let at = self.cursor.at;
        if let Some(prefix) = self
            .words
            .last()
            .filter(|word| word.text == "r" && self.follows_a_bare_word() && self.marks == Marks::InsideWords)
        {
            return Err(prefix.at.ambiguity("this may be a pattern, which cannot be read: write it in EBNF, or give `--notation bnf` if `r` is a terminal"));
        }
        let text = self.enclosed(first, closers)?;
        if text.contains('\\') {
            self.warnings.push(at.complaint(
                "a backslash in quotes stands for itself here: give `--notation ebnf` if it starts an escape",
            ));
        }
        Ok((if text.is_empty() { Lexeme::Empty } else { Lexeme::Quoted }, text))
    }

    /// `None` if the bracket holds no number, or is part of a terminal.
    fn weight(&mut self) -> Read<Option<f64>> {
        let digits =
            self.cursor.rest[1..].trim_start_matches(|digit: char| digit.is_ascii_digit() || " .,eE+-".contains(digit));
        let Some(inside) = digits.starts_with(']').then(|| self.inside(&[']'])).flatten() else { return Ok(None) };
        let Ok(weight) = inside.trim().replace(',', ".").parse::<f64>() else { return Ok(None) };
        let is_probability = match inside.trim() {
            _ if !(0.0..1e30).contains(&weight) => false,
            _ if !self.is_bnf_rule => true,
            "0" | "1" => !self.follows_a_bare_word() && !matches!(self.last(), Some(Lexeme::Arrow | Lexeme::Bar)),
            decimal => decimal.contains(['.', ',', 'e']) && weight <= 1.0,
        };
        if !is_probability && self.marks != Marks::Terminals {
            return Err(self.cursor.at.ambiguity(format!(
                "`[{inside}]` may be a probability, a class or a terminal: write a probability like `[0.5]`, {SETTLE}"
            )));
        }
        if is_probability && self.is_bnf_rule && self.marks != Marks::Terminals && !inside.contains(['.', ',']) {
            self.warnings.push(
                self.cursor
                    .at
                    .complaint(format!("`[{inside}]` is read as a probability: quote it if it is a terminal, or give `--notation w3c` if it is a class")), );
        }
        Ok(is_probability.then(|| (self.cursor.take(inside.len() + 2), weight).1))
    }

    /// A terminal of BNF, up to a blank, a bar, a quote or an angled name. `None` if it may not be one.
    fn bare(&mut self) -> Read<Option<&'a str>> {
        let Cursor { rest, at } = self.cursor;
        let is_end = |(start, next): &(usize, char)| {
            let after = &rest[start + next.len_utf8()..];
            is_blank(*next)
                || "|\"'".contains(*next)
                || *next == '<' && after.starts_with(char::is_alphabetic)
                || *next == ';' && ends_line(after)
        };
        let text = &rest[..rest.char_indices().skip(1).find(is_end).map_or(rest.len(), |(start, _)| start)];
        let count = |marks: [char; 3]| text.matches(marks).count();
        let is_word = text.starts_with(is_in_name)
            && !text.ends_with(['*', '+', '?', ','])
            && count(['(', '[', '{']) == count([')', ']', '}']);
        let is_suffix = text.ends_with(['*', '+', '?'])
            && !rest[text.len()..].starts_with('<')
            && (self.is_glued && self.last() == Some(Lexeme::Angled)
                || text.len() > 1 && text.contains([')', ']', '}']));
        let is_opening = text.starts_with(['[', '{'])
            && !rest[1..].trim_start_matches(' ').starts_with(['|', '\r', '\n'])
            && rest.len() > 1;
        match self.marks {
            _ if self.words.is_empty() && !self.is_bnf_rule => return Ok(None),
            Marks::Refused => return Ok(None),
            Marks::InsideWords if !is_word => return Ok(None),
            Marks::UnlessEbnf if is_suffix || is_opening => {
                return Err(at.ambiguity(format!("`{text}` may be EBNF or a terminal: {SETTLE}")));
            }
            _ => {}
        }
        self.open_brackets = (self.open_brackets + text.matches('(').count()).saturating_sub(text.matches(')').count());
        Ok(Some(self.cursor.take(text.len())))
    }

    fn word(&mut self, first: char) -> Read<(Lexeme, &'a str)> {
        let Cursor { rest, at } = self.cursor;
        let (after, takes_marks) =
            (&rest[first.len_utf8()..], matches!(self.marks, Marks::UnlessEbnf | Marks::Terminals));
        if let Some(arrow) = arrow_at(rest).filter(|arrow| *arrow == "::=" || !takes_marks || self.words.len() < 2) {
            self.is_bnf_rule = arrow.ends_with(":=") || self.marks != Marks::Refused;
            return Ok((Lexeme::Arrow, self.cursor.take(arrow.len())));
        }
        let is_name = || {
            after.starts_with(char::is_alphabetic)
                || after
                    .find(['>', '|', '<', '\r', '\n'])
                    .is_some_and(|end| after[end..].starts_with('>') && !after[..end].trim().is_empty())
        };
        match first {
            '|' if self.marks == Marks::UnlessEbnf
                && self.open_brackets > 0
                && self.words.last().is_some_and(|word| word.text != "(") =>
            {
                return Err(at.ambiguity(format!("the bracket before this `|` may be EBNF or a terminal: {SETTLE}")));
            }
            '|' => {
                self.open_brackets = 0;
                return Ok((Lexeme::Bar, self.cursor.take(1)));
            }
            ';' if !takes_marks || ends_line(after) => return Ok((Lexeme::Semicolon, self.cursor.take(1))),
            '\\' if !takes_marks || ends_line(after) => return Ok((Lexeme::Backslash, self.cursor.take(1))),
            '%' if !takes_marks || self.words.is_empty() => return Ok((Lexeme::Directive, self.name())),
            '<' if !takes_marks || is_name() => return Ok((Lexeme::Angled, self.enclosed(first, &['>'])?.trim())),
            '\'' | '"' => return self.quoted(first, &[first]),
            _ if SINGLE_CURLY.contains(&first) => return self.quoted(first, SINGLE_CURLY),
            _ if DOUBLE_CURLY.contains(&first) => return self.quoted(first, DOUBLE_CURLY),
            '[' => {
                if let Some(weight) = self.weight()? {
                    return Ok((Lexeme::Weight(weight), ""));
                }
            }
            _ if is_in_name(first) => {
                let name = self.name();
                let next = self.cursor.rest;
                let goes_on = next.starts_with(|mark: char| mark.is_ascii_punctuation() && !"|\"';\\#".contains(mark))
                    && arrow_at(next).is_none();
                let is_weighted = ["[0.", "[1.", "[."].iter().any(|start| next.starts_with(start));
                let after_name = std::mem::replace(&mut self.cursor, Cursor { rest, at });
                if let Some(text) = if goes_on && !is_weighted { self.bare()? } else { None } {
                    return Ok((Lexeme::Bare, text));
                }
                self.cursor = after_name;
                return Ok((if matches!(name, "ε" | "ϵ") { Lexeme::Empty } else { Lexeme::Name }, name));
            }
            _ => {}
        }
        let text = self.bare()?.ok_or_else(|| at.complaint(if "[{(*+?".contains(first) {
            format!("`{first}` is not in quotes: quote it if it is a terminal. For options, groups and repeats, as in EBNF, give `--notation ebnf`")
        } else {
            format!("{first:?} has no meaning here: a rule is like `S -> NP 'word' | VP`, with its terminals in quotes. For another notation, give `--notation`")
        }))?;
        Ok((Lexeme::Bare, text))
    }
}

/// Whether only blanks and a comment are left on the line.
fn ends_line(text: &str) -> bool {
    let rest = text.trim_start_matches(|blank| is_blank(blank) && !"\r\n".contains(blank));
    rest.is_empty() || ["\r", "\n", "#", "//", "/*", "(*"].iter().any(|end| rest.starts_with(end))
}
