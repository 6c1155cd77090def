//! Cuts EBNF into words. The styles differ most in what square brackets and backslashes mean.

use super::super::cursor::{Cursor, is_blank, is_in_identifier};
use super::Brackets;
use crate::cfg::model::{Complaint, Read, check_nesting};
use crate::lexicon::characters::CharSet;
use crate::text::location::{Location, lines};
use std::collections::HashSet;

const DEFINERS: [&str; 8] = ["::=", ":=", "-->", "->", "→", "=>", "=", ":"];
/// In bytes. Looking further for the end of a class or a name would take quadratic time.
const LONGEST_BRACKET: usize = 2_000;
const MOST_WORDS_IN_A_NAME: usize = 8;

#[derive(Clone, PartialEq)]
pub(super) enum Lexeme {
    Name(String),
    Literal(String),
    Class(CharSet),
    Number(usize),
    /// `{2,5}`.
    Count {
        min: usize,
        max: Option<usize>,
    },
    Definer,
    Ellipsis,
    Mark(char),
}

pub(super) struct Word {
    pub lexeme: Lexeme,
    pub at: Location,
    /// Whether no blank comes before it.
    pub is_glued: bool,
    pub starts_line: bool,
}

struct Lexer<'a, 'b> {
    cursor: Cursor<'a>,
    brackets: Brackets,
    /// What looks like the head of a rule. It may hold more.
    names: HashSet<&'a str>,
    /// Whether the text has a class such as `[a-z]`, and no braces, as in the W3C's style.
    prefers_classes: bool,
    /// It is turned off by a comment that never ends, since looking again would take quadratic time.
    may_nest: bool,
    /// That of the first rule. Another, in the middle of a rule, ends a label.
    definer: Option<&'static str>,
    words: Vec<Word>,
    warnings: &'b mut Vec<Complaint>,
}

fn is_in_name(character: char) -> bool {
    is_in_identifier(character) || character == '-'
}

fn heads(text: &str) -> impl Iterator<Item = &str> {
    let phrases = lines(text).flat_map(|line| line.split(';')).map(|part| {
        let head = part.split([':', '=', '→']).next().unwrap_or_default().split("->").next().unwrap_or_default();
        let is_whole_line = head.len() == part.len();
        let name = head.rsplit([']', ')']).next().unwrap_or_default().trim_matches(is_blank);
        if is_whole_line && (name.contains(' ') || !part.starts_with(name)) { "" } else { name }
    });
    phrases.filter(|name| !name.is_empty())
}

pub(super) fn words<'a>(
    text: &'a str,
    brackets: Brackets,
    given: &[&'a str],
    warnings: &mut Vec<Complaint>,
) -> Read<Vec<Word>> {
    let names = heads(text).chain(given.iter().copied()).collect();
    let has_range = text
        .as_bytes()
        .windows(5)
        .any(|bytes| bytes[0] == b'[' && bytes[2] == b'-' && bytes[1].is_ascii_alphanumeric());
    let prefers_classes = has_range || text.contains("::=") && !text.contains(['{', '<']);
    let mut lexer = Lexer {
        cursor: Cursor::new(text),
        brackets,
        names,
        prefers_classes,
        may_nest: true,
        definer: None,
        words: Vec::new(),
        warnings,
    };
    let mut depth: usize = 0;
    loop {
        let is_glued = lexer.cursor.take_while(is_blank).is_empty();
        let (Some(first), at) = (lexer.cursor.peek(), lexer.cursor.at) else { return Ok(lexer.words) };
        if !lexer.eat_comment()? && !lexer.eat_end_of_label(is_glued) {
            let lexeme = lexer.lexeme(first, is_glued)?;
            depth = match lexeme {
                Lexeme::Mark('(' | '[' | '{') => depth + 1,
                Lexeme::Mark(')' | ']' | '}') => depth.saturating_sub(1),
                _ => depth,
            };
            // The parser checks this too, but each open bracket is slow to lex.
            check_nesting(depth, at)?;
            let starts_line = lexer.words.last().is_none_or(|last| last.at.line < at.line);
            lexer.words.push(Word { lexeme, at, is_glued, starts_line });
        }
    }
}

