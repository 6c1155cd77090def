//! `index`, `reduce`, examples, and the flags that choose sentences.

use crate::command::{run, start};
use crate::command_test::{Folder, failure};
use crate::common::rerun::eventually;
use std::collections::BTreeSet;
use std::process::{Command, Stdio};

const SUMS: &str = "S -> 'x' | '(' S '+' S ')'";
const BLOCKS: &str = "block ::= statement*
statement ::= name '=' sum ';' | 'if' sum '{' block '}'
sum ::= atom | sum '+' atom | sum '/' atom
atom ::= name | number | '(' sum ')'
name ::= [a-z]+
number ::= [0-9]+";

impl Folder {
    fn write(&self, name: &str, text: &str) -> String {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, text).unwrap();
        path.display().to_string()
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

/// What it printed. It must end with code 0.
fn success(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success(), "{printed}");
    printed
}

fn long_program() -> String {
    let filler =
        |lines: std::ops::Range<u32>| String::from_iter(lines.map(|n| format!("total = (total + {n}) / step;\n")));
    format!("{}if a {{ {} if b {{ c = 1 + (d / 0) + e; }} }}\n{}", filler(1..60), filler(60..80), filler(80..99))
}

#[test]
fn index_is_the_inverse_of_get() {
    let folder = Folder::with(SUMS);
    let grammar = folder.write("g", SUMS);
    for order in ["--order index", "--order size", "--order compact", "--depth 9"] {
        for index in ["0", "7", "123456789012345678901234567890"] {
            let sentence = run(&format!("get {grammar} {index} {order}"), "").unwrap().concat();
            assert_eq!(run(&format!("index {grammar} {order}"), &format!("{sentence}\n")).unwrap(), [index]);
        }
    }
    assert_eq!(run(&format!("index - {}", folder.write("text", "((x+x)\n+x)")), SUMS).unwrap(), ["2"]);
    assert!(run(&format!("index {grammar} --order lz"), "x").unwrap_err().contains("no inverse"));
    assert!(run(&format!("index {grammar}"), "( x x").unwrap_err().contains("line 1, column 5: expected \"+\""));
}

#[test]
fn reduce_runs_only_sentences_and_keeps_the_input() {
    let (folder, program) = (Folder::with(BLOCKS), long_program());
    folder.write("big.txt", &program);
    let script = "text=$(cat); echo $text >> seen; case \"$text\" in *if*/\\ 0*) echo ICE;; esac";
    for jobs in [1, 3] {
        success(&mut folder.job(&format!("reduce g big.txt --fail-on-output ICE -j {jobs}"), script));
        assert!(folder.read("big.reduced.txt").len() <= "if a / 0 { }".len());
        assert!(folder.read("big.reduced.txt").contains("/ 0"));
    }
    assert_eq!(folder.read("big.txt"), program);
    let grammar: cfgenum::cfg::Grammar = BLOCKS.parse().unwrap();
    assert_eq!(folder.read("seen").lines().find(|text| grammar.parse(text).is_err()), None);
    assert!(failure(&mut folder.job("reduce g big.txt --out big.txt", "kill -9 $$")).contains("overwrite"));
}

#[test]
fn reduce_keeps_the_fault_that_it_began_with() {
    let folder = Folder::with(BLOCKS);
    folder.write("big", &long_program());
    let script = "case $(cat) in *'/ 0'*) echo division by zero;; *) echo nothing to do;; esac; exit 1";
    success(&mut folder.job("reduce g big --fail-on-exit 1 --out small", script));
    assert!(folder.read("small").contains("/ 0") && folder.read("small").len() < 14, "{}", folder.read("small"));
}

#[test]
fn reduce_says_why_it_cannot_start() {
    let folder = Folder::with(BLOCKS);
    folder.write("tight", "a=1;");
    folder.write("wrong", "a = ;");
    assert!(failure(&mut folder.job("reduce g tight", "true")).contains("does not fail"));
    assert!(failure(&mut folder.job("reduce g tight --fail-on-exit 0", "grep -q a=1")).contains("its own spacing"));
    assert!(failure(&mut folder.job("reduce g wrong --fail-on-exit 0", "true")).contains("line 1, column 5"));
}

