//! The command, as a user runs it.

use crate::common::rows;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

const SUMS: &str = "S -> 'x' | '(' S '+' S ')'";

pub fn start(arguments: &str, input: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cfgenum"));
    command.args(arguments.split(' ')).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // It may end before it reads.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child
}

/// What it printed, or its error.
pub fn run(arguments: &str, input: &str) -> Result<Vec<String>, String> {
    let output = start(arguments, input).wait_with_output().unwrap();
    let [printed, error] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    if output.status.success() && error.is_empty() {
        Ok(printed.lines().map(str::to_owned).collect())
    } else {
        Err(error)
    }
}

#[test]
fn it_prints_the_papers_tables() {
    let a = run("list examples/english.cfg -n 101 --numbered --separator=", "").unwrap();
    assert_eq!(a, rows(include_str!("../tables/algorithm-a.tsv")).iter().map(|row| row.join("\t")).collect::<Vec<_>>());
    let b = run("list examples/english.cfg --order lz -n 134 --separator=", "").unwrap();
    assert!(
        rows(include_str!("../tables/algorithm-b.tsv")).iter().all(|row| b[row[0].parse::<usize>().unwrap()] == row[1])
    );
}

#[test]
fn it_lists_counts_gets_and_samples() {
    assert_eq!(run("list --size 5", SUMS).unwrap(), ["( x + ( x + x ) )", "( ( x + x ) + x )"]);
    assert_eq!(run("list - --up-to 3 --trees", SUMS).unwrap(), ["(S x)", "(S ( (S x) + (S x) ))"]);
    assert_eq!(run("list --from 1 -o compact", "S -> 'a' | 'b' | 'c'").unwrap(), ["b", "c"]);
    assert_eq!(run("count", SUMS).unwrap(), ["infinite"]);
    assert_eq!(run("count --size 21", SUMS).unwrap(), ["16796"]);
    assert_eq!(run("count --up-to 7", SUMS).unwrap(), ["1\t1", "3\t1", "5\t2", "7\t5", "total\t9"]);
    assert_eq!(run("get - 2 0 --separator=", SUMS).unwrap(), ["((x+x)+x)", "x"]);
    for order in ["index", "size", "compact", "lz"] {
        assert!(run(&format!("get - {} -o {order}", "9".repeat(40)), SUMS).unwrap()[0].len() > 100);
    }
    let samples = run("sample --size 7 -n 100 --seed 1", SUMS).unwrap();
    assert_eq!(samples, run("sample --size 7 -n 100 --seed 1", SUMS).unwrap());
    assert_eq!(
        samples.into_iter().collect::<std::collections::BTreeSet<_>>(),
        run("list -s 7", SUMS).unwrap().into_iter().collect()
    );
    assert!(run("--help", "").unwrap().concat().contains("S -> 'x'"));
}

#[test]
fn errors_name_their_cause() {
    let cases = [
        ("list no-such.cfg", "", "no-such.cfg: "),
        ("count", "S -> T", "standard input: line 1, column 6"),
        ("get - 1", "S -> 'x'", "past the end"),
        ("get - x", SUMS, "invalid value 'x'"),
        ("sample --size 4", SUMS, "no tree has size 4"),
        ("list --size 3 --order lz", SUMS, "only size order"),
        ("count --size 9999999", SUMS, "limit"),
    ];
    for (arguments, input, phrase) in cases {
        let error = run(arguments, input).unwrap_err();
        assert!(error.contains(phrase) && !error.contains("panicked"), "{error}");
    }
}

#[test]
fn it_streams_and_ends_quietly_on_a_closed_pipe() {
    let mut child = start("list", SUMS);
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().nth(1).unwrap().unwrap(), "( x + x )");
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn it_samples_with_no_size_covers_and_writes_files() {
    let grammar = "S -> T\nT -> 'a' | 'b' T";
    assert_eq!(run("cover --start T", grammar).unwrap(), ["a", "b a", "b b a"]);
    let samples = run("sample -n 50 --seed 1 --null --separator=", grammar).unwrap().concat();
    assert_eq!(samples.replace('b', ""), "a\0".repeat(50));
    let folder = tempfile::tempdir().unwrap();
    run(&format!("list -n 2 --out {} --suffix .txt", folder.path().display()), grammar).unwrap();
    assert_eq!(std::fs::read_to_string(folder.path().join("000001.txt")).unwrap(), "b a");
    let error = run("count --size 9999999", SUMS).unwrap_err();
    assert!(error.contains("`--size`") && !error.contains("Limits"), "{error}");
}

#[cfg(unix)]
#[test]
fn it_tests_a_program_and_shrinks_and_saves_what_fails() {
    let test = |options: &str, program: &[&str]| {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("g"), "S -> 'x' | '$(y)' | '(' S '+' S ')'").unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_cfgenum"));
        let output = command
            .current_dir(&folder)
            .args(["test", "g", "-n", "40"])
            .args(options.split_whitespace())
            .arg("--")
            .args(program)
            .output()
            .unwrap();
        let saved = std::fs::read_dir(folder.path().join("cfgenum-failures")).into_iter().flatten();
        let saved: Vec<String> = saved.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
        assert_eq!(output.status.success(), saved.is_empty() && output.stderr.is_empty());
        (saved.concat(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    assert_eq!(test("", &["false"]).0, "");
    assert_eq!(test("--fail-on-exit 0", &["grep", "-qF", "y) )"]).0, "( x + $(y) )");
    assert_eq!(test("--fail-on-output +", &["cat", "{}"]).0, "( x + x )");
    assert!(test("", &["sh", "-c", "grep -q y && kill -SEGV $$"]).1.contains("SIGSEGV"));
    assert!(test("--timeout 0.2 -j 1", &["sleep", "9"]).1.contains("timeout"));
    assert!(test("", &["./no-such-program"]).1.contains("cannot be run"));
}

#[test]
fn a_few_samples_reach_a_rule_that_chance_would_miss() {
    let chain: String = (0..60).map(|level| format!("L{level} -> 'x' | 'y' | '(' L{} ')'\n", level + 1)).collect();
    let samples = run("sample -n 50 --seed 1", &format!("{chain}L60 -> 'deep'")).unwrap();
    assert!(samples.iter().any(|sample| sample.contains("deep")));
}

#[test]
fn a_depth_bounds_each_job() {
    // A003095 has 1, 2, 5, 26 and 677.
    assert_eq!(run("count --depth 5", SUMS).unwrap(), ["677"]);
    assert_eq!(run("count --depth 3 --up-to 9", SUMS).unwrap(), ["1\t1", "3\t1", "5\t2", "7\t1", "total\t5"]);
    let shallow = run("list --depth 3", SUMS).unwrap();
    assert_eq!(run("get - 0 1 2 3 4 --depth 3", SUMS).unwrap(), shallow);
    assert!(run("sample --depth 3 -n 50", SUMS).unwrap().iter().all(|sample| shallow.contains(sample)));
    assert_eq!(run("sample --depth 3 --size 7", SUMS).unwrap(), shallow[4..]);
    assert!(run("list --depth 3 -o lz", SUMS).unwrap_err().contains("only size order"));
    assert!(run("list --depth 0", SUMS).unwrap_err().contains("raise the depth to 1"));
}
