//! Each reader gives the language that was written.

use super::spellings::RandomGrammar;
use super::texts_over;
use crate::common::{fails, rng};
use cfgenum::ErrorKind;
use cfgenum::cfg::{Grammar, Notation};
use std::collections::BTreeSet;

const LONGEST: usize = 4;

fn reads_what_is_written(notation: Notation) {
    let (mut rng, mut read) = (rng(), 0);
    for _ in 0..120 {
        let written = RandomGrammar::new(&mut rng);
        let (text, language) = (written.text(notation, &mut rng), written.language(LONGEST));
        // pest has no left recursion, and no repeat of what may be empty.
        if notation == Notation::Pest && pest_meta::parse_and_optimize(&text).is_err() {
            continue;
        }
        let start = if notation == Notation::Pest { Some("rule0") } else { None };
        let loader = start.into_iter().fold(Grammar::loader().notation(notation), |loader, name| loader.start(name));
        let grammar = loader.text(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        for short in texts_over(&written.alphabet, LONGEST) {
            assert_eq!(grammar.parse(&short).is_ok(), language.contains(&short), "{short:?} in\n{text}");
        }
        for tree in grammar.by_size().iter().take(60).chain(grammar.subset().samples(0).take(10)) {
            let words: String = tree.terminals().collect();
            assert!(words.len() > LONGEST || language.contains(&words), "{words:?} in\n{text}");
            if words.len() < 60 {
                assert_eq!(grammar.parse(&tree.sentence()).unwrap().sentence(), tree.sentence(), "{text}");
            }
        }
        read += 1;
    }
    assert!(read > 40, "{read}");
}

macro_rules! laws {
    ($($(#[$feature:meta])? $name:ident: $notation:ident),*) => {$(
        $(#[$feature])?
        #[test]
        fn $name() {
            reads_what_is_written(Notation::$notation);
        }
    )*};
}

laws! {
    nltk_is_read_as_written: Nltk,
    bnf_is_read_as_written: Bnf,
    ebnf_is_read_as_written: Ebnf,
    iso_is_read_as_written: Iso,
    w3c_is_read_as_written: W3c,
    abnf_is_read_as_written: Abnf,
    gbnf_is_read_as_written: Gbnf,
    #[cfg(feature = "antlr")] antlr_is_read_as_written: Antlr,
    #[cfg(feature = "pest")] pest_is_read_as_written: Pest
}

/// Of a finite grammar: sorted, and joined by bars.
fn sentences(grammar: &Grammar) -> String {
    let all = BTreeSet::from_iter(grammar.by_index().iter().take(200).map(|tree| tree.sentence()));
    Vec::from_iter(all).join("|")
}

fn sampled(text: &str) -> BTreeSet<String> {
    text.parse::<Grammar>().unwrap().subset().samples(0).take(300).map(|tree| tree.sentence()).collect()
}

#[test]
fn each_doubtful_spelling_is_read_as_its_standard_says() {
    let cases = [
        (None, "s ::= 'a' ([x-y] - [x-y])*", "a"),
        (None, "s ::= 'a' ([x] - 'x')*", "a"),
        (None, "pair = key:Name \"=\" value:Name ;\nName = \"n\" ;", "n = n"),
        (None, "% start T\nS -> 'a'\nT -> 'b'", "b"),
        (None, "s ::= [a\\]", "\\|a"),
        (None, "root ::= \"{\" ws \"\\\"\" [a-b] \"\\\"\" ws \"}\"\nws ::= \"\"", "{\"a\"}|{\"b\"}"),
        (None, "; an RFC\n   s = %s\"a\" [SP \"b\"]\n   s =/ 2BIT", "00|01|10|11|a|a B|a b"),
        (Some(Notation::Iso), "s = \"a\" - \"c\" ;", "a"),
        (Some(Notation::Iso), "s = 3*\"a\" ;", "a a a"),
        (None, "s = (* one (* two *) \"x\" *) \"a\", (/ \"b\" /) ;", "a|a b"),
        (Some(Notation::Abnf), "s = %x61.62 0<nothing> / DQUOTE HTAB", "\"\t|ab"),
    ];
    for (notation, text, expected) in cases {
        let loaded = notation.into_iter().fold(Grammar::loader(), |loader, it| loader.notation(it)).text(text);
        let grammar = loaded.unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(sentences(&grammar), expected, "{text}");
        assert!(grammar.subset().samples(0).take(20).all(|tree| expected.split('|').any(|it| it == tree.sentence())));
    }
    assert!("s ::= 'a'+?".parse::<Grammar>().unwrap().parse("").is_ok());
}

#[test]
fn a_reading_that_was_released_and_is_doubtful_gets_a_warning() {
    let cases = [
        ("s ::= \"a\" #x20 \"b\"", "--notation w3c"),
        ("s ::= 'a' [1]", "probability"),
        ("s ::= 'a' ch\nch ::= /* any character */", "`ch` has only a comment"),
        ("s = \"a\"+ [0.9] | \"b\" [0.1] ;", "weights"),
        ("<n> ::= <sign> <d> \".\" <d>\n<sign> ::= \"-\"\n<d> ::= \"0\" | \"1\"", "--separator"),
        ("s = \"a\" - \"c\" ;", "--notation iso"),
    ];
    for (text, phrase) in cases {
        let said =
            text.parse::<Grammar>().map_or_else(|error| error.to_string(), |grammar| grammar.warnings().concat());
        assert!(said.contains(phrase), "{text}: {said}");
    }
    fails("S -> A B | C".parse::<Grammar>(), ErrorKind::InvalidGrammar, &["`A`", "`B`", "`C`"]);
}

#[test]
fn abnf_has_the_core_rules_of_its_rfc() {
    type Has = fn(u8) -> bool;
    let rules: [(&str, Has); 9] = [
        ("ALPHA", |byte| byte.is_ascii_alphabetic()),
        ("DIGIT", |byte| byte.is_ascii_digit()),
        ("HEXDIG", |byte| byte.is_ascii_hexdigit()),
        ("CTL", |byte| byte.is_ascii_control()),
        ("VCHAR", |byte| byte.is_ascii_graphic()),
        ("CHAR", |byte| byte.is_ascii() && byte != 0),
        ("WSP", |byte| b" \t".contains(&byte)),
        ("LF", |byte| byte == b'\n'),
        ("OCTET", |_| true),
    ];
    for (name, has) in rules {
        let grammar = Grammar::loader().notation(Notation::Abnf).text(&format!("s = {name} \"!\"")).unwrap();
        assert!((0..=255).all(|byte| grammar.parse(&format!("{}!", char::from(byte))).is_ok() == has(byte)), "{name}");
    }
}

/// Users store these numbers.
#[test]
fn the_numbering_of_abnf_and_gbnf_is_pinned() {
    let texts = [
        (Notation::Abnf, "s = 1*w [\"k-\" s] / 2*3%s\"b\"\nw = HEXDIG / %x61.62 / %xE0-FF\ns =/ *(WSP ALPHA) CRLF"),
        (Notation::Gbnf, "w ::= [^b-y] [0-9]+ | .\nroot ::= (w | \"b\" root?)* \".\"{1,3}"),
    ];
    let mut lines = String::new();
    for (notation, text) in texts {
        let grammar = Grammar::loader().notation(notation).text(text).unwrap();
        for index in [0u64, 1, 2, 3, 10, 1_000, 1_000_000_007] {
            let trees = [grammar.by_index().get(index), grammar.by_size().get(index), grammar.by_compact().get(index)];
            lines += &format!("{notation:?}\t{index}\t{:?}\n", trees.map(|tree| tree.unwrap().to_string()));
        }
    }
    assert_eq!(lines, include_str!("../../snapshots/abnf_gbnf.tsv").replace('\r', ""));
}

#[test]
fn samples_are_seldom_empty_and_no_prefix_rules_them() {
    let optional: Grammar = "file ::= unit?\nunit ::= item+\nitem ::= 'x' | '(' unit ')'".parse().unwrap();
    assert!(optional.subset().samples(0).take(1_000).filter(|tree| tree.sentence().is_empty()).count() <= 1);

    let sql = "statement ::= 'EXPLAIN' statement | 'COMMIT' | 'USE' name | query
        query ::= 'SELECT' sum (',' sum)* ('FROM' table)? ('WHERE' test)? ('ORDER' 'BY' sum)?
        table ::= name | table 'JOIN' table 'ON' test | table 'AS' name | '(' query ')'
        test ::= sum '=' sum | sum '<' sum | 'NOT' test | test 'AND' test | test 'OR' test | 'EXISTS' '(' query ')' | sum 'IS' 'NULL'
        sum ::= name | 'NULL' | sum '+' sum | sum '*' sum | '-' sum | name '(' sum ')' | 'CASE' test 'THEN' sum 'END'
        name ::= [a-z]+";
    let sql: Grammar = sql.parse().unwrap();
    let samples = Vec::from_iter(sql.subset().samples(0).take(1_000).map(|tree| tree.sentence()));
    assert!(samples.iter().filter(|text| text.starts_with("EXPLAIN")).count() < 400);
    assert!(samples.iter().filter(|text| text.contains("FROM") && text.contains("WHERE")).count() > 200);
}

#[cfg(feature = "antlr")]
#[test]
fn antlr_is_read_as_its_lexer_reads() {
    let retyped = sampled("grammar G; s : A EOF ; A : 'a' ; B : 'b' -> type(A) ;");
    assert_eq!(Vec::from_iter(retyped), ["a", "b"]);
    assert_eq!(Vec::from_iter(sampled("grammar G; s : 'a' (';' | EOF) 'b'? ;")), ["a", "a;", "a;b"]);
    let predicated = "grammar G; s : 'a' 'b' EOF ; NEW : {start()}? ' ' -> skip ; WS : [ ]+ -> skip ;";
    assert_eq!(Vec::from_iter(sampled(predicated)), ["a b"]);

    let caseless = "grammar G; options { caseInsensitive = true; } s : 'if' OTHER E EOF ; \
                    E : 'é' ; OTHER : '#' ~'a' ; WS : ' ' -> skip ;";
    let grammar: Grammar = caseless.parse().unwrap();
    assert!(grammar.parse("iF #b É").is_ok() && grammar.parse("if #A é").is_err());
    assert!(sampled(caseless).iter().all(|sentence| !sentence.contains("#A")));

    let lazy: Grammar = "grammar G; s : T EOF ; T : '<' .*? '>' | '<' '>'+ '!' ;".parse().unwrap();
    assert!(lazy.parse("<>>>!").is_ok() && lazy.parse("<a>").is_ok() && lazy.parse("<a>b>").is_err());
}

#[cfg(feature = "pest")]
#[test]
fn pest_is_read_as_pest_parses() {
    assert_eq!(sentences(&r#"s = { !^"a" ~ ("A" | "b") }"#.parse().unwrap()), "b");
    assert_eq!(sentences(&r#"s = { "a" ~ SURROGATE? }"#.parse().unwrap()), "a");
    let nested = r#"WHITESPACE = _{ " " } s = ${ "<" ~ inner ~ ">" } inner = !{ "a" ~ "b" }"#;
    let (grammar, judge) =
        (nested.parse::<Grammar>().unwrap(), pest_vm::Vm::new(pest_meta::parse_and_optimize(nested).unwrap().1));
    assert!(sampled(nested).iter().all(|sentence| judge.parse("s", sentence).is_ok()));
    for text in ["<a b>", "<ab>", "< ab>", "<a  b >"] {
        assert_eq!(grammar.parse(text).is_ok(), judge.parse("s", text).is_ok(), "{text}");
    }
}
