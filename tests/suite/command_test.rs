//! `cfgenum test`, where the program or its surroundings misbehave.

use crate::common::rerun::{ends, eventually};
use std::process::{Command, Stdio};
use tempfile::TempDir;

pub struct Folder(pub TempDir);

impl Folder {
    pub fn with(grammar: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("g"), grammar).unwrap();
        std::fs::create_dir(folder.path().join("tmp")).unwrap();
        Self(folder)
    }

    /// The script gets the sentence on its standard input.
    pub fn test(&self, options: &str, script: &str) -> Command {
        self.job(&format!("test g {options}"), script)
    }

    pub fn job(&self, arguments: &str, script: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cfgenum"));
        command.current_dir(&self.0).env("TMPDIR", self.0.path().join("tmp"));
        command.args(arguments.split_whitespace()).args(["--", "sh", "-c", script]);
        command
    }

    pub fn texts_in(&self, folder: &str) -> Vec<String> {
        let files = std::fs::read_dir(self.0.path().join(folder)).into_iter().flatten();
        let mut texts: Vec<_> = files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
        texts.sort();
        texts
    }

    pub fn saved(&self) -> Vec<String> {
        self.texts_in("cfgenum-failures")
    }
}

/// What it printed. It must end with code 1.
pub fn failure(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(1), "{printed}");
    printed
}

const SUMS: &str = "S -> 'x' | 'y' | 'z' | '(' S '+' S ')'";

#[test]
fn a_failure_is_saved_and_told_though_nobody_reads() {
    let (folder, (reader, writer)) = (Folder::with(SUMS), std::io::pipe().unwrap());
    drop(reader);
    failure(folder.test("--fail-on-exit 0", "grep -q y").stdout(writer));
    assert_eq!(folder.saved(), ["y"]);
}

#[test]
fn a_text_is_found_before_any_amount_of_output() {
    let folder = Folder::with("S -> 'x'");
    failure(&mut folder.test("--fail-on-output ICE", "echo ICE; head -c 6000000 /dev/zero | tr '\\0' '\\n'"));
    assert_eq!(folder.saved(), ["x"]);
}

#[test]
fn faults_with_one_exit_code_are_told_apart_by_their_messages_and_patterns() {
    let script = r#"text=$(cat); echo "in $text"; case "$text" in *y*) echo bad name;; *z*) echo no value;; *) exit;; esac; exit 3"#;
    let folder = Folder::with(SUMS);
    failure(&mut folder.test("-n 60 --keep-going --fail-on-exit 3", script));
    assert_eq!(folder.saved(), ["y", "z"]);
    let printed = failure(&mut Folder::with(SUMS).test("--fail-on-exit 0", "grep -qF '+ z )'"));
    assert!(printed.contains("\n( x + z )\npattern: ( _ + z )\n"), "{printed}");
}

#[test]
fn a_sentence_is_saved_once_or_there_is_an_error() {
    let folder = Folder::with("S -> A | B\nA -> 'x' | 'y'\nB -> 'x' | 'z'");
    for _ in 0..2 {
        let printed = failure(&mut folder.test("--keep-going --fail-on-exit 0", "grep -q x"));
        assert!(printed.matches("is saved").count() == 1 && printed.contains("on 1 sentence\n"), "{printed}");
    }
    let printed = failure(&mut folder.test("--failures g/inside --fail-on-exit 0", "grep -q y"));
    assert!(
        !printed.contains("is saved") && printed.contains(":\ny\n") && printed.contains("`--failures`"),
        "{printed}"
    );
}

/// GNU dd sets the flags of an output that it has not opened.
#[cfg(target_os = "linux")]
#[test]
fn a_pipe_that_one_run_makes_nonblocking_blames_no_sentence() {
    let script = "if grep -q x; then dd if=/dev/null oflag=nonblock status=none; else head -c 4000000 /dev/zero; fi";
    let output = Folder::with("S -> 'x' | 'y' | 'z'").test("-j 1 --fail-on-exit nonzero", script).output().unwrap();
    assert!(output.status.success(), "{}", output.stderr.escape_ascii());
}

#[test]
fn an_interrupt_keeps_the_findings_and_leaves_nothing_behind() {
    let folder = Folder::with("S -> 'x' | 'y' | 'z'");
    let script = "case $(cat) in x) exit 3;; y) sleep 600 & echo $! > new; mv new pid; wait;; esac";
    let mut test = folder.test("-j 1 --keep-going --fail-on-exit 3 --timeout 600", script);
    let child = test.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let sleeper = eventually(|| std::fs::read_to_string(folder.0.path().join("pid")).ok());
    assert!(Command::new("sh").args(["-c", "kill -INT $0", &child.id().to_string()]).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.code() == Some(1) && String::from_utf8(output.stdout).unwrap().contains("exited with code 3")
    );
    assert_eq!((folder.saved(), folder.texts_in("tmp")), (vec!["x".to_owned()], Vec::new()));
    ends(sleeper.trim());
}
