//! `cfgenum test`: a check whose property is a program.

use super::arguments::Test;
use super::choice::{Example, selected};
use super::input::read_grammar;
use super::ledger::{Ledger, hash_of_text};
use super::output::{Outcome, Output, Units, write_file};
use super::program::{Failure, Run, run, threads};
use crate::cfg::{Grammar, Selection, Sentences, Tree};
use crate::checks::{Check, Failed, FailureKind, Passed};
use crate::search::budget::AtFailure;
use crate::search::verdict::{Notes, Site, Verdict};
use crate::subsets::subset::Subset;
use cfgenum_numbering::basics::clock::{Deadline, IS_INTERRUPTED};
use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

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

/// The program as a property.
struct Judge<'a> {
    job: &'a Test,
    ledger: Mutex<Ledger<'a>>,
    /// Why the program cannot be run.
    trouble: OnceLock<String>,
}

pub(super) fn test(job: &Test, output: &mut Output) -> Outcome {
    ctrlc::set_handler(|| IS_INTERRUPTED.store(true, Relaxed))?;
    let (grammar, mut findings) =
        (read_grammar(&job.file, &job.reading, job.program.separator.as_deref())?, Vec::new());
    let judge = Judge { job, ledger: Mutex::new(Ledger::new(&grammar)), trouble: OnceLock::new() };
    let outcome = judge.search(&grammar, &mut findings);
    // All are saved by now, and the exit code must tell of them even if nobody reads this.
    let _ = findings.iter().try_for_each(|finding| report(finding, output));
    let (ledger, plural) =
        (judge.ledger().summary(job.valid_exit.unwrap_or(0)), if findings.len() == 1 { "" } else { "s" });
    match (findings.len(), outcome?) {
        (0, summary) if IS_INTERRUPTED.load(Relaxed) => {
            Err(format!("interrupted, with no failure in {summary}\n{ledger}").into())
        }
        (0, summary) => output.line(format_args!("no failure in {summary}\n{ledger}")),
        (sentences, _) => Err(format!(
            "the program failed on {sentences} sentence{plural}\nOf those that it did not fail on, {ledger}"
        )
        .into()),
    }
}

impl<'a> Judge<'a> {
    fn ledger(&self) -> MutexGuard<'_, Ledger<'a>> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn sentence_of(&self, tree: &Tree) -> String {
        tree.sentence_with(self.job.program.separator.as_deref())
    }

    fn verdict(&self, tree: &Tree) -> Verdict {
        let (job, sentence) = (self.job, self.sentence_of(tree));
        let known = self.ledger().is_accepted(&sentence);
        let run = || Units::of(&job.reading).encode(&sentence).and_then(|bytes| run(&job.program, &bytes));
        let is_accepted = match known.ok_or_else(run) {
            Ok(is_accepted) => is_accepted,
            Err(Ok(Run::Passed(status))) => status.code() == Some(job.valid_exit.unwrap_or(0)),
            // No line of a program's output is sure to be its message, so none stands first.
            Err(Ok(Run::Failed(failure))) => {
                let (cause, message) = (format!("\n{}", failure.words), message_of(&failure));
                return Verdict::fail(Site::Crash { ending: failure.how }, cause, message);
            }
            Err(Ok(Run::Interrupted)) => return Verdict::Rejected,
            // No other sentence would fare better.
            Err(Err(error)) => {
                return (self.trouble.set(error), IS_INTERRUPTED.store(true, Relaxed), Verdict::Rejected).2;
            }
        };
        self.ledger().add(tree, &sentence, is_accepted);
        let label = match (job.valid_exit, is_accepted) {
            (Some(_), true) => return Verdict::Pass(None),
            (Some(_), false) => return Verdict::Discard,
            (None, true) => "exited with code 0",
            (None, false) => "exited with another code",
        };
        Verdict::Pass(Some(Box::new(Notes { labels: vec![label.to_owned()], ..Notes::default() })))
    }

    fn run_saved(&self, findings: &mut Vec<Finding>) -> Outcome {
        let saved = std::fs::read_dir(&self.job.failures).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut saved: Vec<_> = saved.filter(|path| path.is_file()).collect();
        saved.sort();
        for path in saved {
            let sentence = std::fs::read(&path)?;
            if let Run::Failed(failure) = run(&self.job.program, &sentence)? {
                let sentence = String::from_utf8_lossy(&sentence).into_owned();
                findings.push(Finding { sentence, pattern: None, message: message_of(&failure), path: Some(path) });
            }
        }
        Ok(())
    }

    /// Each runs as it is written. One whose sentence fails too is left to the check, which shrinks it.
    fn run_examples(&self, examples: &[Example], findings: &mut Vec<Finding>) -> Outcome {
        for Example { path, bytes, tree } in examples {
            let is_its_sentence = |tree: &Tree| self.sentence_of(tree).as_bytes() == bytes;
            if (findings.is_empty() || self.job.keep_going)
                && !tree.as_ref().is_some_and(is_its_sentence)
                && let Run::Failed(failure) = run(&self.job.program, bytes)?
                && !tree.as_ref().is_some_and(|tree| self.verdict(tree).is_failure())
            {
                let message = format!(
                    "{}\nit is {}, and fails only as it is written there",
                    message_of(&failure),
                    path.display()
                );
                self.save(
                    Finding {
                        sentence: String::from_utf8_lossy(bytes).into_owned(),
                        pattern: None,
                        message,
                        path: None,
                    },
                    bytes,
                    findings,
                )?;
            }
        }
        Ok(())
    }

