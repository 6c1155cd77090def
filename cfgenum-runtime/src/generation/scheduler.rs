//! Says who goes next, among sources or among mutators. It gives more turns to what has lately paid.

use crate::tuning::Tuning;

#[derive(Clone, Copy, Default)]
pub(crate) struct Record {
    pub work: u32,
    pub gain: u32,
}

impl Record {
    /// What came before counts half, once it has more work than `len`.
    pub fn add(&mut self, more: Self, len: u32) {
        let halvings = u32::from(self.work > len);
        *self = Self { work: (self.work >> halvings) + more.work, gain: (self.gain >> halvings) + more.gain };
    }
}

/// What a part is due in a round.
#[derive(Clone, Copy)]
pub(crate) enum Claim {
    /// This many times what its record has earned.
    Earned(f64),
    /// This many turns for each that all parts together have earned, whatever its own record.
    Granted(f64),
}

/// A part is known by its place in its table.
pub(crate) struct Scheduler {
    records: Vec<Record>,
}

impl Scheduler {
    pub fn new(parts: usize) -> Self {
        Self { records: vec![Record::default(); parts] }
    }

    #[inline]
    pub fn record(&mut self, part: usize, more: Record) {
        self.records[part].add(more, Tuning::RECORD_LEN);
    }

    /// Each part's weight. It follows the square of its gain for its work, but none with a claim is ever left out.
    pub fn energies(&self, claim: impl Fn(usize) -> Claim) -> Vec<f64> {
        let yields = self.records.iter().map(|it| f64::from(it.gain + 2) / f64::from(it.work + 20)).map(|it| it * it);
        let total = yields.clone().sum::<f64>();
        let least = total / (4 * self.records.len()) as f64;
        let energy = |(part, earned): (usize, f64)| match claim(part) {
            Claim::Earned(factor) => factor * (earned + least),
            Claim::Granted(share) => share * total,
        };
        yields.enumerate().map(energy).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn turns_follow_what_has_lately_paid_and_none_is_starved() {
        let mut scheduler = Scheduler::new(2);
        for payer in [0, 1] {
            for part in [0, 1].repeat(200_000) {
                scheduler.record(part, Record { work: 1, gain: u32::from(part == payer) });
            }
            let energies = scheduler.energies(|_| Claim::Earned(1.0));
            assert!((4.0..10.0).contains(&(energies[payer] / energies[1 - payer])), "{energies:?}");
        }
    }
}
