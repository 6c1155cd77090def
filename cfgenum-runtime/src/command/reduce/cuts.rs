//! Texts that lack some words of a sentence. One that parses may have a tree that no edit of the old tree gives, as when
//! `a + b` loses its first operand, or a statement gives way to an expression in it.

use crate::lexicon::{END_OF_TEXT, Sentence, Spelt};
use crate::tuning::Tuning;
use cfgenum_core::grammar::derivation::Token;
use cfgenum_core::grammar::outline::Outline;
use cfgenum_core::grammar::{CoreGrammar, Shape};
use std::collections::BTreeSet;

/// Shortest first. There are none for a long sentence, since each has to be parsed.
pub(super) fn shorter_texts(grammar: &CoreGrammar, tokens: &[Token], separator: Option<&str>) -> Vec<String> {
    let Sentence { text, words, .. } = grammar.sentence(grammar.root, tokens, separator);
    if !(2..=Tuning::USUAL_CASE).contains(&words.len()) {
        return Vec::new();
    }
    let outline = Outline::new(grammar, grammar.root, tokens);
    // A terminal of a rule has no tokens, so it is placed by counting the words of each subtree.
    let mut spans = BTreeSet::new();
    let mut pending = vec![(0, 0)];
    let words_in = |place: usize| {
        grammar.sentence(outline[place].node, &tokens[outline[place].tokens.clone()], separator).words.len()
    };
    while let Some((place, start)) = pending.pop() {
        let (len, mut next) = (words_in(place), start);
        spans.insert([start, start + len]);
        for (position, child) in outline.children(place).enumerate().filter(|_| len > 1) {
            let (first, child_len) =
                (next + terminals_before(grammar, &outline, tokens, place, position), words_in(child));
            pending.push((child, first));
            next = first + child_len;
        }
    }
    let runs = (1..=Tuning::FEW_RIVALS).flat_map(|len| (len..=words.len()).map(move |end| [end - len, end, end, end]));
    let inside = |&[start, end]: &[usize; 2]| {
        spans
            .range([start, start]..[end, end])
            .filter(move |inner| inner[1] <= end)
            .map(move |inner| [start, inner[0], inner[1], end])
    };
    let between = &text[words[0].text.end..words[1].text.start];
    let texts = spans.iter().flat_map(inside).chain(runs).map(|[start, kept_start, kept_end, end]| {
        let kept = words
            .iter()
            .enumerate()
            .filter(|(place, _)| !(start..end).contains(place) || (kept_start..kept_end).contains(place));
        kept.map(|(_, word)| &text[word.text.clone()]).collect::<Vec<_>>().join(between)
    });
    let by_length =
        BTreeSet::from_iter(texts.filter(|shorter| shorter.len() < text.len()).map(|shorter| (shorter.len(), shorter)));
    by_length.into_iter().map(|(_, shorter)| shorter).collect()
}

fn terminals_before(grammar: &CoreGrammar, outline: &Outline, tokens: &[Token], place: usize, field: usize) -> usize {
    let Shape::Choice(choice) = &grammar[outline[place].node].shape else { return 0 };
    let terminals = choice.rules[tokens[outline[place].tokens.start] as usize].terminals.iter();
    terminals.filter(|terminal| terminal.fields_before == field && terminal.text != END_OF_TEXT).count()
}
