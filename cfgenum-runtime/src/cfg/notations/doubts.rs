//! Warnings about plain BNF and EBNF that was read as the manual says, and is likely to mean something else.

use crate::cfg::model::{Alternative, Complaint, Definition, Model, Term};
use crate::text::location::lines;
use std::collections::HashSet;

/// A choice among this many letters is an alphabet.
const SMALLEST_ALPHABET: usize = 8;

pub(super) fn doubts(model: &Model, text: &str) -> Vec<Complaint> {
    let lines: Vec<&str> = lines(text).collect();
    let prose = model
        .definitions
        .iter()
        .filter(|it| lines.get(it.name.at.line - 1).is_some_and(|line| is_only_a_comment(it, line)));
    let prose = prose.map(|it| {
        it.name.at.complaint(format!(
            "`{}` has only a comment, so it is empty: give its text with `--token`, or write `''`",
            it.name.text
        ))
    });
    let root = model
        .definitions
        .iter()
        .find(|it| it.name.text == "root" && text.contains("::=") && !text.contains(['\'', '<']));
    let root = root.map(|it| {
        it.name.at.complaint(
            "this may be GBNF, which gets no spaces between its words: give `--notation gbnf`, or `--separator`",
        )
    });
    prose.chain(spaced_characters(model)).chain(root).collect()
}

fn is_only_a_comment(definition: &Definition, line: &str) -> bool {
    let comment = ["/*", "(*"].into_iter().find_map(|mark| Some(line.split_once(mark)?.1.to_lowercase()));
    matches!(&definition.alternatives[..], [only] if only.terms.is_empty())
        && !["''", "\"\"", "ε"].iter().any(|empty| line.contains(empty))
        && comment.is_some_and(|comment| !["empty", "epsilon", "nothing"].iter().any(|word| comment.contains(word)))
}

fn is_an_alphabet(definition: &&Definition) -> bool {
    let character =
        |way: &Alternative| if let [Term::Literal(text)] = &way.terms[..] { text.parse::<char>().ok() } else { None };
    definition.alternatives.iter().map(character).collect::<Option<Vec<char>>>().is_some_and(|all| {
        all.iter().all(char::is_ascii_digit)
            || all.len() >= SMALLEST_ALPHABET && all.iter().all(|letter| letter.is_alphanumeric())
    })
}

/// A number or a name that is spelt by its characters, which get spaces between them.
fn spaced_characters(model: &Model) -> Option<Complaint> {
    let alphabets: HashSet<&str> = model.definitions.iter().filter(is_an_alphabet).map(|it| &*it.name.text).collect();
    let is_a_character = |term: &Term| matches!(term, Term::Name(name) if alphabets.contains(&*name.text));
    let spells_a_word = |owner: &&Definition| {
        let goes_on = |term: &Term| {
            is_a_character(term)
                || matches!(term, Term::Literal(text) if text == ".")
                || matches!(term, Term::Name(name) if name.text == owner.name.text)
        };
        let mut neighbours = owner.alternatives.iter().flat_map(|way| way.terms.windows(2));
        !owner.is_token && neighbours.any(|pair| pair.iter().any(is_a_character) && pair.iter().all(goes_on))
    };
    let name = &model.definitions.iter().find(spells_a_word)?.name;
    Some(name.at.complaint(format!(
        "`{}` seems to spell one word, and its parts get spaces between them: give `--separator=` for none",
        name.text
    )))
}
