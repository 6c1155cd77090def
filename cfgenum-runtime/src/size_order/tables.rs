//! How many values each cell has of each size. The tables grow a size at a time, on demand.

use super::SizePlan;
use super::ceiling::Ceiling;
use super::cell::{Arm, Cell, CellId, Numbered, Product};
use crate::Limits;
use crate::error::Fault;
use crate::number::Natural;
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

/// One cell at one size.
#[derive(Clone)]
pub(super) struct Tally {
    pub count: Natural,
    /// The first and last choice that has values: an arm's place, or the size of a product's left side.
    pub first: usize,
    pub last: usize,
}

impl Tally {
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

type Layer = Arc<[Tally]>;

/// The sizes counted so far. It never changes, so reading takes no lock.
#[derive(Clone)]
pub(super) struct Tables(Arc<[Layer]>);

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
    pub fn tally(&self, cell: CellId, size: usize) -> &Tally {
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
    pub fn reach(&mut self, plan: &SizePlan, size: usize, limits: &Limits) -> Result<(), Fault> {
        if size > limits.size {
            return Err(Fault::Size);
        }
        if size >= self.0.len() {
            self.grow(plan, |layers| layers.len() > size);
        }
        Ok(())
    }

    /// Finds value `index` of a cell that has one, growing the tables as far as that takes.
    pub fn locate(
        &mut self,
        plan: &SizePlan,
        numbered: Numbered,
        index: Natural,
        limits: &Limits,
    ) -> Result<Place, Fault> {
        let is_past = |layer: &Layer| layer[numbered.totals].count > index;
        let is_enough = |layers: &[Layer]| layers.len() > limits.size || layers.last().is_some_and(is_past);
        if !is_enough(&self.0) {
            self.grow(plan, |layers| layers.len() > CHEAP_SIZE || is_enough(layers));
        }
        if !is_enough(&self.0) {
            let ceiling = plan.tables.ceiling.get_or_init(|| Ceiling::new(&plan.cells));
            if ceiling.as_ref().is_some_and(|ceiling| ceiling.rules_out(numbered.cell, &index, limits.size)) {
                return Err(Fault::Size);
            }
            self.grow(plan, is_enough);
        }
        let size = self.0.partition_point(|layer| !is_past(layer));
        if size > limits.size {
            return Err(Fault::Size);
        }
        Ok(Place { size, rank: index - &self.below(numbered, size) })
    }

    #[cold]
    fn grow(&mut self, plan: &SizePlan, is_enough: impl Fn(&[Layer]) -> bool) {
        let mut occupied = plan.tables.occupied.lock().unwrap_or_else(PoisonError::into_inner);
        let mut layers = plan.tables.latest().0.to_vec();
        while !is_enough(&layers) {
            let mut counter =
                Counter { below: &layers, layer: vec![Tally::EMPTY; plan.cells.len()], occupied: &mut occupied };
            plan.schedule.iter().for_each(|&cell| counter.count(cell, &plan.cells[cell]));
            let layer = counter.layer.into();
            layers.push(layer);
        }
        *self = Self(layers.into());
        *plan.tables.latest.write().unwrap_or_else(PoisonError::into_inner) = self.clone();
    }
}

/// The index of a leaf's first value of this size.
pub(super) fn first_of_size(size: usize) -> Natural {
    Natural::power_of_two(size as u64) - &Natural::ONE
}

/// Shrinking asks this of every leaf of every proposal, where cloning a `Natural` shows in the time.
pub(crate) fn leaf_size(index: &Natural) -> usize {
    match index.word().and_then(|word| word.checked_add(1)) {
        Some(next) => next.ilog2() as usize,
        None => (index.clone() + &Natural::ONE).log2() as usize,
    }
}

/// Counts the next size.
struct Counter<'a> {
    below: &'a [Layer],
    layer: Vec<Tally>,
    occupied: &'a mut [Option<RangeInclusive<usize>>],
}

impl Counter<'_> {
    #[inline(always)]
    fn known(&self, cell: CellId, size: usize) -> &Natural {
        &self.below.get(size).map_or(&*self.layer, |layer| layer)[cell].count
    }

    fn count(&mut self, id: CellId, cell: &Cell) {
        let size = self.below.len();
        self.layer[id] = match cell {
            Cell::Unit => Tally::of(usize::from(size == 0).into()),
            Cell::Leaf { count: Some(count) } if count.log2() < size as u64 => Tally::EMPTY,
            Cell::Leaf { count } => {
                let next = first_of_size(size + 1);
                Tally::of(count.as_ref().map_or(&next, |count| count.min(&next)).clone() - &first_of_size(size))
            }
            Cell::Flat { size: only, count, .. } if *only == size => Tally::of(count.clone()),
            Cell::Flat { .. } => Tally::EMPTY,
            Cell::Choice { arms, .. } => {
                let mut tally = Tally::EMPTY;
                for (place, arm) in arms.iter().enumerate().filter(|(_, arm)| arm.size <= size) {
                    tally.add(place, self.known(arm.cell, size - arm.size));
                }
                tally
            }
            Cell::Product(product) => self.convolve(product, size),
        };
        if !self.layer[id].count.is_zero() {
            let least = self.occupied[id].as_ref().map_or(size, |sizes| *sizes.start());
            self.occupied[id] = Some(least..=size);
        }
    }

    fn convolve(&self, product: &Product, size: usize) -> Tally {
        let mut tally = Tally::EMPTY;
        let (Some(left), Some(right)) = (&self.occupied[product.left], &self.occupied[product.right]) else {
            return tally;
        };
        let term = |left_size| self.known(product.left, left_size) * self.known(product.right, size - left_size);
        let first = size.saturating_sub(*right.end()).max(*left.start());
        if product.left != product.right {
            let last = size.saturating_sub(*right.start()).min(*left.end());
            (first..=last).for_each(|left_size| tally.add(left_size, &term(left_size)));
            return tally;
        }
        // A square's terms come in equal pairs.
        (first..size.div_ceil(2)).for_each(|left_size| tally.add(left_size, &term(left_size)));
        tally.count = tally.count.take() << 1;
        if size.is_multiple_of(2) {
            tally.add(size / 2, &term(size / 2));
        }
        Tally { last: size - tally.first, ..tally }
    }
}
