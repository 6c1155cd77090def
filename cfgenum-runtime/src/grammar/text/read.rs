//! From text to a derivation. Text that does not fit the grammar exactly is refused.

use super::leaf::{QUOTES, is_in_word, leaf_from_text, unquoted};
use super::{Transition, is_unit, rule_name};
use crate::basics::limits::Limits;
use crate::basics::recursion::with_stack_room;
use crate::grammar::derivation::{Token, push_leaf};
use crate::grammar::{Choice, CoreGrammar, Field, Leaf, NodeId, Origin, Shape, qualified};

/// The derivation of the root that `text` spells, or a phrase that says why it does not fit.
pub(crate) fn read_text(grammar: &CoreGrammar, text: &str) -> Result<Vec<Token>, String> {
    let mut reader = TextReader { grammar, rest: text, tokens: Vec::new(), depth_left: Limits::new().depth };
    reader.value(grammar.root)?;
    if reader.rest.trim().is_empty() { Ok(reader.tokens) } else { Err(reader.expected("the end")) }
}

fn matching_tokens(grammar: &CoreGrammar, mut state: NodeId, string: &str) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    let rules = |state: NodeId| {
        if let Shape::Choice(choice) = &grammar[state].shape { choice.order.clone() } else { Vec::new() }
    };
    for character in string.chars() {
        state = rules(state).into_iter().find_map(|rule| {
            let Transition { characters, next } = grammar.transition(state, rule)?;
            tokens.extend([rule as Token, characters.index_of_char(character)?.word()?]);
            Some(next)
        })?;
    }
    tokens.push(rules(state).into_iter().find(|rule| grammar.transition(state, *rule).is_none())? as Token);
    Some(tokens)
}

struct TextReader<'a> {
    grammar: &'a CoreGrammar,
    rest: &'a str,
    tokens: Vec<Token>,
    depth_left: usize,
}

impl<'a> TextReader<'a> {
    fn expected(&self, wanted: &str) -> String {
        format!("expected {wanted} at `{}`", self.rest.trim_start().chars().take(20).collect::<String>())
    }

