//! EBNF, ANTLR and pest, and the doubtful cases of plain BNF.

use crate::common::fails;
use cfgenum::ErrorKind;
use cfgenum::cfg::{Grammar, Notation};

/// Of a finite grammar: sorted, with no spaces, and joined by bars.
#[track_caller]
fn language(grammar: &Grammar) -> String {
    let mut all: Vec<String> = grammar.by_index().iter().take(100).map(|tree| tree.terminals().collect()).collect();
    all.sort();
    all.join("|")
}

#[test]
fn each_style_gives_the_language_that_it_means() {
    let cases = [
        ("<cell> ::= row[0.5] | row[1.0]", "row|row"),
        ("<item> ::= f(x) | x+1", "f(x)|x+1"),
        ("<cell> ::= row[0] | row[1]", "row[0]|row[1]"),
        ("<op> ::= < | <= | / | // | ( <x> )\n<x> ::= * | :=", "(*)|(:=)|/|//|<|<="),
        ("<s> ::= \"a\"\n     \"b\"\n   | \"c\"", "ab|c"),
        ("/* one\n two */ S -> 'a' // three\n(* four *)\n | 'b'", "a|b"),
        ("s = 'a', ['b'], ('c' | 'd'); (* ISO *)", "abc|abd|ac|ad"),
        ("two bits = 2 * a bit;\na bit = \"0\" | \"1\";", "00|01|10|11"),
        ("s = letter - 'b' . letter = 'a' … 'c' .", "a|c"),
        ("s = 'a' | ... | 'c' | \"\\n\" | '\\' ;", "\n|\\|a|b|c"),
        ("[1] s ::= [a-b] #x21? [ WFC: None ]\n[2] t ::= s", "a|a!|b|b!"),
        ("s ::= [^#x0-#x60#x63-#x10FFFF] | ['\"]", "\"|'|a|b"),
        ("s : 'a'{2,3} ;", "aa|aaa"),
        ("<s> ::= \"a\" [ <t> ]\n<t> ::= \"b\"?", "a|a|ab"),
        ("s ::=\n  | 'a'?\n  | 'b'", "|a|b"),
    ];
    for (text, expected) in cases {
        assert_eq!(language(&text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))), expected, "{text}");
    }
}

#[test]
fn what_is_doubtful_gets_a_message_and_a_notation_settles_it() {
    let cases = [
        ("<bits> ::= [01] [01]", "column 12", "[01][01]"),
        ("<colour> ::= #fff | red", "column 14", "#fff|red"),
        ("<name> ::= name | title", "column 12", "name|title"),
        ("<word> ::= r\"[a-c]+\"", "column 12", "r[a-c]+"),
        ("<n> ::= <d>+\n<d> ::= 1", "column 12", "1+"),
    ];
    for (text, place, expected) in cases {
        fails(text.parse::<Grammar>(), ErrorKind::InvalidGrammar, &[place, "--notation"]);
        assert_eq!(language(&Grammar::loader().notation(Notation::Bnf).text(text).unwrap()), expected);
    }
    let warned = [
        ("<w> ::= 9 <s> | <s>\n<s> ::= x", "`9`"),
        ("S -> '\\n'", "--notation"),
        ("<s> ::= <t> t\n<t> ::= x", "read as the rule"),
        ("<s> ::= a [1]", "probability"),
        ("S -> 'x'\nT -> U", "`U` is undefined"),
    ];
    for (text, phrase) in warned {
        assert!(text.parse::<Grammar>().unwrap().warnings()[0].contains(phrase), "{text}");
    }
    let foreign = [
        ("S -> NP[NUM=?n]", "feature grammars"),
        ("%token A\n%%\ns: A;", "yacc"),
        ("start: WORD\n%import common.WORD", "Lark"),
        ("s = 1*DIGIT", "ABNF"),
        ("{\n \"rules\": {} }", "tree-sitter"),
        (&format!("s = {}'a'", "(".repeat(100_000)), "100 levels"),
    ];
    foreign.into_iter().for_each(|(text, name)| fails(text.parse::<Grammar>(), ErrorKind::InvalidGrammar, &[name]));
}

