//! Runs batches of cases in this process.

use super::current::Panics;
use super::judge::Judging;
use super::watchdog::Watch;
use crate::domain::{Domain, ExampleId, Parts};
use crate::generation::batch::Batch;
use crate::generation::growth::Judgement;
use crate::search::budget::Stop;
use crate::search::runner::Runner;
use crate::search::verdict::Verdict;
#[cfg(feature = "rayon")]
use crate::{generation::growth::Walk, search::budget::AtFailure, search::runner::TakeWalk};
use cfgenum_numbering::grammar::Whole;
use cfgenum_numbering::grammar::derivation::Token;
use std::sync::Arc;

/// A runner for a check, which also shrinks and reports.
pub(crate) trait Executor: Runner {
    /// With `Panics::Shown`, all that the case prints reaches the user, from the calling thread.
    fn run_one(&mut self, tokens: &[Token], panics: Panics) -> Verdict;

    /// Like `run_one`, with the fixed fields of the example that the case holds.
    fn run_as_given(&mut self, tokens: &[Token], example: ExampleId, panics: Panics) -> Verdict;

    fn watch(&self) -> &Arc<Watch>;
}

/// Runs the filters on this thread, where a hang is named and a panic is quiet.
pub(crate) fn screen_here(watch: &Arc<Watch>, tokens: &[Token], parts: Parts) -> Judgement {
    watched(watch, tokens, Panics::Hidden, |case| watch.domain.screen(case, parts))
}

