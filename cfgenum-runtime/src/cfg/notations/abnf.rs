//! ABNF, by RFC 5234 and RFC 7405. A grammar spells its own spaces.

use super::cursor::{Cursor, is_blank};
use crate::cfg::model::{Alternative, Complaint, Definition, Model, Name, Read, Term, check_nesting, each_term};
use crate::lexicon::characters::CharSet;
use std::collections::{HashMap, HashSet};

/// The meanings of the core rules. Each comes before those that it uses.
const CORE: &str = "\
LWSP = *(WSP / CRLF WSP)
WSP = SP / HTAB
CRLF = CR LF
HEXDIG = DIGIT / \"A\" / \"B\" / \"C\" / \"D\" / \"E\" / \"F\"
ALPHA = %d65-90 / %d97-122
DIGIT = %d48-57
BIT = %d48 / %d49
CTL = %d0-31 / %d127
CHAR = %d1-127
VCHAR = %d33-126
OCTET = %d0-255
DQUOTE = %d34
SP = %d32
HTAB = %d9
CR = %d13
LF = %d10
";

struct Parser<'a> {
    cursor: Cursor<'a>,
    /// Names ignore case. This has the spelling of each one's first rule, by its lower case.
    spellings: HashMap<String, String>,
}

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '-' | '_')
}

pub(super) fn is_a_core_rule(name: &str) -> bool {
    CORE.lines().any(|line| line.split(' ').next() == Some(name))
}

pub(super) fn read(text: &str) -> Read<Model> {
    let heads = crate::text::location::lines(text)
        .chain(CORE.lines())
        .filter_map(|line| Some(line.split_once('=')?.0.trim_matches(is_blank)));
    let mut spellings = HashMap::new();
    heads.for_each(|head| _ = spellings.entry(head.to_ascii_lowercase()).or_insert_with(|| head.to_owned()));
    let mut parser = Parser { cursor: Cursor::new(text), spellings };
    let mut definitions = parser.rules()?;
    let mut used = HashSet::new();
    let note_uses = |definition: &Definition, used: &mut HashSet<String>| {
        each_term(&definition.alternatives, &mut |term| {
            used.extend(if let Term::Name(name) = term { Some(name.text.clone()) } else { None })
        });
    };
    definitions.iter().for_each(|definition| note_uses(definition, &mut used));
    parser.cursor = Cursor::new(CORE);
    for core in parser.rules()? {
        if used.contains(&core.name.text) && definitions.iter().all(|own| own.name.text != core.name.text) {
            note_uses(&core, &mut used);
            definitions.push(core);
        }
    }
    Ok(Model { definitions, is_unspaced: true, ..Model::default() })
}

