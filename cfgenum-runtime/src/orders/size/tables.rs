//! How many values each cell has of each size. The tables grow a size at a time, on demand.
//!
//! `enum E { X, Y, Add(Box<E>, Box<E>) }` has a choice cell for `E`, and a product cell for the fields of `Add`:
//!
//! | size | 0 | 1 | 2 | 3 | 4 | 5 |
//! | --- | --- | --- | --- | --- | --- | --- |
//! | `E` | 0 | 2 | 0 | 4 | 0 | 16 |
//! | `E` × `E` | 0 | 0 | 4 | 0 | 16 | 0 |
//!
//! A product adds up the ways to share its size: at size 4, sizes 1 and 3 give 2 · 4, and 3 and 1 give 4 · 2. A choice
//! adds up its arms, each at the size that is left after the arm's own: `E` at size 5 is the product at size 4.

use super::SizeOrder;
use super::ceiling::Ceiling;
use super::cell::{Arm, Cell, CellId, Numbered, Product};
use crate::basics::error::Refusal;
use crate::basics::limits::Limits;
use crate::basics::number::Natural;
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

/// One cell at one size.
#[derive(Clone)]
pub(super) struct CellCount {
    pub count: Natural,
    /// The first and last choice that has values: an arm's place, or the size of a product's left side.
    pub first: usize,
    pub last: usize,
}

impl CellCount {
    const EMPTY: Self = Self { count: Natural::ZERO, first: 0, last: 0 };

    fn of(count: Natural) -> Self {
        Self { count, ..Self::EMPTY }
    }

    #[inline]
    fn add(&mut self, choice: usize, count: &Natural) {
        if !count.is_zero() {
            self.first = if self.count.is_zero() { choice } else { self.first };
            self.last = choice;
            self.count += count;
        }
    }
}

/// Counting up to this size is quicker than finding out whether it is in vain.
const CHEAP_SIZE: usize = 48;

type CountsOfSize = Arc<[CellCount]>;

/// The sizes counted so far. It never changes, so reading takes no lock.
#[derive(Clone)]
pub(super) struct Tables(Arc<[CountsOfSize]>);

pub(super) struct SharedTables {
    latest: RwLock<Tables>,
    /// For each cell, from the least to the greatest size that has values so far. Whoever holds this
    /// lock is the one who grows the tables, while others go on reading.
    occupied: Mutex<Vec<Option<RangeInclusive<usize>>>>,
    ceiling: OnceLock<Option<Ceiling>>,
}

impl SharedTables {
    pub fn new(cells: usize) -> Self {
        Self {
            latest: RwLock::new(Tables(Arc::new([]))),
            occupied: Mutex::new(vec![None; cells]),
            ceiling: OnceLock::new(),
        }
    }

