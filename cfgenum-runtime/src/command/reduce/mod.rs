//! `cfgenum reduce`: shrinks a file that a program fails on, through sentences of its grammar.
//!
//! The shrinker of checks proposes trees, and `cuts` then proposes texts. Only a sentence that is shorter than the best
//! is run. Several run at once, and the first that fails wins, so the result is the same on any number of cores.

mod cuts;

use super::arguments::{Program, Reduce};
use super::input::{read_bytes, read_grammar, text_of};
use super::ledger::hash_of_text;
use super::output::{Outcome, Output, Units};
use super::program::{Failure, Run, run, threads};
use crate::cfg::Grammar;
use crate::generation::shrink::Shrinker;
use crate::lexicon::Spelt;
use cfgenum_core::basics::clock::{Deadline, IS_INTERRUPTED};
use cfgenum_core::basics::hashes::Hashes;
use cfgenum_core::basics::number::grouped;
use cfgenum_core::basics::progress::Progress;
use cfgenum_core::grammar::derivation::Token;
use rayon::prelude::*;
use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

/// What a smaller sentence has to keep.
struct Symptom {
    how: String,
    /// The words of the last line of the output, but for those of the file itself.
    words: Vec<String>,
}

fn words_in(text: &str) -> impl Iterator<Item = &str> {
    text.split(|mark: char| !mark.is_alphanumeric() && mark != '_').filter(|word| !word.is_empty())
}

impl Symptom {
    fn new(failure: Failure, program: &Program, file: &str) -> Self {
        // A text that the user has named says what the fault is.
        let is_named = program.fail_on_output.iter().any(|text| failure.printed.contains(text));
        let (last, own) = (
            failure.words.lines().rfind(|line| !is_named && !line.trim().is_empty()),
            HashSet::<&str>::from_iter(words_in(file)),
        );
        let words = words_in(last.unwrap_or_default())
            .filter(|word| !own.contains(word) && word.chars().all(char::is_alphabetic));
        Self { words: words.map(str::to_owned).collect(), how: failure.how }
    }

    fn is_shown_by(&self, run: &Run) -> bool {
        matches!(run, Run::Failed(failure) if failure.how == self.how && self.words.iter().all(|word| failure.words.contains(word)))
    }
}

struct Candidate {
    tokens: Vec<Token>,
    sentence: String,
}

struct Reduction<'a> {
    grammar: &'a Grammar,
    program: Program,
    units: Units,
    symptom: Symptom,
    threads: rayon::ThreadPool,
    best: Candidate,
    out: PathBuf,
    /// The sentences that did not fail in that way.
    passed: Hashes,
    runs: u64,
    end: Deadline,
    progress: Progress,
}

fn out_of(job: &Reduce) -> Outcome<PathBuf> {
    let extension = job.file.extension().map_or("reduced".to_owned(), |own| format!("reduced.{}", own.display()));
    let out = job.out.clone().unwrap_or_else(|| job.file.with_extension(extension));
    let is_an_input =
        |input: &&PathBuf| input.canonicalize().is_ok_and(|input| out.canonicalize().is_ok_and(|out| out == input));
    match [&job.file, &job.grammar].into_iter().find(is_an_input) {
        Some(input) => {
            Err(format!("the result would overwrite {}: name another file with `--out`", input.display()).into())
        }
        None => Ok(out),
    }
}

pub(super) fn reduce(job: &Reduce, output: &mut Output) -> Outcome {
    ctrlc::set_handler(|| IS_INTERRUPTED.store(true, Relaxed))?;
    let (mut program, name, out) = (job.program.clone(), job.file.display(), out_of(job)?);
    if let Some(extension) = job.file.extension().filter(|_| program.suffix.is_empty()) {
        program.suffix = format!(".{}", extension.display());
    }
    let (grammar, bytes) =
        (read_grammar(&job.grammar, &job.reading, program.separator.as_deref())?, read_bytes(&job.file)?);
    let text = text_of(&bytes, &job.reading).map_err(|error| format!("{name}: {error}"))?;
    let tree = grammar.parse_with(&text, program.separator.as_deref()).map_err(|error| format!("{name}: {error}"))?;
    let symptom = match run(&program, &bytes)? {
        Run::Failed(failure) => Symptom::new(failure, &program, &text),
        Run::Passed(status) => {
            return Err(format!("the program does not fail on {name}. It ended with {status}: say what a failure is, with `--fail-on-exit` or `--fail-on-output`").into());
        }
        Run::Interrupted => return Err("interrupted".into()),
    };
    let best = Candidate { tokens: tree.tokens().to_vec(), sentence: tree.sentence_with(program.separator.as_deref()) };
    if !symptom.is_shown_by(&run(&program, &output.units.encode(&best.sentence)?)?) && !IS_INTERRUPTED.load(Relaxed) {
        return Err(format!(
            "the program fails on {name} only with its own spacing and comments, or not every time. A tree keeps only the words: \
             try another `--separator`, or a grammar that spells its spaces"
        ).into());
    }
    let (threads, end, progress) = (
        threads(&program)?,
        job.time.map_or(Deadline::NEVER, Deadline::after),
        Progress::after(Duration::from_secs(1)),
    );
    let mut reduction = Reduction {
        grammar: &grammar,
        program,
        units: output.units,
        symptom,
        threads,
        best,
        out,
        passed: Hashes::default(),
        runs: 2,
        end,
        progress,
    };
    reduction.save()?;
    reduction.by_subtrees()?;
    while reduction.by_words()? {
        reduction.by_subtrees()?;
    }
    let Reduction { best, out, runs, symptom, progress, .. } = reduction;
    drop(progress);
    let result = output.units.encode(&best.sentence)?;
    let summary = format!(
        "{} bytes became {} in {} runs. The program {} on them, and they are saved in {}",
        grouped(bytes.len() as u64),
        grouped(result.len() as u64),
        grouped(runs),
        symptom.how,
        out.display()
    );
    output.bytes(&result, b'\n')?;
    if IS_INTERRUPTED.load(Relaxed) {
        return Err(format!("interrupted: {summary}").into());
    }
    Ok(writeln!(std::io::stderr(), "cfgenum: {summary}")?)
}

