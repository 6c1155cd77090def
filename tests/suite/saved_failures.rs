//! Failures are saved as text, and keep their meaning as types change. The ignored tests are the subjects.

use crate::common::rerun::{Rerun, command, finish, rerun_saving};
use cfgenum::Enumerable;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use tempfile::tempdir;

mod before {
    #[derive(cfgenum::Enumerable, Debug)]
    enum Expr {
        Old,
        Lit(u8),
        Call { name: String, argument: Box<Expr> },
    }

    #[cfgenum::test]
    #[ignore = "a subject"]
    fn subject(expr: Expr) -> bool {
        !matches!(expr, Expr::Call { name, argument } if !name.is_empty() && matches!(*argument, Expr::Lit(200..)))
    }
}

mod after {
    #[derive(cfgenum::Enumerable, Debug)]
    enum Expr {
        Call { argument: Box<Expr>, name: String },
        New(bool),
        Lit(u16),
    }

    #[cfgenum::test(cases = 1)]
    #[ignore = "a subject"]
    fn subject(expr: Expr) {
        println!("ran {expr:?}");
    }
}

#[derive(Debug)]
struct Even(u8);

impl Enumerable for Even {
    fn cardinality() -> cfgenum::Cardinality {
        cfgenum::Cardinality::Finite(128u8.into())
    }
    fn from_leaf_index(index: cfgenum::BigUint) -> Self {
        Self(u8::try_from(index * 2u8).unwrap())
    }
    fn to_leaf_index(&self) -> Option<cfgenum::BigUint> {
        Some((self.0 / 2).into())
    }
}

#[derive(Enumerable, Debug)]
struct Unit;

#[derive(Enumerable, Debug)]
struct Everything {
    numbers: (i128, cfgenum::BigInt, std::num::NonZero<i8>, [f32; 2], f64),
    text: (String, char, bool, std::cmp::Ordering),
    #[enumerable(each(values = ["a b", concat!("c", "`")]))]
    listed: Vec<&'static str>,
    enums: (Option<Unit>, Option<()>, Result<u8, Even>),
    maps: (BTreeSet<u8>, BTreeMap<u8, Vec<u8>>),
}

#[cfgenum::test(cases = 1)]
#[ignore = "a subject"]
fn prints_everything(everything: Everything, #[enumerable(range = 3..)] number: u8) {
    println!("ran {everything:?} {number}");
}

#[cfgenum::test(cases = 1, shrink_time = std::time::Duration::ZERO)]
#[ignore = "a subject"]
fn rejects_everything(everything: Everything, #[enumerable(range = 3..)] _number: u8) -> bool {
    everything.listed.is_empty()
}

#[cfgenum::test]
#[ignore = "a subject"]
#[should_panic = "shrunk: 0"]
fn expects_to_fail(_: u8) -> bool {
    false
}

#[cfgenum::test(save = false)]
#[ignore = "a subject"]
fn does_not_save(_: u8) -> bool {
    false
}

const CASE: &str = r#"v1 Expr::Call { name: "a", argument: Expr::Lit(200) }"#;

fn with_file(test: &str, contents: impl AsRef<[u8]>) -> (Rerun, String) {
    let folder = tempdir().unwrap();
    let file = folder.path().join(format!("suite.saved_failures.{}.txt", test.replace("::", ".")));
    fs::write(&file, contents).unwrap();
    (
        rerun_saving(&format!("saved_failures::{test}"), folder.path()),
        String::from_utf8_lossy(&fs::read(file).unwrap()).into_owned(),
    )
}

#[test]
fn a_failure_is_saved_once_and_then_runs_first() {
    let folder = tempdir().unwrap();
    let folder = folder.path().join("made on demand");
    rerun_saving("saved_failures::before::subject", &folder).fails_saying(&["it is saved in"]);
    rerun_saving("saved_failures::before::subject", &folder)
        .fails_saying(&["found at case 1 ", "it is a saved failure"]);
    let text = fs::read_to_string(folder.join("suite.saved_failures.before.subject.txt")).unwrap();
    assert_eq!(text.lines().filter(|line| !line.starts_with('#')).collect::<Vec<_>>(), [CASE]);
}

#[test]
fn a_saved_case_survives_changes_to_its_type_and_the_search_follows() {
    let (run, _) = with_file("after::subject", CASE);
    assert!(run.says(&["ran Call { argument: Lit(200), name: \"a\" }\nran New(false)\n"]).has_passed);
}

