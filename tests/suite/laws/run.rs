//! Runs a scenario as a user would, and reads what it prints.

use super::scenario::Scenario;
use super::subjects::Subject;
use crate::common::rerun::rerun;
use cfgenum::__private::{Test, argument_domain};
use cfgenum::{Check, Subset};
use std::sync::Mutex;
use std::time::Instant;

#[derive(Debug, Clone, PartialEq)]
pub enum Verdict {
    /// With the first line that it prints.
    Passed(String),
    GaveUp,
    Failed(Vec<Report>),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Report {
    /// The value's `Debug` text.
    pub text: String,
    /// `None` for an example that fails only as it was given.
    pub token: Option<String>,
}

pub struct Run<T> {
    pub verdict: Verdict,
    /// What the property was called with, in this process.
    pub seen: Vec<T>,
    pub starts: Starts,
}

/// When each call began.
#[derive(Default)]
pub struct Starts {
    pub of_filter: Vec<Instant>,
    pub of_property: Vec<Instant>,
}

fn verdict_of(printed: &str) -> Verdict {
    assert!(!printed.contains("flaky") && !printed.contains("could not be built"), "{printed}");
    let reports = printed.split("counterexample, ").skip(1).map(|report| Report {
        text: report.lines().next().unwrap().split_once(": ").unwrap().1.to_owned(),
        token: report.split_once("replay = \"").map(|(_, rest)| rest.split('"').next().unwrap().to_owned()),
    });
    let reports: Vec<Report> = reports.collect();
    let gave_up = ["no case was run", "the property discarded", "accepts none of the values"];
    match printed.lines().find(|line| line.contains("variants reached")) {
        _ if !reports.is_empty() => Verdict::Failed(reports),
        Some(summary) => Verdict::Passed(summary.to_owned()),
        None if gave_up.iter().any(|words| printed.contains(words)) => Verdict::GaveUp,
        None => panic!("this is no verdict: {printed}"),
    }
}

/// What `#[cfgenum::test]` makes. Its options are fixed when it is compiled, so a drawn one has to be made by hand.
pub fn test_of<T: Subject>(scenario: &Scenario<T>, check: Check, subset: &Subset<T>) -> Test {
    Test {
        check,
        path: "suite::laws::in_isolation",
        package_name: None,
        package_folder: None,
        should_panic: false,
        keep_going: scenario.keeps_going,
        isolate: scenario.is_isolated,
        timeout: None,
        save: false,
        subsets: vec![argument_domain(subset)],
    }
}

impl<T: Subject> Scenario<T> {
    pub fn run(&self, part: u64, parts: u64) -> Run<T> {
        if self.is_isolated {
            let (seed, shard) = (self.seed.to_string(), format!("{part}/{parts}"));
            let verdict =
                verdict_of(&rerun("laws::in_isolation", &[("LAW_SEED", &seed), ("CFGENUM_SHARD", &shard)]).output);
            return Run { verdict, seen: Vec::new(), starts: Starts::default() };
        }
        let (seen, calls) = (Mutex::new(Vec::new()), Mutex::new(Vec::new()));
        let property = |value: &T| {
            self.budget.time_a_call(&calls);
            seen.lock().unwrap().push(value.clone());
            self.property(value)
        };
        self.filter_calls.lock().unwrap().clear();
        let verdict = verdict_of(&self.printed(self.check().shard(part, parts), self.subset(), property));
        let starts =
            Starts { of_filter: self.filter_calls.lock().unwrap().clone(), of_property: calls.into_inner().unwrap() };
        Run { verdict, seen: seen.into_inner().unwrap(), starts }
    }

    fn printed(
        &self,
        check: Check,
        subset: &Subset<T>,
        property: impl Fn(&T) -> Result<(), &'static str> + Sync,
    ) -> String {
        let result = match (self.is_parallel, self.keeps_going) {
            (false, false) => check.run_on(subset, property).map_err(|failed| vec![failed]),
            (false, true) => check.run_all_on(subset, property),
            #[cfg(feature = "rayon")]
            (true, _) => match check.run_parallel_on(subset, &property) {
                // Only the attribute can keep going on threads.
                Err(failed) if self.keeps_going && self.budget.time().is_none() => {
                    let run =
                        || test_of(self, check, subset).run_parallel(|value: T| property(&value), &|_| Vec::new());
                    let report = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run));
                    return report.map_or_else(|report| *report.downcast().unwrap(), |()| panic!("it lost {failed}"));
                }
                result => result.map_err(|failed| vec![failed]),
            },
            #[cfg(not(feature = "rayon"))]
            (true, _) => unreachable!("it is not drawn without threads"),
        };
        result.map_or_else(|all| all.iter().map(|failed| format!("{failed}\n")).collect(), |passed| passed.to_string())
    }

    /// The one value that a token runs, under the other options of the scenario.
    pub fn replayed(&self, token: &str) -> T {
        let mut seen = Vec::new();
        let passed = self.check().replay(token).run_on(self.subset(), |value| seen.push(value.clone()));
        assert!(passed.is_ok() && seen.len() == 1, "{passed:?} after {seen:?}");
        seen.remove(0)
    }
}
