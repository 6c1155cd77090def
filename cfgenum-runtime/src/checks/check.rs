//! The public face of the runner.

use super::reports::report::{Failed, Passed};
use super::run::{Conclusion, Run};
use super::running::current::Panics;
use super::running::executor::{Executor, Serial};
use super::running::judge::{is_inside_a_property, judge};
use super::running::outcome::Outcome;
use super::settings::{Settings, USUAL_CASES, variable};
use crate::domain::Domain;
use crate::generation::batch::Batch;
use crate::search::budget::{AtFailure, Budget, Shard};
use crate::search::verdict::Verdict;
use crate::subsets::subset::Subset;
use cfgenum_core::values::enumerable::Enumerable;
use cfgenum_core::values::value::{Value, as_given};
use cfgenum_numbering::basics::error::{Error, or_panic};
use cfgenum_numbering::basics::limits::ANY_VALUE;
use cfgenum_numbering::grammar::Whole;
use std::time::Duration;

/// Tests a property on the smallest values, a covering set and balanced samples, and shrinks a failure.
///
/// A run is deterministic. A property returns an [`Outcome`] or panics, and may discard a case with
/// [`assume`](crate::assume) or [`discard`](crate::discard). For several arguments, take a tuple.
///
/// It has no `timeout` or `isolate`. Those start the program again and have it go straight to the property, which only
/// `#[cfgenum::test]` can arrange. A case that hangs is still printed after 10 s, with its replay token.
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
    shrink_time: Duration,
    replay: Option<String>,
    shard: Option<String>,
}

/// See [`Check`] for an example. Of `cases`, `time`, `cases_within` and `up_to_size`, the last one set is the budget.
///
/// `CFGENUM_SEED`, `CFGENUM_CASES` and `CFGENUM_TIME` override what the setters say. `CFGENUM_REPLAY` and
/// `CFGENUM_SHARD` stand in for theirs, except in a check that a property runs.
impl Check {
    /// 10,000 cases from seed 0.
    pub fn new() -> Self {
        Self {
            budget: Budget { size: None, cases: Some(USUAL_CASES), time: None },
            seed: 0,
            shrink_time: Duration::from_secs(10),
            replay: None,
            shard: None,
        }
    }

    /// Runs this many cases, or all values of a type that has no more.
    pub fn cases(self, cases: u64) -> Self {
        Self { budget: Budget { size: None, cases: Some(cases), time: None }, ..self }
    }

    /// Runs for this long, and then shrinks any failure.
    pub fn time(self, time: Duration) -> Self {
        Self { budget: Budget { size: None, cases: None, time: Some(time) }, ..self }
    }

    /// Runs this many cases, or as many as fit in this time.
    pub fn cases_within(self, cases: u64, time: Duration) -> Self {
        Self { budget: Budget { size: None, cases: Some(cases), time: Some(time) }, ..self }
    }

    /// Runs every value of this size or less, and nothing else.
    pub fn up_to_size(self, size: usize) -> Self {
        Self { budget: Budget { size: Some(size), cases: None, time: None }, ..self }
    }

    /// Picks other samples.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Stops shrinking a failure after this long, and says so in the report; 10 s by default.
    pub fn shrink_time(self, shrink_time: Duration) -> Self {
        Self { shrink_time, ..self }
    }

    /// Runs only the value of a token from [`Failed::replay_token`], and does not shrink it.
    pub fn replay(self, token: &str) -> Self {
        Self { replay: Some(token.to_owned()), ..self }
    }

    /// Runs only part `part` of `parts`, counting from 1. The parts are disjoint, and together the whole run.
    ///
    /// Where the property discards or observes, or only time ends the run, each part grows other cases than the whole
    /// run would. The page `cfgenum::manual::testing` says more.
    pub fn shard(self, part: u64, parts: u64) -> Self {
        Self { shard: Some(format!("{part}/{parts}")), ..self }
    }

    /// Runs the property. A shrunk failure is run once more, under a heading and with its panic shown.
    ///
    /// # Errors
    /// If it fails on a value, discards nearly all of them, or gets none.
    ///
    /// # Panics
    /// If the type has no values or no size order, a setting is invalid, or `up_to_size` meets the
    /// default [`Limits`](crate::Limits).
    #[track_caller]
    pub fn run<T: Enumerable, R: Outcome>(&self, property: impl FnMut(&T) -> R) -> Result<Passed, Failed<T>> {
        self.run_on(&Subset::new(), property)
    }

