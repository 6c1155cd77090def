//! The laws of a verdict, on random combinations of options. Brute force says what each verdict should be.
//!
//! `LAW_SECONDS=600` tries further seeds for that long, from `LAW_SEED` on. `LAW_SEED` alone tries that one.

mod run;
mod scenario;
mod subjects;

use run::{Report, Run, Verdict, test_of};
use scenario::{Budget, Fault, Scenario};
use std::collections::{BTreeSet, HashSet};
use std::time::{Duration, Instant};
use subjects::{Instruction, Op, Subject, Term};

const SEEDS: u64 = 240;

macro_rules! with_the_type_of {
    ($seed:expr, $work:ident) => {
        match $seed % 4 {
            0 => $work::<Term>($seed),
            1 => $work::<Instruction>($seed),
            2 => $work::<Vec<Op>>($seed),
            _ => $work::<(BTreeSet<Op>, bool)>($seed),
        }
    };
}

fn variable(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().unwrap())
}

#[test]
fn verdicts_keep_their_laws() {
    let (first, seconds, start) = (variable("LAW_SEED"), variable("LAW_SECONDS"), Instant::now());
    let has_time = |_: &u64| seconds.is_none_or(|seconds| start.elapsed() < Duration::from_secs(seconds));
    let seeds = if seconds.is_some() { usize::MAX } else { first.map_or(SEEDS as usize, |_| 1) };
    let tried =
        (first.unwrap_or(0)..).take(seeds).take_while(has_time).map(|seed| with_the_type_of!(seed, keeps_the_laws));
    println!("{} scenarios", tried.fold(0, |tried, ()| tried + 1));
}

#[test]
#[ignore = "a subject"]
fn in_isolation() {
    fn run<T: Subject>(seed: u64) {
        let scenario = Scenario::draw(seed, &values_up_to::<T>(T::SIZE));
        let test = test_of(&scenario, scenario.check(), scenario.subset());
        test.run(|value: T| scenario.property(&value), &|_| Vec::new());
    }
    with_the_type_of!(variable("LAW_SEED").unwrap(), run);
}

fn values_up_to<T: Subject>(size: usize) -> Vec<T> {
    T::by_size().iter().take(T::by_size().count_up_to(size).try_into().unwrap()).collect()
}

/// Names the scenario if a law fails.
struct Witness<'a, T: Subject>(&'a Scenario<T>);

impl<T: Subject> Drop for Witness<'_, T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("a law fails with LAW_SEED={}: {:?}", self.0.seed, self.0);
        }
    }
}

fn keeps_the_laws<T: Subject>(seed: u64) {
    let scenario = &Scenario::draw(seed, &values_up_to::<T>(T::SIZE));
    let (_witness, whole) = (Witness(scenario), scenario.run(1, 1));
    let shards = (1..=scenario.shards).filter(|_| scenario.shards > 1);
    let shards: Vec<Run<T>> = shards.map(|part| scenario.run(part, scenario.shards)).collect();
    for run in shards.iter().chain([&whole]) {
        cases_are_in_the_subset_and_reports_fail(scenario, run);
        it_keeps_to_its_time(scenario, run);
    }
    a_pass_claims_what_is_true(scenario, &whole);
    if scenario.budget.time().is_none() {
        what_fits_the_budget_is_listed(scenario, &whole);
        given_values_are_not_changed(scenario, &whole);
        shards_make_up_the_whole(scenario, &whole, &shards);
        threads_and_isolation_change_nothing(scenario, &whole);
    }
}

impl<T: Subject> Scenario<T> {
    fn members_up_to(&self, size: usize) -> Vec<T> {
        values_up_to::<T>(size).into_iter().filter(|value| self.contains(value)).collect()
    }

