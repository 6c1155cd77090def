//! Gathers the words of a grammar into rules.

use super::lexer::{Lexeme, Lexer, Word};
use crate::cfg::model::{MOST_RULES, MOST_SYMBOLS, Read, too_many_rules, too_many_symbols};
use crate::text::location::Location;

pub(super) struct Document<'a> {
    pub start: Option<Word<'a>>,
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
    follows_a_gap: bool,
}

pub(super) fn parse<'a>(lexer: &mut Lexer<'a>) -> Read<Document<'a>> {
    let mut parser = Parser::default();
    while let Some(words) = lexer.line()? {
        parser.line(words)?;
        parser.follows_a_gap = words.is_empty();
    }
    Ok(Document { start: parser.start, definitions: parser.definitions })
}

fn is_nonterminal(word: &Word<'_>) -> bool {
    matches!(word.lexeme, Lexeme::Name | Lexeme::Angled)
}

impl<'a> Parser<'a> {
    fn line(&mut self, words: &[Word<'a>]) -> Read<()> {
        let body = match (words, self.last) {
            ([], _) => return Ok(()),
            (
                [Word { text: "%start", lexeme: Lexeme::Directive, .. }, start]
                | [Word { text: "%", lexeme: Lexeme::Directive, .. }, Word { text: "start", .. }, start],
                _,
            ) if is_nonterminal(start) && self.start.is_none() => {
                (self.start, self.last) = (Some(*start), None);
                return Ok(());
            }
            ([Word { lexeme: Lexeme::Directive, at, .. }, ..], _) => {
                return Err(at.complaint("the only directive is `%start`, once, with one nonterminal after it"));
            }
            ([head, Word { lexeme: Lexeme::Arrow, .. }, body @ ..], _) if is_nonterminal(head) => {
                self.definitions.push(Definition { head: *head, rules: Vec::new() });
                self.last = Some(Lexeme::Arrow);
                self.begin_rule(head.at)?;
                body
            }
            ([Word { lexeme: Lexeme::Bar, at, .. }, ..], Some(Lexeme::Arrow)) => {
                return Err(at.complaint("a `|` below a bare arrow may or may not mean an empty rule: write `''` after the arrow, or remove the `|`"));
            }
            // A bar at the end of one line and at the start of the next is one bar.
            ([Word { lexeme: Lexeme::Bar, .. }, body @ ..], Some(Lexeme::Bar)) => body,
            ([Word { lexeme: Lexeme::Bar, .. }, ..], Some(_))
            | (_, Some(Lexeme::Arrow | Lexeme::Bar | Lexeme::Backslash)) => words,
            ([first, others @ ..], Some(_)) if self.wraps(first, others) => words,
            ([Word { at, .. }, ..], _) => {
                return Err(at.complaint( "a rule starts with one nonterminal and `->` or `::=`. To go on with the one above, start this line with `|`, or end that one with `\\`",
                ));
            }
        };
        body.iter().enumerate().try_for_each(|(place, word)| self.word(*word, place + 1 == body.len()))
    }

    /// Whether a line of BNF goes on with the rule above it.
    fn wraps(&self, first: &Word<'_>, others: &[Word<'_>]) -> bool {
        let is_indented = |Definition { head, .. }: &Definition<'_>| {
            head.lexeme == Lexeme::Angled && first.at.column > head.at.column
        };
        let may_be_a_head =
            first.lexeme == Lexeme::Angled && others.first().is_some_and(|second| second.text.starts_with("::"));
        !self.follows_a_gap && !may_be_a_head && self.definitions.last().is_some_and(is_indented)
    }

    fn begin_rule(&mut self, at: Location) -> Read<()> {
        self.rules += 1;
        self.definitions.last_mut().into_iter().for_each(|definition| definition.rules.push(Vec::new()));
        if self.rules <= MOST_RULES { Ok(()) } else { Err(too_many_rules(at)) }
    }

    fn word(&mut self, word: Word<'a>, ends_line: bool) -> Read<()> {
        if !matches!(word.lexeme, Lexeme::Weight(_)) {
            self.last = Some(word.lexeme).filter(|lexeme| *lexeme != Lexeme::Semicolon);
        }
        match word.lexeme {
            Lexeme::Bar => self.begin_rule(word.at),
            Lexeme::Empty => Ok(()),
            Lexeme::Backslash | Lexeme::Semicolon if ends_line => Ok(()),
            Lexeme::Name | Lexeme::Angled | Lexeme::Quoted | Lexeme::Bare | Lexeme::Weight(_) => {
                let rule = self.definitions.last_mut().and_then(|definition| definition.rules.last_mut());
                let rule = rule.expect("a body follows a head");
                rule.push(word);
                if rule.len() <= MOST_SYMBOLS { Ok(()) } else { Err(too_many_symbols(word.at)) }
            }
            _ => Err(word.at.complaint(format!(
                "`{}` cannot be inside a rule: start each rule on its own line, or quote this if it is a terminal",
                word.text
            ))),
        }
    }
}
