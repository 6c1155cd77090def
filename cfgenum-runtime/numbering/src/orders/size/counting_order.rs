//! The order in which the cells can be counted at one size.

use super::cell::{Cell, CellId};
use super::compile::Cells;
use crate::basics::error::Error;
use crate::basics::stack::with_stack_room;
use crate::grammar::CoreGrammar;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Unseen,
    Open,
    Done,
}

struct Sorter<'a> {
    compiled: &'a Cells,
    visits: Vec<Visit>,
    counting_order: Vec<CellId>,
}

pub(super) fn counting_order(grammar: &CoreGrammar, compiled: &Cells) -> Result<Vec<CellId>, Error> {
    let mut sorter = Sorter { compiled, visits: vec![Visit::Unseen; compiled.cells.len()], counting_order: Vec::new() };
    let Some(mut path) = (0..compiled.cells.len()).find_map(|cell| sorter.visit(cell).err()) else {
        return Ok(sorter.counting_order);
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

impl Sorter<'_> {
    /// Fails with the path that led to a cycle, from its far end back.
    fn visit(&mut self, cell: CellId) -> Result<(), Vec<CellId>> {
        match self.visits[cell] {
            Visit::Done => return Ok(()),
            Visit::Open => return Err(vec![cell]),
            Visit::Unseen => self.visits[cell] = Visit::Open,
        }
        for needed in self.needs(cell) {
            with_stack_room(|| self.visit(needed)).map_err(|mut path| {
                path.push(cell);
                path
            })?;
        }
        self.visits[cell] = Visit::Done;
        self.counting_order.push(cell);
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