    /// The members that the budget has room to list.
    fn listable(&self) -> Option<Vec<T>> {
        match self.budget {
            Budget::UpToSize(size) => Some(self.members_up_to(size)),
            Budget::Cases(cases) => {
                Some(self.members_up_to(T::SIZE)).filter(|all| T::IS_FINITE && cases > 0 && all.len() as u64 <= cases)
            }
            Budget::Time(_) | Budget::CasesWithin(..) => None,
        }
    }

    fn reported(&self, Report { text, token }: &Report) -> T {
        let example = || self.examples.iter().find(|example| format!("{example:?}") == *text).unwrap().clone();
        token.as_ref().map_or_else(example, |token| self.replayed(token))
    }
}

fn cases_are_in_the_subset_and_reports_fail<T: Subject>(scenario: &Scenario<T>, run: &Run<T>) {
    assert_eq!(run.seen.iter().find(|value| !scenario.contains(value)), None);
    let Verdict::Failed(reports) = &run.verdict else { return };
    assert!(scenario.keeps_going || reports.len() == 1, "{reports:?}");
    for report in reports {
        let value = scenario.reported(report);
        assert_eq!(format!("{value:?}"), report.text, "the token replays another value");
        assert!(scenario.contains(&value) && !scenario.faults_of(&value).is_empty(), "{value:?} is no counterexample");
    }
}

fn a_pass_claims_what_is_true<T: Subject>(scenario: &Scenario<T>, whole: &Run<T>) {
    let Verdict::Passed(summary) = &whole.verdict else { return };
    assert!(scenario.is_isolated || whole.seen.iter().any(|value| !scenario.is_discarded(value)), "nothing was tested");
    assert!(whole.seen.iter().all(|value| scenario.faults_of(value).is_empty()), "a failure was lost");
    let number_after = |words: &str| {
        let digits = summary.split_once(words)?.1.chars().take_while(|it| it.is_ascii_digit() || *it == ',');
        digits.filter(char::is_ascii_digit).collect::<String>().parse::<usize>().ok()
    };
    let Some(claimed) = summary.starts_with("all ").then(|| number_after("all ")).flatten() else { return };
    let size = number_after("up to size ");
    assert!(size.is_some() || T::IS_FINITE, "{summary}");
    let (members, seen) = (scenario.members_up_to(size.unwrap_or(T::SIZE)), HashSet::<&T>::from_iter(&whole.seen));
    assert_eq!(members.len(), claimed, "{summary}");
    for member in &members {
        assert!(scenario.faults_of(member).is_empty(), "{member:?} fails, in {summary}");
        assert!(scenario.is_isolated || seen.contains(member), "{member:?} was not run, in {summary}");
    }
}

/// With `keep_going`, each fault among those values is reported once.
fn what_fits_the_budget_is_listed<T: Subject>(scenario: &Scenario<T>, whole: &Run<T>) {
    let Some(members) = scenario.listable() else { return };
    let faults: Vec<Vec<&Fault<T>>> = members.iter().map(|member| scenario.faults_of(member)).collect();
    let Verdict::Failed(reports) = &whole.verdict else {
        assert!(faults.iter().all(Vec::is_empty), "{:?} is false", whole.verdict);
        assert!(whole.verdict != Verdict::GaveUp || members.is_empty() || scenario.discards.is_some());
        let seen = HashSet::<&T>::from_iter(&whole.seen);
        return assert_eq!(members.iter().find(|member| !scenario.is_isolated && !seen.contains(member)), None);
    };
    let reported: Vec<T> = reports.iter().map(|report| scenario.reported(report)).collect();
    let reported: Vec<Vec<&Fault<T>>> = reported.iter().map(|value| scenario.faults_of(value)).collect();
    // Nothing can tell which of the faults of one value it fails by.
    for fault in faults.iter().filter(|faults| faults.len() == 1 && scenario.keeps_going) {
        assert!(reported.iter().any(|faults| faults.contains(&fault[0])), "{fault:?} is not in {reports:?}");
        let times = reported.iter().filter(|faults| *faults == fault).count();
        assert!(times <= 1 || scenario.hides_neighbours(), "{fault:?} is twice in {reports:?}");
    }
}

