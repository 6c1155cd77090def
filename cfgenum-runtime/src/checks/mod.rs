//! The layer of checks: the property runner.

mod findings;
mod minimise;
mod outcome;
mod progress;
mod replay;
mod report;
mod run;
mod schedule;

pub use outcome::{Outcome, assume};
pub use report::{Failed, Passed};

use crate::basics::error::{Error, or_panic};
use crate::values::enumerable::Enumerable;
use crate::values::value::build;
use outcome::judge;
use run::Run;
use schedule::{Budget, Shard};
use std::fmt::Debug;
use std::time::Duration;

/// Tests a property on the smallest values, a covering set and balanced samples, and shrinks a failure.
///
/// A run is deterministic. A property returns an [`Outcome`] or panics, and may discard a case with
/// [`assume`]. For several arguments, take a tuple.
///
/// ```
/// use cfgenum::Check;
///
/// let passed = Check::new().cases(100_000).run(|(a, b): &(u8, bool)| *b || a / 2 < 128).unwrap();
/// assert_eq!(passed.to_string(), "all 512 values");
///
/// let failed = Check::new().seed(1).run(|list: &Vec<u32>| list.iter().all(|n| *n < 1000)).unwrap_err();
/// assert_eq!(failed.value(), &[1000]);
/// assert_eq!(failed.message(), "the property returned false");
///
/// let again = Check::new().replay(failed.replay_token()).run(|list: &Vec<u32>| list[0] == 1000);
/// assert_eq!(again.unwrap().cases(), 1);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Check {
    budget: Budget,
    seed: u64,
    replay: Option<String>,
    shard: Option<String>,
}

/// See [`Check`] for an example. Of `cases`, `time` and `up_to_size`, the last one set is the budget.
impl Check {
    /// 10,000 cases from seed 0, with the settings of `CFGENUM_REPLAY` and `CFGENUM_SHARD`.
    pub fn new() -> Self {
        let variable = |name| {
            std::env::var_os(name).filter(|text| !text.is_empty()).map(|text| text.to_string_lossy().into_owned())
        };
        Self {
            budget: Budget::Cases(10_000),
            seed: 0,
            replay: variable("CFGENUM_REPLAY"),
            shard: variable("CFGENUM_SHARD"),
        }
    }

    /// Runs this many cases, or all values of a type that has no more.
    pub fn cases(self, cases: u64) -> Self {
        Self { budget: Budget::Cases(cases), ..self }
    }

    /// Runs for this long, and then shrinks any failure.
    pub fn time(self, time: Duration) -> Self {
        Self { budget: Budget::Time(time), ..self }
    }

    /// Runs every value of this size or less, and nothing else.
    pub fn up_to_size(self, size: usize) -> Self {
        Self { budget: Budget::UpToSize(size), ..self }
    }

    /// Picks other samples.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Runs only the value of a token from [`Failed::replay_token`].
    pub fn replay(self, token: &str) -> Self {
        Self { replay: Some(token.to_owned()), ..self }
    }

    /// Runs only part `part` of `parts`, counting from 1. The parts are disjoint, and together the whole run.
    pub fn shard(self, part: u64, parts: u64) -> Self {
        Self { shard: Some(format!("{part}/{parts}")), ..self }
    }

    /// Runs the property.
    ///
    /// # Errors
    /// If it fails on a value, or discards nearly all of them.
    ///
    /// # Panics
    /// If the type has no values or no size order, a setting is invalid, or `up_to_size` meets the
    /// default [`Limits`](crate::Limits).
    #[track_caller]
    pub fn run<T: Enumerable, R: Outcome>(&self, mut property: impl FnMut(&T) -> R) -> Result<Passed, Failed<T>> {
        self.run_owned(|value| property(&value))
    }

    /// Like [`run`](Self::run), with the same result, on rayon's threads.
    ///
    /// # Errors
    /// As for `run`, which says when it panics too.
    #[cfg(feature = "rayon")]
    #[track_caller]
    pub fn run_parallel<T: Enumerable, R: Outcome>(
        &self,
        property: impl Fn(&T) -> R + Sync,
    ) -> Result<Passed, Failed<T>> {
        self.run_owned_parallel(|value| property(&value))
    }

    #[cfg(feature = "rayon")]
    #[track_caller]
    fn run_owned_parallel<T: Enumerable, R: Outcome>(
        &self,
        property: impl Fn(T) -> R + Sync,
    ) -> Result<Passed, Failed<T>> {
        use rayon::prelude::*;
        let test = |tokens: &[u64]| judge(|| property(build(tokens)));
        let run = or_panic(Run::new::<T>(self));
        let findings = run.search(12 * rayon::current_num_threads(), |blocks, so_far| {
            blocks.par_iter().map(|block| run.block(block, so_far, &mut { test })).collect()
        });
        run.conclude(or_panic(findings), &mut { test })
    }

    #[track_caller]
    fn run_owned<T: Enumerable, R: Outcome>(&self, mut property: impl FnMut(T) -> R) -> Result<Passed, Failed<T>> {
        let mut test = |tokens: &[u64]| judge(|| property(build(tokens)));
        let run = or_panic(Run::new::<T>(self));
        let findings =
            run.search(1, |blocks, so_far| blocks.iter().map(|block| run.block(block, so_far, &mut test)).collect());
        run.conclude(or_panic(findings), &mut test)
    }

    fn parsed_shard(&self) -> Result<Shard, Error> {
        self.shard.as_deref().map_or(Ok(Shard::WHOLE), str::parse)
    }
}

impl Default for Check {
    fn default() -> Self {
        Self::new()
    }
}

#[doc(hidden)]
#[track_caller]
pub fn run_test<T: Enumerable + Debug, R: Outcome>(check: &Check, property: impl FnMut(T) -> R) {
    announce(check.run_owned(property));
}

#[cfg(feature = "rayon")]
#[doc(hidden)]
#[track_caller]
pub fn run_test_parallel<T: Enumerable + Debug, R: Outcome>(check: &Check, property: impl Fn(T) -> R + Sync) {
    announce(check.run_owned_parallel(property));
}

#[track_caller]
fn announce<T: Debug>(result: Result<Passed, Failed<T>>) {
    match result {
        Ok(passed) => println!("{passed}"),
        Err(failed) => panic!("{failed}"),
    }
}
