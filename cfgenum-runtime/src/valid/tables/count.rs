//! Adds up the counts of tables and of decisions, and remembers them.

use super::{
    ANY_OUTPUT, Asked, COUNT_BYTES, Counts, Decision, DecisionId, LiveSkeleton, OutputCount, Session, TableId,
    TableSource, count_of,
};
use crate::valid::datum::DatumKey;
use crate::valid::halt::Halt;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::basics::sorting::sort_by_key;
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::orders::size::counted::Counted;
use std::ops::RangeInclusive;

fn remember(memo: &mut Vec<Option<Counts>>, size: usize, counts: &Counts) {
    if memo.len() <= size {
        memo.resize(size + 1, None);
    }
    memo[size] = Some(counts.clone());
}

impl Session<'_> {
    fn merged(&mut self, mut terms: Vec<OutputCount>) -> Result<Counts, Halt> {
        sort_by_key(&mut terms, |term| term.output);
        terms.dedup_by(|later, earlier| {
            let is_alike = later.output == earlier.output;
            if is_alike {
                earlier.count += &later.count;
            }
            is_alike
        });
        self.charge(16 + terms.iter().map(|term| COUNT_BYTES + term.count.bits() / 8).sum::<u64>())?;
        Ok(if terms.is_empty() { self.tables.nothing.clone() } else { terms.into() })
    }

    pub fn table_counts(&mut self, table: TableId, size: usize) -> Result<Counts, Halt> {
        if let Some(Some(counts)) = self.tables.tables[table].counts.get(size) {
            return Ok(counts.clone());
        }
        let mut terms = Vec::new();
        if let TableSource::Any(order) = &self.tables.tables[table].source {
            terms.extend(
                Some(order.count(size, self.limits)?)
                    .filter(|count| !count.is_zero())
                    .map(|count| OutputCount { output: ANY_OUTPUT, count }),
            );
        } else {
            self.try_skeletons_up_to(table, size)?;
            let mut place = 0;
            while let Some(live) = self.live(table, place).filter(|live| live.size <= size) {
                self.add_counts(live.decision, size - live.size, &Natural::ONE, &mut terms)?;
                place += 1;
            }
        }
        let counts = self.merged(terms)?;
        remember(&mut self.tables.tables[table].counts, size, &counts);
        Ok(counts)
    }

    pub fn live(&self, table: TableId, place: usize) -> Option<LiveSkeleton> {
        let TableSource::Checked { live, .. } = &self.tables.tables[table].source else { return None };
        live.get(place).copied()
    }

    /// Adds `times` the counts of a decision whose holes share `extra` beyond their least sizes.
    fn add_counts(
        &mut self,
        decision: DecisionId,
        extra: usize,
        times: &Natural,
        terms: &mut Vec<OutputCount>,
    ) -> Result<(), Halt> {
        match self.tables.decisions[decision] {
            Decision::Accept(output) if extra == 0 => terms.push(OutputCount { output, count: times.clone() }),
            Decision::Accept(_) | Decision::Reject => {}
            Decision::Ask(_) => {
                terms.extend(
                    self.ask_counts(decision, extra)?
                        .iter()
                        .map(|entry| OutputCount { output: entry.output, count: &entry.count * times }),
                );
            }
        }
        Ok(())
    }

    pub fn decision_count(&mut self, decision: DecisionId, extra: usize, output: DatumKey) -> Result<Natural, Halt> {
        Ok(match self.tables.decisions[decision] {
            Decision::Ask(_) => count_of(&self.ask_counts(decision, extra)?, output).clone(),
            Decision::Accept(accepted) => usize::from(extra == 0 && accepted == output).into(),
            Decision::Reject => Natural::ZERO,
        })
    }

    /// How much of `extra` the part that a decision asks about may take.
    pub fn shares(&self, decision: DecisionId, extra: usize) -> RangeInclusive<usize> {
        (if self.tables.asked(decision).is_last_hole { extra } else { 0 })..=extra
    }

    fn ask_counts(&mut self, decision: DecisionId, extra: usize) -> Result<Counts, Halt> {
        let &Asked { table, least_size, ref counts, .. } = self.tables.asked(decision);
        if let Some(Some(counts)) = counts.get(extra) {
            return Ok(counts.clone());
        }
        let after_rejection = self.after_rejection(decision)?;
        if let Decision::Ask(_) = self.tables.decisions[after_rejection] {
            // These counts are all 0, or else working them out gives a lesson.
            (0..=extra).try_for_each(|extra| self.ask_counts(after_rejection, extra).map(drop))?;
        }
        let mut terms = Vec::new();
        for share in self.shares(decision, extra) {
            let parts = with_stack_room(|| self.table_counts(table, least_size + share));
            for part in parts.map_err(|halt| self.passed_out(decision, halt))?.iter() {
                let next = self.next(decision, part.output)?;
                self.add_counts(next, extra - share, &part.count, &mut terms)?;
            }
        }
        let counts = self.merged(terms)?;
        remember(&mut self.tables.asked_mut(decision).counts, extra, &counts);
        Ok(counts)
    }
}
