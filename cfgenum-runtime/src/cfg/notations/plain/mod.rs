//! NLTK's notation and plain BNF, which have no groups or repeats.

mod lexer;
mod parser;

use super::Notation;
use crate::cfg::model::{Alternative, Definition, Model, Name, Read, Term};
use crate::text::location::lines;
use cfgenum_numbering::grammar::RuleWeight;
use lexer::{Lexeme, Lexer, Marks, Word};
use parser::Document;
use std::collections::HashMap;

fn marks_of(text: &str, notation: Option<Notation>) -> Marks {
    let is_rule = |line: &&str| {
        !line.starts_with(['#', ';', '/', '*', '(']) && [":=", "->", "=>", "→"].iter().any(|arrow| line.contains(arrow))
    };
    let mut rules = lines(text)
        .map(|line| line.trim_start_matches(super::cursor::is_blank))
        .filter(|line| is_rule(line) || line.starts_with('|'))
        .peekable();
    match notation {
        Some(Notation::Bnf) => Marks::Terminals,
        None if rules.peek().is_some_and(|first| first.starts_with('<')) => {
            if rules.any(|line| line.contains(['"', '\'', '“', '”', '‘', '’'])) {
                Marks::InsideWords
            } else {
                Marks::UnlessEbnf
            }
        }
        _ => Marks::Refused,
    }
}

fn name_of(word: &Word<'_>) -> Name {
    Name { text: word.text.to_owned(), at: word.at }
}

pub(super) fn read(text: &str, notation: Option<Notation>) -> Read<Model> {
    let mut lexer = Lexer::new(text, marks_of(text, notation));
    let Document { start, definitions } = parser::parse(&mut lexer)?;
    let heads: HashMap<&str, Lexeme> = definitions.iter().map(|it| (it.head.text, it.head.lexeme)).collect();

    let mut model = Model { start: start.as_ref().map(name_of), warnings: lexer.warnings, ..Model::default() };
    for parser::Definition { head, rules } in &definitions {
        // In BNF the nonterminals are in angle brackets, so a terminal needs no quotes.
        let term = |word: &Word<'_>, is_alone: bool| {
            match (word.lexeme, heads.get(word.text)) {
            (Lexeme::Quoted | Lexeme::Bare, _) => Ok(Term::Literal(word.text.to_owned())),
            (Lexeme::Name, None | Some(Lexeme::Angled)) if notation == Some(Notation::Bnf) => Ok(Term::Literal(word.text.to_owned())),
            (Lexeme::Name, None) if head.lexeme == Lexeme::Angled => Ok(Term::Literal(word.text.to_owned())),
            (Lexeme::Name, Some(Lexeme::Angled)) if notation.is_none() && head.lexeme == Lexeme::Angled && is_alone && word.text == head.text => {
                Err(word.at.ambiguity(format!(
                    "`{0}` may be a terminal or the rule `<{0}>`: put it in quotes or angle brackets, or give `--notation bnf` for the terminal",
                    word.text
                )))
            }
            _ => Ok(Term::Name(name_of(word))),
        }
        };
        let mut alternatives = Vec::new();
        for rule in rules {
            let mut alternative = Alternative::default();
            for word in rule {
                match word.lexeme {
                    Lexeme::Weight(weight) => alternative.weight = RuleWeight::new(weight),
                    _ => alternative.terms.push(term(word, rule.len() == 1)?),
                }
                if notation.is_none()
                    && head.lexeme == Lexeme::Angled
                    && word.lexeme == Lexeme::Name
                    && heads.get(word.text) == Some(&Lexeme::Angled)
                {
                    model.warnings.push(word.at.complaint(format!(
                        "`{}` is read as the rule of that name: quote it, or give `--notation bnf`, if it is a terminal",
                        word.text
                    )));
                }
            }
            if let ([first, _, ..], None) = (&rule[..], notation)
                && first.lexeme == Lexeme::Name
                && !heads.contains_key(first.text)
                && first.text.parse::<u32>().is_ok_and(|number| number > 1)
            {
                model.warnings.push(first.at.complaint(format!(
                    "`{}` is read as a terminal: for a weight, end the rule with one like `[0.9]`. `--notation bnf` ends this warning",
                    first.text
                )));
            }
            alternatives.push(alternative);
        }
        model.definitions.push(Definition { name: name_of(head), is_token: false, alternatives });
    }
    Ok(model)
}
