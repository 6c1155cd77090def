//! The cases of a check reach what matters: most of the grammar, tricky strings, and what a precondition keeps.

#[path = "../../benches/languages/search_tree.rs"]
mod search_tree;

use crate::common::E;
use cfgenum::{Check, Enumerable, assume, discard, samples};
use search_tree::Tree;
use std::collections::{BTreeSet, HashSet};

#[test]
fn tricky_strings_come_by_default() {
    let mut texts = Vec::new();
    Check::new().run(|text: &String| texts.push(text.clone())).unwrap();
    let punctuation = || ('!'..='~').filter(char::is_ascii_punctuation);
    let pairs: HashSet<&str> =
        texts.iter().flat_map(|text| (0..text.len()).filter_map(|start| text.get(start..start + 2))).collect();
    for pair in punctuation().flat_map(|first| punctuation().map(move |second| format!("{first}{second}"))) {
        assert!(pairs.contains(&*pair), "{pair}");
    }
    for fragment in ["\r\n", "\\\"", "*/", "\0", "\u{feff}", "\u{2028}", "\u{301}", "\u{1f600}"] {
        assert!(texts.iter().filter(|text| text.contains(fragment)).count() > 15, "{fragment:?}");
    }
}

#[test]
fn a_name_is_often_used_twice_and_numbers_meet_narrower_limits() {
    #[derive(Enumerable)]
    struct Function {
        name: String,
        body: E,
        parameters: Vec<String>,
    }
    let shadows = |function: &Function| !function.name.is_empty() && function.parameters.contains(&function.name);
    assert!(samples::<Function>(0).take(1_000).filter(shadows).count() > 100);
    let numbers: HashSet<i64> = samples(0).take(10_000).collect();
    assert!([255, 256, -128, 65_535, 1 << 31, -(1 << 31) - 1, 1 << 32].iter().all(|edge| numbers.contains(edge)));
}

#[test]
fn the_end_of_a_long_len_is_reached() {
    #[derive(Enumerable, Debug)]
    struct Packet(#[enumerable(len = ..=3_000)] Vec<u8>);
    let failed = Check::new().shrink_time(std::time::Duration::ZERO).run(|packet: &Packet| packet.0.len() < 3_000);
    assert_eq!(failed.unwrap_err().value().0.len(), 3_000);
}

macro_rules! wide_enum {
    ($Name:ident { $($rest:tt)* }) => {
        #[derive(Enumerable, Debug)]
        enum $Name { V0, V1, V2, V3, V4, V5, V6, V7, V8, V9, V10, V11, V12, V13, V14, V15, V16, V17, V18, V19, V20, V21, V22, V23, V24, V25, V26, V27, V28, V29, $($rest)* }
    };
}

#[test]
fn a_variant_gets_a_share_by_what_it_leads_to_or_by_its_weight() {
    wide_enum!(First {});
    wide_enum!(Second {});
    wide_enum!(Third {});
    #[derive(Enumerable, Debug)]
    struct Query([First; 20], Second, Third);
    wide_enum!(Statement { Query(Query) });
    wide_enum!(Weighted {
        #[enumerable(weight = 30)]
        Often,
        #[enumerable(weight = 0)]
        Never
    });

    let statements: Vec<Statement> = samples(0).take(3_000).collect();
    assert!(
        (1_500..2_700)
            .contains(&statements.iter().filter(|statement| matches!(statement, Statement::Query(_))).count())
    );
    assert_eq!(statements.iter().map(std::mem::discriminant).collect::<HashSet<_>>().len(), 31);

    let weighted: Vec<Weighted> = samples(0).take(3_000).collect();
    assert!((1_350..1_650).contains(&weighted.iter().filter(|value| matches!(value, Weighted::Often)).count()));
    assert!(!weighted.iter().any(|value| matches!(value, Weighted::Never)));
    assert!(
        matches!([30, 31].map(Weighted::from_int), [Weighted::Often, Weighted::Never]),
        "a weight changes no index"
    );
}

#[test]
fn a_rare_precondition_is_learned() {
    #[derive(Enumerable, Debug)]
    struct Matrix {
        rows: u8,
        columns: u8,
        cells: Vec<i32>,
    }
    for seed in 0..3 {
        let passed = Check::new().seed(seed).run(|Matrix { rows, columns, cells }: &Matrix| {
            assume(*rows > 1 && *columns > 1 && cells.len() == usize::from(*rows) * usize::from(*columns));
        });
        assert!(passed.unwrap().discarded() < 9_500);
    }
}

#[test]
fn red_black_trees_grow_by_learning_and_none_comes_twice() {
    let (mut seen, mut sizes) = (HashSet::new(), BTreeSet::new());
    let passed = Check::new().run(|tree: &Tree| {
        assert!(seen.insert(tree.clone()));
        tree.len_if_valid().map_or_else(discard, |len| _ = sizes.insert(len));
    });
    assert!(passed.unwrap().to_string().contains("sizes of kept cases"));
    assert!(sizes.contains(&7), "{sizes:?}");
}

#[test]
fn learning_is_deterministic_and_shards_stay_disjoint() {
    let cases = |check: Check| {
        let mut seen = Vec::new();
        let property = |tree: &Tree| {
            seen.push(tree.clone());
            tree.len_if_valid().map_or_else(discard, drop);
        };
        check.cases(4_000).run(property).unwrap();
        seen
    };
    assert_eq!(cases(Check::new()), cases(Check::new()));
    let parts: Vec<Tree> = (1..=3).flat_map(|part| cases(Check::new().shard(part, 3))).collect();
    assert!(parts.len() > 3_800 && parts.iter().collect::<HashSet<_>>().len() == parts.len());
}

#[cfg(feature = "rayon")]
#[test]
fn threads_learn_as_one_does() {
    for most in [5, usize::MAX] {
        let property = |tree: &Tree| tree.len_if_valid().map_or_else(discard, |len| len < most);
        assert_eq!(Check::new().run_parallel(property), Check::new().run(property));
    }
}

#[test]
fn no_set_comes_twice() {
    let mut seen = HashSet::new();
    Check::new().cases(3_000).run(|set: &BTreeSet<u8>| seen.insert(set.clone())).unwrap();
}

#[test]
fn a_list_of_ten_thousand_comes_by_default() {
    #[derive(Enumerable, Debug)]
    enum Message {
        Ping,
        Rename(String, String),
        Send { to: Vec<u16>, payload: Vec<u8>, script: Vec<E> },
    }
    for seed in 0..2 {
        let mut longest = [0; 4];
        let property = |message: &Message| {
            let lens = match message {
                Message::Ping => [0; 4],
                Message::Rename(_, name) => [name.chars().count(), 0, 0, 0],
                Message::Send { to, payload, script } => [0, to.len(), payload.len(), script.len()],
            };
            longest = std::array::from_fn(|field| longest[field].max(lens[field]));
        };
        Check::new().seed(seed).run(property).unwrap();
        assert!(longest.iter().all(|len| *len >= 10_000), "{longest:?}");
    }
}