    fn skip(&mut self, mark: &str) -> bool {
        self.rest.trim_start().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn require(&mut self, mark: &str) -> Result<(), String> {
        if self.skip(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    /// A word, or quoted text with its quotes. It is empty if neither comes next.
    fn atom(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let len = match text.chars().next().filter(|first| QUOTES.contains(first)) {
            None => text.find(|character| !is_in_word(character)),
            Some(quote) => {
                let mut is_escaped = false;
                let is_end = |character| {
                    let was_escaped = is_escaped;
                    is_escaped = character == '\\' && !was_escaped;
                    character == quote && !was_escaped
                };
                text[1..].find(is_end).map(|end| end + 2)
            }
        };
        let atom;
        (atom, self.rest) = text.split_at(len.unwrap_or(text.len()));
        atom
    }

    fn value(&mut self, node: NodeId) -> Result<(), String> {
        let (grammar, start) = (self.grammar, self.tokens.len());
        let misfit = |text: &str| format!("`{text}` is not a value of `{}`", grammar.name_of(node));
        let shape = &grammar[node].shape;
        let len = match shape {
            Shape::Leaf(leaf) => {
                let text = self.atom();
                push_leaf(&mut self.tokens, &leaf_from_text(leaf, text).ok_or_else(|| misfit(text))?);
                return Ok(());
            }
            Shape::Choice(_) if shape.is_pattern() => {
                let text = self.atom();
                let tokens = unquoted('"', text).and_then(|string| matching_tokens(grammar, node, &string));
                self.tokens.extend(tokens.ok_or_else(|| misfit(text))?);
                return Ok(());
            }
            Shape::Choice(choice) => {
                let levels = usize::from(shape.is_derived());
                self.depth_left = self.depth_left.checked_sub(levels).ok_or("it is nested too deeply")?;
                with_stack_room(|| self.rule(node, choice))?;
                self.depth_left += levels;
                return Ok(());
            }
            Shape::List { item, .. } => {
                self.tokens.push(0);
                match grammar.char_leaf(node) {
                    Some(leaf) => self.string(leaf).map_err(misfit)?,
                    None => self.separated(["[", "]"], |reader, _| reader.value(*item))?,
                }
            }
            Shape::Map { key, value, .. } => {
                self.tokens.push(0);
                self.separated(["{", "}"], |reader, _| reader.entry(*key, *value))?
            }
        };
        self.tokens[start] = len as Token;
        if shape.len().allows(len) {
            Ok(())
        } else {
            Err(format!("`{}` cannot have length {len}", grammar.name_of(node)))
        }
    }

    /// Returns its length, or the text that is no such string.
    fn string(&mut self, leaf: &Leaf) -> Result<usize, &'a str> {
        let text = self.atom();
        let string = unquoted('"', text).ok_or(text)?;
        for character in string.chars() {
            push_leaf(&mut self.tokens, &leaf.index_of_char(character).ok_or(text)?);
        }
        Ok(string.chars().count())
    }

    fn entry(&mut self, key: NodeId, value: NodeId) -> Result<(), String> {
        self.value(key)?;
        if is_unit(self.grammar, value) {
            self.tokens.push(0);
            return Ok(());
        }
        self.require(":")?;
        self.value(value)
    }

    fn rule(&mut self, node: NodeId, choice: &Choice) -> Result<(), String> {
        if let Some([argument]) = choice.wraps_argument().then(|| &choice.rules[0].fields[..]) {
            self.tokens.push(0);
            return self.value(argument.node);
        }
        let mut name = self.atom().to_owned();
        if self.skip("::") {
            name = qualified(&name, self.atom());
        }
        let Some(&rule) = choice.order.iter().find(|&&rule| rule_name(choice, rule) == name) else {
            return Err(format!("`{name}` is not a variant of `{}`", self.grammar.name_of(node)));
        };
        self.tokens.push(rule as Token);
        let fields = &choice.rules[rule].fields;
        let other_fields =
            || format!("the fields of `{}` have changed", if name.is_empty() { "a tuple" } else { &name });
        let given = match fields.first() {
            None if choice.origin != Origin::Tuple => 0,
            Some(first) if !first.name.is_empty() => self.named_fields(fields, other_fields)?,
            _ => self.separated(["(", ")"], |reader, place| {
                reader.value(fields.get(place).ok_or_else(other_fields)?.node)
            })?,
        };
        if given == fields.len() { Ok(()) } else { Err(other_fields()) }
    }

    /// They may come in any order. Returns how many there were.
    fn named_fields(&mut self, fields: &[Field], other_fields: impl Fn() -> String) -> Result<usize, String> {
        let mut values: Vec<Option<Vec<Token>>> = vec![None; fields.len()];
        let given = self.separated(["{", "}"], |reader, _| {
            let (name, start) = (reader.atom(), reader.tokens.len());
            let place = fields.iter().position(|field| field.name == name).filter(|place| values[*place].is_none());
            let place = place.ok_or_else(&other_fields)?;
            reader.require(":")?;
            reader.value(fields[place].node)?;
            values[place] = Some(reader.tokens.split_off(start));
            Ok(())
        })?;
        self.tokens.extend(values.into_iter().flatten().flatten());
        Ok(given)
    }

    /// Returns the number of parts.
    fn separated(
        &mut self,
        [open, close]: [&str; 2],
        mut read: impl FnMut(&mut Self, usize) -> Result<(), String>,
    ) -> Result<usize, String> {
        self.require(open)?;
        let mut parts = 0;
        while !self.skip(close) {
            if parts > 0 {
                self.require(",")?;
            }
            read(self, parts)?;
            parts += 1;
        }
        Ok(parts)
    }
}
