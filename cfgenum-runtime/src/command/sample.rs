//! `sample` and `cover`.

use super::arguments::{Cover, Format, Sample};
use super::choice::{NONE_FOUND, selected};
use super::input::{read_grammar, warn};
use super::numbering::Numbering;
use super::output::{Outcome, Output};
use crate::cfg::{Grammar, MOST_MISREADS, Selection, Sentences, Tree};
use crate::search::Stream;
use cfgenum_core::values::value::Value;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::basics::random::Random;
use num_bigint::BigUint;
use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

/// How many samples in a row are passed over, for a NUL or for not being selected.
const MOST_PASSED_OVER: usize = 1_000;

pub(super) fn sample(job: &Sample, output: &mut Output) -> Outcome {
    let grammar = read_grammar(&job.input.file, &job.input.reading, job.format.separator.as_deref())?;
    let (seed, selection) =
        (job.seed.unwrap_or_else(|| RandomState::new().hash_one(())), job.choice.selection(&grammar)?);
    match job.size {
        Some(size) => uniform(job, &grammar, &selection, size, Random::new(seed, 0), output),
        None if job.choice.examples.is_some() => grown(job, &grammar, &selection, seed, output),
        None => balanced(job, &grammar, &selection, seed, output),
    }
}

/// A NUL inside a sentence would end it, so such samples are passed over, unless nothing else comes.
fn can_be_ended(format: &Format) -> impl FnMut(&str) -> bool {
    let mut passed_over = 0;
    move |sentence| {
        passed_over = if format.null && sentence.contains('\0') { passed_over + 1 } else { 0 };
        !(1..MOST_PASSED_OVER).contains(&passed_over)
    }
}

fn balanced(job: &Sample, grammar: &Grammar, selection: &Selection, seed: u64, output: &mut Output) -> Outcome {
    let (trees, separator, mut can_be_ended) =
        (grammar.trees_within(job.bound.depth), job.format.separator.as_deref(), can_be_ended(&job.format));
    let (mut sentences, mut random) =
        (Sentences::new(trees.domain()?.engines(), selection, separator, seed), Random::new(seed, u64::MAX));
    while output.written < job.limit {
        let mut sample = sentences.next_where(|_| true).ok_or(NONE_FOUND)?;
        if !can_be_ended(&sample.sentence) {
            continue;
        } else if job.format.trees || job.format.numbered {
            unordered(grammar, &sample.tree(), &job.format, output)?;
        } else {
            sample.vary_case(separator, &mut random);
            output.text(&sample.sentence, &job.format)?;
        }
    }
    Ok(())
}

fn grown(job: &Sample, grammar: &Grammar, selection: &Selection, seed: u64, output: &mut Output) -> Outcome {
    let (separator, mut can_be_ended) = (job.format.separator.as_deref(), can_be_ended(&job.format));
    let examples = job.choice.examples(grammar, &job.input.reading, separator)?;
    let trees = selected(
        job.bound.depth.into_iter().fold(grammar.subset(), |trees, depth| trees.depth(depth)),
        grammar,
        selection,
        separator,
        &examples,
    )?;
    let (mut given, mut stream) = (
        examples.into_iter().filter_map(|it| it.tree).filter(|tree| trees.contains(tree)),
        Stream::new(trees.domain()?, seed)?,
    );
    while output.written < job.limit {
        let tree = given
            .next()
            .map_or_else(|| stream.next_sample().map(|tokens| Tree::__from_derivation(grammar.core(), tokens)), Ok)?;
        if can_be_ended(&tree.sentence()) {
            unordered(grammar, &tree, &job.format, output)?;
        }
    }
    Ok(())
}

fn uniform(
    job: &Sample,
    grammar: &Grammar,
    selection: &Selection,
    size: usize,
    mut random: Random,
    output: &mut Output,
) -> Outcome {
    let numbering = Numbering::by_size(grammar, job.bound);
    let Range { start, end } = numbering.indices_of_size(size)?;
    if start == end {
        return Err(format!(
            "no tree has size {size}: `cfgenum count --up-to {size}` shows the smaller sizes that have some"
        )
        .into());
    }
    let (count, mut misses, mut misreads, mut has_warned) = (Natural::from(end - &start), 0, 0, false);
    while output.written < job.limit {
        let index = &start + BigUint::from(count.random_below(|| random.word()));
        let tree = numbering.tree_at(&index)?;
        let is_misread = !tree.reads_back();
        if !selection.allows(grammar.core(), tree.tokens(), &tree.sentence_with(job.format.separator.as_deref())) {
            misses = Some(misses + 1).filter(|misses| *misses < 100 * MOST_PASSED_OVER).ok_or(NONE_FOUND)?;
        } else if is_misread && misreads < if has_warned { MOST_MISREADS } else { MOST_PASSED_OVER } {
            misreads += 1;
        } else {
            if is_misread && !std::mem::replace(&mut has_warned, true) {
                warn(
                    format_args!("size {size}"),
                    "the lexer would read some of these samples as other tokens: leave out `--size`",
                );
            }
            (misses, misreads) = (0, 0);
            output.tree(&index, &tree, &job.format)?;
        }
    }
    Ok(())
}

pub(super) fn cover(job: &Cover, output: &mut Output) -> Outcome {
    let grammar = read_grammar(&job.input.file, &job.input.reading, job.format.separator.as_deref())?;
    grammar.plain_cover()?.iter().try_for_each(|tree| unordered(&grammar, tree, &job.format, output))
}

/// Prints a tree that no order has given.
fn unordered(grammar: &Grammar, tree: &Tree, format: &Format, output: &mut Output) -> Outcome {
    let index = if format.numbered { grammar.by_compact().index_of(tree)? } else { BigUint::ZERO };
    output.tree(&index, tree, format)
}
