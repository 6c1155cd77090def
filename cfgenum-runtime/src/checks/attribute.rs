//! What `#[cfgenum::test]` calls: a check, with saved failures, isolation, and a report that fails the test.

use super::check::Check;
use super::failures::triage::heading;
use super::reports::report::{Failed, Failure, FailureKind, Origin};
use super::run::Run;
use super::running::current::Panics;
use super::running::executor::{Executor, Serial};
use super::running::isolate::{Isolated, serve_if_worker};
use super::running::judge::judge;
use super::running::outcome::Outcome;
use super::settings::{switch, variable};
use super::stored::saved::SavedFailures;
use crate::domain::Domain;
use crate::search::budget::{AtFailure, Shard};
use crate::subsets::subset::Subset;
use cfgenum_core::values::enumerable::Enumerable;
use cfgenum_core::values::registry::{engines_of, engines_with_gaps_of};
use cfgenum_core::values::value::value_of;
use cfgenum_numbering::basics::error::payload_text;
use cfgenum_numbering::basics::error::{Error, or_panic};
use cfgenum_numbering::grammar::Whole;
use std::borrow::Borrow;
use std::fmt::Debug;
use std::fmt::Display;
use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

/// A value may be what overflowed a test thread's stack, so it is printed and dropped on a larger one.
const REPORT_STACK: usize = 64 << 20;

#[doc(hidden)]
pub struct Test {
    pub check: Check,
    /// From its crate on.
    pub path: &'static str,
    /// The name of its package and the folder of its `Cargo.toml`, when it was compiled.
    pub package_name: Option<&'static str>,
    pub package_folder: Option<&'static str>,
    pub should_panic: bool,
    pub keep_going: bool,
    pub isolate: bool,
    pub timeout: Option<Duration>,
    pub save: bool,
    /// One for each argument, or none if no argument has a `subset`.
    pub subsets: Vec<Result<Domain, Error>>,
}

#[doc(hidden)]
pub fn argument_domain<T: Enumerable>(subset: impl Borrow<Subset<T>>) -> Result<Domain, Error> {
    subset.borrow().domain().cloned()
}

/// Gives a text for each argument that has a `show`.
type Show<'a, T> = &'a dyn Fn(T) -> Vec<String>;

#[doc(hidden)]
pub fn shown<'a, T: ?Sized, Text: Display>(name: &str, value: &'a T, show: impl FnOnce(&'a T) -> Text) -> String {
    match std::panic::catch_unwind(AssertUnwindSafe(|| show(value).to_string())) {
        Ok(text) => format!("`{name}` is shown as:\n{text}"),
        Err(payload) => format!("`{name}` cannot be shown, since its `show` panicked: {}", payload_text(&*payload)),
    }
}

impl Test {
    #[track_caller]
    pub fn run<T: Enumerable + Debug, R: Outcome>(&self, mut property: impl FnMut(T) -> R, show: Show<'_, T>) {
        let domain = &or_panic(self.domain::<T>());
        let mut test = |case: &Whole<'_>| judge(domain, case, &mut property);
        serve_if_worker(domain, &mut test);
        self.run_with::<T>(domain, &mut Serial::new(domain, test), show);
    }

    #[cfg(feature = "rayon")]
    #[track_caller]
    pub fn run_parallel<T: Enumerable + Debug, R: Outcome>(&self, property: impl Fn(T) -> R + Sync, show: Show<'_, T>) {
        let domain = &or_panic(self.domain::<T>());
        let mut test = |case: &Whole<'_>| judge(domain, case, &property);
        serve_if_worker(domain, &mut test);
        self.run_with::<T>(domain, &mut super::running::executor::Parallel(Serial::new(domain, test)), show);
    }

