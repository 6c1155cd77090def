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
use super::counter::Counter;
use super::counts::{CellCount, CountsOfSize};
use super::forecast::Forecast;
use crate::basics::error::Refusal;
use crate::basics::limits::Limits;
use crate::basics::number::Natural;
use crate::basics::progress::Progress;
use std::sync::{Arc, Condvar, Mutex, OnceLock, PoisonError, RwLock};
use std::time::Duration;

/// Counting up to this size is quicker than finding out whether it is in vain.
const CHEAP_SIZE: usize = 48;

/// After this much work, what has been counted is shown to other threads.
const WORK_PER_PUBLICATION: u64 = 1 << 21;

/// The sizes counted so far. It never changes, so reading takes no lock.
#[derive(Clone)]
pub(super) struct Tables(Arc<[CountsOfSize]>);

pub(super) struct SharedTables {
    latest: RwLock<Tables>,
    /// Whoever grows the tables takes it out, and wakes the others each time that there is more to read.
    counter: Mutex<Option<Counter>>,
    has_grown: Condvar,
    ceiling: OnceLock<Option<Ceiling>>,
}

impl SharedTables {
    pub fn new(cells: &[Cell]) -> Self {
        Self {
            latest: RwLock::new(Tables(Arc::new([]))),
            counter: Mutex::new(Some(Counter::new(cells))),
            has_grown: Condvar::new(),
            ceiling: OnceLock::new(),
        }
    }

    pub fn latest(&self) -> Tables {
        self.latest.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// `counter` is given back if the work is over.
    fn publish(&self, sizes: &[CountsOfSize], counter: Option<Counter>) {
        *self.latest.write().unwrap_or_else(PoisonError::into_inner) = Tables(sizes.into());
        *self.counter.lock().unwrap_or_else(PoisonError::into_inner) = counter;
        self.has_grown.notify_all();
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
        admit_size(order, size, limits)?;
        if size >= self.0.len() {
            self.grow(order, size, limits, |sizes| sizes.len() > size)?;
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
        let largest = limits.size.min(order.exact_up_to.unwrap_or(usize::MAX));
        let is_past = |counts: &CountsOfSize| counts[numbered.totals].count > index;
        let is_enough = |sizes: &[CountsOfSize]| sizes.len() > largest || sizes.last().is_some_and(is_past);
        if !is_enough(&self.0) {
            self.grow(order, 0, limits, |sizes| sizes.len() > CHEAP_SIZE || is_enough(sizes))?;
        }
        if !is_enough(&self.0) {
            let ceiling = order.tables.ceiling.get_or_init(|| Ceiling::new(&order.cells));
            let least = ceiling.as_ref().map_or(0, |ceiling| ceiling.least_size(numbered.cell, &index));
            admit_size(order, least, limits)?;
            self.grow(order, least, limits, is_enough)?;
        }
        let size = self.0.partition_point(|counts| !is_past(counts));
        admit_size(order, size, limits)?;
        Ok(Place { size, rank: index - &self.below(numbered, size) })
    }

    /// `least` is a size that is sure to be needed.
    #[cold]
    fn grow(
        &mut self,
        order: &SizeOrder,
        least: usize,
        limits: &Limits,
        is_enough: impl Fn(&[CountsOfSize]) -> bool,
    ) -> Result<(), Refusal> {
        let shared = &order.tables;
        let lock = shared.counter.lock().unwrap_or_else(PoisonError::into_inner);
        let waited = shared.has_grown.wait_while(lock, |counter| counter.is_none() && !is_enough(&shared.latest().0));
        let counter = waited.unwrap_or_else(PoisonError::into_inner).take();
        let mut grown = Ok(());
        if let Some(mut counter) = counter {
            let (mut sizes, mut published) = (shared.latest().0.to_vec(), counter.work);
            let mut progress = Progress::after(Duration::from_secs(2));
            while !is_enough(&sizes) {
                grown = Forecast::new(&order.cells, &counter, &sizes, least).check(limits);
                if grown.is_err() {
                    break;
                }
                sizes.push(counter.next_size(order, &sizes));
                if counter.work - published > WORK_PER_PUBLICATION {
                    shared.publish(&sizes, None);
                    published = counter.work;
                    progress.show(|| {
                        format!(
                            "{}: counting size {} of {} or more",
                            order.grammar.name,
                            sizes.len(),
                            least.max(sizes.len())
                        )
                    });
                }
            }
            shared.publish(&sizes, Some(counter));
        }
        *self = shared.latest();
        grown
    }
}

fn admit_size(order: &SizeOrder, size: usize, limits: &Limits) -> Result<(), Refusal> {
    match order.exact_up_to {
        Some(largest) if size > largest => Err(Refusal::UnlistedKeys),
        _ if size > limits.size => Err(Refusal::Size),
        _ => Ok(()),
    }
}
