//! The words of an ANTLR grammar: names, literals, sets, and the host's code, which is passed over.

use super::super::cursor::{Cursor, is_blank, is_in_identifier};
use super::super::unicode::property;
use crate::cfg::model::{Complaint, Name, Read, Term};
use crate::lexicon::characters::CharSet;

pub(super) struct Lexer<'a> {
    pub cursor: Cursor<'a>,
    pub warnings: Vec<Complaint>,
}

impl<'a> Lexer<'a> {
    /// The next character that is not blank or in a comment.
    pub fn peek(&mut self) -> Option<char> {
        while !self.cursor.take_while(is_blank).is_empty()
            || self.cursor.rest.starts_with("//") && !self.cursor.take_line().is_empty()
            || self.eat_block_comment()
        {}
        self.cursor.peek()
    }

    /// ANTLR lets the end of the file close one.
    fn eat_block_comment(&mut self) -> bool {
        self.cursor.eat_comment(["/*", "*/"]).unwrap_or_else(|_| !self.cursor.take(self.cursor.rest.len()).is_empty())
    }

    pub fn eat(&mut self, mark: &str) -> bool {
        self.peek().is_some() && self.cursor.eat(mark)
    }

    pub fn expected(&mut self, wanted: &str) -> Complaint {
        let found = self.peek().map_or("the end".to_owned(), |next| format!("{next:?}"));
        self.cursor.at.complaint(format!("expected {wanted} here, as ANTLR 4 does, and found {found}"))
    }

    pub fn require(&mut self, mark: &str) -> Read<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        self.peek().is_some()
            && self.cursor.rest.strip_prefix(keyword).is_some_and(|after| !after.starts_with(is_in_identifier))
            && self.cursor.eat(keyword)
    }

    /// A keyword that opens a block in braces, which is all that tells it from a rule's name.
    pub fn eat_opening(&mut self, keyword: &str) -> bool {
        let before = self.cursor;
        let is_there = self.eat_keyword(keyword) && self.eat("{");
        self.cursor = if is_there { self.cursor } else { before };
        is_there
    }

    pub fn name(&mut self) -> Read<Name> {
        if !self.peek().is_some_and(is_in_identifier) {
            return Err(self.expected("a name"));
        }
        Ok(Name { at: self.cursor.at, text: self.cursor.take_while(is_in_identifier).to_owned() })
    }

    /// Moves past code or arguments in these brackets, if they come next.
    pub fn eat_code(&mut self, [open, close]: [char; 2]) -> Read<bool> {
        if self.peek() != Some(open) {
            return Ok(false);
        }
        let (at, mut depth) = (self.cursor.at, 0);
        loop {
            self.peek();
            match self
                .cursor
                .next_char()
                .ok_or_else(|| at.complaint(format!("this `{open}` is never closed: end it with `{close}`")))?
            {
                '\\' => _ = self.cursor.next_char(),
                quote @ ('"' | '\'') => self.pass_string(quote),
                next if next == open => depth += 1,
                next if next == close && depth == 1 => return Ok(true),
                next if next == close => depth -= 1,
                _ => {}
            }
        }
    }

    /// A quote that is not closed soon is an apostrophe or a lifetime.
    fn pass_string(&mut self, quote: char) {
        let mut ahead = self.cursor;
        for _ in 0..1_000 {
            match ahead.next_char() {
                None | Some('\n' | '\r') => return,
                Some('\\') => _ = ahead.next_char(),
                Some(next) if next == quote => return self.cursor = ahead,
                _ => {}
            }
        }
    }

    fn code_point(&mut self, kind: &str) -> Read<u32> {
        let at = self.cursor.at;
        match self.cursor.next_char() {
            None | Some('\n' | '\r') => {
                Err(at.complaint(format!("this {kind} is never closed: close it on the same line")))
            }
            Some('\\') => self
                .cursor
                .escape()
                .ok_or_else(|| at.complaint("this escape is not known: write one like `\\n` or `\\u00e9`")),
            Some(character) => Ok(character.into()),
        }
    }

    fn code_points(&mut self) -> Read<Vec<u32>> {
        let mut codes = Vec::new();
        self.require("'")?;
        while !self.cursor.eat("'") {
            codes.push(self.code_point("quote")?);
        }
        Ok(codes)
    }

    /// A literal, or a range of two. Half of a surrogate pair is no character, so it matches nothing.
    pub fn literal(&mut self) -> Read<Term> {
        let (at, codes) = (self.cursor.at, self.code_points()?);
        if self.eat("..") {
            let ([first], [last]) = (&codes[..], &self.code_points()?[..]) else {
                return Err(at.complaint("a range needs one character on each side, as in `'a'..'z'`"));
            };
            return Ok(Term::Class(CharSet::new([*first..=*last])));
        }
        Ok(codes
            .into_iter()
            .map(char::from_u32)
            .collect::<Option<_>>()
            .map_or(Term::Class(CharSet::default()), Term::Literal))
    }

    pub fn set(&mut self) -> Read<CharSet> {
        let mut parts = Vec::new();
        self.require("[")?;
        while !self.cursor.eat("]") {
            let (at, is_negated) = (self.cursor.at, self.cursor.eat("\\P{"));
            if is_negated || self.cursor.eat("\\p{") {
                let name = self.cursor.take_while(|next| !"}]\r\n".contains(next));
                self.require("}")?;
                match property(name) {
                    Some(set) => parts.push(if is_negated { set.complement() } else { set }),
                    None => self.warnings.push(
                        at.complaint(format!("the property `{name}` is not known, so its characters are left out")),
                    ),
                }
                continue;
            }
            let first = self.code_point("set")?;
            let last = if !self.cursor.rest.starts_with("-]") && self.cursor.eat("-") {
                self.code_point("set")?
            } else {
                first
            };
            parts.push(CharSet::new([first..=last]));
        }
        Ok(CharSet::union(parts))
    }
}
