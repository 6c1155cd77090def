//! Counts classes by size, and numbers those of one size.
//!
//! As in size order, `cells` rewrites the grammar as sums and products. Three more kinds of cell make the classes:
//!
//! - A *multiset* takes the place of unordered parts. `multisets` counts it by the size of its largest items.
//! - A *slot* takes the place of a name, and each count is split by how many slots there are. At the root, the slots are
//!   filled with a restricted growth string: each name is one that was used before, or the next new one.
//! - A *kept* cell has the first of its candidates with each key. `kept` finds those by listing.
//!
//! `Add(x, y)` with names of size 1 is the shape `Add(_, _)` of size 3 with two slots, and the string `0 1`.

mod cells;
mod kept;
mod multisets;
mod rank;
mod unrank;

use super::equivalence::Equivalence;
use cells::{Cell, CellId, Entry, Meaning, Slots};
use cfgenum_core::values::engines::Engines;
use cfgenum_numbering::basics::error::{Error, Refusal};
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::NodeId;
use cfgenum_numbering::orders::size::counted::Counted;
use cfgenum_numbering::orders::size::first_of_size;
use std::sync::Arc;

/// What a term costs apart from its digits, in the multiplications of `Limits::table_work`.
const WORK_PER_TERM: u64 = 32;

pub(super) struct Tables {
    equivalence: Equivalence,
    /// Of the grammar that is counted, which may be unrolled.
    engines: Arc<Engines>,
    /// For each of its nodes, that of the equivalence's grammar.
    sources: Vec<NodeId>,
    /// By cell.
    entries: Vec<Entry>,
    ids: QuickMap<Meaning, CellId>,
    multisets: QuickMap<multisets::Multisets, Arc<[Natural]>>,
    banks: QuickMap<NodeId, kept::Bank>,
    /// Those of the present use.
    pub limits: Limits,
    work: u64,
    bytes: u64,
    /// Known once no key can be new.
    pub largest: Option<usize>,
}

/// How many values of one size have each number of slots, ascending by that.
type Row = Arc<[Term]>;

#[derive(Clone)]
struct Term {
    slots: Slots,
    count: Natural,
}

/// Some of a cell's values.
#[derive(Clone, Copy)]
struct Part {
    cell: CellId,
    size: usize,
    slots: Slots,
}

/// One way to share a size and slots between two cells.
struct Split {
    left: Part,
    right: Part,
    left_count: Natural,
    right_count: Natural,
}

fn add(terms: &mut Vec<Term>, slots: Slots, count: &Natural) {
    match terms.binary_search_by_key(&slots, |term| term.slots) {
        _ if count.is_zero() => {}
        Ok(place) => terms[place].count += count,
        Err(place) => terms.insert(place, Term { slots, count: count.clone() }),
    }
}

/// Whether `rank` is among the next `count`. If not, it passes them.
fn is_within(rank: &mut Natural, count: &Natural) -> bool {
    let is_within = *rank < *count;
    if !is_within {
        *rank -= count;
    }
    is_within
}

impl Tables {
    pub fn new(equivalence: Equivalence, engines: Arc<Engines>, sources: Vec<NodeId>) -> Self {
        let (entries, ids, multisets, banks) = Default::default();
        Self {
            equivalence,
            engines,
            sources,
            entries,
            ids,
            multisets,
            banks,
            limits: Limits::new(),
            work: 0,
            bytes: 0,
            largest: None,
        }
    }

    pub fn count(&mut self, size: usize) -> Result<Natural, Error> {
        let root = self.root();
        let is_known = self.entries[root].rows.get(size).is_some_and(Option::is_some);
        let count = self.count_of(Part { cell: root, size, slots: Slots::NONE })?;
        if !is_known && !self.banks.is_empty() {
            self.largest = self.largest_of_all_kept();
        }
        Ok(count)
    }

    fn refusal(&self, refusal: Refusal) -> Error {
        refusal.about(&self.engines.grammar.name, &self.limits)
    }

    fn product(&mut self, left: &Natural, right: &Natural) -> Natural {
        self.work += WORK_PER_TERM + (left.bits() / 64) * (right.bits() / 64);
        left * right
    }

