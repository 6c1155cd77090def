//! Runs one shard's part of a batch.

use crate::domain::Parts;
use crate::generation::batch::Batch;
use crate::generation::growth::Judgement;
use crate::search::budget::Shard;
use crate::search::budget::Stop;
use crate::search::runner::Runner;
use crate::search::verdict::Verdict;
use cfgenum_numbering::grammar::derivation::{Token, hash_of};
use std::sync::Arc;

/// A shard's own cases of a batch, and the verdicts on them up to the stop.
pub(crate) struct Round {
    pub batch: Arc<Batch>,
    pub verdicts: Vec<Verdict>,
    /// How many cases of the whole batch are behind.
    pub taken: usize,
    /// A case that the filters accepted and now reject.
    pub retracted: Option<Vec<Token>>,
}

impl Round {
    /// `learn` gets the verdicts on the whole batch, where only the filters have seen the cases of other shards. So all
    /// shards learn the same, and go on to make the same cases.
    pub(super) fn run(
        whole: Batch,
        shard: Shard,
        runner: &mut dyn Runner,
        stop: Stop,
        learn: impl FnOnce(&Batch, &[Verdict]) -> Option<usize>,
    ) -> Self {
        if shard == Shard::WHOLE {
            let batch = Arc::new(whole);
            let verdicts = runner.run(&batch, stop);
            let retracted = learn(&batch, &verdicts).map(|place| batch.case(place).to_vec());
            return Self { taken: verdicts.len(), batch, verdicts, retracted };
        }
        let cases = || (0..whole.len()).map(|place| whole.case(place));
        let batch = Arc::new(cases().filter(|case| shard.owns(hash_of(case))).collect());
        let verdicts = runner.run(&batch, stop);
        let mut own = verdicts.iter().cloned();
        let verdict_on = |case| if shard.owns(hash_of(case)) { own.next() } else { screened(case, runner, stop) };
        let all: Vec<Verdict> = cases().map_while(verdict_on).collect();
        let retracted = learn(&whole, &all).map(|place| whole.case(place).to_vec());
        Self { batch, verdicts, taken: all.len(), retracted }
    }
}

/// `None` once time is up. A fault of a filter is left for the case's own shard to report.
fn screened(case: &[Token], runner: &mut dyn Runner, stop: Stop) -> Option<Verdict> {
    (!stop.deadline.has_passed()).then(|| match runner.screen(case, Parts::All) {
        Judgement::Accepted(observations) => Verdict::of_filters(Some(observations)),
        Judgement::Rejected | Judgement::Fault => Verdict::Rejected,
    })
}