impl Parser<'_> {
    /// The next character that is not blank or in a comment.
    fn peek(&mut self) -> Option<char> {
        while !self.cursor.take_while(is_blank).is_empty()
            || self.cursor.rest.starts_with(';') && !self.cursor.take_line().is_empty()
        {}
        self.cursor.peek()
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.peek().is_some() && self.cursor.eat(mark)
    }

    fn expected(&mut self, wanted: &str) -> Complaint {
        let found = self.peek().map_or("the end".to_owned(), |next| format!("{next:?}"));
        self.cursor.at.complaint(format!("expected {wanted} here, as ABNF does, and found {found}"))
    }

    fn name(&mut self) -> Option<Name> {
        self.peek().filter(char::is_ascii_alphabetic)?;
        let (at, text) = (self.cursor.at, self.cursor.take_while(is_in_name));
        Some(Name {
            text: self.spellings.entry(text.to_ascii_lowercase()).or_insert_with(|| text.to_owned()).clone(),
            at,
        })
    }

    /// An RFC indents its rules, so a rule ends where the next begins, and not by its margin.
    fn is_at_a_rule(&mut self) -> bool {
        let before = self.cursor;
        let is_at_one = self.name().is_some() && self.eat("=");
        self.cursor = before;
        is_at_one
    }

    fn rules(&mut self) -> Read<Vec<Definition>> {
        let (mut definitions, mut defined) = (Vec::new(), HashSet::new());
        while self.peek().is_some() {
            let name = self.name().ok_or_else(|| self.expected("a rule, such as `list = item *(\",\" item)`,"))?;
            if !self.eat("=") {
                return Err(self.expected("`=`"));
            } else if !self.cursor.eat("/") && !defined.insert(name.text.clone()) {
                return Err(name
                    .at
                    .complaint(format!("`{}` has a rule already: write `=/` to add alternatives to it", name.text)));
            }
            definitions.push(Definition { name, is_token: false, alternatives: self.alternatives(0)? });
        }
        Ok(definitions)
    }

    fn alternatives(&mut self, depth: usize) -> Read<Vec<Alternative>> {
        check_nesting(depth, self.cursor.at)?;
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.eat("/") {
            let mut terms = vec![self.repetition(depth)?];
            while self.peek().is_some_and(|next| !"/)]".contains(next)) && !self.is_at_a_rule() {
                terms.push(self.repetition(depth)?);
            }
            alternatives.push(Alternative::of(terms));
        }
        Ok(alternatives)
    }

    fn count(&mut self) -> Option<usize> {
        Some(self.cursor.take_while(|digit| digit.is_ascii_digit()))
            .filter(|digits| !digits.is_empty())
            .map(|digits| digits.parse().unwrap_or(usize::MAX))
    }

    fn repetition(&mut self, depth: usize) -> Read<Term> {
        self.peek();
        let (at, min) = (self.cursor.at, self.count());
        let max = if self.cursor.eat("*") {
            self.count()
        } else if min.is_some() {
            min
        } else {
            return self.element(depth);
        };
        let element = self.element(depth)?;
        // `0<prose>` is how RFCs write the empty text.
        if max == Some(0) && min <= max { Ok(Term::NOTHING) } else { element.repeated(min.unwrap_or(0), max, at) }
    }

    fn element(&mut self, depth: usize) -> Read<Term> {
        if self.is_at_a_rule() {
            return Err(self.expected("a name, a string, a number or a group before the next rule"));
        } else if let Some(name) = self.name() {
            return Ok(Term::Name(name));
        }
        let (at, before) = (self.cursor.at, self.cursor);
        match self.cursor.next_char() {
            Some(open @ ('(' | '[')) => {
                let (group, close) = (Term::Group(self.alternatives(depth + 1)?), if open == '(' { ")" } else { "]" });
                if !self.eat(close) {
                    return Err(self.expected(&format!("the `{close}` that closes the `{open}` of {at}")));
                }
                Ok(if open == '(' { group } else { group.with_suffix('?', false) })
            }
            Some('"') => self.up_to('"').map(in_any_case),
            // Prose is a name that has no rule, so `--token` can give it a text.
            Some('<') => self.up_to('>').map(|prose| Term::Name(Name { text: format!("<{prose}>"), at })),
            Some('%') => match self.cursor.next_char().map(|letter| letter.to_ascii_lowercase()) {
                Some('s') if self.cursor.eat("\"") => self.up_to('"').map(Term::Literal),
                Some('i') if self.cursor.eat("\"") => self.up_to('"').map(in_any_case),
                Some('b') => self.numbers(2),
                Some('d') => self.numbers(10),
                Some('x') => self.numbers(16),
                _ => Err(at.complaint("`%` starts a number such as `%x41`, or a string such as `%s\"a\"`: mend it")),
            },
            _ => {
                self.cursor = before;
                Err(self.expected("a name, a string, a number or a group"))
            }
        }
    }

    fn up_to(&mut self, close: char) -> Read<String> {
        let (at, text) = (self.cursor.at, self.cursor.take_while(|next| ![close, '\r', '\n'].contains(&next)));
        let is_closed = self.cursor.next_char() == Some(close);
        if is_closed {
            Ok(text.to_owned())
        } else {
            Err(at.complaint(format!("this is never closed: end it with `{close}` on the same line")))
        }
    }

    fn number(&mut self, radix: u32) -> Read<u32> {
        let (at, digits) = (self.cursor.at, self.cursor.take_while(|digit| digit.is_ascii_alphanumeric()));
        let code = u32::from_str_radix(digits, radix).ok().filter(|code| *code <= char::MAX.into());
        code.ok_or_else(|| at.complaint(format!("this is no code point in base {radix}: mend its digits")))
    }

    fn numbers(&mut self, radix: u32) -> Read<Term> {
        let (at, mut codes) = (self.cursor.at, vec![self.number(radix)?]);
        if self.cursor.eat("-") {
            let range = Some(codes[0]..=self.number(radix)?).filter(|range| !range.is_empty());
            return range
                .map(|range| Term::Class(CharSet::new([range])))
                .ok_or_else(|| at.complaint("this range runs backwards: put its lower end first"));
        }
        while self.cursor.eat(".") {
            codes.push(self.number(radix)?);
        }
        Ok(codes
            .into_iter()
            .map(char::from_u32)
            .collect::<Option<_>>()
            .map_or(Term::Class(CharSet::default()), Term::Literal))
    }
}

fn in_any_case(text: String) -> Term {
    let mut terms = Vec::new();
    for character in text.chars() {
        match terms.last_mut() {
            _ if character.is_ascii_alphabetic() => terms.push(Term::EitherCase(character)),
            Some(Term::Literal(earlier)) => earlier.push(character),
            _ => terms.push(Term::Literal(character.into())),
        }
    }
    Term::Group(vec![Alternative::of(terms)])
}