impl<'a> Lexer<'a, '_> {
    /// What lies between the next character and `close`, on this line.
    fn inside(&self, close: char) -> Option<&'a str> {
        let (inside, mut is_escaped) = (&self.cursor.rest[1..], false);
        let is_end = |(_, next): &(usize, char)| {
            let was_escaped = std::mem::replace(&mut is_escaped, false);
            is_escaped = *next == '\\' && !was_escaped && self.brackets == Brackets::Either;
            *next == close && !was_escaped || "\r\n".contains(*next)
        };
        inside
            .char_indices()
            .take(LONGEST_BRACKET)
            .find(is_end)
            .filter(|(_, end)| *end == close)
            .map(|(len, _)| &inside[..len])
    }

    /// The W3C's numbers of rules and notes of constraints count as comments.
    fn eat_comment(&mut self) -> Read<bool> {
        let Cursor { rest, at } = self.cursor;
        let starts_line = self.words.last().is_none_or(|last| last.at.line < at.line);
        if let Some(inside) = rest.starts_with('[').then(|| self.inside(']')).flatten() {
            let after_name = rest[inside.len() + 2..]
                .trim_start_matches([' ', '\t', '\u{a0}'])
                .trim_start_matches(is_in_name)
                .trim_start();
            let is_number = starts_line
                && inside.starts_with(|digit: char| digit.is_ascii_digit())
                && after_name.starts_with("::=");
            let is_note =
                ["wfc:", "vc:", "nsc:"].iter().any(|kind| inside.trim_start().to_lowercase().starts_with(kind));
            return Ok((is_number || is_note) && !self.cursor.take(inside.len() + 2).is_empty());
        }
        let is_code_point =
            rest.strip_prefix("#x").is_some_and(|digits| digits.starts_with(|digit: char| digit.is_ascii_hexdigit()));
        if rest.starts_with("//") || rest.starts_with("-- ") || rest.starts_with('#') && !is_code_point {
            return Ok(!self.cursor.take_line().is_empty());
        }
        Ok(self.cursor.eat_comment(["/*", "*/"])?
            || self.eat_nested_comment()
            || self.cursor.eat_comment(["(*", "*)"])?)
    }

    /// ISO's comments nest. If this one then has no end, it is left to end at its first `*)`.
    fn eat_nested_comment(&mut self) -> bool {
        let (mut ahead, mut depth) = (self.cursor, 0);
        while self.may_nest && (depth > 0 || ahead.rest.starts_with("(*")) {
            if ahead.eat("(*") {
                depth += 1;
            } else if !ahead.eat("*)") {
                self.may_nest = ahead.next_char().is_some();
            } else if depth == 1 {
                self.cursor = ahead;
                return true;
            } else {
                depth -= 1;
            }
        }
        false
    }

    /// Takes back the name before it too, as in `key:Name`.
    fn eat_end_of_label(&mut self, is_glued: bool) -> bool {
        let next = DEFINERS.into_iter().find(|definer| self.cursor.rest.starts_with(definer));
        self.definer = self.definer.or(next);
        let is_in_a_rule = matches!(&self.words[..], [.., before, Word { lexeme: Lexeme::Name(_), starts_line, .. }]
 if !matches!(before.lexeme, Lexeme::Mark(';' | '.')) && (!starts_line || matches!(before.lexeme, Lexeme::Definer | Lexeme::Mark('|' | '(' | ','))));
        let label_end =
            next.filter(|mark| is_glued && is_in_a_rule && next != self.definer && matches!(*mark, ":" | "="));
        label_end.is_some_and(|mark| self.cursor.eat(mark) && self.words.pop().is_some())
    }

    fn follows_a_term(&self) -> bool {
        self.words.last().is_some_and(|last| match last.lexeme {
            Lexeme::Mark(mark) => ")]}*+?".contains(mark),
            Lexeme::Definer | Lexeme::Ellipsis => false,
            _ => true,
        })
    }

    fn lexeme(&mut self, first: char, is_glued: bool) -> Read<Lexeme> {
        let Cursor { rest, at } = self.cursor;
        // ISO's spellings for keyboards that lack some marks.
        let others = [("(/", '['), ("/)", ']'), ("(:", '{'), (":)", '}'), ("/", '|'), ("!", '|')];
        let allowed = &others[..if self.brackets == Brackets::Options { others.len() } else { 4 }];
        if let Some((_, mark)) = allowed.iter().find(|(spelling, _)| self.cursor.eat(spelling)) {
            return Ok(Lexeme::Mark(*mark));
        }
        if DEFINERS.iter().any(|definer| self.cursor.eat(definer)) {
            return Ok(Lexeme::Definer);
        }
        if ["...", "..", "…"].iter().any(|dots| self.cursor.eat(dots)) {
            return Ok(Lexeme::Ellipsis);
        }
        let unclosed = || at.complaint(format!("this bracket, {first}, is never closed: close it on the same line"));
        match first {
            '"' | '\'' | '`' => self.literal(&[first]),
            '“' | '”' | '„' => self.literal(&['“', '”']),
            '‘' | '’' => self.literal(&['‘', '’']),
            '#' => self.code_point().map(|code| Lexeme::Class(CharSet::new([code..=code]))),
            '<' => self.inside('>').map(|name| self.enclosed_name(name)).ok_or_else(unclosed),
            '?' if !is_glued && !self.follows_a_term() => {
                self.inside('?').map(|name| self.enclosed_name(name)).ok_or_else(unclosed)
            }
            '[' if self.ends_in_a_backslash()? => {
 let outer = std::mem::replace(&mut self.brackets, Brackets::Classes);
 (self.class(), self.brackets = outer).0 }
'[' if self.is_class()? => {
 let inside = self.inside(']').filter(|inside| self.brackets == Brackets::Either && inside.contains('.') && inside.parse::<f64>().is_ok());
 self.warnings.extend(inside.map(|inside| at.complaint(format!("`[{inside}]` is read as a class: only NLTK's notation and plain BNF have weights. `--notation w3c` ends this warning"))));
 self.class() }
            '{' if self.follows_a_term()
                && rest[1..].trim_start().starts_with(|next: char| next.is_ascii_digit() || next == ',') =>
            {
                Ok(self.count().unwrap_or_else(|| Lexeme::Mark(self.cursor.next_char().unwrap_or(first))))
            }
            'ε' | 'ϵ' => Ok((self.cursor.next_char(), Lexeme::Literal(String::new())).1),
            _ if is_in_identifier(first) => Ok(self.name()),
            _ if "|,;.()[]{}*+?-".contains(first) => Ok((self.cursor.next_char(), Lexeme::Mark(first)).1),
            '/' => Err(at.complaint(
                "`/` is not read, as a PEG's choice or as a pattern: write `|`, or classes and repeats, or give `--notation abnf`",
            )),
            _ => Err(at.complaint(format!(
                "{first:?} has no meaning in EBNF: quote it if it is a terminal, or give another `--notation`"
            ))),
        }
    }

    fn enclosed_name(&mut self, name: &str) -> Lexeme {
        self.cursor.take(name.len() + 2);
        Lexeme::Name(name.trim().to_owned())
    }

    /// The longest run of words that is a head, as ISO's names may have spaces. Otherwise one word.
    fn name(&mut self) -> Lexeme {
        let (rest, mut ahead, mut ends) = (self.cursor.rest, self.cursor, Vec::new());
        while ends.len() < MOST_WORDS_IN_A_NAME && !ahead.take_while(is_in_identifier).is_empty() {
            let has_hyphen =
                ahead.rest.strip_prefix('-').is_some_and(|after| after.starts_with(is_in_identifier)) && ahead.eat("-");
            if !has_hyphen {
                ends.push(rest.len() - ahead.rest.len());
                ahead.eat(" ");
            }
        }
        let len = ends.iter().rfind(|end| self.names.contains(&rest[..**end])).unwrap_or(&ends[0]);
        let name = self.cursor.take(*len);
        let code = name.strip_prefix("0x").and_then(|digits| u32::from_str_radix(digits, 16).ok());
        code.map(|code| Lexeme::Class(CharSet::new([code..=code])))
            .or(name.parse().ok().map(Lexeme::Number))
            .unwrap_or_else(|| Lexeme::Name(name.to_owned()))
    }

    fn count(&mut self) -> Option<Lexeme> {
        let inside = self.inside('}')?;
        let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
        let number = |text: &str| if text.trim().is_empty() { Some(None) } else { text.trim().parse().ok().map(Some) };
        let count = Lexeme::Count { min: number(min)?.unwrap_or(0), max: number(max)? };
        self.cursor.take(inside.len() + 2);
        Some(count)
    }

    fn code_point(&mut self) -> Read<u32> {
        let at = self.cursor.at;
        self.cursor.eat("#x");
        let code = u32::from_str_radix(self.cursor.take_while(|digit| digit.is_ascii_hexdigit()), 16).ok();
        code.filter(|code| *code <= char::MAX.into())
            .ok_or_else(|| at.complaint("this is no code point: write one like `#x20`"))
    }

    fn literal(&mut self, closers: &[char]) -> Read<Lexeme> {
        let (at, mut text) = (self.cursor.at, String::new());
        self.cursor.next_char();
        loop {
            let Cursor { rest, at: here } = self.cursor;
            // A lone backslash in quotes is common in the styles that have no escapes.
            let is_lone = || {
                text.is_empty()
                    && rest[1..].strip_prefix(closers).is_some_and(|after| {
                        after.chars().next().is_none_or(|next| is_blank(next) || "|,;)]}".contains(next))
                    })
            };
            match self.cursor.next_char() {
                None | Some('\r' | '\n') => {
                    return Err(at.complaint("this quote is never closed: close it on the same line"));
                }
                Some(close) if closers.contains(&close) => return Ok(Lexeme::Literal(text)),
                Some('\\') if self.brackets == Brackets::Either && closers != ['`'] && !is_lone() => {
                    let escaped = self.cursor.escape().map_or(Some('\\'), char::from_u32);
                    text.push(escaped.ok_or_else(|| here.complaint("this escape is no character: mend its number"))?);
                }
                Some(character) => text.push(character),
            }
        }
    }

    /// Whether a class is like the W3C's `[a\]`, where a backslash is itself.
    fn ends_in_a_backslash(&self) -> Read<bool> {
        let end = self
            .cursor
            .rest
            .char_indices()
            .take(LONGEST_BRACKET)
            .take_while(|(_, next)| !"\r\n".contains(*next))
            .last()
            .map_or(1, |(start, last)| start + last.len_utf8());
        let line = Some(&self.cursor.rest[1..end]).filter(|_| self.brackets == Brackets::Either);
        let Some((plain, _)) = line.and_then(|line| line.split_once(']')).filter(|(plain, _)| plain.ends_with('\\'))
        else {
            return Ok(false);
        };
        match self.inside(']').map(|escaped| &escaped[plain.len()..]) {
            Some(more) if more.contains(" [") || more.contains("] |") => Err(self.cursor.at.ambiguity(
                "this class may end at its `\\]`: give `--notation w3c` if a backslash is itself, or write `#x5D`",
            )),
            more => Ok(more.is_none()),
        }
    }

    fn is_class(&self) -> Read<bool> {
        let inside = self.inside(']').filter(|inside| !inside.is_empty());
        let (Some(inside), Brackets::Either) = (inside, self.brackets) else {
            return Ok(self.brackets == Brackets::Classes);
        };
        let (trimmed, first) = (inside.trim(), inside.trim().chars().next().unwrap_or(' '));
        let (after_first, word) = (
            &trimmed[trimmed.len().min(first.len_utf8())..],
            trimmed.split(|next| !is_in_name(next)).next().unwrap_or_default(),
        );
        let opens_a_term = match first {
            '"' | '\'' | '`' => {
                after_first.find(first).is_some_and(|len| len > 0)
                    || after_first.is_empty() && self.cursor.rest[inside.len() + 2..].starts_with(first)
            }
            '“' | '‘' => true,
            '(' | '{' | '[' | '<' => {
                after_first.starts_with(|next: char| next.is_alphabetic() || " \"'<".contains(next))
            }
            _ => self.names.contains(word) || self.names.contains(trimmed),
        };
        let has_words =
            trimmed.contains(' ') && first.is_alphanumeric() && !trimmed.contains('\\') && !word.contains('-');
        if !opens_a_term
            && !self.prefers_classes
            && trimmed.len() > 2
            && trimmed.chars().all(|letter| letter.is_alphabetic() || letter == '_')
        {
            return Err(self.cursor.at.ambiguity(format!(
                "`[{inside}]` may be a class, or an option of a name with no rule: give `--notation w3c` for the class, or define the name"
            )));
        }
        Ok(!opens_a_term && !has_words)
    }

    fn class(&mut self) -> Read<Lexeme> {
        let at = self.cursor.at;
        self.cursor.take(1);
        let (is_negated, mut parts) = (self.cursor.eat("^"), Vec::new());
        while !self.cursor.eat("]") {
            let shorthands = [("\\d", "09"), ("\\w", "09AZ__az"), ("\\s", "\t\n\r\r  ")];
            if let Some((_, ends)) =
                shorthands.into_iter().find(|(escape, _)| self.brackets == Brackets::Either && self.cursor.eat(escape))
            {
                parts.extend(ends.as_bytes().chunks(2).map(|ends| u32::from(ends[0])..=ends[1].into()));
                continue;
            }
            let first = self.member(at)?;
            let last =
                if !self.cursor.rest.starts_with("-]") && self.cursor.eat("-") { self.member(at)? } else { first };
            if last < first {
                return Err(at.ambiguity(
                    "this class has a range that runs backwards: mend it, or define the name if it is an option",
                ));
            }
            parts.push(first..=last);
        }
        let set = CharSet::new(parts);
        Ok(Lexeme::Class(if is_negated { set.complement() } else { set }))
    }

    fn member(&mut self, class_at: Location) -> Read<u32> {
        if self.cursor.rest.starts_with("#x") {
            return self.code_point();
        }
        match self.cursor.next_char() {
            None | Some('\r' | '\n') => {
                Err(class_at.complaint("this class is never closed: close it on the same line"))
            }
            Some('\\') if self.brackets == Brackets::Either => {
                let unknown = self.cursor.at.ambiguity("this escape is not known: write its characters out, or give `--notation w3c` if a backslash is itself");
                self.cursor.escape().ok_or(unknown)
            }
            Some(character) => Ok(character.into()),
        }
    }
}
