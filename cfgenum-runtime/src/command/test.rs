//! `cfgenum test`: a check whose property is a program.

use super::arguments::Test;
use super::input::read_grammar;
use super::output::{Outcome, Output, write_file};
use super::program::{Run, run};
use crate::basics::hashes::QuickHasher;
use crate::cfg::Tree;
use crate::checks::{AtFailure, Check, FailureKind, label, name_fault};
use std::hash::Hasher;
use std::path::Path;
use std::sync::OnceLock;

const USUAL_CASES: u64 = 1_000;
const MOST_LINES_SHOWN: usize = 20;

pub(super) fn test(job: &Test, output: &mut Output) -> Outcome {
    let grammar = read_grammar(&job.file, &job.reading)?;
    let cannot_run =
        |error| format!("`{}` cannot be run: {error}. Check its name and its permissions", job.command[0].display());
    let mut faults = 0;
    let mut saved: Vec<_> = std::fs::read_dir(&job.failures)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| path.is_file())
        .collect();
    saved.sort();
    for path in saved {
        let sentence = std::fs::read(&path)?;
        if let again @ Run { failure: Some(_), .. } = run(job, &sentence).map_err(cannot_run)? {
            report(&String::from_utf8_lossy(&sentence), &again, &path, output)?;
            faults += 1;
        }
    }
    if faults > 0 && !job.keep_going {
        return Err("a saved sentence still fails: mend the program, or delete its file".into());
    }

    let check = match (job.cases, job.time) {
        (Some(cases), Some(time)) => Check::new().cases_within(cases, time),
        (None, Some(time)) => Check::new().time(time),
        (cases, None) => Check::new().cases(cases.unwrap_or(USUAL_CASES)),
    };
    let (check, trouble) = (check.seed(job.seed).shrink_time(job.shrink_time), OnceLock::new());
    let sentence_of = |tree: &Tree| tree.sentence_with(job.separator.as_deref());
    let property = |tree: &Tree| match run(job, sentence_of(tree).as_bytes()) {
        Ok(Run { failure: Some(failure), .. }) => (name_fault(failure), false).1,
        Ok(Run { is_success, .. }) => {
            (label(if is_success { "exited with code 0" } else { "exited with another code" }), true).1
        }
        Err(error) => (trouble.set(cannot_run(error)), false).1,
    };
    let at_failure = if job.keep_going { AtFailure::KeepGoing } else { AtFailure::Stop };
    let threads = rayon::ThreadPoolBuilder::new().num_threads(job.jobs.map_or(0, usize::from)).build()?;
    let conclusion = threads.install(|| check.run_quietly(&grammar.subset(), at_failure, property))?;
    trouble.into_inner().map_or(Ok(()), Err)?;
    for failed in conclusion.as_ref().err().into_iter().flatten() {
        if failed.kind() == FailureKind::GaveUp {
            return Err(failed.message().into());
        }
        let (sentence, mut hasher) = (sentence_of(failed.value()), QuickHasher::default());
        hasher.write(sentence.as_bytes());
        let path = job.failures.join(format!("{:016x}{}", hasher.finish(), job.suffix));
        report(&sentence, &run(job, sentence.as_bytes()).map_err(cannot_run)?, &path, output)?;
        write_file(&path, &sentence)?;
        faults += 1;
    }
    match conclusion {
        Ok(passed) if faults == 0 => output.line(format_args!("no failure in {passed}")),
        _ => Err(format!("the program failed on {faults} sentence{}", if faults == 1 { "" } else { "s" }).into()),
    }
}

fn report(sentence: &str, Run { failure, printed, .. }: &Run, path: &Path, output: &mut Output) -> Outcome {
    let failure = failure.as_deref().unwrap_or("failed, though not when it was run again,");
    output.line(format_args!(
        "the program {failure} on this sentence, which is saved in {}:\n{sentence}",
        path.display()
    ))?;
    let lines: Vec<&str> = printed.lines().collect();
    lines[lines.len().saturating_sub(MOST_LINES_SHOWN)..]
        .iter()
        .try_for_each(|line| output.line(format_args!("  | {line}")))
}
