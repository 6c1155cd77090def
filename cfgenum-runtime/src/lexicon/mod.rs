//! How the derivations of a grammar that was given as data are spelt, and whether its lexer would read them back.

pub(crate) mod characters;
#[cfg_attr(not(feature = "antlr"), allow(dead_code, reason = "only ANTLR's grammars have a lexer"))]
pub(crate) mod scanner;

use cfgenum_numbering::basics::hashes::QuickHasher;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::{Attachment, CoreGrammar, NodeId, Shape};
use scanner::{Match, Scanner, TokenKind};
use std::collections::{HashMap, HashSet};
use std::hash::BuildHasherDefault;
use std::ops::Range;

/// The terminal that stands for ANTLR's `EOF`. It is no word.
pub(crate) const END_OF_TEXT: &str = "\u{ffff}end of text";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Rule,
    /// A rule that is spelt as one word.
    Token,
    /// A group, a repeat or a class. Users see only what it holds.
    Sugar,
}

pub(crate) struct Lexicon {
    /// By node.
    pub roles: Vec<Role>,
    /// What goes between two words.
    pub separator: &'static str,
    pub lexer: Option<Lexer>,
    /// With no lexer: what may lie between two words, if the grammar says.
    pub skipped: Option<Scanner>,
    /// With no lexer: the literals that may come in any case.
    pub caseless: HashSet<String>,
    /// With no lexer: the rules whose parts may have blanks between them even inside a word.
    pub always_spaced: HashSet<NodeId>,
}

pub(crate) struct Lexer {
    pub scanner: Scanner,
    pub kinds_of_tokens: HashMap<NodeId, TokenKind, BuildHasherDefault<QuickHasher>>,
    pub kinds_of_literals: HashMap<String, TokenKind, BuildHasherDefault<QuickHasher>>,
    /// Whether the scanner is all that there is to the real lexer. If not, only single tokens are checked.
    pub is_complete: bool,
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command varies the case"))]
    pub ignores_case: bool,
}

#[derive(Default)]
pub(crate) struct Sentence {
    pub text: String,
    pub words: Vec<Word>,
    /// How many words come before the first place where a rule wants the text to end.
    words_before_the_end: Option<usize>,
}

pub(crate) struct Word {
    /// `None` for a terminal of a rule.
    pub node: Option<NodeId>,
    pub tokens: Range<usize>,
    pub text: Range<usize>,
}

enum Pending<'a> {
    Node(NodeId),
    Terminal(&'a str),
    EndOfWord,
}

impl Lexicon {
    /// Of the `root` at the front of `tokens`. `grammar` is the whole one. Each of `holes`, which ascend, is spelt `_`.
    pub fn spell(
        &self,
        grammar: &CoreGrammar,
        root: NodeId,
        tokens: &[Token],
        separator: &str,
        mut holes: &[Range<usize>],
    ) -> Sentence {
        let (mut text, mut words, mut read) = (String::with_capacity(256), Vec::<Word>::with_capacity(32), 0);
        let (mut pending, mut is_in_word) = (Vec::with_capacity(64), false);
        let mut words_before_the_end = None;
        pending.push(Pending::Node(root));
        while let Some(next) = pending.pop() {
            if let Pending::Terminal(END_OF_TEXT) = next {
                words_before_the_end.get_or_insert(words.len());
                continue;
            }
            if let (Pending::Node(_), [hole, later @ ..]) = (&next, holes)
                && hole.start == read
            {
                (read, holes) = (hole.end, later);
                pending.push(Pending::Terminal("_"));
                continue;
            }
            let node = if let Pending::Node(node) = next { Some(node) } else { None };
            let is_word = |node: NodeId| {
                self.roles[node.position()] == Role::Token || matches!(grammar[node].shape, Shape::Leaf(_))
            };
            if !is_in_word && node.is_none_or(is_word) {
                text += if words.is_empty() { "" } else { separator };
                words.push(Word { node, tokens: read..read, text: text.len()..text.len() });
                pending.push(Pending::EndOfWord);
                is_in_word = true;
            }
            match next {
                Pending::Terminal(terminal) => text += terminal,
                Pending::EndOfWord => {
                    let word = words.last_mut().expect("a word has begun");
                    (word.tokens.end, word.text.end, is_in_word) = (read, text.len(), false);
                }
                Pending::Node(node) => {
                    let choice = tokens[read];
                    read += 1;
                    match &grammar[node].shape {
                        Shape::Leaf(leaf) => text.extend(leaf.char_at(&Natural::Word(choice))),
                        Shape::Choice(rules) => {
                            let rule = &rules.rules[choice as usize];
                            let mut terminals = rule.terminals.iter().rev().peekable();
                            for fields in (0..=rule.fields.len()).rev() {
                                while let Some(terminal) =
                                    terminals.next_if(|terminal| terminal.fields_before == fields)
                                {
                                    pending.push(Pending::Terminal(&terminal.text));
                                }
                                pending.extend(rule.fields[..fields].last().map(|field| Pending::Node(field.node)));
                            }
                        }
                        shape => pending.extend(shape.children(choice as usize).map(Pending::Node)),
                    }
                }
            }
        }
        Sentence { text, words, words_before_the_end }
    }
}