#[test]
fn a_case_that_no_longer_fits_is_skipped_with_a_note() {
    let misfits = [
        ("v1 Expr::Old", "`Expr::Old` is not a variant of `Expr`"),
        ("v1 Other::Lit(1)", "`Other::Lit` is not a variant"),
        ("v1 Expr::Lit(70000)", "`70000` is not a value of `u16`"),
        ("v1 Expr::Lit(1, 2)", "the fields of `Expr::Lit` have changed"),
        ("v1 Expr::Lit", "expected `(`"),
        ("v1 Expr::Call { name: \"a\" }", "the fields of `Expr::Call` have changed"),
        ("v1 Expr::Call { name: \"a\", name: \"b\" }", "the fields of `Expr::Call` have changed"),
        ("v1 Expr::Lit(1) Expr::Lit(2)", "expected the end"),
        ("v2 Expr::Lit(1)", "a later release"),
        (&format!("v1 {}", "Expr::Call { argument: ".repeat(50_000)), "nested too deeply"),
    ];
    let (run, _) = with_file("after::subject", misfits.map(|(line, _)| line).join("\n"));
    run.says(&misfits.map(|(_, note)| note));
    assert!(run.has_passed && run.output.matches("\nran ").count() == 1 && run.output.contains(".txt:9 is skipped"));
}

#[test]
fn a_file_may_be_as_editors_and_merges_leave_it() {
    let merged = "\u{feff}v1 Expr::Lit(1)\r\n\r\n<<<<<<< ours\r\n  v1  Expr::Lit( 2 )\r\n=======\r\nv1 Expr::Lit(1)\r\n>>>>>>> theirs\r\nv1 Expr::Lit(3)";
    let utf16: Vec<u8> = merged.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [merged.as_bytes(), &utf16] {
        let (run, _) = with_file("after::subject", bytes);
        assert!(!run.says(&["ran Lit(1)\nran Lit(2)\nran Lit(3)\n"]).output.contains("skipped"));
        assert!(with_file("before::subject", bytes).1.ends_with(&format!("v1 Expr::Lit(3)\n{CASE}\n")));
    }
}

/// Users store these lines, so neither side of this test ever changes.
#[test]
fn the_text_of_each_kind_of_value_is_pinned() {
    let line = include_str!("../snapshots/saved_failure.txt");
    let value = r#"ran Everything { numbers: (-170141183460469231731687303715884105728, 100000000000000000000000, -1, [0.1, NaN], -inf), text: ("q\"\\\r\né'", '\'', true, Greater), listed: ["c`", "a b"], enums: (Some(Unit), None, Err(Even(10))), maps: ({1, 2}, {7: []}) } 4"#;
    with_file("prints_everything", line).0.says(&[value]);
    // With other spacing it is not found in the file, and so is written anew.
    let (_, text) = with_file("rejects_everything", line.replacen(' ', "  ", 1));
    assert_eq!(text.lines().nth(1), line.lines().next());
}

#[test]
fn saving_can_be_off_or_impossible() {
    let folder = tempdir().unwrap();
    assert!(rerun_saving("saved_failures::expects_to_fail", folder.path()).has_passed);
    rerun_saving("saved_failures::does_not_save", folder.path()).fails_saying(&["shrunk: 0"]);
    finish(command("saved_failures::before::subject").env("CFGENUM_REGRESSIONS", folder.path()))
        .fails_saying(&["shrunk: Call"]);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);

    // Permissions would not stop a test that runs as root.
    fs::write(folder.path().join("a file"), "").unwrap();
    rerun_saving("saved_failures::before::subject", &folder.path().join("a file"))
        .fails_saying(&["shrunk: Call", "could not be saved"]);
}

#[test]
fn runs_that_fail_at_once_leave_whole_lines() {
    let folder = tempdir().unwrap();
    std::thread::scope(|scope| {
        [(); 4]
            .map(|()| scope.spawn(|| rerun_saving("saved_failures::before::subject", folder.path())))
            .map(|run| run.join().unwrap())
    });
    let text = fs::read_to_string(folder.path().join("suite.saved_failures.before.subject.txt")).unwrap();
    assert!(text.contains(CASE) && text.lines().all(|line| line == CASE || line.starts_with("# ")), "{text}");
}
