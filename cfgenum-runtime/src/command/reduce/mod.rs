//! `cfgenum reduce`: shrinks a file that a program fails on, through sentences of its grammar.
//!
//! A run is costly, so this is not the shrinker of checks, which tries many cheap edits. Of all `cuts`, it runs the one that
//! is expected to save the most bytes, by what `needs` has learnt. What is needed can change, as when the last use of a
//! name goes, so a round that has gained is followed by one that knows nothing.
//!
//! Several cuts run at once, each chosen as if those before it had lost the fault. The first that keeps it wins, so the
//! result is the same on any number of cores.

mod cuts;
mod layout;
mod needs;

use super::arguments::{Program, Reduce};
use super::input::{read_bytes, read_grammar, text_of};
use super::ledger::hash_of_text;
use super::output::{Outcome, Output, Units};
use super::program::{Failure, Run, run, threads};
use crate::cfg::Grammar;
use crate::lexicon::Spelt;
use cfgenum_numbering::basics::clock::{Deadline, IS_INTERRUPTED};
use cfgenum_numbering::basics::hashes::Hashes;
use cfgenum_numbering::basics::number::grouped;
use cfgenum_numbering::basics::progress::Progress;
use cfgenum_numbering::grammar::derivation::Token;
use cuts::{Cut, Cutter};
use layout::Layout;
use needs::Needs;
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

struct Trial {
    cut: Cut,
    candidate: Candidate,
    needs_before: Needs,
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
    let separator =
        job.program.separator.as_deref().or(grammar.core().lexicon().map(|it| it.separator)).unwrap_or_default();
    let cutter = Cutter::new(&grammar, separator, &Layout::new(grammar.core(), tree.tokens().to_vec(), separator));
    while reduction.round(&cutter, separator)? {}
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

    fn candidate(&self, tokens: Vec<Token>) -> Option<Candidate> {
        let core = self.grammar.core();
        let sentence = core.sentence(core.root, &tokens, self.program.separator.as_deref()).text;
        (sentence.len() < self.best.sentence.len() && core.reads_back(&tokens))
            .then_some(Candidate { sentence, tokens })
    }

    /// Takes cuts out of `cuts` until one needs a run, and adds it to `needs` as if it lost the fault.
    fn next_trial(
        &self,
        cutter: &Cutter<'_>,
        layout: &Layout,
        cuts: &mut Vec<Cut>,
        needs: &mut Needs,
    ) -> Option<Trial> {
        'learnt: loop {
            let risks = needs.risks(layout.text.len());
            // The bits of positive floats are in their order.
            cuts.sort_by_cached_key(|cut| (risks.chance(&cut.gone) * cut.gain() as f64).to_bits());
            loop {
                let cut = cuts.pop().filter(|_| !self.is_over())?;
                // A part may be needed only by the item that holds it.
                if !cut.is_of_one_item() && needs.rule_out(&cut.gone) {
                    continue;
                }
                let Some(candidate) = cutter.apply(&cut, layout).and_then(|it| self.candidate(it)) else { continue };
                let needs_before = needs.clone();
                needs.add(&cut.gone);
                if self.passed.contains(&hash_of_text(candidate.sentence.as_bytes())) {
                    continue 'learnt;
                }
                return Some(Trial { cut, candidate, needs_before });
            }
        }
    }

    /// The first that keeps the fault.
    fn run_all(&mut self, batch: Vec<Trial>) -> Outcome<Option<Trial>> {
        let Self { program, units, symptom, .. } = &*self;
        let fails = |trial: &Trial| Ok(symptom.is_shown_by(&run(program, &units.encode(&trial.candidate.sentence)?)?));
        let failing: Vec<bool> = self.threads.install(|| batch.par_iter().map(fails).collect::<Result<_, String>>())?;
        self.runs += batch.len() as u64;
        let (kept, lost): (Vec<_>, Vec<_>) = batch.into_iter().zip(failing).partition(|(_, fails)| *fails);
        self.passed.extend(lost.iter().map(|(trial, _)| hash_of_text(trial.candidate.sentence.as_bytes())));
        self.progress
            .show(|| format!("{} bytes, after {} runs", grouped(self.best.sentence.len() as u64), grouped(self.runs)));
        Ok(kept.into_iter().next().map(|(trial, _)| trial))
    }

    /// Says whether it gained.
    fn round(&mut self, cutter: &Cutter<'_>, separator: &str) -> Outcome<bool> {
        let (len, mut needs) = (self.best.sentence.len(), Needs::default());
        loop {
            let layout = Layout::new(self.grammar.core(), self.best.tokens.clone(), separator);
            let mut cuts = cutter.cuts(&layout);
            needs.add(&needs::Gone::whole(0..layout.text.len()));
            let winner = loop {
                let trials = std::iter::from_fn(|| self.next_trial(cutter, &layout, &mut cuts, &mut needs));
                let batch = Vec::from_iter(trials.take(self.threads.current_num_threads()));
                if batch.is_empty() {
                    return Ok(self.best.sentence.len() < len);
                } else if let Some(winner) = self.run_all(batch)? {
                    break winner;
                }
            };
            (self.best, needs) = (winner.candidate, winner.needs_before);
            needs.follow(&winner.cut.gone, winner.cut.added);
            self.save()?;
        }
    }
}
