//! Runs one ignored test of the current binary in a process of its own, to see what a user would.

use std::fmt::Display;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

pub struct Rerun {
    pub has_passed: bool,
    /// Standard error, and then standard output with what the harness captured.
    pub output: String,
}

pub fn command(test: &str) -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args([test, "--exact", "--ignored", "--show-output"]).env("CFGENUM_SAVE", "0").env("RUST_BACKTRACE", "0");
    command
}

pub fn finish(command: &mut Command) -> Rerun {
    let output = command.output().unwrap();
    Rerun {
        has_passed: output.status.success(),
        output: String::from_utf8_lossy(&[output.stderr, output.stdout].concat()).into_owned(),
    }
}

pub fn rerun(test: &str, variables: &[(&str, &str)]) -> Rerun {
    finish(command(test).envs(variables.iter().copied()))
}

/// With failures saved in `folder`.
pub fn rerun_saving(test: &str, folder: &Path) -> Rerun {
    finish(command(test).env_remove("CFGENUM_SAVE").env("CFGENUM_REGRESSIONS", folder))
}

impl Rerun {
    /// The phrases must come in this order.
    #[track_caller]
    pub fn says(&self, phrases: &[&str]) -> &Self {
        phrases.iter().fold(&*self.output, |rest, phrase| {
            rest.split_once(phrase)
                .unwrap_or_else(|| panic!("`{phrase}` is missing or out of order in:\n{}", self.output))
                .1
        });
        self
    }

    #[track_caller]
    pub fn fails_saying(&self, phrases: &[&str]) -> &Self {
        assert!(!self.has_passed, "{}", self.output);
        self.says(phrases)
    }
}

/// Waits for `poll` to give something, for up to half a minute.
pub fn eventually<T>(poll: impl Fn() -> Option<T>) -> T {
    (0..3_000).find_map(|_| poll().or_else(|| (std::thread::sleep(Duration::from_millis(10)), None).1)).unwrap()
}

/// On Linux, asserts that a process has ended or soon does.
pub fn ends(process: impl Display) {
    let is_running =
        || std::fs::read_to_string(format!("/proc/{process}/stat")).is_ok_and(|stat| !stat.contains(") Z "));
    eventually(|| (!is_running()).then_some(()));
}