    #[track_caller]
    fn run_with<T: Enumerable + Debug>(&self, domain: &Domain, in_process: &mut dyn Executor, show: Show<'_, T>) {
        let at_failure = if self.keep_going { AtFailure::KeepGoing } else { AtFailure::Stop };
        let mut settings = or_panic(self.check.settings(at_failure));
        if self.should_panic {
            // The failure that it expects may be in one part only.
            settings.shard = Shard::WHOLE;
        }
        let is_isolated = or_panic(switch("CFGENUM_ISOLATE")).unwrap_or(self.isolate || self.timeout.is_some());
        let mut isolated = is_isolated.then(|| Isolated::new(domain, self.path, self.timeout));
        let executor: &mut dyn Executor = match &mut isolated {
            Some(isolated) => isolated,
            None => in_process,
        };
        let saved = or_panic(self.saved_failures()).filter(|_| settings.replay.is_none());
        let saved_cases = saved.as_ref().map(|saved| saved.load(domain)).unwrap_or_default();
        let conclusion =
            Run::new(domain, &settings, executor, Panics::Hidden).and_then(|search| search.run(saved_cases));
        let mut failures = match or_panic(conclusion) {
            Ok(passed) => return println!("{passed:#}"),
            Err(failures) => failures,
        };
        let has_case = |failure: &Failure| failure.kind != FailureKind::GaveUp;
        for failure in failures.iter_mut().filter(|failure| has_case(failure) && !failure.is_as_given()) {
            failure.notes.extend(saved.as_ref().map(|saved| saved.save(domain, &failure.tokens)));
        }
        let report = stacker::grow(REPORT_STACK, || print_report(domain, &failures, show));
        for failure in failures.iter().filter(|failure| has_case(failure)) {
            println!("{}", heading(domain, &failure.tokens));
            match failure.origin {
                Origin::Example(example) => executor.run_as_given(&failure.tokens, example, Panics::Shown),
                _ => executor.run_one(&failure.tokens, Panics::Shown),
            };
        }
        // Not `panic!`, whose message and backtrace would come after those of the case.
        std::panic::resume_unwind(Box::new(report));
    }

    fn domain<T: Enumerable>(&self) -> Result<Domain, Error> {
        let whole = engines_with_gaps_of::<T>();
        let domain = match &*self.subsets {
            [] => Domain::of(engines_of::<T>()),
            [only] => only.clone(),
            several => {
                several.iter().cloned().collect::<Result<_, _>>().and_then(|parts| Domain::product(whole, parts))
            }
        };
        // A token belongs to the type, so a replay takes no notice of the subset but for its filters.
        if self.check.token().is_some() {
            domain.map_or_else(|_| Domain::of(whole), |domain| Ok(domain.widest()))
        } else {
            domain
        }
    }

    fn saved_failures(&self) -> Result<Option<SavedFailures>, Error> {
        let usual = || Some(self.package_folder()?.join("cfgenum-regressions"));
        let folder = named_folder().or_else(usual);
        let is_on = switch("CFGENUM_SAVE")?.unwrap_or(true) && self.save;
        Ok(folder.filter(|_| is_on).map(|folder| SavedFailures::new(&folder, self.path)))
    }

    /// A test may run in another checkout than it was built in, or be started by another package's program.
    fn package_folder(&self) -> Option<PathBuf> {
        let running = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
        let own =
            running.clone().filter(|_| variable("CARGO_PKG_NAME").is_none_or(|name| Some(&*name) == self.package_name));
        [own, self.package_folder.map(PathBuf::from), running].into_iter().flatten().find(|folder| folder.is_dir())
    }
}

/// A relative one starts from where the first test did, since a property may change the directory.
fn named_folder() -> Option<PathBuf> {
    static START: OnceLock<Option<PathBuf>> = OnceLock::new();
    let start = START.get_or_init(|| std::env::current_dir().ok());
    let named = std::env::var_os("CFGENUM_REGRESSIONS").filter(|folder| !folder.is_empty())?;
    Some(start.clone().unwrap_or_default().join(named))
}

/// Each part is printed as soon as it is known, since `show` may crash as the property did.
fn print_report<T: Enumerable + Debug>(domain: &Domain, failures: &[Failure], show: Show<'_, T>) -> String {
    let mut report = String::new();
    let mut print = |part: String| {
        eprintln!("{part}");
        report += &if report.is_empty() { part } else { format!("\n{part}") };
    };
    for (number, failure) in (1..).zip(failures) {
        let heading =
            if failures.len() > 1 { format!("fault {number} of {}: ", failures.len()) } else { String::new() };
        print(format!("{heading}{}", Failed::<T>::new(domain, failure.clone())));
        if matches!(failure.kind, FailureKind::Counterexample | FailureKind::Flaky) {
            show(value_of(domain.whole_grammar(), &failure.case(domain))).into_iter().for_each(&mut print);
        }
        if failures.len() > 1 {
            print(String::new());
        }
    }
    report
}
