//! The cells of a grammar, and the order in which one size of them can be counted.

use super::cell::{Cell, CellId, Numbered};
use super::compile::{Cells, compile};
use super::tables::SharedTables;
use crate::Error;
use crate::derivation::with_headroom;
use crate::grammar::Grammar;

pub(crate) struct SizePlan {
    pub(super) cells: Vec<Cell>,
    pub(super) root: Numbered,
    /// Each cell comes after those whose count of the same size it needs.
    pub(super) schedule: Vec<CellId>,
    /// The size of the largest value, if the type is finite.
    pub(super) largest: Option<usize>,
    pub(super) tables: SharedTables,
}

impl SizePlan {
    pub fn new(grammar: &Grammar) -> Result<Self, Error> {
        let compiled = compile(grammar)?;
        let schedule = schedule(grammar, &compiled)?;
        let Cells { cells, root, .. } = compiled;
        let largest =
            (!grammar.count().is_infinite()).then(|| largest(&cells, root.cell, &mut vec![None; cells.len()]));
        Ok(Self { tables: SharedTables::new(cells.len()), cells, root, schedule, largest })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Unseen,
    Open,
    Done,
}

struct Scheduler<'a> {
    compiled: &'a Cells,
    visits: Vec<Visit>,
    schedule: Vec<CellId>,
}

fn schedule(grammar: &Grammar, compiled: &Cells) -> Result<Vec<CellId>, Error> {
    let mut scheduler = Scheduler { compiled, visits: vec![Visit::Unseen; compiled.cells.len()], schedule: Vec::new() };
    let Some(mut path) = (0..compiled.cells.len()).find_map(|cell| scheduler.visit(cell).err()) else {
        return Ok(scheduler.schedule);
    };
    path.truncate(path.iter().rposition(|cell| *cell == path[0]).unwrap_or(0));
    let on_cycle = grammar.ids().filter(|node| {
        grammar[*node].shape.is_derived() && compiled.of_node.get(node).is_some_and(|cell| path.contains(cell))
    });
    let names: Vec<String> = on_cycle.map(|node| format!("`{}`", grammar.name_of(node))).collect();
    Err(Error::invalid_grammar(format!(
        "a cycle through {} has size 0, so one size would hold infinitely many values: \
         give a variant on that cycle a `size` of 1 or more",
        names.join(" and ")
    )))
}

impl Scheduler<'_> {
    /// Fails with the path that led to a cycle, from its far end back.
    fn visit(&mut self, cell: CellId) -> Result<(), Vec<CellId>> {
        match self.visits[cell] {
            Visit::Done => return Ok(()),
            Visit::Open => return Err(vec![cell]),
            Visit::Unseen => self.visits[cell] = Visit::Open,
        }
        for needed in self.needs(cell) {
            with_headroom(|| self.visit(needed)).map_err(|mut path| {
                path.push(cell);
                path
            })?;
        }
        self.visits[cell] = Visit::Done;
        self.schedule.push(cell);
        Ok(())
    }

    fn needs(&self, cell: CellId) -> Vec<CellId> {
        let Cells { cells, can_be_free, .. } = self.compiled;
        match &cells[cell] {
            Cell::Choice { arms, .. } => arms.iter().filter(|arm| arm.size == 0).map(|arm| arm.cell).collect(),
            Cell::Product(product) => {
                let left = can_be_free[product.right].then_some(product.left);
                left.into_iter().chain(can_be_free[product.left].then_some(product.right)).collect()
            }
            Cell::Unit | Cell::Leaf { .. } | Cell::Flat { .. } => Vec::new(),
        }
    }
}

/// An upper bound on the size of a finite cell's values.
fn largest(cells: &[Cell], cell: CellId, known: &mut [Option<usize>]) -> usize {
    if let Some(size) = known[cell] {
        return size;
    }
    let mut of = |cell| with_headroom(|| largest(cells, cell, known));
    let size = match &cells[cell] {
        Cell::Unit => 0,
        Cell::Leaf { count } => count.as_ref().map_or(usize::MAX, |count| count.log2() as usize),
        Cell::Flat { size, .. } => *size,
        Cell::Choice { arms, .. } => arms.iter().map(|arm| of(arm.cell).saturating_add(arm.size)).max().unwrap_or(0),
        Cell::Product(product) => of(product.left).saturating_add(of(product.right)),
    };
    known[cell] = Some(size);
    size
}
