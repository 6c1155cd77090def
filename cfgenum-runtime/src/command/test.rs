//! `cfgenum test`: a check whose property is a program.

use super::arguments::Test;
use super::input::read_grammar;
use super::output::{Outcome, Output, write_file};
use super::program::{Failure, Run, run};
use crate::cfg::Tree;
use crate::checks::{Check, FailureKind};
use crate::search::budget::AtFailure;
use crate::search::verdict::{Notes, Site, Verdict};
use cfgenum_core::basics::clock::IS_INTERRUPTED;
use cfgenum_core::basics::hashes::QuickHasher;
use std::hash::Hasher;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;

const USUAL_CASES: u64 = 1_000;
const MOST_LINES_SHOWN: usize = 20;

struct Finding {
    sentence: String,
    pattern: Option<String>,
    /// How the program failed, and on further lines the end of what it printed.
    message: String,
    /// `None` if it could not be saved.
    path: Option<PathBuf>,
}

pub(super) fn test(job: &Test, output: &mut Output) -> Outcome {
    ctrlc::set_handler(|| IS_INTERRUPTED.store(true, Relaxed))?;
    let mut findings = Vec::new();
    let outcome = search(job, &mut findings);
    // All are saved by now, and the exit code must tell of them even if nobody reads this.
    let _ = findings.iter().try_for_each(|finding| report(finding, output));
    let (summary, plural) = (outcome?, if findings.len() == 1 { "" } else { "s" });
    match findings.len() {
        0 if IS_INTERRUPTED.load(Relaxed) => Err(format!("interrupted, with no failure in {summary}").into()),
        0 => output.line(format_args!("no failure in {summary}")),
        sentences => Err(format!("the program failed on {sentences} sentence{plural}").into()),
    }
}

/// Gives what the run proved, if nothing failed.
fn search(job: &Test, findings: &mut Vec<Finding>) -> Outcome<String> {
    let grammar = read_grammar(&job.file, &job.reading)?;
    let run = |sentence: &[u8]| {
        let program = job.command[0].display();
        run(job, sentence)
            .map_err(|error| format!("`{program}` cannot be run: {error}. Check its name and its permissions"))
    };
    let saved = std::fs::read_dir(&job.failures).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut saved: Vec<_> = saved.filter(|path| path.is_file()).collect();
    saved.sort();
    for path in saved {
        let sentence = std::fs::read(&path)?;
        if let Run::Failed(failure) = run(&sentence)? {
            let sentence = String::from_utf8_lossy(&sentence).into_owned();
            findings.push(Finding { sentence, pattern: None, message: message_of(&failure), path: Some(path) });
        }
    }
    if !findings.is_empty() && !job.keep_going {
        return Err("a saved sentence still fails: mend the program, or delete its file".into());
    }

    let check = match (job.cases, job.time) {
        (Some(cases), Some(time)) => Check::new().cases_within(cases, time),
        (None, Some(time)) => Check::new().time(time),
        (cases, None) => Check::new().cases(cases.unwrap_or(USUAL_CASES)),
    };
    let (check, trouble) = (check.seed(job.seed).shrink_time(job.shrink_time), OnceLock::new());
    let sentence_of = |tree: &Tree| tree.sentence_with(job.separator.as_deref());
    let judge = |tree: &Tree| match run(sentence_of(tree).as_bytes()) {
        Ok(run) => verdict_of(run),
        // No other sentence would fare better.
        Err(error) => (trouble.set(error), IS_INTERRUPTED.store(true, Relaxed), Verdict::Rejected).2,
    };
    let at_failure = if job.keep_going { AtFailure::KeepGoing } else { AtFailure::Stop };
    let threads = rayon::ThreadPoolBuilder::new().num_threads(job.jobs.map_or(0, usize::from)).build()?;
    let conclusion = threads.install(|| check.run_quietly(&grammar.subset(), at_failure, judge))?;
    let mut summary = conclusion.as_ref().map(ToString::to_string).or_else(|_| Ok("0 cases".to_owned()));
    for failed in conclusion.err().into_iter().flatten() {
        let (sentence, mut hasher) = (sentence_of(failed.value()), QuickHasher::default());
        if failed.kind() == FailureKind::GaveUp && !IS_INTERRUPTED.load(Relaxed) {
            summary = Err(failed.message().into());
        } else if failed.kind() != FailureKind::GaveUp && findings.iter().all(|known| known.sentence != sentence) {
            hasher.write(sentence.as_bytes());
            let path = job.failures.join(format!("{:016x}{}", hasher.finish(), job.suffix));
            let written = write_file(&path, &sentence);
            let (pattern, message) = (failed.pattern().map(str::to_owned), failed.message().to_owned());
            findings.push(Finding { sentence, pattern, message, path: written.is_ok().then_some(path) });
            summary =
                written.map_err(|error| format!("{error}. Name another folder with `--failures`").into()).and(summary);
        }
    }
    trouble.into_inner().map_or(summary, |trouble| Err(trouble.into()))
}

fn verdict_of(run: Run) -> Verdict {
    match run {
        Run::Passed(status) => {
            let label = if status.success() { "exited with code 0" } else { "exited with another code" };
            Verdict::Pass(Some(Box::new(Notes { labels: vec![label.to_owned()], ..Notes::default() })))
        }
        // No line of a program's output is sure to be its message, so none stands first.
        Run::Failed(failure) => {
            let (cause, message) = (format!("\n{}", failure.words), message_of(&failure));
            Verdict::fail(Site::Crash { ending: failure.how }, cause, message)
        }
        Run::Interrupted => Verdict::Rejected,
    }
}

fn message_of(Failure { how, printed, .. }: &Failure) -> String {
    let lines: Vec<&str> = printed.lines().collect();
    let last = &lines[lines.len().saturating_sub(MOST_LINES_SHOWN)..];
    last.iter().fold(how.clone(), |message, line| format!("{message}\n  | {line}"))
}

fn report(Finding { sentence, pattern, message, path }: &Finding, output: &mut Output) -> Outcome {
    let (how, rest) = message.split_once('\n').unwrap_or((message, ""));
    let saved = path.as_ref().map_or("could not be saved".to_owned(), |path| format!("is saved in {}", path.display()));
    output.line(format_args!("the program {how} on this sentence, which {saved}:\n{sentence}"))?;
    pattern.iter().try_for_each(|pattern| output.line(format_args!("pattern: {pattern}")))?;
    rest.lines().try_for_each(|line| output.line(line))
}
