//! The command `cfgenum`.

mod arguments;

use crate::basics::error::{Error, ErrorKind};
use crate::basics::number::{Natural, grouped};
use crate::basics::progress::Progress;
use crate::basics::random::Random;
use crate::edges::cfg::{Grammar, Tree};
use arguments::{Arguments, Count, Format, Get, Job, List, Order, Sample, Sizes};
use clap::Parser;
use num_bigint::BigUint;
use std::fmt;
use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufWriter, IsTerminal, Read, StdoutLock, Write};
use std::ops::Range;
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

/// Output waits in its buffer for no longer than this, if more is coming.
const FLUSH_EVERY: Duration = Duration::from_millis(50);

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

#[doc(hidden)]
pub fn run_command() -> ExitCode {
    let job = Arguments::parse().job;
    let mut output = Output::new();
    let outcome = match job {
        Job::List(job) => list(&job, &mut output),
        Job::Count(job) => count(&job, &mut output),
        Job::Get(job) => get(&job, &mut output),
        Job::Sample(job) => sample(&job, &mut output),
    };
    let outcome = output.finish().and(outcome);
    match outcome {
        Err(error)
            if error.downcast_ref::<io::Error>().is_none_or(|error| error.kind() != io::ErrorKind::BrokenPipe) =>
        {
            let _ = writeln!(io::stderr(), "cfgenum: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

struct Output {
    lines: BufWriter<StdoutLock<'static>>,
    written: u64,
    flushed: Instant,
    /// On a terminal the lines themselves show it.
    progress: Option<Progress>,
}

impl Output {
    fn new() -> Self {
        let progress = (!io::stdout().is_terminal()).then(|| Progress::after(Duration::from_secs(2)));
        Self { lines: BufWriter::new(io::stdout().lock()), written: 0, flushed: Instant::now(), progress }
    }

    fn line(&mut self, line: impl fmt::Display) -> Outcome {
        writeln!(self.lines, "{line}")?;
        self.written += 1;
        if self.flushed.elapsed() >= FLUSH_EVERY {
            self.lines.flush()?;
            self.flushed = Instant::now();
            self.progress.iter_mut().for_each(|progress| progress.show(|| format!("{} lines", grouped(self.written))));
        }
        Ok(())
    }

    fn tree(&mut self, index: &BigUint, tree: &Tree, format: &Format) -> Outcome {
        let text =
            if format.trees { tree.to_string() } else { tree.terminals().collect::<Vec<_>>().join(&format.separator) };
        if format.numbered { self.line(format_args!("{index}\t{text}")) } else { self.line(text) }
    }

    fn finish(mut self) -> Outcome {
        Ok(self.lines.flush()?)
    }
}

fn read_grammar(file: &Path) -> Outcome<Grammar> {
    let is_piped = file == Path::new("-");
    let read = || -> Outcome<Grammar> {
        if is_piped && io::stdin().is_terminal() {
            eprintln!("cfgenum: type a grammar, and end it with Ctrl-D");
        }
        let source: Box<dyn Read> = if is_piped { Box::new(io::stdin()) } else { Box::new(File::open(file)?) };
        let mut bytes = Vec::new();
        source.take(Grammar::LONGEST_TEXT as u64 + 1).read_to_end(&mut bytes)?;
        Ok(Grammar::from_bytes(&bytes)?)
    };
    read().map_err(|error| {
        format!("{}: {error}", if is_piped { "standard input".into() } else { file.to_string_lossy() }).into()
    })
}

fn tree_at(grammar: &Grammar, order: Order, index: &BigUint) -> Result<Tree, Error> {
    match order {
        Order::Index => grammar.by_index().get(index),
        Order::Size => grammar.by_size().get(index),
        Order::Compact => grammar.by_compact().get(index),
        Order::Lz => grammar.by_lz().get(index),
    }
}

fn indices_of_size(grammar: &Grammar, size: usize) -> Result<Range<BigUint>, Error> {
    let end = grammar.by_size().try_count_up_to(size)?;
    Ok(&end - grammar.by_size().try_count(size)?..end)
}

fn list(job: &List, output: &mut Output) -> Outcome {
    let (grammar, largest) = (read_grammar(&job.input.file)?, job.sizes.size.or(job.sizes.up_to));
    let order = job.order.unwrap_or(if largest.is_some() { Order::Size } else { Order::Index });
    if largest.is_some() && order != Order::Size {
        return Err("only size order goes by size: remove `--order`, or the size".into());
    }
    let last = largest.map(|size| indices_of_size(&grammar, size)).transpose()?;
    let mut index = last
        .iter()
        .filter(|_| job.sizes.size.is_some())
        .fold(job.from.clone(), |from, last| from.max(last.start.clone()));
    while job.limit != Some(output.written) && last.as_ref().is_none_or(|last| index < last.end) {
        match tree_at(&grammar, order, &index) {
            Err(error) if error.kind() == ErrorKind::OutOfRange => break,
            tree => output.tree(&index, &tree?, &job.format)?,
        }
        index += 1u8;
    }
    Ok(())
}

fn count(job: &Count, output: &mut Output) -> Outcome {
    let grammar = read_grammar(&job.input.file)?;
    match job.sizes {
        Sizes { size: Some(size), .. } => output.line(grammar.by_size().try_count(size)?),
        Sizes { up_to: Some(largest), .. } => {
            let total = grammar.by_size().try_count_up_to(largest)?;
            for size in 0..=largest {
                let Range { start, end } = indices_of_size(&grammar, size)?;
                if start != end {
                    output.line(format_args!("{size}\t{}", &end - start))?;
                }
                if end == total {
                    break;
                }
            }
            output.line(format_args!("total\t{total}"))
        }
        _ => output.line(grammar.cardinality()),
    }
}

fn get(job: &Get, output: &mut Output) -> Outcome {
    let grammar = read_grammar(&job.file)?;
    job.indices.iter().try_for_each(|index| output.tree(index, &tree_at(&grammar, job.order, index)?, &job.format))
}

fn sample(job: &Sample, output: &mut Output) -> Outcome {
    let grammar = read_grammar(&job.input.file)?;
    let Range { start, end } = indices_of_size(&grammar, job.size)?;
    if start == end {
        return Err(format!(
            "no tree has size {0}: `cfgenum count --up-to {0}` shows the smaller sizes that have some",
            job.size
        )
        .into());
    }
    let (count, mut random) =
        (Natural::from(end - &start), Random::new(job.seed.unwrap_or_else(|| RandomState::new().hash_one(())), 0));
    (0..job.limit).try_for_each(|_| {
        let index = &start + BigUint::from(count.random_below(|| random.word()));
        output.tree(&index, &tree_at(&grammar, Order::Size, &index)?, &job.format)
    })
}
