//! From a text back to a tree.

#[cfg(all(feature = "cli", unix))]
mod commands;
mod readers;
mod spellings;

use crate::common::{fails, on_small_stack, rng};
use cfgenum::ErrorKind;
use cfgenum::cfg::{Child, Grammar, Tree, nonterminal, terminal};
use rand::RngExt;
use std::collections::BTreeMap;

/// Each text of up to `longest` of these characters.
fn texts_over(alphabet: &[char], longest: usize) -> Vec<String> {
    let longer = |texts: &Vec<String>| {
        Some(texts.iter().flat_map(|text| alphabet.iter().map(move |next| format!("{text}{next}"))).collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(longest + 1).flatten().collect()
}

fn size_of(tree: &Tree) -> usize {
    1 + tree.children().map(|child| if let Child::Tree(inner) = child { size_of(&inner) } else { 0 }).sum::<usize>()
}

/// A capital is a nonterminal, and any other character a terminal.
struct Rule {
    head: char,
    body: String,
}

/// The size of the smallest tree of each short text of `A`, by applying the rules until nothing changes.
fn least_sizes(rules: &[Rule], longest: usize) -> BTreeMap<String, usize> {
    let mut known = BTreeMap::<char, BTreeMap<String, usize>>::new();
    loop {
        let before = known.clone();
        for Rule { head, body } in rules {
            let whole = body.chars().fold(vec![(String::new(), 1)], |starts, symbol| {
                let own = BTreeMap::from_iter((!symbol.is_uppercase()).then(|| (symbol.to_string(), 0)));
                let ends = before.get(&symbol).unwrap_or(&own);
                let pairs = starts.iter().flat_map(|start| ends.iter().map(move |end| (start, end)));
                let short = pairs.filter(|(start, end)| start.0.len() + end.0.len() <= longest);
                short.map(|(start, end)| (format!("{}{}", start.0, end.0), start.1 + end.1)).collect()
            });
            for (text, size) in whole {
                let least = known.entry(*head).or_default().entry(text).or_insert(size);
                *least = size.min(*least);
            }
        }
        if known == before {
            return known.remove(&'A').unwrap_or_default();
        }
    }
}

/// They are ambiguous, recursive on either side, and have empty rules and cycles.
#[test]
fn a_text_parses_only_if_brute_force_derives_it_and_gives_its_smallest_tree() {
    let (mut rng, mut parsed, mut refused) = (rng(), 0, 0);
    for _ in 0..200 {
        let heads = &['A', 'B', 'C'][..rng.random_range(1..=3)];
        let mut body = |symbols: &[char]| -> String {
            (0..rng.random_range(0..=3)).map(|_| symbols[rng.random_range(0..symbols.len())]).collect()
        };
        let rules = heads.iter().flat_map(|&head| {
            let symbols = [heads, &['a', 'b']].concat();
            [body(&['a', 'b']), body(&symbols), body(&symbols)].map(|body| Rule { head, body })
        });
        let rules: Vec<Rule> = rules.collect();
        let symbol = |name: char| if name.is_uppercase() { nonterminal(name) } else { terminal(name) };
        let builder = rules
            .iter()
            .fold(Grammar::builder(), |all, rule| all.rule(&rule.head.to_string(), rule.body.chars().map(symbol)));
        let (grammar, sizes) = (builder.build("A").unwrap(), least_sizes(&rules, 6));
        let shown = Vec::from_iter(rules.iter().map(|rule| format!("{} -> {}", rule.head, rule.body)));

        for text in texts_over(&['a', 'b'], 6) {
            let sentence = Vec::from_iter(text.chars().map(String::from)).join(" ");
            let tree = grammar.parse(&sentence).ok();
            assert_eq!(tree.as_ref().map(size_of), sizes.get(&text).copied(), "{text:?} in {shown:?}");
            assert!(tree.iter().all(|tree| tree.sentence() == sentence), "{text:?} in {shown:?}");
            assert_eq!(grammar.parse(&format!(" {}\n", sentence.replace(' ', "\t "))).is_ok(), tree.is_some());
            *if tree.is_some() { &mut parsed } else { &mut refused } += 1;
        }
        for tree in grammar.subset().samples(0).take(20).filter(|tree| tree.sentence().len() < 80) {
            let back = grammar.parse(&tree.sentence()).unwrap();
            assert!(back.sentence() == tree.sentence() && size_of(&back) <= size_of(&tree), "{tree} in {shown:?}");
        }
    }
    assert!(parsed > 2_000 && refused > 2_000, "{parsed} and {refused}");
}

#[test]
fn an_ambiguous_text_gives_one_tree_however_often_it_is_loaded() {
    let tree = || "S -> S '+' S | S S | 'n' |".parse::<Grammar>().unwrap().parse("n + n n + + n").unwrap().to_string();
    assert!((0..20).all(|_| tree() == tree()));
}

#[test]
fn an_error_says_where_and_what_was_expected() {
    let grammar: Grammar = "list ::= '(' item* ')'\nitem ::= name | list\nname ::= [a-z]+".parse().unwrap();
    let cases = [
        ("(a\n (b é))", &["line 2, column 5", "expected", "\"(\"", "\")\"", "found \"é\""][..]),
        ("(a (b)", &["line 1, column 7", "\")\"", "found the end"]),
        ("(a) b", &["line 1, column 5", "expected the end", "found \"b\""]),
        ("", &["line 1, column 1", "expected \"(\""]),
    ];
    cases.into_iter().for_each(|(text, phrases)| fails(grammar.parse(text), ErrorKind::InvalidText, phrases));
}

#[test]
fn long_and_deep_texts_need_no_stack_and_no_more_work_than_is_allowed() {
    on_small_stack(|| {
        let cases = [
            ("S -> '(' S ')' | 'x'", format!("{}x{}", "( ".repeat(100_000), " )".repeat(100_000))),
            ("S -> 'x' S | 'x'", vec!["x"; 100_000].join(" ")),
            ("S -> S 'x' | 'x'", vec!["x"; 100_000].join(" ")),
            ("S -> 'x' T\nT -> S |", vec!["x"; 100_000].join(" ")),
        ];
        for (rules, text) in cases {
            assert!(rules.parse::<Grammar>().unwrap().parse(&text).unwrap().sentence() == text, "{rules}");
        }
    });
}

#[test]
fn too_much_work_is_an_error() {
    let grammar: Grammar = "S -> S S | 'x'".parse().unwrap();
    fails(grammar.parse(&vec!["x"; 5_000].join(" ")), ErrorKind::TooManyNodes, &["limit", "less ambiguous"]);
}

#[cfg(feature = "antlr")]
#[test]
fn a_lexer_takes_the_longest_token_skips_comments_and_has_modes() {
    let text = r#"grammar G; file : item* EOF ; item : 'if' NAME | NAME '=' NAME | NAME '==' NUMBER ;
        NAME : [a-z]+ ; NUMBER : [0-9]+ ; NOTE : '/*' .*? '*/' -> skip ; SPACE : [ \n]+ -> skip ;"#;
    let grammar: Grammar = text.parse().unwrap();
    assert_eq!(grammar.parse("if/* a */iffy\nx==12 /* b */ a=b").unwrap().sentence(), "if iffy x == 12 a = b");
    fails(grammar.parse("a = if"), ErrorKind::InvalidText, &["column 5", "expected NAME", "found \"if\""]);
    fails(grammar.parse("a = b ?"), ErrorKind::InvalidText, &["column 7", "found \"?\""]);
    for tree in grammar.subset().samples(0).take(200) {
        assert_eq!(grammar.parse(&tree.sentence()).unwrap(), tree);
    }

    let folder = tempfile::tempdir().unwrap();
    let lexer = "lexer grammar L; OPEN : '<' -> pushMode(TAG) ; TEXT : ~'<'+ ; \
                 mode TAG; NAME : [a-z]+ ; CLOSE : '>' -> popMode ;";
    let parser = "parser grammar P; options { tokenVocab = L; } page : (TEXT | OPEN NAME CLOSE)* EOF ;";
    std::fs::write(folder.path().join("L.g4"), lexer).unwrap();
    std::fs::write(folder.path().join("P.g4"), parser).unwrap();
    let tree = Grammar::loader().file(folder.path().join("P.g4")).unwrap().parse("a>b<em>c").unwrap();
    assert_eq!(tree.to_string(), "(page (TEXT a>b) < (NAME em) > (TEXT c))");
}
