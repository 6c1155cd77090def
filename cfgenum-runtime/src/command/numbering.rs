//! `list`, `count`, `get` and `index`.

use super::arguments::{Count, DepthBound, Get, Index, List, Order, Sizes};
use super::input::{read_bytes, read_grammar, text_of};
use super::output::{Outcome, Output};
use crate::cfg::{Grammar, Tree};
use cfgenum_core::values::orders::BySize;
use cfgenum_numbering::basics::error::{Error, ErrorKind};
use num_bigint::BigUint;
use std::ops::Range;

/// A grammar's trees within a depth, in one order.
pub(super) struct Numbering<'a> {
    grammar: &'a Grammar,
    order: Order,
    by_size: BySize<Tree>,
}

impl<'a> Numbering<'a> {
    pub fn by_size(grammar: &'a Grammar, bound: DepthBound) -> Self {
        Self { grammar, order: Order::Size, by_size: grammar.trees_within(bound.depth).by_size() }
    }

    pub fn new(grammar: &'a Grammar, order: Option<Order>, bound: DepthBound) -> Outcome<Self> {
        match (order, bound.depth) {
            (None | Some(Order::Size), Some(_)) => Ok(Self::by_size(grammar, bound)),
            (_, Some(_)) => Err("only size order goes with a depth: remove `--order`, or `--depth`".into()),
            _ => Ok(Self { order: order.unwrap_or(Order::Index), ..Self::by_size(grammar, bound) }),
        }
    }

    pub fn tree_at(&self, index: &BigUint) -> Result<Tree, Error> {
        match self.order {
            Order::Index => self.grammar.by_index().get(index),
            Order::Size => self.by_size.get(index),
            Order::Compact => self.grammar.by_compact().get(index),
            Order::Lz => self.grammar.by_lz().get(index),
        }
    }

    fn index_of(&self, tree: &Tree) -> Outcome<BigUint> {
        Ok(match self.order {
            Order::Index => self.grammar.by_index().index_of(tree)?,
            Order::Size => self.by_size.index_of(tree)?,
            Order::Compact => self.grammar.by_compact().index_of(tree)?,
            Order::Lz => {
                return Err("LZ order gives some trees twice, so it has no inverse: use another `--order`".into());
            }
        })
    }

    pub fn indices_of_size(&self, size: usize) -> Result<Range<BigUint>, Error> {
        let end = self.by_size.try_count_up_to(size)?;
        Ok(&end - self.by_size.try_count(size)?..end)
    }
}

pub(super) fn list(job: &List, output: &mut Output) -> Outcome {
    let (grammar, largest) = (
        read_grammar(&job.input.file, &job.input.reading, job.format.separator.as_deref())?,
        job.sizes.size.or(job.sizes.up_to),
    );
    let order = job.order.or(largest.map(|_| Order::Size));
    if largest.is_some() && order != Some(Order::Size) {
        return Err("only size order goes by size: remove `--order`, or the size".into());
    }
    let numbering = Numbering::new(&grammar, order, job.bound)?;
    if job.bound.depth.is_some() {
        // A depth that no tree has is an error, and not the end of the list.
        numbering.by_size.try_count(0)?;
    }
    let last = largest.map(|size| numbering.indices_of_size(size)).transpose()?;
    let first = last.as_ref().filter(|_| job.sizes.size.is_some()).map(|last| &last.start);
    let mut index = first.map_or(&job.from, |first| first.max(&job.from)).clone();
    while job.limit != Some(output.written) && last.as_ref().is_none_or(|last| index < last.end) {
        match numbering.tree_at(&index) {
            Err(error) if error.kind() == ErrorKind::OutOfRange => break,
            tree => output.tree(&index, &tree?, &job.format)?,
        }
        index += 1u8;
    }
    Ok(())
}

pub(super) fn count(job: &Count, output: &mut Output) -> Outcome {
    let grammar = read_grammar(&job.input.file, &job.input.reading, Some(""))?;
    let numbering = Numbering::by_size(&grammar, job.bound);
    match job.sizes {
        Sizes { size: Some(size), .. } => output.line(numbering.by_size.try_count(size)?),
        Sizes { up_to: Some(largest), .. } => {
            let total = numbering.by_size.try_count_up_to(largest)?;
            for size in 0..=largest {
                let Range { start, end } = numbering.indices_of_size(size)?;
                if start != end {
                    output.line(format_args!("{size}\t{}", &end - start))?;
                }
                if end == total {
                    break;
                }
            }
            output.line(format_args!("total\t{total}"))
        }
        _ if job.bound.depth.is_none() => output.line(grammar.cardinality()),
        _ => grammar
            .trees_within(job.bound.depth)
            .domain()?
            .classes()
            .try_for_each(|classes| output.line(classes.cardinality()?)),
    }
}

pub(super) fn get(job: &Get, output: &mut Output) -> Outcome {
    let grammar = read_grammar(&job.file, &job.reading, job.format.separator.as_deref())?;
    let numbering = Numbering::new(&grammar, job.order, job.bound)?;
    job.indices.iter().try_for_each(|index| output.tree(index, &numbering.tree_at(index)?, &job.format))
}

pub(super) fn index(job: &Index, output: &mut Output) -> Outcome {
    if job.grammar == job.file && job.file.as_os_str() == "-" {
        return Err("the grammar and the text cannot both come from standard input: name a file for one".into());
    }
    let (separator, name) = (
        job.separator.as_deref(),
        if job.file.as_os_str() == "-" { "standard input".into() } else { job.file.to_string_lossy() },
    );
    let grammar = read_grammar(&job.grammar, &job.reading, separator)?;
    let text = text_of(&read_bytes(&job.file)?, &job.reading).map_err(|error| format!("{name}: {error}"))?;
    // `get` ends its line, though the sentence does not.
    let as_printed = text.strip_suffix('\n').and_then(|line| grammar.parse_with(line, separator).ok());
    let tree = as_printed
        .map_or_else(|| grammar.parse_with(&text, separator), Ok)
        .map_err(|error| format!("{name}: {error}"))?;
    output.line(Numbering::new(&grammar, job.order, job.bound)?.index_of(&tree)?)
}
