//! Numbers the non-empty maps over finitely many keys by their first key.
//!
//! With c keys and v values, the maps whose first key is k fill a column of height v·(v+1)^(c−1−k).
//! The columns form a staircase. Its corner square of side c/2 goes first, by the Rosenberg-Strong
//! pairing, so that small maps of several entries come early. The rest goes row by row. No step
//! computes a number much longer than the index, though the staircase of `u64` keys is 2^(2^64) high.

use crate::basics::number::Natural;
use crate::basics::point::{Point, exact};

pub(super) struct Spot {
    pub column: Natural,
    pub row: Natural,
}

/// Remembers one step. The rows of step e are those below v·(v+1)^e, and are e columns short.
pub(super) struct Staircase<'a> {
    values: &'a Natural,
    base: Natural,
    step: u64,
    /// `base` to the power of `step`. One entry's step is near the next one's, so it is adjusted.
    power: Natural,
}

impl<'a> Staircase<'a> {
    pub fn new(values: &'a Natural) -> Self {
        Self { values, base: values.clone() + &Natural::ONE, step: 0, power: Natural::ONE }
    }

    pub fn spot_of(&mut self, index: Natural, columns: &Natural) -> Option<Spot> {
        let side = columns.clone() >> 1;
        let square = &side * &side;
        if index < square {
            let Point { x, y } = Point::from_shells(&index);
            return Some(Spot { column: y, row: x });
        }
        let spot = self.spot_by_rows(&index, columns)?;
        if spot.row >= side {
            return Some(spot);
        }
        let beside = self.spot_by_rows(&(index - &square), &(columns.clone() - &side))?;
        Some(Spot { column: beside.column + &side, ..beside })
    }

    pub fn index_of(&mut self, spot: Spot, columns: &Natural) -> Natural {
        let side = columns.clone() >> 1;
        if spot.row >= side {
            self.index_by_rows(spot, columns)
        } else if spot.column >= side {
            let beside = Spot { column: spot.column - &side, ..spot };
            self.index_by_rows(beside, &(columns.clone() - &side)) + &(&side * &side)
        } else {
            exact(Point { x: spot.row, y: spot.column }.along_shells())
        }
    }

    fn spot_by_rows(&mut self, index: &Natural, columns: &Natural) -> Option<Spot> {
        self.move_below(index.log2().saturating_sub(self.values.bits() + columns.bits() + 1));
        loop {
            let step = Natural::Word(self.step);
            if step >= *columns {
                return None;
            }
            let width = columns.clone() - &step;
            let cut_off = self.power.clone() - &Natural::ONE;
            if *index < &self.power * &(self.values * &width) + &cut_off {
                let Point { x, y } = Point::from_rows(&(index.clone() - &cut_off), &width);
                return Some(Spot { column: x, row: y });
            }
            self.move_to(self.step + 1);
        }
    }

    fn index_by_rows(&mut self, spot: Spot, columns: &Natural) -> Natural {
        self.move_below(spot.row.log2().saturating_sub(self.values.bits()));
        while &self.power * self.values <= spot.row {
            self.move_to(self.step + 1);
        }
        let width = columns.clone() - &Natural::Word(self.step);
        exact(Point { x: spot.column, y: spot.row }.along_rows(&width)) + &self.power - &Natural::ONE
    }

    /// Moves to a step whose power is a little under 2^`log2`. Only where a search starts rests on floats.
    fn move_below(&mut self, log2: u64) {
        let base_log2 = self.base.word().map_or(self.base.bits() as f64, |base| (base as f64).log2());
        self.move_to(((log2 as f64 / base_log2) as u64).saturating_sub(1));
    }

    fn move_to(&mut self, step: u64) {
        if self.base == Natural::Word(2) {
            (self.power, self.step) = (Natural::power_of_two(step), step);
            return;
        }
        let factor = self.base.pow(step.abs_diff(self.step));
        self.power = if step >= self.step { &self.power * &factor } else { self.power.div_rem(&factor).quotient };
        self.step = step;
    }
}
