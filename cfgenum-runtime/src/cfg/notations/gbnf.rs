//! GBNF, the notation of llama.cpp. A grammar spells its own spaces, and starts at `root`.

use super::cursor::{Cursor, is_blank};
use crate::cfg::model::{Alternative, Complaint, Definition, Model, Name, Read, Term, check_nesting};
use crate::lexicon::characters::CharSet;

struct Parser<'a> {
    cursor: Cursor<'a>,
}

pub(super) fn read(text: &str) -> Read<Model> {
    let (mut parser, mut model) =
        (Parser { cursor: Cursor::new(text) }, Model { is_unspaced: true, ..Model::default() });
    let mut defined = std::collections::HashSet::new();
    while parser.peek().is_some() {
        let name = parser.name().ok_or_else(|| parser.expected("a rule, such as `root ::= \"a\"+`,"))?;
        if !parser.eat("::=") {
            return Err(parser.expected("`::=`"));
        } else if !defined.insert(name.text.clone()) {
            return Err(name.at.complaint(format!("`{}` has a rule already: join the two with `|`", name.text)));
        }
        model.start = model.start.or_else(|| (name.text == "root").then(|| name.clone()));
        model.definitions.push(Definition { name, is_token: false, alternatives: parser.alternatives(0)? });
    }
    Ok(model)
}

impl Parser<'_> {
    /// The next character that is not blank or in a comment.
    fn peek(&mut self) -> Option<char> {
        while !self.cursor.take_while(is_blank).is_empty()
            || self.cursor.rest.starts_with('#') && !self.cursor.take_line().is_empty()
        {}
        self.cursor.peek()
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.peek().is_some() && self.cursor.eat(mark)
    }

    fn expected(&mut self, wanted: &str) -> Complaint {
        let found = self.peek().map_or("the end".to_owned(), |next| format!("{next:?}"));
        self.cursor.at.complaint(format!("expected {wanted} here, as GBNF does, and found {found}"))
    }

    fn name(&mut self) -> Option<Name> {
        self.peek();
        let (at, text) =
            (self.cursor.at, self.cursor.take_while(|next| next.is_ascii_alphanumeric() || matches!(next, '-' | '_')));
        (!text.is_empty()).then(|| Name { text: text.to_owned(), at })
    }

    fn is_at_a_term(&mut self) -> bool {
        let (next, mut ahead) = (self.peek(), Self { cursor: self.cursor });
        next.is_some_and(|next| !"|)".contains(next)) && !(ahead.name().is_some() && ahead.eat("::="))
    }

    fn alternatives(&mut self, depth: usize) -> Read<Vec<Alternative>> {
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.eat("|") {
            let mut terms = Vec::new();
            while self.is_at_a_term() {
                terms.push(self.repeat(depth)?);
            }
            alternatives.push(Alternative::of(terms));
        }
        Ok(alternatives)
    }

    fn count(&mut self) -> Option<usize> {
        self.peek().filter(char::is_ascii_digit)?;
        Some(self.cursor.take_while(|digit| digit.is_ascii_digit()).parse().unwrap_or(usize::MAX))
    }

    fn repeat(&mut self, mut depth: usize) -> Read<Term> {
        check_nesting(depth, self.cursor.at)?;
        let mut term = self.atom(depth)?;
        while let Some(suffix @ ('?' | '*' | '+' | '{')) = self.peek() {
            let at = self.cursor.at;
            self.cursor.next_char();
            depth += 1;
            check_nesting(depth, at)?;
            if suffix != '{' {
                term = term.with_suffix(suffix, false);
                continue;
            }
            let min = self.count();
            let max = if self.eat(",") { self.count() } else { min };
            if min.or(max).is_none() || !self.eat("}") {
                return Err(self.expected("a count such as `{2}`, `{2,}` or `{2,5}`"));
            }
            term = term.repeated(min.unwrap_or(0), max, at)?;
        }
        Ok(term)
    }

    fn atom(&mut self, depth: usize) -> Read<Term> {
        let at = self.cursor.at;
        if let Some(name) = self.name() {
            Ok(Term::Name(name))
        } else if self.eat(".") {
            Ok(Term::Class(CharSet::any()))
        } else if self.eat("\"") {
            let mut text = String::new();
            while !self.cursor.eat("\"") {
                text.push(
                    char::from_u32(self.code_point("quote")?)
                        .ok_or_else(|| at.complaint("an escape here is no character: mend its number"))?,
                );
            }
            Ok(Term::Literal(text))
        } else if self.eat("[") {
            self.class().map(Term::Class)
        } else if self.eat("(") {
            let group = Term::Group(self.alternatives(depth + 1)?);
            if self.eat(")") { Ok(group) } else { Err(self.expected(&format!("the `)` that closes the `(` of {at}"))) }
        } else if self.cursor.rest.starts_with('<') || self.cursor.rest.starts_with("!<") {
            Err(at.complaint("this is a token of a model, which has no text of its own: put its text in quotes"))
        } else {
            Err(self.expected("a name, a string, a class or a group"))
        }
    }

    fn code_point(&mut self, kind: &str) -> Read<u32> {
        let at = self.cursor.at;
        match self.cursor.next_char() {
            None => Err(at.complaint(format!("a {kind} is never closed: close it before here"))),
            Some('\\') => self
                .cursor
                .escape()
                .ok_or_else(|| at.complaint("this escape is not known: write one like `\\n` or `\\x20`")),
            Some(character) => Ok(character.into()),
        }
    }

    fn class(&mut self) -> Read<CharSet> {
        let (is_negated, mut ranges) = (self.cursor.eat("^"), Vec::new());
        while !self.cursor.eat("]") {
            let (at, first) = (self.cursor.at, self.code_point("class")?);
            let last = if !self.cursor.rest.starts_with("-]") && self.cursor.eat("-") {
                self.code_point("class")?
            } else {
                first
            };
            ranges.push(
                Some(first..=last)
                    .filter(|range| !range.is_empty())
                    .ok_or_else(|| at.complaint("this range runs backwards: put its lower end first"))?,
            );
        }
        Ok(if is_negated { CharSet::new(ranges).complement() } else { CharSet::new(ranges) })
    }
}
