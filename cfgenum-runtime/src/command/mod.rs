//! The command `cfgenum`.

mod arguments;
mod input;
mod numbering;
mod output;
mod program;
mod test;

use crate::cfg::{Grammar, Tree, plain_samples};
use arguments::{Arguments, Cover, Format, Job, Sample};
use cfgenum_core::basics::error::Error;
use cfgenum_core::basics::number::Natural;
use cfgenum_core::basics::random::Random;
use clap::Parser;
use input::read_grammar;
use num_bigint::BigUint;
use numbering::Numbering;
use output::{Outcome, Output};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::ops::Range;
use std::process::ExitCode;

#[doc(hidden)]
pub fn run_command() -> ExitCode {
    let job = Arguments::parse().job;
    let mut output = Output::new();
    let outcome = match job {
        Job::List(job) => numbering::list(&job, &mut output),
        Job::Count(job) => numbering::count(&job, &mut output),
        Job::Get(job) => numbering::get(&job, &mut output),
        Job::Sample(job) => sample(&job, &mut output),
        Job::Cover(job) => cover(&job, &mut output),
        Job::Test(job) => test::test(&job, &mut output),
    };
    let outcome = outcome.and(output.finish());
    match outcome {
        Err(error)
            if error.downcast_ref::<io::Error>().is_none_or(|error| error.kind() != io::ErrorKind::BrokenPipe) =>
        {
            let _ = writeln!(io::stderr(), "cfgenum: {}", with_advice_on_flags(&*error));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn sample(job: &Sample, output: &mut Output) -> Outcome {
    let grammar = read_grammar(&job.input.file, &job.input.reading)?;
    let seed = job.seed.unwrap_or_else(|| RandomState::new().hash_one(()));
    let Some(size) = job.size else {
        // A NUL inside a sentence would end it, so such samples are passed over, unless nothing else comes.
        let mut passed_over = 0;
        let trees = grammar.trees_within(job.bound.depth);
        let samples = plain_samples(trees.domain()?.engines(), seed).filter(|sample| {
            passed_over = if job.format.null && sample.sentence.contains('\0') { passed_over + 1 } else { 0 };
            !(1..1_000).contains(&passed_over)
        });
        return (0..job.limit).zip(samples).try_for_each(|(_, sample)| match &job.format {
            format @ Format { trees: false, numbered: false, separator: None, .. } => {
                output.text(&sample.sentence, format)
            }
            format => unordered(&grammar, &sample.tree(), format, output),
        });
    };
    let numbering = Numbering::by_size(&grammar, job.bound);
    let Range { start, end } = numbering.indices_of_size(size)?;
    if start == end {
        return Err(format!(
            "no tree has size {size}: `cfgenum count --up-to {size}` shows the smaller sizes that have some"
        )
        .into());
    }
    let (count, mut random) = (Natural::from(end - &start), Random::new(seed, 0));
    (0..job.limit).try_for_each(|_| {
        let index = &start + BigUint::from(count.random_below(|| random.word()));
        output.tree(&index, &numbering.tree_at(&index)?, &job.format)
    })
}

fn cover(job: &Cover, output: &mut Output) -> Outcome {
    let grammar = read_grammar(&job.input.file, &job.input.reading)?;
    grammar.plain_cover()?.iter().try_for_each(|tree| unordered(&grammar, tree, &job.format, output))
}

/// Prints a tree that no order has given.
fn unordered(grammar: &Grammar, tree: &Tree, format: &Format, output: &mut Output) -> Outcome {
    let index = if format.numbered { grammar.by_compact().index_of(tree)? } else { BigUint::ZERO };
    output.tree(&index, tree, format)
}

/// The library's advice on a limit names Rust's methods, which are of no use here.
fn with_advice_on_flags(error: &(dyn std::error::Error + 'static)) -> String {
    let message = error.to_string();
    match message.find("`Limits::").and_then(|advice| message[..advice].rfind(": ")) {
        Some(end) if error.is::<Error>() => {
            format!(
                "{}: give a smaller `--size`, `--up-to` or index, or use `sample` with no `--size`, or `--order compact`",
                &message[..end]
            )
        }
        _ => message,
    }
}