fn given_values_are_not_changed<T: Subject>(scenario: &Scenario<T>, whole: &Run<T>) {
    let subset = scenario.subset();
    for example in &scenario.examples {
        let (is_in, faults) = (scenario.contains(example), scenario.faults_of(example));
        assert_eq!(subset.contains(example), is_in, "{example:?}");
        if matches!(whole.verdict, Verdict::Failed(_)) {
            assert!(!is_in || scenario.is_isolated || !scenario.keeps_going || whole.seen.contains(example));
        } else if is_in {
            assert!(
                faults.is_empty() && (scenario.is_isolated || whole.seen.contains(example)),
                "{example:?} was not run"
            );
        }
        if is_in && !scenario.is_discarded(example) && !scenario.is_isolated {
            let failed = cfgenum::Check::new().shrink(subset, example.clone(), |value| scenario.property(value)).err();
            assert_eq!(failed.is_some(), !faults.is_empty(), "{example:?}");
            assert!(
                failed.is_none_or(|it| scenario.contains(it.value()) && !scenario.faults_of(it.value()).is_empty())
            );
        }
    }
}

fn shards_make_up_the_whole<T: Subject>(scenario: &Scenario<T>, whole: &Run<T>, shards: &[Run<T>]) {
    // A shard cannot know which of the others' cases are discarded, so it grows other cases than the whole run does.
    if shards.is_empty() || scenario.discards.is_some() && scenario.listable().is_none() {
        return;
    }
    let gravity = |run: &Run<T>| match run.verdict {
        Verdict::Passed(_) => "1: passed",
        Verdict::GaveUp => "2: gave up",
        Verdict::Failed(_) => "3: failed",
    };
    assert_eq!(shards.iter().map(gravity).max(), Some(gravity(whole)));
    if matches!(whole.verdict, Verdict::Passed(_)) && scenario.discards.is_none() {
        let seen: Vec<&T> = shards.iter().flat_map(|shard| &shard.seen).collect();
        // A shard with no case of its own runs such an example too, to learn whether the whole run has a case.
        let is_usual = |value: &&T| !value.is_noted();
        assert_eq!(seen.iter().copied().filter(is_usual).count(), whole.seen.iter().filter(is_usual).count());
        assert!(HashSet::<&T>::from_iter(seen) == HashSet::from_iter(&whole.seen), "the shards have other cases");
    }
}

fn threads_and_isolation_change_nothing<T: Subject>(scenario: &Scenario<T>, whole: &Run<T>) {
    let crashes = scenario.faults.iter().any(|fault| matches!(fault, Fault::Crashes(_)));
    if (scenario.is_parallel || scenario.is_isolated) && !crashes {
        assert_eq!(whole.verdict, scenario.on_one_thread_here().run(1, 1).verdict);
    }
}

/// The clock starts before the first call. After its time each thread may begin one case, which it has just been given.
/// A run that has had none may first need the filter twice more: for an example, and for a value in its place.
fn it_keeps_to_its_time<T: Subject>(scenario: &Scenario<T>, Run { verdict, starts, .. }: &Run<T>) {
    let first = starts.of_filter.iter().chain(&starts.of_property).min();
    let (Some(time), Some(first), false) = (scenario.budget.time(), first, matches!(verdict, Verdict::Failed(_)))
    else {
        return;
    };
    let late = |starts: &[Instant]| starts.iter().filter(|start| **start > *first + time).count();
    let threads = if scenario.is_parallel { rayon::current_num_threads() } else { 1 };
    assert!(late(&starts.of_property) <= threads, "{} late calls of the property", late(&starts.of_property));
    assert!(late(&starts.of_filter) <= threads + 2, "{} late calls of the filter", late(&starts.of_filter));
}