    pub fn latest(&self) -> Tables {
        self.latest.read().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// A value's size, and its place among the values of that size.
pub(super) struct Place {
    pub size: usize,
    pub rank: Natural,
}

impl Tables {
    #[inline(always)]
    pub fn cell_count(&self, cell: CellId, size: usize) -> &CellCount {
        &self.0[size][cell]
    }

    #[inline(always)]
    pub fn count(&self, cell: CellId, size: usize) -> &Natural {
        &self.0[size][cell].count
    }

    #[inline(always)]
    pub fn arm_count(&self, arm: &Arm, size: usize) -> &Natural {
        if arm.size <= size { self.count(arm.cell, size - arm.size) } else { const { &Natural::ZERO } }
    }

    /// The values of `product` of this size whose left side has `left_size`.
    #[inline(always)]
    pub fn split_count(&self, product: &Product, size: usize, left_size: usize) -> Natural {
        self.count(product.left, left_size) * self.count(product.right, size - left_size)
    }

    /// The number of values smaller than `size`, which may be one past the tables.
    pub fn below(&self, numbered: Numbered, size: usize) -> Natural {
        size.checked_sub(1).map_or(Natural::ZERO, |size| self.count(numbered.totals, size).clone())
    }

    /// Grows the tables to hold `size`.
    pub fn reach(&mut self, order: &SizeOrder, size: usize, limits: &Limits) -> Result<(), Refusal> {
        if size > limits.size {
            return Err(Refusal::Size);
        }
        if size >= self.0.len() {
            self.grow(order, |sizes| sizes.len() > size);
        }
        Ok(())
    }

    /// Finds value `index` of a cell that has one, growing the tables as far as that takes.
    pub fn locate(
        &mut self,
        order: &SizeOrder,
        numbered: Numbered,
        index: Natural,
        limits: &Limits,
    ) -> Result<Place, Refusal> {
        let is_past = |counts: &CountsOfSize| counts[numbered.totals].count > index;
        let is_enough = |sizes: &[CountsOfSize]| sizes.len() > limits.size || sizes.last().is_some_and(is_past);
        if !is_enough(&self.0) {
            self.grow(order, |sizes| sizes.len() > CHEAP_SIZE || is_enough(sizes));
        }
        if !is_enough(&self.0) {
            let ceiling = order.tables.ceiling.get_or_init(|| Ceiling::new(&order.cells));
            if ceiling.as_ref().is_some_and(|ceiling| ceiling.rules_out(numbered.cell, &index, limits.size)) {
                return Err(Refusal::Size);
            }
            self.grow(order, is_enough);
        }
        let size = self.0.partition_point(|counts| !is_past(counts));
        if size > limits.size {
            return Err(Refusal::Size);
        }
        Ok(Place { size, rank: index - &self.below(numbered, size) })
    }

    #[cold]
    fn grow(&mut self, order: &SizeOrder, is_enough: impl Fn(&[CountsOfSize]) -> bool) {
        let mut occupied = order.tables.occupied.lock().unwrap_or_else(PoisonError::into_inner);
        let mut sizes = order.tables.latest().0.to_vec();
        while !is_enough(&sizes) {
            let mut counter =
                Counter { below: &sizes, counts: vec![CellCount::EMPTY; order.cells.len()], occupied: &mut occupied };
            order.counting_order.iter().for_each(|&cell| counter.count(cell, &order.cells[cell]));
            let counts = counter.counts.into();
            sizes.push(counts);
        }
        *self = Self(sizes.into());
        *order.tables.latest.write().unwrap_or_else(PoisonError::into_inner) = self.clone();
    }
}

/// The index of a leaf's first value of this size.
pub(super) fn first_of_size(size: usize) -> Natural {
    Natural::power_of_two(size as u64) - &Natural::ONE
}

/// Counts the next size.
struct Counter<'a> {
    below: &'a [CountsOfSize],
    counts: Vec<CellCount>,
    occupied: &'a mut [Option<RangeInclusive<usize>>],
}

impl Counter<'_> {
    #[inline]
    fn known(&self, cell: CellId, size: usize) -> &Natural {
        &self.below.get(size).map_or(&*self.counts, |counts| counts)[cell].count
    }

    fn count(&mut self, id: CellId, cell: &Cell) {
        let size = self.below.len();
        self.counts[id] = match cell {
            Cell::Unit => CellCount::of(usize::from(size == 0).into()),
            Cell::Leaf { count: Some(count) } if count.log2() < size as u64 => CellCount::EMPTY,
            Cell::Leaf { count } => {
                let next = first_of_size(size + 1);
                CellCount::of(count.as_ref().map_or(&next, |count| count.min(&next)).clone() - &first_of_size(size))
            }
            Cell::Flat { size: only, count, .. } if *only == size => CellCount::of(count.clone()),
            Cell::Flat { .. } => CellCount::EMPTY,
            Cell::Choice { arms, .. } => {
                let mut cell_count = CellCount::EMPTY;
                for (place, arm) in arms.iter().enumerate().filter(|(_, arm)| arm.size <= size) {
                    cell_count.add(place, self.known(arm.cell, size - arm.size));
                }
                cell_count
            }
            Cell::Product(product) => self.convolve(product, size),
        };
        if !self.counts[id].count.is_zero() {
            let least = self.occupied[id].as_ref().map_or(size, |sizes| *sizes.start());
            self.occupied[id] = Some(least..=size);
        }
    }

    fn convolve(&self, product: &Product, size: usize) -> CellCount {
        let mut cell_count = CellCount::EMPTY;
        let (Some(left), Some(right)) = (&self.occupied[product.left], &self.occupied[product.right]) else {
            return cell_count;
        };
        let term = |left_size| self.known(product.left, left_size) * self.known(product.right, size - left_size);
        let first = size.saturating_sub(*right.end()).max(*left.start());
        if product.left != product.right {
            let last = size.saturating_sub(*right.start()).min(*left.end());
            (first..=last).for_each(|left_size| cell_count.add(left_size, &term(left_size)));
            return cell_count;
        }
        // A square's terms come in equal pairs.
        (first..size.div_ceil(2)).for_each(|left_size| cell_count.add(left_size, &term(left_size)));
        cell_count.count = cell_count.count.take() << 1;
        if size.is_multiple_of(2) {
            cell_count.add(size / 2, &term(size / 2));
        }
        CellCount { last: size - cell_count.first, ..cell_count }
    }
}