#[test]
fn undefined_names_stray_bytes_and_weights() {
    fails("S -> 'x' | T".parse::<Grammar>(), ErrorKind::InvalidGrammar, &["--allow-undefined", "--token"]);
    assert_eq!(language(&Grammar::loader().allow_undefined().text("S -> 'x' | T").unwrap()), "x");
    assert_eq!(language(&Grammar::loader().token("T", "y").token("T", "z").text("S -> 'x' | T").unwrap()), "x|y|z");
    assert_eq!(language(&Grammar::from_bytes(b"# caf\xe9\nS -> 'x'").unwrap()), "x");
    let latin = b"# \xe9\nS -> '\xe9'";
    fails(Grammar::from_bytes(latin), ErrorKind::InvalidGrammar, &["line 2, column 7", "--encoding"]);
    assert_eq!(language(&Grammar::loader().latin1().bytes(latin).unwrap()), "é");
    let weighted: Grammar = "S -> 'common' [0.99] | 'rare' [0.01]".parse().unwrap();
    assert!((1..60).contains(&weighted.subset().samples(0).take(2_000).filter(|tree| tree.rule() == 1).count()));
}

#[test]
fn a_repeat_has_one_tree_for_each_length() {
    for (text, first) in [("s ::= 'a'*", 0), ("s = {'a'};", 0), ("s ::= 'a'+", 1), ("s = {'a'}-;", 1)] {
        let order = text.parse::<Grammar>().unwrap().by_size();
        assert!(order.iter().map(|tree| tree.terminals().count()).take(20).eq(first..first + 20), "{text}");
    }
}

/// Users store these numbers.
#[cfg(all(feature = "antlr", feature = "pest"))]
#[test]
fn the_numbering_of_each_construct_is_pinned() {
    let texts = [
        "s ::= (w | 'b' s?)* '.'{1,3}\nw ::= [^b-y] [0-9]+",
        "grammar G; s : (K | ID s?)+ ~K EOF; K : 'k'; ID : L L*?; fragment L : [a-c]; WS : ' ' -> skip;",
        "s = { SOI ~ (w | ^\"k\" ~ s?){2,} } w = @{ !\"a\" ~ ASCII_ALPHA ~ NEWLINE }",
    ];
    let mut lines = String::new();
    for (number, grammar) in texts.map(|text| text.parse::<Grammar>().unwrap()).iter().enumerate() {
        for index in [0u64, 1, 2, 3, 10, 1_000, 1_000_000_007] {
            let trees = [grammar.by_index().get(index), grammar.by_size().get(index), grammar.by_compact().get(index)];
            lines += &format!("{number}\t{index}\t{:?}\n", trees.map(|tree| tree.unwrap().to_string()));
        }
    }

    assert_eq!(lines, include_str!("../snapshots/notations.tsv").replace('\r', ""));
}

#[cfg(feature = "antlr")]
#[test]
fn antlr_tokens_are_spaced_and_never_spelt_as_keywords() {
    let folder = tempfile::tempdir().unwrap();
    let lexer = "lexer grammar L; options { caseInsensitive = true; } A : 'a'; AA : 'AA'; ID : [a-b]+; \
                 NOTE : '<' .*? '>'; WS : [ \\t]+ -> channel(HIDDEN);";
    let parser = "parser grammar P; options { tokenVocab = L; } item : A name=ID # Named | NOTE {go();} # Note; all : item+ EOF;";
    std::fs::write(folder.path().join("L.g4"), lexer).unwrap();
    std::fs::write(folder.path().join("P.g4"), parser).unwrap();
    let grammar = Grammar::loader().file(folder.path().join("P.g4")).unwrap();
    assert!(grammar.warnings()[0].contains("actions are ignored"));

    let judge = regex::Regex::new("^(?i)(a ([ab]{3,}|b|ab|ba|bb) |<[^>]*> )+$").unwrap();
    let sentences: std::collections::BTreeSet<String> = grammar
        .subset()
        .samples(0)
        .take(300)
        .chain(grammar.subset().covering_set())
        .map(|tree| tree.sentence())
        .collect();
    assert!(sentences.len() > 200);
    assert_eq!(sentences.iter().find(|sentence| !judge.is_match(&format!("{sentence} "))), None);
    let failed =
        cfgenum::Check::new().run_on(&grammar.subset(), |tree| !tree.sentence().starts_with("a ")).unwrap_err();
    assert_eq!(failed.value().to_string(), "(all (item a (ID b)))");
    fails(parser.parse::<Grammar>(), ErrorKind::InvalidGrammar, &["`L.g4` is needed"]);
}

