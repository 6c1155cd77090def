//! From a derivation to its text.

use super::leaf::{leaf_text, quoted};
use super::{Transition, is_unit, rule_name, transition};
use crate::lexicon::Spelt;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::derivation::{Token, head_len, leaf_index};
use cfgenum_numbering::grammar::{Choice, CoreGrammar, NodeId, Origin, Shape, Whole};
use std::ops::Range;

/// The text of the `node` that `value` is, on one line.
pub(crate) fn write_text(grammar: &CoreGrammar, node: NodeId, value: &Whole<'_>) -> String {
    let mut writer = TextWriter::new(grammar, value, None);
    writer.value(node);
    writer.text
}

/// For people to read: with `_` for each of these spans of tokens, which ascend. It is a sentence if the grammar has
/// those, and otherwise much like the value's `Debug` text.
pub(crate) fn write_pattern(grammar: &CoreGrammar, value: &Whole<'_>, holes: &[Range<usize>]) -> String {
    if let Some(lexicon) = grammar.lexicon() {
        return lexicon.spell(grammar, grammar.root, value.tokens(), lexicon.separator, holes).text;
    }
    let mut writer = TextWriter::new(grammar, value, Some(holes));
    writer.value(grammar.root);
    writer.text
}

struct TextWriter<'a> {
    grammar: &'a CoreGrammar,
    /// Those that are left, of `len` in all.
    tokens: &'a [Token],
    len: usize,
    /// Present if it writes a pattern.
    holes: Option<&'a [Range<usize>]>,
    text: String,
}

impl<'a> TextWriter<'a> {
    fn new(grammar: &'a CoreGrammar, value: &'a Whole<'_>, holes: Option<&'a [Range<usize>]>) -> Self {
        Self { grammar, tokens: value.tokens(), len: value.tokens().len(), holes, text: String::new() }
    }

    /// The first hole that starts within this many tokens.
    fn hole_within(&self, tokens: usize) -> Option<&'a Range<usize>> {
        let (holes, read) = (self.holes?, self.len - self.tokens.len());
        holes.get(holes.partition_point(|hole| hole.start < read)).filter(|hole| hole.start < read + tokens)
    }

    fn next_token(&mut self) -> Natural {
        let index = leaf_index(self.tokens);
        self.tokens = &self.tokens[head_len(self.tokens)..];
        index
    }

    fn value(&mut self, node: NodeId) {
        if let Some(hole) = self.hole_within(1) {
            self.tokens = &self.tokens[hole.len()..];
            return self.text.push('_');
        }
        let (grammar, token) = (self.grammar, self.next_token());
        let choice = token.saturating_usize();
        match &grammar[node].shape {
            Shape::Leaf(leaf) => self.text += &leaf_text(leaf, &token),
            Shape::Choice(_) if grammar[node].shape.is_pattern() => self.matching_string(node, choice),
            Shape::Choice(rules) => with_stack_room(|| self.rule(rules, choice)),
            Shape::List { item, .. } => match grammar.char_leaf(node).filter(|_| self.hole_within(choice).is_none()) {
                Some(leaf) => {
                    let text = quoted('"', (0..choice).filter_map(|_| leaf.char_at(&self.next_token())));
                    self.text += &text;
                }
                None => self.separated(["[", "]"], choice, |writer, _| writer.value(*item)),
            },
            Shape::Map { key, value, .. } => self.separated(["{", "}"], choice, |writer, _| {
                writer.value(*key);
                if is_unit(grammar, *value) {
                    writer.next_token();
                } else {
                    writer.text += ": ";
                    writer.value(*value);
                }
            }),
        }
    }

    fn matching_string(&mut self, mut state: NodeId, mut rule: usize) {
        let (grammar, mut string) = (self.grammar, String::new());
        while let Some(Transition { characters, next }) = transition(grammar, state, rule) {
            string.extend(characters.char_at(&self.next_token()));
            (state, rule) = (next, self.next_token().saturating_usize());
        }
        self.text += &quoted('"', string.chars());
    }

    fn rule(&mut self, choice: &Choice, rule: usize) {
        let fields = &choice.rules[rule].fields;
        if let ([argument], true) = (&fields[..], choice.wraps_argument()) {
            return self.value(argument.node);
        }
        match &choice.rules[rule].name {
            name if self.holes.is_some() && !name.is_empty() => self.text += name,
            _ => self.text += &rule_name(choice, rule),
        }
        match fields.first() {
            None if choice.origin != Origin::Tuple => {}
            Some(first) if !first.name.is_empty() => self.separated([" { ", " }"], fields.len(), |writer, place| {
                writer.text += &format!("{}: ", fields[place].name);
                writer.value(fields[place].node);
            }),
            _ => self.separated(["(", ")"], fields.len(), |writer, place| writer.value(fields[place].node)),
        }
    }

    fn separated(&mut self, [open, close]: [&str; 2], parts: usize, mut write: impl FnMut(&mut Self, usize)) {
        self.text += open;
        for place in 0..parts {
            self.text += if place > 0 { ", " } else { "" };
            write(self, place);
        }
        self.text += close;
    }
}