    /// Like [`run`](Self::run), but goes on after a failure, and gives each distinct fault once.
    ///
    /// A failure is by a known fault if it matches that fault's pattern, fails in the same place with the same words, and
    /// stops failing once the match is edited away. The run ends early at 100 faults.
    ///
    /// ```
    /// #[derive(cfgenum::Enumerable, Debug, PartialEq)]
    /// enum Token { Comma, Star, Slash, Number(i32) }
    ///
    /// let is_handled = |token: &Token| !matches!(token, Token::Slash | Token::Number(..0));
    /// let faults = cfgenum::Check::new().run_all(|tokens: &Vec<Token>| tokens.iter().all(is_handled)).unwrap_err();
    ///
    /// let cases: Vec<_> = faults.iter().map(|failed| failed.value()).collect();
    /// assert_eq!(cases, [&[Token::Slash], &[Token::Number(-1)]]);
    /// ```
    ///
    /// # Errors
    /// As for `run`, which says when it panics too. The list is never empty.
    #[track_caller]
    pub fn run_all<T: Enumerable, R: Outcome>(&self, property: impl FnMut(&T) -> R) -> Result<Passed, Vec<Failed<T>>> {
        self.run_all_on(&Subset::new(), property)
    }

    /// Like [`run`](Self::run), with the same result, on rayon's threads.
    /// It needs the feature `rayon`.
    ///
    /// # Errors
    /// As for `run`, which says when it panics too.
    #[cfg(feature = "rayon")]
    #[track_caller]
    pub fn run_parallel<T: Enumerable, R: Outcome>(
        &self,
        property: impl Fn(&T) -> R + Sync,
    ) -> Result<Passed, Failed<T>> {
        self.run_parallel_on(&Subset::new(), property)
    }

    /// Like [`run`](Self::run), with cases and shrinking kept inside a subset. See [`Subset`] for an example.
    ///
    /// # Errors
    /// As for `run`, which says when it panics too.
    #[track_caller]
    pub fn run_on<T: Value, R: Outcome>(
        &self,
        subset: &Subset<T>,
        property: impl FnMut(&T) -> R,
    ) -> Result<Passed, Failed<T>> {
        self.run_serially(subset, AtFailure::Stop, property).map_err(only)
    }

    /// Like [`run_all`](Self::run_all), inside a subset.
    ///
    /// # Errors
    /// As for `run`, which says when it panics too.
    #[track_caller]
    pub fn run_all_on<T: Value, R: Outcome>(
        &self,
        subset: &Subset<T>,
        property: impl FnMut(&T) -> R,
    ) -> Result<Passed, Vec<Failed<T>>> {
        self.run_serially(subset, AtFailure::KeepGoing, property)
    }

    /// Like [`run_parallel`](Self::run_parallel), inside a subset.
    /// It needs the feature `rayon`.
    ///
    /// # Errors
    /// As for `run`, which says when it panics too.
    #[cfg(feature = "rayon")]
    #[track_caller]
    pub fn run_parallel_on<T: Value, R: Outcome>(
        &self,
        subset: &Subset<T>,
        property: impl Fn(&T) -> R + Sync,
    ) -> Result<Passed, Failed<T>> {
        let domain = &or_panic(self.domain_of(subset));
        let test = |case: &Whole<'_>| judge(domain, case, |value| property(&value));
        self.run_with(domain, AtFailure::Stop, &mut super::running::executor::Parallel(Serial::new(domain, test)))
            .map_err(only)
    }

