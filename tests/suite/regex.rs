//! `regex`, against the regex crate.

use crate::common::rerun::rerun_saving;
use crate::common::{fails, finite, round_trip};
use cfgenum::{Ask, Check, Enumerable, ErrorKind, Laws, Subset};
use regex::Regex;
use std::collections::BTreeSet;

/// Size order must give exactly the strings over `letters` that match, by length.
macro_rules! agrees {
    ($($pattern:literal over $letters:literal;)*) => {$({
        #[derive(Enumerable, Debug)]
        struct Text(#[enumerable(regex = $pattern)] String);

        let (regex, mut strings) = (Regex::new(&format!("^(?:{})$", $pattern)).unwrap(), vec![String::new()]);
        for len in 0..5 {
            let expected: BTreeSet<&String> = strings.iter().filter(|string| regex.is_match(string)).collect();
            let listed: Vec<String> = Text::by_size().up_to(1 + 2 * len).map(|Text(string)| string).filter(|string| string.chars().count() == len).collect();
            assert_eq!((listed.len(), listed.iter().collect()), (expected.len(), expected), "{}", $pattern);
            strings = strings.iter().flat_map(|string| $letters.chars().map(move |next| format!("{string}{next}"))).collect();
        }
        Laws::new().first(50).longest_bits(9).check::<Text>().unwrap();
    })*};
}

#[test]
fn each_string_comes_once() {
    // No set of characters here has more than three members, so none has a size above 2.
    agrees! {
        "a*a*|a?" over "a";
        "(a|ab)(c|bcd)?d*?" over "abcd";
        "(a|b)*abb" over "ab";
        "^(é|→x)+$|" over "é→x";
        "(ab|a)*(ba)*" over "ab";
    }
}

#[derive(Enumerable, Debug, PartialEq)]
struct Ident(#[enumerable(regex = "[a-z_][a-z0-9_]*")] String);

#[test]
fn counts_are_exact() {
    #[derive(Enumerable, Debug)]
    struct Overlapping(#[enumerable(regex = "[a-c]{1,2}|[b-d]{2}|(?i)k")] Box<str>);
    // The Kelvin sign is a capital k too.
    finite::<Overlapping>(3 + 9 + 9 - 4 + 3);

    #[derive(Enumerable, Debug)]
    struct Greek(#[enumerable(regex = r"\p{Greek}")] String);
    let greek = Regex::new(r"\p{Greek}").unwrap();
    finite::<Greek>(greek.find_iter(&String::from_iter('\0'..'\u{20000}')).count());
}

#[test]
fn samples_match_and_shrink() {
    #[derive(Enumerable, Debug)]
    struct Words(#[enumerable(each(regex = r#"\w{1,30}|"([^"\\]|\\.)*""#))] Vec<String>);
    let regex = Regex::new(r#"^(\w+|"([^"\\]|\\.)*")$"#).unwrap();
    let words: Vec<String> = cfgenum::samples(0).take(1_000).flat_map(|Words(words)| words).collect();
    assert!(words.iter().all(|word| regex.is_match(word)));
    assert!(words.iter().any(|word| !word.is_ascii()) && words.iter().any(|word| word.contains(r#"\""#)));
    Laws::new().first(50).longest_bits(200).check::<Words>().unwrap();

    let failed = Check::new().run(|Ident(name)| !name.contains('7')).unwrap_err();
    assert_eq!(failed.value().0, "a7");
    let replayed = Check::new().replay(failed.replay_token()).run(|_: &Ident| false).unwrap_err();
    assert_eq!(replayed.value(), failed.value());
    assert!(cfgenum::covering_set::<Ident>().len() < 5);
}

#[test]
fn a_string_that_does_not_match_has_no_index() {
    round_trip(Ident("_".repeat(20_000)));
    for name in ["", "1a", "a-"] {
        fails(Ident(name.into()).try_to_int(), ErrorKind::NotEnumerated, &["field `0` of `Ident`", "[a-z_][a-z0-9_]*"]);
    }
}

#[test]
fn a_checker_may_read_or_ignore_it() {
    fn is_short((first, second): &(Ident, Ident), _: &(), ask: &mut Ask) -> Option<()> {
        ask.ignore(second);
        (first.0.len() == 1).then_some(())
    }
    let expected = <(Ident, Ident)>::by_size().of_size(7).filter(|(first, _)| first.0.len() == 1).count();
    assert_eq!(Subset::new().valid(is_short, ()).by_size().count(7), expected.into());
}

#[cfgenum::test]
#[ignore = "it fails, for the test below"]
fn has_no_digit(#[enumerable(regex = "[a-z][a-z0-9]*")] name: &str) -> bool {
    !name.contains('0')
}

#[test]
fn a_failure_is_saved_as_its_string() {
    let folder = tempfile::tempdir().unwrap();
    rerun_saving("regex::has_no_digit", folder.path()).fails_saying(&[r#""a0""#]);
    let file = std::fs::read_dir(folder.path()).unwrap().next().unwrap().unwrap().path();
    assert!(std::fs::read_to_string(file).unwrap().contains("v1 \"a0\"\n"));
    rerun_saving("regex::has_no_digit", folder.path()).fails_saying(&["saved failure"]);
}
