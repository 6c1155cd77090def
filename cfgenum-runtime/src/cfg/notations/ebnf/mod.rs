//! EBNF, in the styles of ISO 14977, the W3C and Wirth, and mixtures of them.

mod lexer;
mod tokens;

use super::Source;
use crate::cfg::model::{Alternative, Complaint, Definition, Model, Name, Read, Term, check_nesting};
use crate::lexicon::characters::CharSet;
use crate::text::location::Location;
use lexer::{Lexeme, Word};

/// What square brackets hold.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Brackets {
    Options,
    Classes,
    /// Whichever the inside looks like. Only this style has escapes.
    Either,
}

#[derive(Clone, Copy)]
struct Parser<'a> {
    words: &'a [Word],
    end: Location,
    brackets: Brackets,
    /// Whether `x+?` is an option of a repeat, as for the W3C. Otherwise it is a repeat that is not greedy.
    has_no_lazy_repeats: bool,
}

pub(super) fn read(source: &Source<'_>, brackets: Brackets) -> Read<Model> {
    let mut model = Model::default();
    let words = lexer::words(source.text, brackets, &source.given_tokens, &mut model.warnings)?;
    let has_no_lazy_repeats = brackets != Brackets::Either || source.text.contains("::=");
    let mut parser = Parser { words: &words, end: Location::after(source.text), brackets, has_no_lazy_repeats };
    model.warnings.extend(words.windows(3).filter(|_| brackets == Brackets::Either).filter_map(|three| match three {
        [
            Word { lexeme: Lexeme::Literal(first), .. },
            Word { lexeme: Lexeme::Mark('-'), at, .. },
            Word { lexeme: Lexeme::Literal(_), .. },
        ] if first.chars().count() == 1 => Some(
            at.complaint("this `-` is read as a range: write `..` for one, or give `--notation iso` for an exception"),
        ),
        _ => None,
    }));
    while !parser.words.is_empty() {
        let name = parser.head().ok_or_else(|| parser.unexpected("a rule, such as `sum = term, { '+', term };`"))?;
        parser.words = &parser.words[2..];
        model.definitions.push(Definition { name, is_token: false, alternatives: parser.alternatives(0)? });
        while parser.eat(';') || parser.eat('.') {}
    }
    tokens::mark_tokens(&mut model.definitions);
    Ok(model)
}

/// The one character that a term is.
fn character_of(term: &Term) -> Option<char> {
    match term {
        Term::Literal(text) => text.parse().ok(),
        Term::Class(set) => set.only(),
        _ => None,
    }
}

fn range(first: Option<&Term>, last: Option<&Term>, at: Location) -> Read<Term> {
    let ends = first.and_then(character_of).zip(last.and_then(character_of)).filter(|(first, last)| first <= last);
    let (first, last) =
        ends.ok_or_else(|| at.complaint("dots need one character on each side, the lower first, as in `'a'..'z'`"))?;
    Ok(Term::Class(CharSet::between(first, last)))
}

impl<'a> Parser<'a> {
    fn at(&self) -> Location {
        self.words.first().map_or(self.end, |word| word.at)
    }