impl Reduction<'_> {
    fn is_over(&self) -> bool {
        self.end.has_passed() || IS_INTERRUPTED.load(Relaxed)
    }

    /// By a rename, so that an interrupt leaves a whole file, and a link to the input is not written through.
    fn save(&self) -> Outcome {
        let (folder, bytes) = (
            self.out.parent().filter(|folder| folder.is_dir()).unwrap_or(Path::new(".")),
            self.units.encode(&self.best.sentence)?,
        );
        let saved = tempfile::NamedTempFile::new_in(folder)
            .and_then(|mut file| file.write_all(&bytes).and_then(|()| Ok(file.persist(&self.out)?)));
        saved.map(drop).map_err(|error| {
            format!("{} cannot be written: {error}. Name another file with `--out`", self.out.display()).into()
        })
    }

    fn candidate(&self, tokens: Vec<Token>) -> Candidate {
        let core = self.grammar.core();
        Candidate { sentence: core.sentence(core.root, &tokens, self.program.separator.as_deref()).text, tokens }
    }

    fn is_worth_a_run(&self, Candidate { tokens, sentence }: &Candidate, waiting: &[Candidate]) -> bool {
        sentence.len() < self.best.sentence.len()
            && !self.passed.contains(&hash_of_text(sentence.as_bytes()))
            && waiting.iter().all(|other| other.sentence != *sentence)
            && self.grammar.core().reads_back(tokens)
    }

    /// Makes the first that fails the best, and gives its place.
    fn try_all(&mut self, mut batch: Vec<Candidate>) -> Outcome<Option<usize>> {
        let Self { program, units, symptom, .. } = &*self;
        let fails =
            |candidate: &Candidate| Ok(symptom.is_shown_by(&run(program, &units.encode(&candidate.sentence)?)?));
        let failing: Vec<bool> = self.threads.install(|| batch.par_iter().map(fails).collect::<Result<_, String>>())?;
        let first = failing.iter().position(|fails| *fails);
        self.runs += batch.len() as u64;
        self.passed.extend(
            batch.iter().zip(failing).filter(|(_, fails)| !fails).map(|(it, _)| hash_of_text(it.sentence.as_bytes())),
        );
        if let Some(first) = first {
            self.best = batch.swap_remove(first);
            self.save()?;
        }
        self.progress
            .show(|| format!("{} bytes, after {} runs", grouped(self.best.sentence.len() as u64), grouped(self.runs)));
        Ok(first)
    }

    fn by_subtrees(&mut self) -> Outcome {
        let mut shrinker = Shrinker::new(self.grammar.generator(), self.best.tokens.clone());
        loop {
            let (mut batch, mut states) = (Vec::new(), Vec::new());
            while batch.len() < self.threads.current_num_threads()
                && !self.is_over()
                && let Some(tokens) = shrinker.next_in_time(&mut || self.is_over())
            {
                let candidate = self.candidate(tokens);
                if self.is_worth_a_run(&candidate, &batch) {
                    batch.push(candidate);
                    states.push(shrinker.clone());
                }
            }
            if batch.is_empty() {
                return Ok(());
            } else if let Some(first) = self.try_all(batch)? {
                shrinker = states.swap_remove(first);
                shrinker.accept(self.best.tokens.clone());
            }
        }
    }

    /// Says whether it gained.
    fn by_words(&mut self) -> Outcome<bool> {
        let (core, separator, len) = (self.grammar.core(), self.program.separator.clone(), self.best.sentence.len());
        let mut texts = cuts::shorter_texts(core, &self.best.tokens, separator.as_deref()).into_iter();
        loop {
            let mut batch = Vec::new();
            while batch.len() < self.threads.current_num_threads()
                && !self.is_over()
                && let Some(text) = texts.next()
            {
                let candidate = self
                    .grammar
                    .parse_with(&text, separator.as_deref())
                    .ok()
                    .map(|tree| self.candidate(tree.tokens().to_vec()));
                batch.extend(candidate.filter(|candidate| self.is_worth_a_run(candidate, &batch)));
            }
            if batch.is_empty() {
                return Ok(self.best.sentence.len() < len);
            } else if self.try_all(batch)?.is_some() {
                texts = cuts::shorter_texts(core, &self.best.tokens, separator.as_deref()).into_iter();
            }
        }
    }
}