    /// Pays for counts that are to be stored.
    fn store<'a>(&mut self, counts: impl Iterator<Item = &'a Natural>) -> Result<(), Error> {
        self.bytes +=
            counts.map(|count| count.bits() / 8 + size_of::<Term>() as u64).sum::<u64>() + size_of::<Term>() as u64;
        match () {
            () if self.work > self.limits.table_work => Err(self.refusal(Refusal::TableWork)),
            () if self.bytes > self.limits.table_bytes => Err(self.refusal(Refusal::TableBytes)),
            () => Ok(()),
        }
    }

    fn count_of(&mut self, Part { cell, size, slots }: Part) -> Result<Natural, Error> {
        let row = self.row(cell, size)?;
        Ok(row.binary_search_by_key(&slots, |term| term.slots).map_or(Natural::ZERO, |place| row[place].count.clone()))
    }

    fn row(&mut self, cell: CellId, size: usize) -> Result<Row, Error> {
        let entry = &self.entries[cell];
        if let Some(Some(row)) = entry.rows.get(size) {
            return Ok(row.clone());
        } else if !entry.sizes.contains(&size) {
            return Ok(Row::default());
        }
        let row: Row = with_stack_room(|| self.terms(cell, size))?.into();
        self.store(row.iter().map(|term| &term.count))?;
        let rows = &mut self.entries[cell].rows;
        rows.resize(rows.len().max(size + 1), None);
        Ok(rows[size].insert(row).clone())
    }

    fn terms(&mut self, cell: CellId, size: usize) -> Result<Vec<Term>, Error> {
        let mut terms = Vec::new();
        let count = match &*self.cell(cell)? {
            Cell::Unit => Natural::ONE,
            Cell::Leaf { count } => {
                let (first, end) = (first_of_size(size), first_of_size(size + 1));
                count.as_ref().map_or(&end, |count| count.min(&end).max(&first)).clone() - &first
            }
            Cell::Flat { count, .. } => count.clone(),
            Cell::Map(order) => order.count(size, &self.limits)?,
            Cell::Slot { name_type } => return Ok(vec![Term { slots: Slots::one(*name_type), count: Natural::ONE }]),
            Cell::List(inner) | Cell::Arranged { inner, .. } => return Ok(self.row(*inner, size)?.to_vec()),
            Cell::Multiset(multisets) => self.count_multisets(multisets.of_size(size), usize::MAX)?,
            Cell::Kept { node, candidates } => self.shelf(*node, *candidates, size)?.len().into(),
            Cell::Sum(arms) => {
                for arm in arms.iter().filter(|arm| arm.size <= size) {
                    self.row(arm.cell, size - arm.size)?
                        .iter()
                        .for_each(|term| add(&mut terms, term.slots, &term.count));
                }
                return Ok(terms);
            }
            &Cell::Product { left, right, .. } => {
                for left_size in self.left_sizes(left, right, size) {
                    let lefts = self.row(left, left_size)?;
                    let rights = if lefts.is_empty() { Row::default() } else { self.row(right, size - left_size)? };
                    for (left, right) in lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right))) {
                        add(&mut terms, left.slots + right.slots, &self.product(&left.count, &right.count));
                    }
                }
                return Ok(terms);
            }
            Cell::Filled { .. } => {
                let mut total = Natural::ZERO;
                self.find_split(Part { cell, size, slots: Slots::NONE }, |split| {
                    total += &(&split.left_count * &split.right_count);
                    false
                })?;
                total
            }
        };
        add(&mut terms, Slots::NONE, &count);
        Ok(terms)
    }

    fn left_sizes(&self, left: CellId, right: CellId, size: usize) -> std::ops::RangeInclusive<usize> {
        let [left, right] = [left, right].map(|cell| &self.entries[cell].sizes);
        size.saturating_sub(*right.end()).max(*left.start())..=size.saturating_sub(*right.start()).min(*left.end())
    }

    /// Goes through the splits of a product, or of a filled shape, that have values.
    fn find_split(&mut self, whole: Part, mut is_sought: impl FnMut(&Split) -> bool) -> Result<Option<Split>, Error> {
        let (left, right) = match *self.cell(whole.cell)? {
            Cell::Product { left, right, .. } => (left, Some(right)),
            Cell::Filled { shape } => (shape, None),
            _ => unreachable!("no other cell has two sides"),
        };
        for size in right.map_or(0..=whole.size, |right| self.left_sizes(left, right, whole.size)) {
            for Term { slots, count } in self.row(left, size)?.iter() {
                let right = match (right, whole.slots.checked_sub(*slots)) {
                    (Some(cell), Some(slots)) => Part { cell, size: whole.size - size, slots },
                    (Some(_), None) => continue,
                    (None, _) => Part { cell: self.fillings(*slots), size: whole.size - size, slots: Slots::NONE },
                };
                let right_count = self.count_of(right)?;
                if right_count.is_zero() {
                    continue;
                }
                let split = Split {
                    left: Part { cell: left, size, slots: *slots },
                    right,
                    left_count: count.clone(),
                    right_count,
                };
                if is_sought(&split) {
                    return Ok(Some(split));
                }
            }
        }
        Ok(None)
    }
}
