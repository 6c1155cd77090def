//! From text to a derivation. Text that does not fit the grammar exactly is refused.

use super::leaf::{QUOTES, is_in_word, leaf_from_text, unquoted};
use super::{Transition, is_unit, rule_name, transition};
use crate::text::location::Location;
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::derivation::{Token, push_leaf};
use cfgenum_numbering::grammar::maps::with_maps_normalised;
use cfgenum_numbering::grammar::{Choice, CoreGrammar, Field, Leaf, NodeId, Origin, Shape, Whole, qualified};
use std::collections::BTreeSet;

/// In bytes. Reading a number takes quadratic time.
const LONGEST_LEAF: usize = 1 << 20;

/// Why a text is no value.
pub(crate) struct Misfit {
    pub why: String,
    /// How many bytes of the text are left from where it shows.
    bytes_left: usize,
}

impl Misfit {
    pub fn located_in(&self, text: &str) -> String {
        format!("{}: {}", Location::after(&text[..text.len() - self.bytes_left]), self.why)
    }
}

/// The derivation of the root that `text` spells.
pub(crate) fn read_text(grammar: &CoreGrammar, text: &str) -> Result<Whole<'static>, Misfit> {
    let mut reader = TextReader { grammar, rest: text, at: text, tokens: Vec::new(), depth_left: Limits::new().depth };
    let read = reader
        .value(grammar.root)
        .and_then(|()| if reader.rest.trim().is_empty() { Ok(()) } else { Err(reader.expected("the end")) });
    read.map(|()| Whole::new(reader.tokens)).map_err(|why| Misfit { why, bytes_left: reader.at.len() })
}

/// The start of a text that may be huge.
fn excerpt(text: &str) -> String {
    text.char_indices().nth(60).map_or_else(|| text.to_owned(), |(end, _)| format!("{}...", &text[..end]))
}

fn matching_tokens(grammar: &CoreGrammar, mut state: NodeId, string: &str) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    let rules = |state: NodeId| {
        if let Shape::Choice(choice) = &grammar[state].shape { choice.order.clone() } else { Vec::new() }
    };
    for character in string.chars() {
        state = rules(state).into_iter().find_map(|rule| {
            let Transition { characters, next } = transition(grammar, state, rule)?;
            tokens.extend([rule as Token, characters.index_of_char(character)?.word()?]);
            Some(next)
        })?;
    }
    tokens.push(rules(state).into_iter().find(|rule| transition(grammar, state, *rule).is_none())? as Token);
    Some(tokens)
}

struct TextReader<'a> {
    grammar: &'a CoreGrammar,
    rest: &'a str,
    /// The text from where the last word or mark was looked for.
    at: &'a str,
    tokens: Vec<Token>,
    depth_left: usize,
}

impl<'a> TextReader<'a> {
    fn expected(&mut self, wanted: &str) -> String {
        self.at = self.rest.trim_start();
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
        self.at = text;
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
        let misfit = |text: &str| format!("`{}` is not a value of `{}`", excerpt(text), grammar.name_of(node));
        let (shape, from) = (&grammar[node].shape, self.rest.trim_start());
        self.at = from;
        if start > Limits::new().nodes {
            return Err(format!("it has more than the limit of {} nodes", Limits::new().nodes));
        }
        let len = match shape {
            Shape::Leaf(leaf) => {
                let text = self.atom();
                let index =
                    Some(text).filter(|text| text.len() <= LONGEST_LEAF).and_then(|text| leaf_from_text(leaf, text));
                push_leaf(&mut self.tokens, &index.ok_or_else(|| misfit(text))?);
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
                let mut keys = BTreeSet::new();
                let entries = self.separated(["{", "}"], |reader, _| {
                    let start = reader.tokens.len();
                    reader.value(*key)?;
                    if keys.len() < shape.len().min {
                        // Its own sets are long enough, so none asks for a key.
                        keys.insert(with_maps_normalised(grammar, *key, &reader.tokens[start..], &|_, _| Vec::new()));
                    }
                    reader.value_of_entry(*value)
                })?;
                if keys.len() < shape.len().min && shape.len().allows(entries) {
                    self.at = from;
                    let (name, least) = (grammar.name_of(node), shape.len().min);
                    return Err(format!("`{name}` needs {least} keys that differ, and a key is repeated here"));
                }
                entries
            }
        };
        (self.tokens[start], self.at) = (len as Token, from);
        if shape.len().allows(len) {
            Ok(())
        } else {
            Err(format!("`{}` cannot have length {len}", grammar.name_of(node)))
        }
    }

    /// Returns its length, or the text that is no such string.
    fn string(&mut self, leaf: &Leaf) -> Result<usize, &'a str> {
        let text = self.atom();
        let string = unquoted('"', text).filter(|string| string.chars().count() <= Limits::new().nodes).ok_or(text)?;
        for character in string.chars() {
            push_leaf(&mut self.tokens, &leaf.index_of_char(character).ok_or(text)?);
        }
        Ok(string.chars().count())
    }

    fn value_of_entry(&mut self, value: NodeId) -> Result<(), String> {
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
        let (from, mut name) = (self.rest.trim_start(), self.atom().to_owned());
        if self.skip("::") {
            name = qualified(&name, self.atom());
        }
        self.at = from;
        let is_named = |rule: &&usize| name.ends_with(&*choice.rules[**rule].name) && rule_name(choice, **rule) == name;
        let Some(&rule) = choice.order.iter().find(is_named) else {
            return Err(format!("`{}` is not a variant of `{}`", excerpt(&name), self.grammar.name_of(node)));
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