    fn peek(&self) -> Option<&'a Lexeme> {
        self.words.first().map(|word| &word.lexeme)
    }

    fn eat_lexeme(&mut self, lexeme: &Lexeme) -> bool {
        self.peek() == Some(lexeme) && self.words.split_off_first().is_some()
    }

    fn eat(&mut self, mark: char) -> bool {
        self.eat_lexeme(&Lexeme::Mark(mark))
    }

    fn unexpected(&self, wanted: &str) -> Complaint {
        self.at().complaint(format!("expected {wanted} here. If this is not EBNF, give `--notation`"))
    }

    fn head(&self) -> Option<Name> {
        let [Word { lexeme: Lexeme::Name(text), at, .. }, Word { lexeme: Lexeme::Definer, .. }, ..] = self.words else {
            return None;
        };
        Some(Name { text: text.clone(), at: *at })
    }

    fn is_at_term(&self) -> bool {
        match self.peek() {
            Some(Lexeme::Name(_)) => !matches!(self.words.get(1), Some(Word { lexeme: Lexeme::Definer, .. })),
            Some(Lexeme::Mark(mark)) => "([{".contains(*mark),
            next => matches!(next, Some(Lexeme::Literal(_) | Lexeme::Class(_) | Lexeme::Number(_))),
        }
    }

    fn alternatives(&mut self, depth: usize) -> Read<Vec<Alternative>> {
        check_nesting(depth, self.at())?;
        // A bar that opens a new line below the head only lines the alternatives up.
        if depth == 0 && self.words.first().is_some_and(|bar| bar.starts_line) {
            self.eat('|');
        }
        let mut alternatives = vec![self.sequence(depth)?];
        while self.eat('|') {
            let at = self.at();
            if self.eat_lexeme(&Lexeme::Ellipsis) {
                self.eat('|');
                let (first, last) = (alternatives.pop().unwrap_or_default().terms, self.sequence(depth)?.terms);
                let [first, last] = [&first, &last].map(|terms| terms.first().filter(|_| terms.len() == 1));
                alternatives.push(Alternative::of(vec![range(first, last, at)?]));
            } else {
                alternatives.push(self.sequence(depth)?);
            }
        }
        Ok(alternatives)
    }

    fn sequence(&mut self, depth: usize) -> Read<Alternative> {
        let mut terms = Vec::new();
        while self.is_at_term() {
            let (mut term, mut depth) = (self.repeat(depth)?, depth);
            while let (at, true) = (self.at(), self.eat('-')) {
                depth += 1;
                check_nesting(depth, at)?;
                term = match term {
                    _ if self.is_at_term() => {
                        Term::Without { term: Box::new(term), excluded: Box::new(self.repeat(depth)?), at }
                    }
                    // ISO's way to say one or more.
                    Term::Repeat { term, len, .. } if len.max.is_none() => term.with_suffix('+', false),
                    _ => return Err(self.unexpected("what the `-` leaves out")),
                };
            }
            terms.push(term);
            self.eat(',');
        }
        Ok(Alternative::of(terms))
    }

    fn repeat(&mut self, mut depth: usize) -> Read<Term> {
        if let [Word { lexeme: Lexeme::Number(times), at, .. }, Word { lexeme: Lexeme::Mark('*'), .. }, rest @ ..] =
            self.words
        {
            if self.brackets != Brackets::Options
                && self.words[1].is_glued
                && rest.first().is_some_and(|next| next.is_glued)
            {
                return Err(at.ambiguity(
                    "this may be ABNF's repeat or ISO's count: give `--notation abnf` for at least that many, or `--notation iso` for exactly",
                ));
            }
            self.words = rest;
            return self.atom(depth)?.repeated(*times, Some(*times), *at);
        }
        let mut term = self.atom(depth)?;
        loop {
            let (at, is_prefix) =
                (self.at(), matches!(self.words, [mark, next, ..] if !mark.is_glued && next.is_glued));
            let next = self.peek();
            let mut after = Self { words: self.words.get(1..).unwrap_or_default(), ..*self };
            term = match next {
                Some(Lexeme::Mark('*')) if is_prefix && after.is_at_term() => {
                    return Err(at.ambiguity(
                        "this may be ABNF's repeat: give `--notation abnf`, or put the `*` right after what it repeats",
                    ));
                }
                Some(Lexeme::Mark(suffix @ ('?' | '*' | '+'))) => {
                    term.with_suffix(*suffix, *suffix != '?' && !self.has_no_lazy_repeats && after.eat('?'))
                }
                Some(Lexeme::Count { min, max }) => term.repeated(*min, *max, at)?,
                _ => return Ok(term),
            };
            (self.words, depth) = (after.words, depth + 1);
            check_nesting(depth, at)?;
        }
    }

    fn atom(&mut self, depth: usize) -> Read<Term> {
        let (at, unexpected) = (self.at(), *self);
        let term = match self.words.split_off_first().map(|word| &word.lexeme) {
            Some(Lexeme::Name(text)) => Term::Name(Name { text: text.clone(), at }),
            Some(Lexeme::Literal(text)) => Term::Literal(text.clone()),
            Some(Lexeme::Class(set)) => Term::Class(set.clone()),
            Some(Lexeme::Number(_)) => {
                return Err(at.complaint(
                    "a number is not in quotes: quote it if it is a terminal, or write a count like `3 * x`",
                ));
            }
            Some(Lexeme::Mark(open @ ('(' | '[' | '{'))) => {
                let (group, close) = (
                    Term::Group(self.alternatives(depth + 1)?),
                    match open {
                        '(' => ')',
                        '[' => ']',
                        _ => '}',
                    },
                );
                if !self.eat(close) {
                    return Err(self.unexpected(&format!("the `{close}` that closes the `{open}` of {at}")));
                }
                return Ok(match open {
                    '(' => group,
                    '[' => group.with_suffix('?', false),
                    _ if self.words.first().is_some_and(|plus| plus.is_glued) && self.eat('+') => {
                        group.with_suffix('+', false)
                    }
                    _ => {
                        // `{x}*` says the same thing twice.
                        let _ = self.words.first().is_some_and(|star| star.is_glued) && self.eat('*');
                        group.with_suffix('*', false)
                    }
                });
            }
            _ => return Err(unexpected.unexpected("a name, a terminal or a group")),
        };
        let is_dash_range =
            matches!(self.words, [Word { lexeme: Lexeme::Mark('-'), .. }, Word { lexeme: Lexeme::Literal(_), .. }, ..])
                && matches!(term, Term::Literal(_))
                && character_of(&term).is_some()
                && self.brackets == Brackets::Either;
        if self.eat_lexeme(&Lexeme::Ellipsis) || is_dash_range && self.eat('-') {
            check_nesting(depth + 1, at)?;
            return range(Some(&term), Some(&self.atom(depth + 1)?), at);
        }
        Ok(term)
    }
}
