//! Spells anew the tokens that a grammar's lexer would misread, such as a name that is a keyword.

use super::Sampler;
use crate::basics::random::Random;
use crate::generation::Generator;
use crate::grammar::derivation::Token;
use crate::grammar::lexicon::Sentence;

/// An earlier rule may take every text of a token, so the tries end.
const MOST_TRIES: usize = 24;

/// Gives the sentence, if there is a lexer and nothing had to change.
pub(crate) fn respell(generator: &Generator, tokens: &mut Vec<Token>, random: &mut Random) -> Option<Sentence> {
    let (grammar, mut sampler) = (&*generator.grammar, Sampler::default());
    let (lexer, mut is_unchanged) = (grammar.lexer()?, true);
    let sentence = grammar.sentence(grammar.root, tokens, None);
    for word in sentence.words.iter().rev() {
        let Some(token) = word.node.filter(|token| lexer.misreads(*token, &sentence.text[word.text.clone()])) else {
            continue;
        };
        for tries in 0..MOST_TRIES {
            let part = sampler.part(generator, token, 1 + tries / 2, random);
            if !lexer.misreads(token, &grammar.sentence(token, part, None).text) {
                tokens.splice(word.tokens.clone(), part.iter().copied());
                is_unchanged = false;
                break;
            }
        }
    }
    is_unchanged.then_some(sentence)
}
