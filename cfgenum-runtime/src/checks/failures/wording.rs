//! The way in which a fault fails: where, and with which words.
//!
//! A message often quotes its case, or a value that was made from it. So numbers, paths, the names of the case's types
//! and the text that it holds are data, and only the other words tell faults apart.

use crate::domain::Domain;
use crate::lexicon::Spelt;
use crate::search::verdict::Symptom;
use cfgenum_numbering::grammar::derivation::Token;
use std::collections::HashSet;

/// If a fault's holes give it this many wordings, its later lines print the case in some language of their own.
const MANY_WORDINGS: usize = 3;
const PATH_SEPARATORS: [char; 2] = ['/', '\\'];

type Words = HashSet<String>;

pub(super) struct Wording {
    symptom: Symptom,
    words: Words,
    /// Those that every failure by this fault has.
    steady: Words,
    /// Whether its later lines may gain any word.
    quotes_its_case: bool,
}

impl Wording {
    /// `variations` are how it failed with other values in its holes.
    pub fn new(domain: &Domain, tokens: &[Token], symptom: Symptom, variations: &[Symptom]) -> Self {
        let (words, data) = (words_of(&symptom.cause), Data::of(domain, tokens));
        let mut steady: Words = words.iter().filter(|word| !data.has(word)).cloned().collect();
        let unnamed = |it: &Symptom| words_of(&it.cause).into_iter().filter(|word| !is_name(domain, word)).collect();
        let mut wordings: Vec<Words> = Vec::new();
        for wording in variations.iter().chain([&symptom]).map(unnamed) {
            if !wordings.contains(&wording) {
                wordings.push(wording);
            }
        }
        let quotes_its_case = wordings.len() >= MANY_WORDINGS;
        steady.retain(|word| !quotes_its_case || wordings.iter().all(|wording| wording.contains(word)));
        Self { symptom, words, steady, quotes_its_case }
    }

    pub fn symptom(&self) -> &Symptom {
        &self.symptom
    }

    fn is_told_by_site(&self) -> bool {
        self.symptom.is_named() || self.symptom.has_changing_words
    }

    /// Whether `other` has all of its words, and perhaps more.
    pub fn is_within(&self, other: &Symptom) -> bool {
        self.symptom.site == other.site && (self.is_told_by_site() || self.steady.is_subset(&words_of(&other.cause)))
    }

    /// Whether `other`, which came from the case `tokens`, fails in this way.
    pub fn is_that_of(&self, other: &Symptom, domain: &Domain, tokens: &[Token]) -> bool {
        if self.is_told_by_site() || !self.is_within(other) {
            return self.is_within(other);
        }
        let cause = unescaped(&other.cause);
        let compared = if self.quotes_its_case { first_line(&cause) } else { &cause };
        are_data(words_of(compared).difference(&self.words), domain, tokens)
    }
}

/// Whether shrinking may go from `current` to `simpler`, which came from the case `tokens`. It looks only for a new
/// plain word in the first line, since a shrinker that is held back by data does more harm than one that slips.
pub(super) fn may_become(current: &Symptom, simpler: &Symptom, domain: &Domain, tokens: &[Token]) -> bool {
    if current.site != simpler.site || current.has_changing_words || current.is_named() {
        return current.site == simpler.site;
    }
    let [known, new] = [current, simpler].map(|symptom| words_of(first_line(&unescaped(&symptom.cause))));
    are_data(new.difference(&known).filter(|word| word.is_ascii()), domain, tokens)
}

/// Whether two runs of one case gave other words, as they do with the name of a temporary file.
pub(super) fn has_changed(first: &Symptom, again: &Symptom) -> bool {
    first.site == again.site && words_of(&first.cause) != words_of(&again.cause)
}

fn are_data<'a>(words: impl Iterator<Item = &'a String>, domain: &Domain, tokens: &[Token]) -> bool {
    let mut data = None;
    words.into_iter().all(|word| data.get_or_insert_with(|| Data::of(domain, tokens)).has(word))
}

/// What a message may have from its case.
struct Data<'a> {
    domain: &'a Domain,
    words: Words,
    /// Those in its strings.
    letters: HashSet<char>,
}

impl<'a> Data<'a> {
    fn of(domain: &'a Domain, tokens: &[Token]) -> Self {
        let text = domain.text_of(tokens).replace("\\\\", " ").replace("\\\"", " ").replace("\\'", " ");
        let text = unescaped(&text).replace(PATH_SEPARATORS, " ").to_lowercase();
        let strings = ['"', '\''].map(|quote| text.split(quote).skip(1).step_by(2));
        let (letters, grammar) = (strings.into_iter().flatten().flat_map(str::chars).collect(), domain.grammar());
        let sentence = grammar.lexicon().map(|_| grammar.sentence(grammar.root, domain.widened(tokens).tokens(), None));
        let sentence = sentence.map(|sentence| sentence.text.replace(PATH_SEPARATORS, " ")).unwrap_or_default();
        Self { domain, letters, words: words_of(&format!("{text} {sentence}")) }
    }

    fn has(&self, word: &str) -> bool {
        word.chars().all(|letter| self.letters.contains(&letter))
            || self.words.iter().any(|own| own == word || word.len() > 2 && own.contains(word))
            || is_name(self.domain, word)
    }
}

fn is_name(domain: &Domain, word: &str) -> bool {
    domain.whole_grammar().has_name_with(|name| name.split('_').any(|part| part.eq_ignore_ascii_case(word)))
}

fn first_line(text: &str) -> &str {
    text.lines().next().unwrap_or_default()
}

/// An error is reported by its `Debug` text, which escapes line ends and some letters.
fn unescaped(text: &str) -> String {
    let (mut plain, mut rest) = (String::with_capacity(text.len()), text);
    while let Some((before, after)) = rest.split_once('\\') {
        let code = after.strip_prefix("u{").and_then(|code| code.split_once('}'));
        let coded = code.and_then(|(code, after)| Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, after)));
        let escaped;
        (escaped, rest) = coded.unwrap_or_else(|| match after.chars().next() {
            Some('n' | 'r') => ('\n', &after[1..]),
            Some('t' | '0' | '"' | '\'') => (' ', &after[1..]),
            Some('\\') => ('/', &after[1..]),
            _ => ('/', after),
        });
        plain += before;
        plain.push(escaped);
    }
    plain + rest
}

/// In lower case, and without paths, numbers and the two values that `assert_eq!` prints.
fn words_of(text: &str) -> Words {
    let text = unescaped(text);
    let lines = text.lines().filter(|line| !line.starts_with("  left: ") && !line.starts_with(" right: "));
    let phrases = lines.flat_map(|line| line.split(|it: char| it.is_whitespace() || "\"'`()".contains(it)));
    let words = phrases
        .filter(|phrase| !phrase.contains(PATH_SEPARATORS))
        .flat_map(|phrase| phrase.split(|it: char| it.is_ascii() && !it.is_ascii_alphanumeric()));
    words
        .filter(|word| !word.is_empty() && !word.contains(|it: char| it.is_ascii_digit()))
        .map(str::to_lowercase)
        .collect()
}
