//! Runs the user's program on one sentence. No shell comes between.

use super::arguments::{ExitCodes, Test};
use crate::basics::process::{Family, Output};
use std::cell::RefCell;
use std::ffi::OsString;
use std::io::{self, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const LONGEST_NAP: Duration = Duration::from_millis(5);

pub(super) struct Run {
    /// How it failed, as the rest of a sentence about the program.
    pub failure: Option<String>,
    pub is_success: bool,
    pub printed: String,
}

thread_local! {
    /// Each has a thread of its own, so it is kept from one run to the next.
    static OUTPUT: RefCell<Option<Output>> = const { RefCell::new(None) };
}

pub(super) fn run(job: &Test, sentence: &[u8]) -> io::Result<Run> {
    let mut file = tempfile::Builder::new().prefix("cfgenum").suffix(&job.suffix).tempfile()?;
    file.write_all(sentence)?;
    let with_path = |word: &OsString| {
        Some(word.to_str().filter(|word| word.contains("{}"))?.replace("{}", &file.path().to_string_lossy()))
    };
    let mut command = Command::new(&job.command[0]);
    command.args(job.command[1..].iter().map(|word| with_path(word).map_or_else(|| word.clone(), OsString::from)));
    let names_file = job.command[1..].iter().any(|word| with_path(word).is_some());
    command.stdin(if names_file { Stdio::null() } else { file.reopen()?.into() });

    let mut output = OUTPUT.take().map_or_else(Output::new, Ok)?;
    output.add_to(&mut command)?;
    let (mut family, start) = (Family::spawn(&mut command)?, Instant::now());
    while family.is_running() && start.elapsed() < job.timeout {
        std::thread::sleep((start.elapsed() / 8).min(LONGEST_NAP));
    }
    let (is_late, status, printed) = (family.is_running(), family.end()?, output.take());
    OUTPUT.set(Some(output));

    let counts = |code: i32| {
        job.fail_on_exit
            .iter()
            .any(|codes| *codes == ExitCodes::Only(code) || *codes == ExitCodes::Nonzero && code != 0)
    };
    let failure = match (status.code(), job.fail_on_output.iter().find(|text| printed.contains(&**text))) {
        _ if is_late => Some(format!("ran past the timeout of {:?}", job.timeout)),
        (None, _) => Some(format!("was ended by {status}")),
        (_, Some(text)) => Some(format!("printed {text:?}")),
        (Some(code), _) => counts(code).then(|| format!("exited with code {code}")),
    };
    Ok(Run { failure, is_success: status.success(), printed })
}
