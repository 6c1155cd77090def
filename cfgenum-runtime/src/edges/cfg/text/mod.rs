//! Grammars as text, in NLTK's notation or in BNF. docs/grammars.md describes both.

mod lexer;
mod parser;

use super::{Builder, Grammar, nonterminal, terminal};
use crate::basics::encoding::{Undecodable, decode_text};
use crate::basics::error::Error;
use crate::basics::location::Location;
use crate::grammar::{BaseRules, CoreGrammar, NodeId, nearest_names};
use lexer::{Lexeme, Word};
use parser::{Definition, Document, parse};
use std::collections::{HashMap, HashSet};
use std::str::FromStr;

impl Grammar {
    /// The longest text that is read as a grammar, in bytes: 16 MiB. See the [module](super) for an example.
    pub const LONGEST_TEXT: usize = 16 << 20;

    /// Reads the bytes of a file, as `str::parse` reads text. See the [module](super) for an example.
    ///
    /// # Errors
    /// If they are not UTF-8, UTF-16 or UTF-32, or the text is no grammar. The message gives the line and column.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        check_length(bytes.len())?;
        let undecodable = |Undecodable { before, encoding }| {
            Location::after(&before).error(&format!(
                "this is not {encoding}. The file may be in Latin-1 or another code page, which cannot be told apart: save it as UTF-8"
            ))
        };
        decode_text(bytes).map_err(undecodable)?.parse()
    }
}

fn check_length(bytes: usize) -> Result<(), Error> {
    if bytes <= Grammar::LONGEST_TEXT {
        return Ok(());
    }
    Err(Error::invalid_grammar(
        "the grammar is longer than the limit of 16 MiB: check that it is the right file, or use `Grammar::builder`"
            .to_owned(),
    ))
}

impl FromStr for Grammar {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        check_length(text.len())?;
        let Document { start, definitions } = parse(text)?;
        let mut defined = HashMap::new();
        for Definition { head, .. } in &definitions {
            defined.entry(head.text).or_insert(head.at);
        }
        let undefined = |word: &Word<'_>| {
            let nearest = nearest_names(word.text, defined.keys().map(|name| (*name).to_owned()), 1);
            word.at.error(&format!(
                "the nonterminal `{}` is undefined, and the nearest name is {nearest}: give it a rule, or put it in quotes if it is a terminal",
                word.text
            ))
        };
        if !defined.contains_key(start.text) {
            return Err(undefined(&start));
        }
        let mut builder = Builder::default();
        for Definition { head, rules } in &definitions {
            for rule in rules {
                let symbols = rule.iter().map(|word| match word.lexeme {
                    Lexeme::Quoted => Ok(terminal(word.text)),
                    _ if defined.contains_key(word.text) => Ok(nonterminal(word.text)),
                    // In BNF the nonterminals are in angle brackets, so a terminal needs no quotes.
                    Lexeme::Name if head.lexeme == Lexeme::Angled => Ok(terminal(word.text)),
                    _ => Err(undefined(word)),
                });
                builder = builder.rule(head.text, symbols.collect::<Result<Vec<_>, _>>()?);
            }
        }
        let grammar = builder.build_with(start.text, BaseRules::Chosen)?;
        match never_ending(&grammar.0.grammar) {
            None => Ok(grammar),
            Some(name) => Err(defined[&*name].error(&format!(
                "`{name}` never ends, since each of its rules leads to a nonterminal that does not: give it a rule that does end"
            ))),
        }
    }
}

/// A nonterminal with no trees. It is one on a cycle, since that is where the fault is.
fn never_ending(grammar: &CoreGrammar) -> Option<String> {
    let is_empty = |node: &NodeId| grammar[*node].count.is_zero();
    let (mut node, mut seen) = (grammar.ids().find(is_empty)?, HashSet::new());
    while seen.insert(node) {
        node = grammar[node].shape.children(0).find(is_empty)?;
    }
    Some(grammar.name_of(node))
}