#[test]
fn an_interrupt_of_reduce_keeps_its_best_result() {
    let (folder, program) = (Folder::with(BLOCKS), long_program());
    folder.write("big", &program);
    let script = "text=$(cat); [ -e small ] && [ $(wc -c < small) -lt 1500 ] && touch waits && sleep 600; echo $text | grep -q '/ 0'";
    let mut reduce = folder.job("reduce g big --out small --fail-on-exit 0 --timeout 600", script);
    let mut child = reduce.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    eventually(|| folder.0.path().join("waits").exists().then_some(()));
    assert!(Command::new("sh").args(["-c", "kill -INT $0", &child.id().to_string()]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert!(folder.read("small").contains("/ 0") && folder.read("small").len() < 1_500);
    assert!(folder.texts_in("tmp").is_empty());
}

#[test]
fn examples_run_first_and_are_spliced() {
    let folder = Folder::with(BLOCKS);
    folder.write("examples/one", "if sesame { a = 1; }");
    folder.write("examples/two", "b = c / 314159;");
    let broken = folder.write("examples/three", "b = ;");
    // Chance spells neither word.
    let script = "text=$(cat); echo $text >> seen; case \"$text\" in *sesame*314159*) exit 3;; esac";
    let printed = failure(&mut folder.test("-j 1 -n 2000 --examples examples --fail-on-exit 3", script));
    assert!(printed.contains("three: it does not parse") && printed.contains("line 1, column 5"), "{printed}");
    assert!(folder.read("seen").lines().take(4).any(|text| text == "if sesame { a = 1; }"));
    // Each word may end in a statement of its own.
    assert!(folder.saved()[0].len() <= "if sesame { } if 314159 { }".len(), "{:?}", folder.saved());

    std::fs::remove_file(&broken).unwrap();
    let samples = run(&format!("sample -n 300 --seed 1 --examples {}", broken.replace("/three", "")), BLOCKS).unwrap();
    assert_eq!(samples[..2], ["if sesame { a = 1 ; }", "b = c / 314159 ;"]);
    assert!(samples.iter().any(|text| text.contains("sesame") && text.contains("314159")));
}

#[test]
fn growth_keeps_what_the_program_accepts() {
    let accepted = |options: &str| {
        let folder = Folder::with(BLOCKS);
        // It takes the names `a` and `b`, and no others.
        let script = "text=$(cat); echo \" $text\" | sed 's/ if / /g' | grep -qE '[a-z][a-z]|[c-z]' && exit 1; echo $text >> valid";
        let printed = success(&mut folder.test(&format!("-n 400 {options}"), script));
        let valid = folder.read("valid");
        assert!(printed.contains(&format!("and {} accepted", valid.lines().count())), "{printed}");
        assert!(printed.contains("rules were reached"), "{printed}");
        valid.lines().filter(|text| text.split(' ').count() >= 15).count()
    };
    let (blind, grown) = (accepted(""), accepted("--valid-exit 0"));
    assert!(grown > 50 && grown > 3 * blind, "{blind} and {grown}");
}

#[test]
fn a_test_runs_as_many_sentences_as_it_is_asked_to() {
    let folder = Folder::with("S -> 'n' | S '+' S");
    success(&mut folder.test("-n 300 -j 1", "wc -c >> seen"));
    let seen = folder.read("seen");
    assert_eq!((seen.lines().count(), BTreeSet::from_iter(seen.lines()).len()), (300, 300));
}

#[test]
fn flags_choose_a_rule_and_a_length() {
    let samples = run("sample -n 200 --seed 0 --using number --min-length 20 --max-length 80", BLOCKS).unwrap();
    assert!(BTreeSet::from_iter(&samples).len() > 190);
    assert!(
        samples.iter().all(|text| (20..=80).contains(&text.len()) && text.contains(|it: char| it.is_ascii_digit()))
    );
    let script = "text=$(cat); [ ${#text} -ge 20 ] && [ ${#text} -le 80 ] && echo $text | grep -q '[0-9]'";
    success(
        &mut Folder::with(BLOCKS).test("-n 60 --using number --min-length 20 --max-length 80 --fail-on-exit 1", script),
    );
    assert!(run("sample --using numbr", BLOCKS).unwrap_err().contains("`number`"));
    assert!(run("sample --min-length 2", "S -> 'x'").unwrap_err().contains("widen"));
}

#[test]
fn a_grammar_of_bytes_is_written_as_bytes() {
    let output = start("list --bytes --notation abnf", "s = %x80-FF").wait_with_output().unwrap();
    assert_eq!(BTreeSet::from_iter(output.stdout), (0x80..=0xFF).chain([b'\n']).collect());
}

#[test]
fn samples_vary_the_case_and_are_lexed_as_they_were_made() {
    let caseless = "grammar G; options { caseInsensitive = true; } s : 'if' EOF ;";
    assert_eq!(BTreeSet::from_iter(run("sample -n 200 --seed 0", caseless).unwrap()).len(), 4);
    let shadowed = "grammar G; s : (KEY | NAME '!')+ EOF ; KEY : [a-y] ; NAME : [a-z] ; SPACE : ' ' -> skip ;";
    let samples = run("sample -n 200 --size 8 --seed 0", shadowed).unwrap();
    assert!(samples.iter().all(|text| text.matches('!').count() == text.matches("z !").count()));
}