#[cfg(feature = "pest")]
#[test]
fn pest_parses_what_its_grammar_gives() {
    let text = r#"
        WHITESPACE = _{ " " | NEWLINE }
        file = { SOI ~ value ~ EOI }
        value = _{ ^"null" | number | string | "[" ~ (value ~ ("," ~ value)*)? ~ "]" }
        number = @{ "-"? ~ ASCII_DIGIT{1,3} }
        string = ${ "\"" ~ (!("\"" | "\\") ~ ANY | "\\" ~ LETTER)* ~ "\"" }"#;
    let (grammar, judge) =
        (text.parse::<Grammar>().unwrap(), pest_vm::Vm::new(pest_meta::parse_and_optimize(text).unwrap().1));
    let passed = cfgenum::Check::new()
        .cases(1_000)
        .run_on(&grammar.subset(), |tree| judge.parse("file", &tree.sentence()).is_ok());
    assert_eq!(passed.unwrap().cases(), 1_000);
    fails("a = { b ~ }".parse::<Grammar>(), ErrorKind::InvalidGrammar, &["line 1, column 11", "pest"]);
    let unclosed = format!("a = {{ \"a\" ~ SOI }}\n{}", "/* ".repeat(60));
    let loader = Grammar::loader().notation(cfgenum::cfg::Notation::Pest);
    fails(loader.text(&unclosed), ErrorKind::InvalidGrammar, &["line 2, column 1", "never ends"]);
}

#[cfg(feature = "antlr")]
#[test]
fn a_token_with_no_rule_is_named_where_it_is_used() {
    fails(
        "grammar G;\nfile : 'a' INDENT EOF ;".parse::<Grammar>(),
        ErrorKind::InvalidGrammar,
        &["line 2, column 12", "INDENT"],
    );
}

#[cfg(feature = "antlr")]
#[test]
fn samples_avoid_a_token_that_an_earlier_rule_always_takes() {
    let text =
        "grammar G; file : item item item item item item EOF ; item : NAME | OCTAL | '(' OCTAL ')' | '(' OCTAL* ']' ;
        NAME : [a-z] [a-z0-9]* ; OCTAL : 'o' [0-7]+ ; SPACE : ' ' -> skip ;";
    let grammar = text.parse::<Grammar>().unwrap();
    let lengths: std::collections::HashSet<usize> =
        grammar.subset().samples(0).take(200).map(|tree| tree.sentence().matches("( ]").count()).collect();
    assert!(lengths.len() > 3, "{lengths:?}");
    assert!(grammar.subset().samples(0).take(200).all(|tree| !tree.to_string().contains("OCTAL")));
}

/// The tests build pest_vm without `grammar-extras`, which they could not if `pest` turned that on.
#[cfg(feature = "pest")]
#[test]
fn pests_extras_are_read_as_groups_and_as_uses_of_the_stack() {
    let sentences = |text: &str| {
        let grammar: Grammar = text.parse().unwrap();
        grammar.by_index().iter().map(|tree| tree.sentence()).collect::<Vec<_>>()
    };
    let tagged = "s = { #one = \"a\" | #two =\n (\"b\" | #three = \"c\"{2}) // the end\n ~ PUSH_LITERAL(\"d\") }";
    assert_eq!(sentences(tagged), ["a", "b", "cc"]);
}
