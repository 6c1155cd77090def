//! EBNF does not say which rules are words. Those that spell their text character by character are taken to be.

use crate::cfg::model::{Definition, Term, each_term};
use std::collections::HashMap;

/// A choice among this many characters is an alphabet, as the digits are.
const SMALLEST_ALPHABET: usize = 8;

/// A token names only tokens, and so is not recursive. It has a class, or is an alphabet, or has only single characters
/// beside the tokens that it names.
pub(super) fn mark_tokens(definitions: &mut [Definition]) {
    let (mut users, mut waiting, mut ready) = (HashMap::<String, Vec<usize>>::new(), Vec::new(), Vec::new());
    let mut lines = HashMap::<&str, usize>::new();
    definitions.iter().for_each(|definition| *lines.entry(&definition.name.text).or_default() += 1);
    for (place, Definition { name, alternatives, .. }) in definitions.iter().enumerate() {
        let (mut names, mut has_class, mut has_word) = (Vec::new(), false, false);
        each_term(alternatives, &mut |term| match term {
            Term::Name(name) => names.push(name.text.clone()),
            Term::Class(_) => has_class = true,
            Term::Literal(text) => has_word |= text.chars().nth(1).is_some(),
            _ => {}
        });
        let is_alphabet = alternatives.len() >= SMALLEST_ALPHABET;
        waiting.push(names.len());
        if lines[&*name.text] == 1 && (has_class || !has_word && (is_alphabet || !names.is_empty())) {
            ready.extend(names.is_empty().then_some(place));
            names.into_iter().for_each(|name| users.entry(name).or_default().push(place));
        }
    }
    while let Some(place) = ready.pop() {
        definitions[place].is_token = true;
        for user in users.remove(&definitions[place].name.text).unwrap_or_default() {
            waiting[user] -= 1;
            ready.extend((waiting[user] == 0).then_some(user));
        }
    }
}