    /// Shrinks a failing value that you bring, such as a parsed crash, and stays inside the subset. It passes if the value does.
    ///
    /// ```
    /// use cfgenum::{Check, Subset};
    ///
    /// let ascending = Subset::<Vec<u32>>::new().filter(|list| list.is_sorted());
    /// let crash = (500..2_000).collect();
    /// let failed = Check::new().shrink(&ascending, crash, |list| list.iter().all(|item| *item < 1_000)).unwrap_err();
    /// assert_eq!(failed.value(), &[1_000]);
    /// ```
    ///
    /// # Errors
    /// If the value fails. If it is outside the subset or is discarded, the error's kind is `GaveUp`.
    ///
    /// # Panics
    /// If the subset has no values, or a setting is invalid.
    #[track_caller]
    pub fn shrink<T: Value, R: Outcome>(
        &self,
        subset: &Subset<T>,
        value: T,
        mut property: impl FnMut(&T) -> R,
    ) -> Result<Passed, Failed<T>> {
        let (domain, settings) = (or_panic(subset.domain()), or_panic(self.settings(AtFailure::Stop)));
        let given = as_given(&value, domain.whole_grammar(), &ANY_VALUE).map_err(|error| error.to_string());
        let case = given.clone().and_then(|given| domain.case_of(given));
        let verdict = case.as_ref().ok().filter(|_| given.is_ok_and(|given| given.is_unusual())).map(|case| {
            let unfiltered = &domain.clone().filtered(std::iter::empty());
            let test = |case: &Whole<'_>| judge(unfiltered, case, |_: T| property(&value));
            if subset.contains(&value) {
                Serial::new(domain, test).run_one(case, Panics::Shown)
            } else {
                Verdict::Rejected
            }
        });
        let mut executor = Serial::new(domain, |case: &Whole<'_>| judge(domain, case, |value| property(&value)));
        let search = or_panic(Run::new(domain, &settings, &mut executor, Panics::Shown));
        let conclusion = match case {
            Ok(case) => search.shrink(&case, verdict),
            Err(why) => search.give_up(format!("the value cannot be shrunk: {why}")),
        };
        with_values(domain, conclusion).map_err(|failures| only(failures).or_brought(value))
    }

    /// For the command: on rayon's threads, with nothing printed of a failure, and no panic at a bad setting.
    #[cfg(feature = "cli")]
    pub(crate) fn run_quietly<T: Value>(
        &self,
        subset: &Subset<T>,
        at_failure: AtFailure,
        judge: impl Fn(&T) -> Verdict + Sync,
    ) -> Result<Result<Passed, Vec<Failed<T>>>, Error> {
        let domain = &self.domain_of(subset)?;
        let test = |case: &Whole<'_>| {
            if domain.has_filter() && !domain.run_filters(case, crate::domain::Parts::All) {
                return Verdict::Rejected;
            }
            judge(&cfgenum_core::values::value::value_of(domain.whole_grammar(), case))
        };
        let mut executor = super::running::executor::Parallel(Serial::new(domain, test));
        Ok(with_values(domain, self.search(domain, at_failure, &mut executor, Panics::Hidden)?))
    }

    #[track_caller]
    fn run_serially<T: Value, R: Outcome>(
        &self,
        subset: &Subset<T>,
        at_failure: AtFailure,
        mut property: impl FnMut(&T) -> R,
    ) -> Result<Passed, Vec<Failed<T>>> {
        let domain = &or_panic(self.domain_of(subset));
        let test = |case: &Whole<'_>| judge(domain, case, |value| property(&value));
        self.run_with(domain, at_failure, &mut Serial::new(domain, test))
    }

    #[track_caller]
    fn run_with<T: Value>(
        &self,
        domain: &Domain,
        at_failure: AtFailure,
        executor: &mut dyn Executor,
    ) -> Result<Passed, Vec<Failed<T>>> {
        with_values(domain, or_panic(self.search(domain, at_failure, executor, Panics::Shown)))
    }

    fn search(
        &self,
        domain: &Domain,
        at_failure: AtFailure,
        executor: &mut dyn Executor,
        last_run: Panics,
    ) -> Result<Conclusion, Error> {
        Run::new(domain, &self.settings(at_failure)?, executor, last_run)?.run(Batch::default())
    }

    /// A token belongs to the type, so a replay takes no notice of the subset but for its filters.
    pub(super) fn domain_of<T: Value>(&self, subset: &Subset<T>) -> Result<Domain, Error> {
        if self.token().is_some() { subset.widest_domain() } else { subset.domain().cloned() }
    }

    pub(super) fn token(&self) -> Option<String> {
        self.replay.clone().or_else(|| outer_variable("CFGENUM_REPLAY"))
    }

    pub(super) fn settings(&self, at_failure: AtFailure) -> Result<Settings, Error> {
        let Self { budget, seed, shrink_time, .. } = *self;
        let shard = self.shard.clone().or_else(|| outer_variable("CFGENUM_SHARD"));
        let shard = shard.as_deref().map_or(Ok(Shard::WHOLE), str::parse)?;
        Settings { budget, seed, shard, shrink_time, at_failure, replay: self.token() }.overridden()
    }
}

/// A setting that picks among the cases of the outermost check. In an inner one it would skip what the outer case needs.
fn outer_variable(name: &str) -> Option<String> {
    variable(name).filter(|_| !is_inside_a_property())
}

fn with_values<T: Value>(domain: &Domain, conclusion: Conclusion) -> Result<Passed, Vec<Failed<T>>> {
    conclusion.map_err(|failures| failures.into_iter().map(|failure| Failed::new(domain, failure)).collect())
}

/// The failure of a run that stops at its first.
fn only<T>(mut failures: Vec<Failed<T>>) -> Failed<T> {
    failures.remove(0)
}

impl Default for Check {
    fn default() -> Self {
        Self::new()
    }
}
