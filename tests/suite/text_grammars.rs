//! Grammars read from text.

use crate::common::{fails, rows};
use cfgenum::cfg::Grammar;
use cfgenum::{Cardinality, Error, ErrorKind};

const ENGLISH: &str = include_str!("../../examples/english.cfg");

fn sentences(grammar: Result<Grammar, Error>, count: usize) -> Vec<String> {
    grammar.unwrap().by_index().iter().take(count).map(|tree| tree.terminals().collect()).collect()
}

#[test]
fn every_spelling_of_the_papers_grammar_gives_its_table() {
    let table: Vec<&str> = rows(include_str!("../tables/algorithm-a.tsv")).iter().map(|row| row[1]).collect();
    let bnf = "; in BNF
        <s> ::= <noun phrase> <vp>
        <noun phrase> ::= \"n\" | d n | 'd' <ap> \"n\" | <noun phrase><pp> ;
        <ap> ::=
            a |
            a <ap>
        <pp> ::= p \\
            <noun phrase>
        <vp> ::= v | v <noun phrase> | v <s>
        <vp> ::= <vp> <pp>";
    let reversed: Vec<&str> = ENGLISH.lines().rev().chain(["%start S # not the first"]).collect();
    let texts = [
        ENGLISH.to_owned(),
        bnf.to_owned(),
        reversed.join("\n"),
        ENGLISH.replace('\n', "\r\n\r\n"),
        ENGLISH.replace('\n', "\r"),
        ENGLISH.replace(' ', "\t\u{a0}"),
        ENGLISH.replace(" -> ", "→").replace(" | ", "|"),
        ENGLISH.replace(" -> ", "->"),
        ENGLISH.replace(" '", " ‘").replace('\'', "’"),
        ENGLISH.replace('\'', "”"),
        ENGLISH.replace(" | ", "\n   | "),
        ENGLISH.replace(" | ", " |\n   | "),
        ENGLISH.replace(" | ", " [0.25] | "),
        format!("\u{feff}{ENGLISH}"),
    ];
    for text in texts {
        assert_eq!(sentences(text.parse(), table.len()), table, "{text}");
        let marked = format!("\u{feff}{text}");
        let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let wide: Vec<u8> = marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect();
        for bytes in [marked.into_bytes(), little, big, wide] {
            assert_eq!(sentences(Grammar::from_bytes(&bytes), 9), table[..9], "{text}");
        }
    }
}

#[test]
fn empty_rules_and_marks_in_quotes() {
    for text in ["S -> | 'a' S", "S -> 'a' S |", "S -> 'a' S\nS ->", "S -> ε | 'a' S", "<s> ::= \"\" | \"a\" <s>"] {
        assert_eq!(sentences(text.parse(), 3), ["", "a", "aa"], "{text}");
    }
    assert_eq!(
        sentences(r#"S -> '#' | "'" | '\' | '|' | '->' | “don’t” | ‘isn’t’"#.parse(), 9),
        ["#", "'", "\\", "|", "->", "don’t", "isn’t"]
    );
}

#[test]
fn base_rules_are_chosen_only_where_the_written_order_never_ends() {
    let cycle = "A -> 'a' B | 'x' End\nB -> 'b' A | 'y' End\nEnd -> '.'";
    // Moving one rule is enough, and the start keeps its own order.
    assert_eq!(sentences(cycle.parse(), 2), ["ay.", "x."]);
    assert_eq!(sentences(cycle.replace("'b' A | 'y' End", "'y' End | 'b' A").parse(), 2), ["ay.", "x."]);
}

#[test]
fn errors_give_the_place_and_the_mend() {
    let cases: [(&str, &[&str]); 14] = [
        ("S -> Noun\nNouns -> 'n'\nVerb -> 'v'", &["line 1, column 6", "`Noun` is undefined", "`Nouns`"]),
        ("%start Z\nS -> 'x'", &["line 1, column 8", "`Z` is undefined"]),
        ("<s> ::= <t>", &["column 9", "`t` is undefined"]),
        ("S -> 'x' | A\n\n  A -> B 'x'\nB -> B B", &["line 4, column 1", "`B` never ends"]),
        ("S -> 'é' 'x\r\n", &["line 1, column 10", "quote", "never closed"]),
        ("<s> ::= <t", &["column 9", "bracket"]),
        ("S -> 'x'\r  'y'", &["line 2, column 3", "`->`"]),
        ("S -> 'x' T -> 'y'", &["column 12", "own line"]),
        ("S -> 'x'*", &["column 9", "EBNF"]),
        ("S -> ['x']", &["column 6", "EBNF"]),
        ("S : 'x'", &["column 3", "':'"]),
        ("S ->\n | 'x'", &["line 2, column 2", "empty rule"]),
        ("%token x", &["`%start`"]),
        ("# nothing\n", &["no rules"]),
    ];
    for (text, phrases) in cases {
        fails(text.parse::<Grammar>(), ErrorKind::InvalidGrammar, phrases);
    }
    fails(
        Grammar::from_bytes(b"S -> A\nA -> 'caf\xe9'"),
        ErrorKind::InvalidGrammar,
        &["line 2, column 10", "Latin-1", "UTF-8"],
    );
}

#[test]
fn large_grammars_load_and_larger_ones_are_refused() {
    // The counts double along the chain, in either direction of the file.
    let mut lines: Vec<String> =
        (0..25_000).map(|link| format!("A{link} -> 'a' A{0} | 'b' A{0}\n", link + 1)).collect();
    for _ in 0..2 {
        let grammar: Grammar = format!("%start A0\nA25000 ->\n{}", lines.concat()).parse().unwrap();
        assert_eq!(grammar.cardinality(), Cardinality::Finite(cfgenum::BigUint::ONE << 25_000));
        lines.reverse();
    }
    // One nonterminal has thousands of rules, each with another number of trees.
    let wide: String = (0..5_000).map(|link| format!("S -> A{link}\nA{link} -> 'x' | 'y' A{}\n", link + 1)).collect();
    let order = format!("{wide}A5000 ->").parse::<Grammar>().unwrap().by_index();
    let count = (2..=5_001).sum::<u64>();
    assert!(
        [0, 4_999, 10_001, count / 2, count - 1]
            .into_iter()
            .all(|index| order.index_of(&order.get(index).unwrap()) == Ok(index.into()))
    );
    assert!(order.get(count).is_err());

    fails(format!("S ->{}", "|".repeat(300_000)).parse::<Grammar>(), ErrorKind::InvalidGrammar, &["250,000 rules"]);
    fails(format!("S ->{}", " S".repeat(2_000)).parse::<Grammar>(), ErrorKind::InvalidGrammar, &["1,000 symbols"]);
    fails(Grammar::from_bytes(&vec![b' '; Grammar::LONGEST_TEXT + 1]), ErrorKind::InvalidGrammar, &["16 MiB"]);
}
