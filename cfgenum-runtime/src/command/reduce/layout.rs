//! Where each subtree of a sentence lies in its text.

use crate::lexicon::{END_OF_TEXT, Role, Spelt};
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::outline::Outlined;
use cfgenum_numbering::grammar::{CoreGrammar, RulePart, Shape};
use std::ops::Range;

/// Each word owns the separator after it, so that cutting out a span leaves a well-spaced text.
pub(super) struct Layout {
    pub tree: Outlined,
    /// With a separator at its end.
    pub text: String,
    /// In bytes, by place.
    pub spans: Vec<Range<usize>>,
    /// By place, that of the word which it is a part of.
    pub enclosing_words: Vec<Option<usize>>,
    /// Where each word starts, and then the end of the text.
    pub boundaries: Vec<usize>,
}

enum Pending<'a> {
    Subtree,
    Terminal(&'a str),
    End { place: usize },
}

impl Layout {
    pub fn new(grammar: &CoreGrammar, tokens: Vec<Token>, separator: &str) -> Self {
        let tree = Outlined::new(grammar, tokens);
        let (mut text, mut spans, mut enclosing_words, mut boundaries) =
            (String::new(), Vec::<Range<usize>>::new(), Vec::new(), vec![0]);
        let (mut pending, mut word) = (vec![Pending::Subtree], None);
        while let Some(next) = pending.pop() {
            let ends_a_word = match next {
                Pending::Terminal(END_OF_TEXT) => false,
                Pending::Terminal(terminal) => (text += terminal, word.is_none()).1,
                Pending::End { place } => word.take_if(|word| *word == place).is_some(),
                Pending::Subtree => {
                    let (place, node) = (spans.len(), tree.outline[spans.len()].node);
                    let (shape, choice) = (&grammar[node].shape, tree.tokens_at(place)[0]);
                    spans.push(text.len()..text.len());
                    enclosing_words.push(word);
                    pending.push(Pending::End { place });
                    match shape {
                        Shape::Leaf(leaf) => text.extend(leaf.char_at(&Natural::Word(choice))),
                        Shape::Choice(rules) => {
                            pending.extend(rules.rules[choice as usize].parts().rev().map(|part| match part {
                                RulePart::Field(_) => Pending::Subtree,
                                RulePart::Terminal(terminal) => Pending::Terminal(terminal),
                            }))
                        }
                        _ => pending.extend((0..choice).map(|_| Pending::Subtree)),
                    }
                    let is_a_token = grammar.lexicon().is_some_and(|it| it.roles[node.position()] == Role::Token);
                    word = word.or((is_a_token || matches!(shape, Shape::Leaf(_))).then_some(place));
                    false
                }
            };
            if ends_a_word {
                text += separator;
                boundaries.push(text.len());
            }
            if let Pending::End { place } = next {
                spans[place].end = text.len();
            }
        }
        Self { tree, text, spans, enclosing_words, boundaries }
    }
}
