//! A place in the text that is being read.

use crate::cfg::model::Read;
use crate::text::location::Location;

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub rest: &'a str,
    pub at: Location,
}

pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\x1a')
}

pub(super) fn is_in_identifier(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, at: Location { line: 1, column: 1 } }
    }

    pub fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    /// `len` is in bytes.
    pub fn take(&mut self, len: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(len);
        for (start, character) in taken.char_indices() {
            let ends_line = character == '\n' || character == '\r' && !self.rest[start + 1..].starts_with('\n');
            self.at = if ends_line {
                Location { line: self.at.line + 1, column: 1 }
            } else {
                Location { column: self.at.column + 1, ..self.at }
            };
        }
        self.rest = rest;
        taken
    }

    pub fn next_char(&mut self) -> Option<char> {
        self.peek().inspect(|character| _ = self.take(character.len_utf8()))
    }

    pub fn take_while(&mut self, holds: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|character| !holds(character)).unwrap_or(self.rest.len()))
    }

    pub fn eat(&mut self, mark: &str) -> bool {
        self.rest.starts_with(mark) && !self.take(mark.len()).is_empty()
    }

    pub fn take_line(&mut self) -> &'a str {
        self.take_while(|character| !matches!(character, '\n' | '\r'))
    }

    /// Moves past a comment between these marks, if one starts here.
    pub fn eat_comment(&mut self, [open, close]: [&str; 2]) -> Read<bool> {
        let Some(inside) = self.rest.strip_prefix(open) else { return Ok(false) };
        let len = inside
            .find(close)
            .ok_or_else(|| self.at.complaint(format!("this comment is never closed: end it with `{close}`")))?;
        Ok(!self.take(open.len() + len + close.len()).is_empty())
    }

    /// The code point of the escape after a backslash. `None`, with nothing taken, if it is no letter of an escape.
    pub fn escape(&mut self) -> Option<u32> {
        let (mut ahead, is_digit) = (*self, |digit: char| digit.is_ascii_hexdigit());
        let code = match ahead.next_char()? {
            'u' | 'x' if ahead.eat("{") => {
                u32::from_str_radix(ahead.take_while(is_digit), 16).ok().filter(|_| ahead.eat("}"))?
            }
            letter @ ('x' | 'u' | 'U') => {
                let digits =
                    ahead.rest.get(..[2, 4, 8]["xuU".find(letter)?]).filter(|digits| digits.chars().all(is_digit))?;
                u32::from_str_radix(ahead.take(digits.len()), 16).ok()?
            }
            mark if mark.is_ascii_punctuation() || mark == ' ' => mark.into(),
            letter => [0, 7, 8, 9, 10, 11, 12, 13]["0abtnvfr".find(letter)?],
        };
        *self = ahead;
        Some(code)
    }
}
