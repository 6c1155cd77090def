//! Counts every cell at one size after another.

use super::SizeOrder;
use super::cell::{Cell, CellId, Product};
use super::counts::{CellCount, CountsOfSize, first_of_size};
use super::residues::{MOST_MODULI, Moduli, Series};
use crate::basics::number::Natural;
use std::ops::RangeInclusive;

/// What a product of two counts costs apart from its digits, in multiplications of words.
pub(super) const WORK_PER_TERM: u64 = 3;
/// Below this many terms, residues cost more than they save.
const FEW_TERMS: usize = 12;

pub(super) struct Counter {
    /// For each cell, from the least to the greatest size that has values so far.
    pub occupied: Vec<Option<RangeInclusive<usize>>>,
    /// By cell.
    series: Vec<Series>,
    /// About how many multiplications of words it has made.
    pub work: u64,
    moduli: Moduli,
}

impl Counter {
    pub fn new(cells: &[Cell]) -> Self {
        Self {
            occupied: vec![None; cells.len()],
            series: vec![Series::default(); cells.len()],
            work: 0,
            moduli: Moduli::default(),
        }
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
                Cell::Product(product) => self.convolve(product, size, |cell, size| {
                    &below.get(size).map_or(&*counts, |counts| counts)[cell].count
                }),
            };
            self.note(id, size, &counts[id].count);
        }
        self.work += WORK_PER_TERM * counts.len() as u64;
        counts.into()
    }

    fn note(&mut self, cell: CellId, size: usize, count: &Natural) {
        if !count.is_zero() {
            self.occupied[cell] = Some(self.occupied[cell].as_ref().map_or(size, |sizes| *sizes.start())..=size);
        }
        self.series[cell].bits.push(count.bits());
    }

    fn convolve<'a>(
        &mut self,
        &Product { left, right, .. }: &Product,
        size: usize,
        count: impl Fn(CellId, usize) -> &'a Natural,
    ) -> CellCount {
        let (Some(left_sizes), Some(right_sizes)) = (&self.occupied[left], &self.occupied[right]) else {
            return CellCount::EMPTY;
        };
        let [left_bits, right_bits] = [left, right].map(|side| &*self.series[side].bits);
        let has_values = |left_size: &usize| left_bits[*left_size] > 0 && right_bits[size - left_size] > 0;
        let lowest = size.saturating_sub(*right_sizes.end()).max(*left_sizes.start());
        let mut splits = lowest..(size + 1).saturating_sub(*right_sizes.start()).min(left_sizes.end() + 1);
        let Some(first) = splits.find(has_values) else { return CellCount::EMPTY };
        let last = splits.rfind(has_values).unwrap_or(first);

        let (mut longest, mut left_size) = (0, first);
        while left_size <= last {
            let bits = left_bits[left_size] + right_bits[size - left_size];
            (longest, left_size) = (if bits > longest { bits } else { longest }, left_size + 1);
        }
        let (terms, moduli) =
            (last + 1 - first, Moduli::needed_for(longest + u64::from((last + 1 - first).ilog2()) + 1));
        let term = |left_size| count(left, left_size) * count(right, size - left_size);
        self.work += terms as u64 * (WORK_PER_TERM + moduli as u64);
        if terms < FEW_TERMS || moduli > MOST_MODULI {
            return CellCount {
                count: (first..=last).fold(Natural::ZERO, |sum, left_size| sum + &term(left_size)),
                first,
                last,
            };
        }
        self.moduli.prepare(moduli, &mut self.series[left], last + 1, |size| count(left, size));
        self.moduli.prepare(moduli, &mut self.series[right], size + 1 - first, |size| count(right, size));
        let sides = [&self.series[left], &self.series[right]];
        let count = if left == right {
            // A square's terms come in equal pairs.
            let middle = if size.is_multiple_of(2) { term(size / 2) } else { Natural::ZERO };
            (self.moduli.convolve(moduli, sides, size, first..size.div_ceil(2)) << 1) + &middle
        } else {
            self.moduli.convolve(moduli, sides, size, first..last + 1)
        };
        CellCount { count, first, last }
    }
}