impl Lexicon {
    /// Whether a parser would read the sentence as the words that it was made of.
    pub fn reads_back(&self, sentence: &Sentence) -> bool {
        sentence.words_before_the_end.is_none_or(|words| words == sentence.words.len())
            && self.lexer.as_ref().is_none_or(|lexer| lexer.reads_back(sentence))
    }
}

impl Lexer {
    /// Whether `text` alone would be read as something other than this token: as a keyword, say.
    pub fn misreads(&self, token: NodeId, text: &str) -> bool {
        self.kinds_of_tokens
            .get(&token)
            .is_some_and(|kind| self.scanner.first_token(text) != Some(Match { kind: *kind, len: text.len() }))
    }

    /// Whether it would cut the sentence into tokens of the kinds that its words are.
    fn reads_back(&self, Sentence { text, words, .. }: &Sentence) -> bool {
        if !self.is_complete {
            return !words
                .iter()
                .any(|word| word.node.is_some_and(|token| self.misreads(token, &text[word.text.clone()])));
        }
        let mut wanted = words.iter().map(|word| match word.node {
            Some(token) => self.kinds_of_tokens.get(&token),
            None => self.kinds_of_literals.get(&text[word.text.clone()]),
        });
        let mut rest = &text[..];
        while let Some(Match { kind, len }) = self.scanner.first_token(rest) {
            if kind != TokenKind::Skipped && wanted.next() != Some(Some(&kind)) {
                return false;
            }
            rest = &rest[len..];
        }
        rest.is_empty() && wanted.next().is_none()
    }
}

/// For a grammar that may have been given as data.
pub(crate) trait Spelt {
    fn lexicon(&self) -> Option<&Lexicon>;

    fn lexer(&self) -> Option<&Lexer> {
        self.lexicon()?.lexer.as_ref()
    }

    /// With the grammar's own separator, unless another is given. It panics on the grammar of a type.
    fn sentence(&self, node: NodeId, tokens: &[Token], separator: Option<&str>) -> Sentence;

    /// Whether its lexer, if it has one, reads the sentence of `tokens` as the words that it was made of.
    fn reads_back(&self, tokens: &[Token]) -> bool;
}

impl Spelt for CoreGrammar {
    #[inline]
    fn lexicon(&self) -> Option<&Lexicon> {
        self.whole().spelling.as_deref().map(<dyn Attachment>::get)
    }

    fn sentence(&self, node: NodeId, tokens: &[Token], separator: Option<&str>) -> Sentence {
        let lexicon = self.lexicon().expect("it was given as data");
        lexicon.spell(self.whole(), self.original(node), tokens, separator.unwrap_or(lexicon.separator), &[])
    }

    fn reads_back(&self, tokens: &[Token]) -> bool {
        self.lexer()
            .and(self.lexicon())
            .is_none_or(|lexicon| lexicon.reads_back(&self.sentence(self.root, tokens, None)))
    }
}
