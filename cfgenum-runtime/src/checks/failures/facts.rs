//! What a case holds, in the terms that faults are told apart by.

use crate::basics::number::Natural;
use crate::grammar::derivation::choice_of;
use crate::grammar::derivation::{Token, leaf_index};
use crate::grammar::outline::Preorder;
use crate::grammar::variants::Variant;
use crate::grammar::{CoreGrammar, Leaf, LeafMeaning, NodeId, Shape};
use std::collections::BTreeMap;

/// Something that a part of a case may be or have. One part can have several.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fact {
    Variant(Variant),
    /// A leaf's first value, or an empty collection.
    Blank(NodeId),
    /// A string of nothing but white space, or an empty one.
    OnlySpace(NodeId),
    /// A leaf's value that is not `Blank`; or one item of a collection.
    Filled(NodeId),
    Negative(NodeId),
    Positive(NodeId),
    Char(char),
    CharOfClass(CharClass),
    /// Any `Char` of these. Only a need is this.
    CharInRun {
        first: char,
        last: char,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum CharClass {
    Lowercase,
    Capital,
    Digit,
    Punctuation,
    Control,
    NotAscii,
}

impl CharClass {
    pub const ALL: [Self; 6] =
        [Self::Lowercase, Self::Capital, Self::Digit, Self::Punctuation, Self::Control, Self::NotAscii];

    pub fn of(character: char) -> Self {
        match character {
            _ if !character.is_ascii() => Self::NotAscii,
            'a'..='z' => Self::Lowercase,
            'A'..='Z' => Self::Capital,
            '0'..='9' => Self::Digit,
            _ if character.is_ascii_control() => Self::Control,
            _ => Self::Punctuation,
        }
    }

    pub fn examples(self) -> [char; 4] {
        match self {
            Self::Lowercase => ['z', 'q', 'k', 'g'],
            Self::Capital => ['Z', 'Q', 'K', 'G'],
            Self::Digit => ['7', '3', '9', '1'],
            Self::Punctuation => ['!', '@', '~', '^'],
            Self::Control => ['\x01', '\x02', '\x1b', '\x7f'],
            Self::NotAscii => ['\u{e9}', '\u{3b1}', '\u{4e2d}', '\u{1f600}'],
        }
    }
}

/// How many times each fact occurs.
#[derive(Default)]
pub(crate) struct Facts(BTreeMap<Fact, usize>);

impl Facts {
    pub fn add(&mut self, fact: Fact, times: usize) {
        *self.0.entry(fact).or_default() += times;
    }

    pub fn of_case(grammar: &CoreGrammar, tokens: &[Token]) -> Self {
        Self::of_part(grammar, grammar.root, tokens)
    }

    pub fn of_part(grammar: &CoreGrammar, node: NodeId, tokens: &[Token]) -> Self {
        let mut facts = Self::default();
        for step in Preorder::default().walk(grammar, node, tokens) {
            let (node, choice) = (step.node, choice_of(tokens[step.start]));
            if grammar.char_leaf(node).is_some_and(|leaf| are_spaces(leaf, &tokens[step.start + 1..][..choice])) {
                facts.add(Fact::OnlySpace(node), 1);
            }
            match &grammar[node].shape {
                Shape::Choice(_) => facts.add(Fact::Variant(Variant { node, rule: choice }), 1),
                _ if choice == 0 => facts.add(Fact::Blank(node), 1),
                Shape::Leaf(leaf) => {
                    let kinds = leaf_kinds(node, leaf, &leaf_index(&tokens[step.start..]));
                    kinds.into_iter().chain([Fact::Filled(node)]).for_each(|fact| facts.add(fact, 1));
                }
                _ => facts.add(Fact::Filled(node), choice),
            }
        }
        facts
    }

    pub fn times(&self, fact: Fact) -> usize {
        let matching = match fact {
            Fact::CharInRun { first, last } => Fact::Char(first)..=Fact::Char(last),
            _ => fact..=fact,
        };
        self.0.range(matching).map(|(_, times)| times).sum()
    }

    /// Whether each has a control character, and they are otherwise the same.
    pub fn differ_in_control_characters(&self, other: &Self) -> bool {
        let is_control = |fact: &Fact| matches!(*fact, Fact::Char(first) | Fact::CharInRun { first, .. } if first.is_ascii_control());
        let [own, others] = [self, other].map(|facts| facts.0.iter().filter(|(fact, _)| !is_control(fact)));
        [self, other].iter().all(|facts| facts.0.keys().any(is_control)) && own.eq(others)
    }

    pub fn lacking_from<'a>(&'a self, case: &'a Self) -> impl Iterator<Item = Fact> + 'a {
        self.0.iter().filter(|(fact, times)| case.times(**fact) < **times).map(|(fact, _)| *fact)
    }
}

fn are_spaces(leaf: &Leaf, characters: &[Token]) -> bool {
    characters.iter().all(|index| leaf.char_at(&Natural::Word(*index)).is_some_and(char::is_whitespace))
}

/// What a leaf's value is, beyond not being the first. The narrowest comes first.
pub(crate) fn leaf_kinds(node: NodeId, leaf: &Leaf, index: &Natural) -> Vec<Fact> {
    match (&leaf.meaning, leaf.char_at(index)) {
        (_, Some(character)) => vec![Fact::Char(character), Fact::CharOfClass(CharClass::of(character))],
        (LeafMeaning::Integer(scale), _) if scale.number_at(index) < 0.into() => vec![Fact::Negative(node)],
        (LeafMeaning::Integer(_), _) => vec![Fact::Positive(node)],
        _ => Vec::new(),
    }
}