/// Runs users' code on one case, outside any batch.
pub(crate) fn watched<R>(watch: &Arc<Watch>, tokens: &[Token], panics: Panics, run: impl FnOnce(&Whole<'_>) -> R) -> R {
    let _judging = Judging::begin(watch, panics);
    watch.begin_batch(&Arc::new(Batch::from_iter([tokens])));
    watch.begin_case(0);
    let result = run(&watch.domain.widened(tokens));
    watch.end_batch();
    result
}

/// Runs a property on the calling thread. `F` builds a case and judges it.
pub(crate) struct Serial<F> {
    test: F,
    watch: Arc<Watch>,
}

impl<F> Serial<F> {
    pub fn new(domain: &Domain, test: F) -> Self {
        Self { test, watch: Watch::new(domain) }
    }
}

impl<F: FnMut(&Whole<'_>) -> Verdict> Serial<F> {
    /// Gives `report` each place and its verdict, and goes on while it returns true.
    pub fn run_each(
        &mut self,
        batch: &Arc<Batch>,
        places: impl Iterator<Item = usize>,
        panics: Panics,
        mut report: impl FnMut(usize, Verdict) -> bool,
    ) {
        let _judging = Judging::begin(&self.watch, panics);
        self.watch.begin_batch(batch);
        for place in places {
            self.watch.begin_case(place);
            if !report(place, (self.test)(&self.watch.domain.widened(batch.case(place)))) {
                break;
            }
        }
        self.watch.end_batch();
    }

    /// Runs `value`, which `tokens` stand for in what the watchdog says.
    pub fn run_whole(&mut self, tokens: &[Token], value: &Whole<'_>, panics: Panics) -> Verdict {
        watched(&self.watch, tokens, panics, |_| (self.test)(value))
    }

    fn collect(&mut self, batch: &Arc<Batch>, panics: Panics, stop: Stop) -> Vec<Verdict> {
        let mut verdicts = Vec::with_capacity(batch.len());
        self.run_each(batch, 0..batch.len(), panics, |_, verdict| {
            let is_last = stop.comes_after(&verdict);
            verdicts.push(verdict);
            !is_last
        });
        verdicts
    }
}

impl<F: FnMut(&Whole<'_>) -> Verdict> Runner for Serial<F> {
    fn run(&mut self, batch: &Arc<Batch>, stop: Stop) -> Vec<Verdict> {
        self.collect(batch, Panics::Hidden, stop)
    }

    fn screen(&mut self, tokens: &[Token], parts: Parts) -> Judgement {
        screen_here(&self.watch, tokens, parts)
    }
}

impl<F: FnMut(&Whole<'_>) -> Verdict> Executor for Serial<F> {
    fn run_one(&mut self, tokens: &[Token], panics: Panics) -> Verdict {
        self.collect(&Arc::new(Batch::from_iter([tokens])), panics, Stop::NEVER).remove(0)
    }

    fn run_as_given(&mut self, tokens: &[Token], example: ExampleId, panics: Panics) -> Verdict {
        let domain = &self.watch.domain;
        self.run_whole(tokens, &domain.as_given(&domain.widened(tokens), example), panics)
    }

    fn watch(&self) -> &Arc<Watch> {
        &self.watch
    }
}

/// Shares each batch among rayon's threads, and gives the verdicts that one thread would.
#[cfg(feature = "rayon")]
pub(crate) struct Parallel<F>(pub Serial<F>);

#[cfg(feature = "rayon")]
impl<F: Fn(&Whole<'_>) -> Verdict + Sync> Runner for Parallel<F> {
    fn run(&mut self, batch: &Arc<Batch>, stop: Stop) -> Vec<Verdict> {
        use rayon::prelude::*;
        use std::sync::atomic::AtomicUsize;
        use std::sync::atomic::Ordering::Relaxed;
        let (Serial { test, watch }, threads) = (&self.0, rayon::current_num_threads());
        // Threads take cases in order, so those that have run when time is up leave no gap.
        let chunk = if stop.deadline.time_left().is_some() { 1 } else { batch.len().div_ceil(8 * threads) };
        let (next, end) = (AtomicUsize::new(0), AtomicUsize::new(batch.len()));
        let on_one_thread = |_| {
            let starts = std::iter::repeat_with(|| next.fetch_add(chunk, Relaxed));
            let places = starts.take_while(|start| *start < batch.len()).flat_map(|start| start..start + chunk);
            let (places, mut verdicts) = (places.take_while(|place| *place < end.load(Relaxed)), Vec::new());
            Serial { test, watch: watch.sibling() }.run_each(batch, places, Panics::Hidden, |place, verdict| {
                if verdict.is_failure() && stop.at_failure == AtFailure::Stop {
                    end.fetch_min(place + 1, Relaxed);
                }
                verdicts.push((place, verdict));
                // No thread takes another case.
                stop.deadline.has_passed().then(|| next.fetch_max(batch.len(), Relaxed)).is_none()
            });
            verdicts
        };
        let by_thread: Vec<Vec<(usize, Verdict)>> =
            (0..threads.min(batch.len())).into_par_iter().map(on_one_thread).collect();
        let mut verdicts = vec![None; batch.len()];
        by_thread.into_iter().flatten().for_each(|(place, verdict)| verdicts[place] = Some(verdict));
        verdicts.into_iter().take(end.into_inner()).map_while(|verdict| verdict).collect()
    }

    fn screen(&mut self, tokens: &[Token], parts: Parts) -> Judgement {
        self.0.screen(tokens, parts)
    }

    fn take_walks(&mut self, walks: &mut [Walk], take: &TakeWalk<'_>) {
        use rayon::prelude::*;
        let watch = &self.0.watch;
        walks.par_iter_mut().for_each_init(
            || watch.sibling(),
            |watch, walk| take(walk, &mut |tokens| screen_here(watch, tokens, Parts::All)),
        );
    }
}

#[cfg(feature = "rayon")]
impl<F: Fn(&Whole<'_>) -> Verdict + Sync> Executor for Parallel<F> {
    fn run_one(&mut self, tokens: &[Token], panics: Panics) -> Verdict {
        self.0.run_one(tokens, panics)
    }

    fn run_as_given(&mut self, tokens: &[Token], example: ExampleId, panics: Panics) -> Verdict {
        self.0.run_as_given(tokens, example, panics)
    }

    fn watch(&self) -> &Arc<Watch> {
        self.0.watch()
    }
}
