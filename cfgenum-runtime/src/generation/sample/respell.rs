//! Spells anew the tokens that a grammar's lexer would misread, such as a name that is a keyword.

use super::Sampler;
use super::tables::{Lexing, Lexings};
use crate::generation::Generator;
use crate::lexicon::Sentence;
use crate::lexicon::Spelt;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::{NodeId, Shape};

/// Gives the sentence, if there is a lexer and nothing had to change.
pub(crate) fn respell(generator: &Generator, tokens: &mut Vec<Token>, random: &mut Random) -> Option<Sentence> {
    let (grammar, mut sampler) = (&*generator.grammar, Sampler::default());
    let (lexer, mut is_unchanged) = (grammar.lexer()?, true);
    let sentence = grammar.sentence(grammar.root, tokens, None);
    for word in sentence.words.iter().rev() {
        let Some(token) = word.node.filter(|token| lexer.misreads(*token, &sentence.text[word.text.clone()])) else {
            continue;
        };
        if let Some(part) = (generator.tables.lexings.of(token) != Lexing::Shadowed)
            .then(|| readable(generator, token, &mut sampler, random))
            .flatten()
        {
            tokens.splice(word.tokens.clone(), part);
            is_unchanged = false;
        }
    }
    is_unchanged.then_some(sentence)
}

/// A derivation of the token that the lexer reads as that token.
fn readable(generator: &Generator, token: NodeId, sampler: &mut Sampler, random: &mut Random) -> Option<Vec<Token>> {
    let (grammar, lexer) = (&*generator.grammar, generator.grammar.lexer()?);
    (0..Tuning::TRIES).find_map(|tries| {
        let part = sampler.part(generator, token, 1 + tries / 2, random);
        (!lexer.misreads(token, &grammar.sentence(token, part, None).text)).then(|| part.to_vec())
    })
}

/// `None` if no token is shadowed.
pub(crate) fn lexings(generator: &Generator) -> Option<Lexings> {
    let (grammar, lexer) = (&*generator.grammar, generator.grammar.lexer()?);
    let (mut sampler, mut random) = (Sampler::default(), Random::new(0, 0));
    let mut pending =
        Vec::from_iter(grammar.ids().filter(|node| lexer.kinds_of_tokens.contains_key(&grammar.original(*node))));
    let mut is_shadowed = vec![false; grammar.nodes.len()];
    for &token in pending.iter().filter(|token| !grammar[**token].count.is_zero()) {
        is_shadowed[token.position()] =
            (0..Tuning::TRIES).all(|_| readable(generator, token, &mut sampler, &mut random).is_none());
    }
    is_shadowed.contains(&true).then_some(())?;
    // Inside another token it is only text.
    let mut is_in_token = vec![false; is_shadowed.len()];
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_in_token[node.position()], true) {
            let shape = &grammar[node].shape;
            pending.extend(shape.ways_down().into_iter().flat_map(|way| shape.children(way)));
        }
    }
    for _ in 0..Tuning::TRIES {
        let mut has_changed = false;
        for node in grammar.ids() {
            let shape = &grammar[node].shape;
            let needs_one = |choice: usize| shape.children(choice).any(|child| is_shadowed[child.position()]);
            let is_lost = match shape {
                _ if is_in_token[node.position()] => false,
                Shape::Leaf(_) => false,
                Shape::Choice(choice) => choice.order.iter().all(|rule| needs_one(*rule)),
                _ => needs_one(shape.len().min.min(1)),
            };
            has_changed |= is_lost && !std::mem::replace(&mut is_shadowed[node.position()], true);
        }
        if !has_changed {
            break;
        }
    }
    let standing = is_shadowed.into_iter().zip(is_in_token);
    Some(Lexings(
        standing
            .map(|standing| match standing {
                (true, _) => Lexing::Shadowed,
                (_, true) => Lexing::InToken,
                _ => Lexing::Plain,
            })
            .collect(),
    ))
}
