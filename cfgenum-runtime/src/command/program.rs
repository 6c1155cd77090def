//! Runs the user's program on one sentence. No shell comes between.

use super::arguments::{ExitCodes, Program};
use crate::system::process::{Family, Output};
use cfgenum_numbering::basics::clock::{Deadline, IS_INTERRUPTED};
use std::ffi::OsString;
use std::io::{self, Write};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

const LONGEST_NAP: Duration = Duration::from_millis(5);

pub(super) enum Run {
    Passed(ExitStatus),
    Failed(Failure),
    /// By Ctrl-C.
    Interrupted,
}

pub(super) struct Failure {
    /// The rest of a sentence about the program.
    pub how: String,
    pub printed: String,
    /// What it printed, as far as that may tell one fault from another.
    pub words: String,
}

/// The error is a message.
pub(super) fn run(job: &Program, sentence: &[u8]) -> Result<Run, String> {
    let program = job.command[0].display();
    try_to_run(job, sentence)
        .map_err(|error| format!("`{program}` cannot be run: {error}. Check its name and its permissions"))
}

/// One for each program that is to run at once.
pub(super) fn threads(job: &Program) -> Result<rayon::ThreadPool, rayon::ThreadPoolBuildError> {
    rayon::ThreadPoolBuilder::new().num_threads(job.jobs.map_or(0, usize::from)).build()
}

fn try_to_run(job: &Program, sentence: &[u8]) -> io::Result<Run> {
    if IS_INTERRUPTED.load(Relaxed) {
        return Ok(Run::Interrupted);
    }
    let mut file = tempfile::Builder::new().prefix("cfgenum").suffix(&job.suffix).tempfile()?;
    file.write_all(sentence)?;
    let with_path = |word: &OsString| {
        Some(word.to_str().filter(|word| word.contains("{}"))?.replace("{}", &file.path().to_string_lossy()))
    };
    let mut command = Command::new(&job.command[0]);
    command.args(job.command[1..].iter().map(|word| with_path(word).map_or_else(|| word.clone(), OsString::from)));
    let names_file = job.command[1..].iter().any(|word| with_path(word).is_some());
    command.stdin(if names_file { Stdio::null() } else { file.reopen()?.into() });

    // A pipe of its own, so that nothing that one run does to it reaches the next.
    let mut output = Output::new(job.fail_on_output.clone())?;
    output.add_to(&mut command)?;
    let (mut family, start, end) = (Family::spawn(&mut command)?, Instant::now(), Deadline::after(job.timeout));
    while family.is_running() && !end.has_passed() {
        std::thread::sleep((start.elapsed() / 8).min(LONGEST_NAP));
    }
    let (is_late, status, printed) = (family.is_running(), family.end()?, output.take());

    let counts = |code: i32| {
        let is_named = |codes: &ExitCodes| *codes == ExitCodes::Only(code) || *codes == ExitCodes::Nonzero && code != 0;
        job.fail_on_exit.iter().any(is_named)
    };
    let how = match (status.code(), job.fail_on_output.iter().find(|text| printed.contains(&**text))) {
        _ if IS_INTERRUPTED.load(Relaxed) => return Ok(Run::Interrupted),
        _ if is_late => format!("ran past the timeout of {:?}", job.timeout),
        (None, _) => format!("was ended by {status}"),
        (Some(code), _) if cfg!(windows) && is_a_crash_on_windows(code) => format!("crashed with code {code:#x}"),
        (_, Some(text)) => format!("printed {text:?}"),
        (Some(code), _) if counts(code) => format!("exited with code {code}"),
        _ => return Ok(Run::Passed(status)),
    };
    let name = file.path().file_stem().unwrap_or_default().to_string_lossy();
    let words = if is_late { String::new() } else { printed.replace(&*name, "") };
    Ok(Run::Failed(Failure { how, printed, words }))
}

/// Windows has no signals. A process that crashes exits with the code of its exception: an NTSTATUS error, a debugger's
/// trap, a fatal exit, or a C++ exception that nothing caught.
const fn is_a_crash_on_windows(code: i32) -> bool {
    matches!(code as u32, 0xC000_0000..=0xC0FF_FFFF | 0x8000_0001..=0x8000_0004 | 0x4000_0015 | 0xE06D_7363)
}

// An access violation and a stack overflow are crashes. `exit(1)` and `exit(-1)` are not.
const _: () = assert!(is_a_crash_on_windows(-1_073_741_819) && is_a_crash_on_windows(-1_073_741_571));
const _: () = assert!(!is_a_crash_on_windows(1) && !is_a_crash_on_windows(-1));