    fn save(&self, finding: Finding, bytes: &[u8], findings: &mut Vec<Finding>) -> Outcome {
        let path = self.job.failures.join(format!("{:016x}{}", hash_of_text(bytes), self.job.program.suffix));
        let written = write_file(&path, bytes);
        findings.push(Finding { path: written.is_ok().then_some(path), ..finding });
        written.map_err(|error| format!("{error}. Name another folder with `--failures`").into())
    }

    fn check(&self, check: Check, trees: &Subset<Tree>) -> Outcome<Result<Passed, Vec<Failed<Tree>>>> {
        let (check, at_failure) = (
            check.seed(self.job.seed).shrink_time(self.job.shrink_time),
            if self.job.keep_going { AtFailure::KeepGoing } else { AtFailure::Stop },
        );
        Ok(threads(&self.job.program)?.install(|| check.run_quietly(trees, at_failure, |tree| self.verdict(tree)))?)
    }

    /// Up to `cases` in all. A check counts trees, and many of those may have had one sentence.
    fn further_sentences(
        &self,
        grammar: &Grammar,
        selection: &Selection,
        cases: u64,
        end: Deadline,
    ) -> Outcome<Vec<Tree>> {
        let (all, ledger, mut met) = (grammar.trees_within(None), self.ledger(), HashSet::new());
        let mut sentences =
            Sentences::new(all.domain()?.engines(), selection, self.job.program.separator.as_deref(), self.job.seed);
        let mut is_new =
            |sentence: &str| ledger.is_accepted(sentence).is_none() && met.insert(hash_of_text(sentence.as_bytes()));
        let missing = (ledger.len()..cases).take_while(|_| !end.has_passed());
        Ok(missing.map_while(|_| sentences.next_where(&mut is_new)).map(|sample| sample.tree()).collect())
    }

    /// Gives what the run proved, if nothing failed.
    fn search(&self, grammar: &Grammar, findings: &mut Vec<Finding>) -> Outcome<String> {
        let (job, separator) = (self.job, self.job.program.separator.as_deref());
        self.run_saved(findings)?;
        if !findings.is_empty() && !job.keep_going {
            return Err("a saved sentence still fails: mend the program, or delete its file".into());
        }
        let (selection, examples) =
            (job.choice.selection(grammar)?, job.choice.examples(grammar, &job.reading, separator)?);
        self.run_examples(&examples, findings)?;
        if !findings.is_empty() && !job.keep_going {
            return Ok(String::new());
        }
        let (cases, end) = (
            job.cases.or(job.time.is_none().then_some(USUAL_CASES)),
            job.time.map_or(Deadline::NEVER, Deadline::after),
        );
        let check = match (cases, job.time) {
            (Some(cases), Some(time)) => Check::new().cases_within(cases, time),
            (None, Some(time)) => Check::new().time(time),
            (cases, None) => Check::new().cases(cases.unwrap_or(USUAL_CASES)),
        };
        let mut conclusion =
            self.check(check, &selected(grammar.subset(), grammar, &selection, separator, &examples)?)?;
        if let (Ok(passed), Some(cases)) = (&conclusion, cases)
            && passed.cases() >= cases
        {
            let further = self.further_sentences(grammar, &selection, cases, end)?;
            if !further.is_empty() && !end.has_passed() {
                let check = end.time_left().map_or(Check::new().cases(0), |time| Check::new().cases_within(0, time));
                let trees = selected(grammar.subset().examples(further), grammar, &selection, separator, &[])?;
                let failures = self.check(check, &trees)?.err();
                conclusion = failures
                    .filter(|all| all.iter().any(|failed| failed.kind() != FailureKind::GaveUp))
                    .map_or(conclusion, Err);
            }
        }
        let mut summary = conclusion.as_ref().map(ToString::to_string).or_else(|_| Ok("0 cases".to_owned()));
        for failed in conclusion.err().into_iter().flatten() {
            let sentence = self.sentence_of(failed.value());
            if failed.kind() == FailureKind::GaveUp && !IS_INTERRUPTED.load(Relaxed) {
                let advice = "the program accepted fewer than one sentence in 100: check `--valid-exit`, or give `--examples` that it accepts";
                summary = Err(if failed.discarded() > 0 { advice } else { failed.message() }.into());
            } else if failed.kind() != FailureKind::GaveUp && findings.iter().all(|known| known.sentence != sentence) {
                let bytes = Units::of(&job.reading).encode(&sentence)?.into_owned();
                let (pattern, message) = (failed.pattern().map(str::to_owned), failed.message().to_owned());
                summary = self.save(Finding { sentence, pattern, message, path: None }, &bytes, findings).and(summary);
            }
        }
        self.trouble.get().map_or(summary, |trouble| Err(trouble.clone().into()))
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
