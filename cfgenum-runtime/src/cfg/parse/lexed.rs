//! A text that a lexer has cut into tokens. A position is the number of a token.

use super::automaton::{Automaton, Cost, Symbol, Terminal};
use super::characters::{Case, Characters, Gaps, len_in_any_case};
use super::chart::{Chart, Input, Stop};
use crate::lexicon::scanner::{Cut, Scanner, TokenKind};
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::grammar::NodeId;
use cfgenum_numbering::grammar::derivation::Token;
use std::ops::Range;

pub(super) struct Lexed<'a> {
    /// The whole text. Each token's own is parsed like it.
    whole: Characters<'a>,
    lexemes: Vec<Lexeme>,
    /// Whether the lexer got to the end.
    is_whole: bool,
    stop: usize,
    inside_tokens: Chart<'a>,
    derivations: QuickMap<(NodeId, &'a str), Vec<Token>>,
}

struct Lexeme {
    span: Range<usize>,
    /// As a token that has a node, and as a literal.
    symbols: [Option<Symbol>; 2],
}

impl<'a> Lexed<'a> {
    pub fn new(
        whole: Characters<'a>,
        scanner: &Scanner,
        automaton: &Automaton,
        inside_tokens: Chart<'a>,
        most_steps: u64,
    ) -> Result<Self, Stop> {
        let of_rule = scanner.rules.iter().map(|rule| {
            let TokenKind::Numbered(node) = rule.kind else { return [None; 2] };
            [Some(Terminal::Token(NodeId::new(node))), rule.literal.clone().map(Terminal::Text)]
                .map(|terminal| automaton.symbol_of(terminal?))
        });
        let (of_rule, (cuts, stop)) =
            (Vec::from_iter(of_rule), scanner.cut_up(whole.text, most_steps).ok_or(Stop::TooMuchWork)?);
        let lexemes = cuts.into_iter().map(|Cut { rule, span }| {
            // `more` or `type` may have given it another text than its token's literal.
            let is_spelt = |literal: &String| len_in_any_case(&whole.text[span.clone()], literal) == Some(span.len());
            Lexeme {
                symbols: [
                    of_rule[rule][0],
                    of_rule[rule][1].filter(|_| scanner.rules[rule].literal.as_ref().is_some_and(is_spelt)),
                ],
                span,
            }
        });
        Ok(Self {
            lexemes: lexemes.collect(),
            is_whole: stop == whole.text.len(),
            stop,
            whole,
            inside_tokens,
            derivations: QuickMap::default(),
        })
    }

    /// In bytes. Past the last token, it is empty and where the lexer stopped.
    pub fn span_at(&self, position: usize) -> Range<usize> {
        self.lexemes.get(position).map_or(self.stop..self.stop, |lexeme| lexeme.span.clone())
    }
}

impl Input for Lexed<'_> {
    fn is_at_the_end(&self, position: usize) -> bool {
        position == self.lexemes.len() && self.is_whole
    }

    fn candidates(&self, position: usize) -> Option<[Option<Symbol>; 2]> {
        self.lexemes.get(position).map(|lexeme| lexeme.symbols)
    }

    fn scan(&self, position: usize, terminal: &Terminal, found: &mut dyn FnMut(usize, Cost)) -> usize {
        if position < self.lexemes.len() {
            found(position + 1, matches!(terminal, Terminal::Token(_)).into());
        }
        0
    }

    fn append(&mut self, position: usize, terminal: &Terminal, tokens: &mut Vec<Token>) -> Result<(), Stop> {
        let (&Terminal::Token(node), text) = (terminal, &self.whole.text[self.span_at(position)]) else {
            return Ok(());
        };
        if let Some(known) = self.derivations.get(&(node, text)) {
            tokens.extend_from_slice(known);
            return Ok(());
        }
        let start = tokens.len();
        // The lexer has taken it, so a letter that is in another case may be.
        for case in [Case::Exact, Case::Ignored] {
            match self.inside_tokens.parse(
                node,
                &mut Characters { text, gaps: Gaps::Exactly(""), case, ..self.whole },
                tokens,
            ) {
                Err(Stop::Stuck) => {}
                parsed => return parsed.map(|()| _ = self.derivations.insert((node, text), tokens[start..].to_vec())),
            }
        }
        Err(Stop::NoTreeOfToken(position))
    }
}
