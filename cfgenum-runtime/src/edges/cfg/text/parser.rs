//! Gathers the words of a grammar into rules.

use super::lexer::{Lexeme, Word, lines};
use crate::basics::error::Error;
use crate::basics::location::Location;

const MOST_RULES: usize = 250_000;
const MOST_SYMBOLS: usize = 1_000;

pub(super) struct Document<'a> {
    pub start: Word<'a>,
    pub definitions: Vec<Definition<'a>>,
}

pub(super) struct Definition<'a> {
    pub head: Word<'a>,
    pub rules: Vec<Vec<Word<'a>>>,
}

#[derive(Default)]
struct Parser<'a> {
    start: Option<Word<'a>>,
    definitions: Vec<Definition<'a>>,
    /// The last word of the definition in hand.
    last: Option<Lexeme>,
    rules: usize,
}

pub(super) fn parse(text: &str) -> Result<Document<'_>, Error> {
    let mut parser = Parser::default();
    lines(text).try_for_each(|line| parser.line(&line.words()?))?;
    let Some(first) = parser.definitions.first() else {
        return Err(Location::after(text).error("the grammar has no rules: write one like `S -> 'word'`"));
    };
    Ok(Document { start: parser.start.unwrap_or(first.head), definitions: parser.definitions })
}

fn is_nonterminal(word: &Word<'_>) -> bool {
    matches!(word.lexeme, Lexeme::Name | Lexeme::Angled)
}

impl<'a> Parser<'a> {
    fn line(&mut self, words: &[Word<'a>]) -> Result<(), Error> {
        let body = match (words, self.last) {
            ([], _) => return Ok(()),
            ([Word { text: "%start", lexeme: Lexeme::Directive, .. }, start], _)
                if is_nonterminal(start) && self.start.is_none() =>
            {
                (self.start, self.last) = (Some(*start), None);
                return Ok(());
            }
            ([Word { lexeme: Lexeme::Directive, at, .. }, ..], _) => {
                return Err(at.error("the only directive is `%start`, once, with one nonterminal after it"));
            }
            ([head, Word { lexeme: Lexeme::Arrow, .. }, body @ ..], _) if is_nonterminal(head) => {
                self.definitions.push(Definition { head: *head, rules: Vec::new() });
                self.last = Some(Lexeme::Arrow);
                self.begin_rule(head.at)?;
                body
            }
            ([Word { lexeme: Lexeme::Bar, at, .. }, ..], Some(Lexeme::Arrow)) => {
                return Err(at.error("a `|` below a bare arrow may or may not mean an empty rule: write `''` after the arrow, or remove the `|`"));
            }
            // A bar at the end of one line and at the start of the next is one bar.
            ([Word { lexeme: Lexeme::Bar, .. }, body @ ..], Some(Lexeme::Bar)) => body,
            ([Word { lexeme: Lexeme::Bar, .. }, ..], Some(_))
            | (_, Some(Lexeme::Arrow | Lexeme::Bar | Lexeme::Backslash)) => words,
            ([Word { at, .. }, ..], _) => {
                return Err(at.error(
                    "a rule starts with one nonterminal and `->` or `::=`. To go on with the one above, start this line with `|`, or end that one with `\\`",
                ));
            }
        };
        body.iter().enumerate().try_for_each(|(place, word)| self.word(*word, place + 1 == body.len()))
    }

    fn begin_rule(&mut self, at: Location) -> Result<(), Error> {
        self.rules += 1;
        self.definitions.last_mut().into_iter().for_each(|definition| definition.rules.push(Vec::new()));
        if self.rules <= MOST_RULES {
            Ok(())
        } else {
            Err(at.error("the grammar has more than the limit of 250,000 rules: use `Grammar::builder`"))
        }
    }

    fn word(&mut self, word: Word<'a>, ends_line: bool) -> Result<(), Error> {
        self.last = Some(word.lexeme).filter(|lexeme| *lexeme != Lexeme::Semicolon);
        match word.lexeme {
            Lexeme::Bar => self.begin_rule(word.at),
            Lexeme::Empty => Ok(()),
            Lexeme::Backslash | Lexeme::Semicolon if ends_line => Ok(()),
            Lexeme::Name | Lexeme::Angled | Lexeme::Quoted => {
                let rule = self.definitions.last_mut().and_then(|definition| definition.rules.last_mut());
                let rule = rule.expect("a body follows a head");
                rule.push(word);
                if rule.len() <= MOST_SYMBOLS {
                    Ok(())
                } else {
                    Err(word.at.error("this rule has more than the limit of 1,000 symbols: split it"))
                }
            }
            _ => Err(word.at.error(&format!(
                "`{}` cannot be inside a rule: start each rule on its own line, or quote this if it is a terminal",
                word.text
            ))),
        }
    }
}
