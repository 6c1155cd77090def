//! Counts every cell at one size after another.

use super::SizeOrder;
use super::cell::{Cell, CellId, Product};
use super::convolution::{Series, Sum};
use super::tables::{CellCount, CountsOfSize, first_of_size};
use crate::basics::number::Natural;
use std::ops::Range;
use std::ops::RangeInclusive;

/// What a product of two counts costs apart from its digits, in multiplications of words.
pub(super) const WORK_PER_TERM: u64 = 12;

pub(super) struct Counter {
    /// For each cell, from the least to the greatest size that has values so far.
    pub occupied: Vec<Option<RangeInclusive<usize>>>,
    /// For each cell that is a side of a product.
    pub series: Vec<Option<Series>>,
    /// About how many multiplications of words it has made.
    pub work: u64,
    sum: Sum,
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

impl Counter {
    pub fn new(cells: &[Cell]) -> Self {
        let mut series = vec![None; cells.len()];
        for cell in cells {
            if let Cell::Product(Product { left, right, .. }) = *cell {
                (series[left], series[right]) = (Some(Series::new()), Some(Series::new()));
            }
        }
        Self { occupied: vec![None; cells.len()], series, work: 0, sum: Sum::default() }
    }

    pub fn next_size(&mut self, order: &SizeOrder, below: &[CountsOfSize]) -> CountsOfSize {
        let (size, mut counts) = (below.len(), vec![CellCount::EMPTY; order.cells.len()]);
        for &id in &order.counting_order {
            counts[id] = match &order.cells[id] {
                Cell::Unit => CellCount::of(usize::from(size == 0).into()),
                Cell::Leaf { count: Some(count), .. } if count.log2() < size as u64 => CellCount::EMPTY,
                Cell::Leaf { count, .. } => {
                    let next = first_of_size(size + 1);
                    CellCount::of(count.as_ref().map_or(&next, |count| count.min(&next)).clone() - &first_of_size(size))
                }
                Cell::Flat { size: only, count, .. } if *only == size => CellCount::of(count.clone()),
                Cell::Flat { .. } => CellCount::EMPTY,
                Cell::Choice { arms, .. } => {
                    let mut cell_count = CellCount::EMPTY;
                    for (place, arm) in arms.iter().enumerate().filter(|(_, arm)| arm.size <= size) {
                        cell_count
                            .add(place, &below.get(size - arm.size).map_or(&*counts, |counts| counts)[arm.cell].count);
                    }
                    cell_count
                }
                Cell::Product(product) => self.convolve(product, size),
            };
            self.note(id, size, &counts[id].count);
        }
        self.work += WORK_PER_TERM * counts.len() as u64;
        counts.into()
    }

    fn note(&mut self, cell: CellId, size: usize, count: &Natural) {
        if !count.is_zero() {
            self.occupied[cell] = Some(self.occupied[cell].as_ref().map_or(size, |sizes| *sizes.start())..=size);
            self.series[cell].iter_mut().for_each(|series| series.set(size, count));
        }
    }

    fn convolve(&mut self, product: &Product, size: usize) -> CellCount {
        let [left, right] =
            [product.left, product.right].map(|side| self.occupied[side].as_ref().zip(self.series[side].as_ref()));
        let (Some((left_sizes, left)), Some((right_sizes, right))) = (left, right) else { return CellCount::EMPTY };
        let has_values = |left_size: &usize| !left.at(*left_size).is_empty() && !right.at(size - left_size).is_empty();
        let lowest = size.saturating_sub(*right_sizes.end()).max(*left_sizes.start());
        let mut splits = lowest..(size + 1).saturating_sub(*right_sizes.start()).min(left_sizes.end() + 1);
        let Some(first) = splits.find(has_values) else { return CellCount::EMPTY };
        let last = splits.rfind(has_values).unwrap_or(first);

        let mut sum_over = |left_sizes: Range<usize>| {
            for left_size in left_sizes {
                let (left, right) = (left.at(left_size), right.at(size - left_size));
                if !left.is_empty() && !right.is_empty() {
                    self.sum.add_product(left, right);
                    self.work += WORK_PER_TERM + (left.len() * right.len()) as u64;
                }
            }
            self.sum.take()
        };
        let count = if product.left == product.right {
            // A square's terms come in equal pairs.
            (sum_over(first..size.div_ceil(2)) << 1) + &sum_over(size.div_ceil(2)..size / 2 + 1)
        } else {
            sum_over(first..last + 1)
        };
        CellCount { count, first, last }
    }
}
