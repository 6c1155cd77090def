//! The command `cfgenum`.

mod arguments;
mod input;
mod output;
mod program;
mod test;

use crate::cfg::{Grammar, Tree};
use arguments::{Arguments, Count, Cover, Format, Get, Job, List, Order, Sample, Sizes};
use cfgenum_core::basics::error::{Error, ErrorKind};
use cfgenum_core::basics::number::Natural;
use cfgenum_core::basics::random::Random;
use clap::Parser;
use input::read_grammar;
use num_bigint::BigUint;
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
        Job::List(job) => list(&job, &mut output),
        Job::Count(job) => count(&job, &mut output),
        Job::Get(job) => get(&job, &mut output),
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
    let (grammar, largest) = (read_grammar(&job.input.file, &job.input.reading)?, job.sizes.size.or(job.sizes.up_to));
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
    let grammar = read_grammar(&job.input.file, &job.input.reading)?;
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
    let grammar = read_grammar(&job.file, &job.reading)?;
    job.indices.iter().try_for_each(|index| output.tree(index, &tree_at(&grammar, job.order, index)?, &job.format))
}

fn sample(job: &Sample, output: &mut Output) -> Outcome {
    let grammar = read_grammar(&job.input.file, &job.input.reading)?;
    let seed = job.seed.unwrap_or_else(|| RandomState::new().hash_one(()));
    let Some(size) = job.size else {
        // A NUL inside a sentence would end it, so such samples are passed over, unless nothing else comes.
        let mut passed_over = 0;
        let samples = grammar.plain_samples(seed)?.filter(|sample| {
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
    let Range { start, end } = indices_of_size(&grammar, size)?;
    if start == end {
        return Err(format!(
            "no tree has size {size}: `cfgenum count --up-to {size}` shows the smaller sizes that have some"
        )
        .into());
    }
    let (count, mut random) = (Natural::from(end - &start), Random::new(seed, 0));
    (0..job.limit).try_for_each(|_| {
        let index = &start + BigUint::from(count.random_below(|| random.word()));
        output.tree(&index, &tree_at(&grammar, Order::Size, &index)?, &job.format)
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
