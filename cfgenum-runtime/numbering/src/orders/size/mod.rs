//! Size order: smaller values first, with exact counts. It suits exhaustive search, uniform samples, and short
//! numbers for large values. It needs tables, whose time is quadratic in the size.
//!
//! `compile` rewrites the grammar as cells, which are choices and binary products. `counter` counts the values of each
//! cell by size, as far as `forecast` allows, and `tables` keeps that. With those counts, `cursor` goes from an index to a derivation, and `rank` goes back.

mod ceiling;
mod cell;
mod compile;
pub mod counted;
mod counter;
mod counting_order;
mod counts;
mod cursor;
mod forecast;
mod rank;
mod residues;
mod splits;
mod tables;
mod walk;

pub use counts::first_of_size;
pub use walk::SizeWalk;

use super::index::IndexOrder;
use super::span::admit;
use crate::basics::error::{Error, Refusal};
use crate::basics::limits::Limits;
use crate::basics::number::Natural;
use crate::grammar::CoreGrammar;
use crate::grammar::derivation::Token;
use crate::grammar::outline::Outline;
use cell::{Cell, CellId, Numbered};
use compile::{Cells, compile};
use counting_order::counting_order;
use cursor::Cursor;
use rank::Ranker;
use splits::SplitTotals;
use std::ops::Range;
use std::sync::Arc;
use tables::SharedTables;

pub struct SizeOrder {
    pub grammar: Arc<CoreGrammar>,
    /// The numbering puts fields with `size = n`, and some keys of maps, in index order.
    index_order: Arc<IndexOrder>,
    cells: Vec<Cell>,
    root: Numbered,
    /// Each cell comes after those whose count of the same size it needs.
    counting_order: Vec<CellId>,
    /// No value is larger, if the type is finite.
    pub largest: Option<usize>,
    /// Present if a subset has listed only some of its keys. Larger sizes are refused.
    pub exact_up_to: Option<usize>,
    tables: SharedTables,
    splits: SplitTotals,
}

/// An order, and the limits that one use of it works within.
#[derive(Clone, Copy)]
struct SizeContext<'a> {
    order: &'a SizeOrder,
    limits: &'a Limits,
}

impl SizeOrder {
    pub fn new(index_order: Arc<IndexOrder>) -> Result<Self, Error> {
        let grammar = index_order.grammar.clone();
        let compiled = compile(&grammar)?;
        let counting_order = counting_order(&grammar, &compiled)?;
        let Cells { cells, root, exact_up_to, .. } = compiled;
        let largest = (!grammar.count().is_infinite() && exact_up_to.is_none())
            .then(|| cell::largest(&cells, root.cell, &mut vec![None; cells.len()]));
        Ok(Self {
            grammar,
            index_order,
            tables: SharedTables::new(&cells),
            splits: SplitTotals::new(cells.len()),
            cells,
            root,
            counting_order,
            largest,
            exact_up_to,
        })
    }

    pub fn indices_of_size(&self, size: usize, limits: &Limits) -> Result<Range<Natural>, Error> {
        if let Some(count) = self.largest.filter(|largest| size > *largest).and_then(|_| self.grammar.count().finite())
        {
            return Ok(count.clone()..count.clone());
        }
        let mut tables = self.tables.latest();
        tables.reach(self, size, limits).map_err(|refusal| self.error(refusal, limits))?;
        Ok(tables.below(self.root, size)..tables.below(self.root, size + 1))
    }

    pub fn derivation_at(&self, index: Natural, limits: &Limits) -> Result<Vec<Token>, Error> {
        admit(&self.grammar, &index, limits)?;
        let (mut cursor, context) = (Cursor::new(self.tables.latest()), SizeContext { order: self, limits });
        let sought =
            cursor.seek(context, self.root, index).and_then(|()| Outline::check(&self.grammar, &cursor.tokens, limits));
        sought.map(|()| cursor.tokens).map_err(|refusal| self.error(refusal, limits))
    }

    pub fn index_of(&self, tokens: &[Token], limits: &Limits) -> Result<Natural, Error> {
        Ranker::new(SizeContext { order: self, limits }, tokens).index().map_err(|refusal| self.error(refusal, limits))
    }

    /// It may be past the limit on size.
    pub fn size_of(&self, tokens: &[Token], limits: &Limits) -> Result<usize, Error> {
        Ranker::new(SizeContext { order: self, limits }, tokens).size().map_err(|refusal| self.error(refusal, limits))
    }

    fn error(&self, refusal: Refusal, limits: &Limits) -> Error {
        refusal.about(&self.grammar.name, limits)
    }
}
