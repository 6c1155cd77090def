//! The two results of a check.

use crate::domain::{Domain, ExampleId};
use cfgenum_core::values::value::{Value, value_of};
use cfgenum_numbering::basics::sorting::sort_by_key;
use cfgenum_numbering::grammar::Whole;
use cfgenum_numbering::grammar::derivation::Token;
use std::collections::BTreeMap;
use std::fmt;

/// A run with no failure. See [`Check`](crate::Check) for an example.
///
/// It prints as what it proved. Where there were discards or labels, or samples missed a variant, further lines give
/// the kept cases' sizes, the variants missed, and the labels' shares. `{:#}` always prints those.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Passed {
    pub(crate) summary: String,
    pub(crate) details: Vec<String>,
    pub(crate) shows_details: bool,
    pub(crate) cases: u64,
    pub(crate) discarded: u64,
    pub(crate) observed: usize,
    /// With the number of kept cases that have each.
    pub(crate) labels: BTreeMap<String, u64>,
}

/// See [`Check`](crate::Check) for an example.
impl Passed {
    /// How many cases were run, the discarded ones included.
    pub fn cases(&self) -> u64 {
        self.cases
    }

    /// How many cases the property discarded. See [`assume`](crate::assume) for an example.
    pub fn discarded(&self) -> u64 {
        self.discarded
    }

    /// How many different features were observed. See [`observe`](crate::observe) for an example.
    pub fn observed(&self) -> usize {
        self.observed
    }

    /// The share of kept cases that have this label, from 0 to 1. See [`label`](crate::label) for an example.
    pub fn share_of(&self, label: &str) -> f64 {
        self.labels.get(label).map_or(0.0, |cases| *cases as f64 / (self.cases - self.discarded) as f64)
    }
}

impl fmt::Display for Passed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary)?;
        if self.shows_details || f.alternate() {
            self.details.iter().try_for_each(|line| write!(f, "\n{line}"))?;
        }
        let mut labels: Vec<&String> = self.labels.keys().collect();
        sort_by_key(&mut labels, |label| std::cmp::Reverse(self.labels[*label]));
        labels.into_iter().try_for_each(|label| write!(f, "\n{:.1}% {label}", 100.0 * self.share_of(label)))
    }
}

/// Why a run failed.
///
/// ```
/// use cfgenum::{Check, FailureKind};
///
/// let failed = Check::new().run(|n: &u8| *n < 9).unwrap_err();
/// assert_eq!(failed.kind(), FailureKind::Counterexample);
///
/// let failed = Check::new().run(|n: &u8| cfgenum::assume(*n == 9)).unwrap_err();
/// assert_eq!((failed.kind(), failed.discarded()), (FailureKind::GaveUp, 255));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FailureKind {
    /// The property fails on the value.
    Counterexample,
    /// The property failed on the value, but the failure depends on something else too, such as earlier cases.
    Flaky,
    /// A conversion, a default or a leaf written by hand panicked, so a case could not be built.
    Unbuildable,
    /// Nothing failed, but too little was tested: there were no cases, or nearly all were discarded.
    GaveUp,
}

/// A run that failed. It prints as a report. See [`Check`](crate::Check) for an example.
#[derive(Clone, PartialEq, Eq)]
pub struct Failed<T> {
    value: T,
    token: String,
    failure: Box<Failure>,
}

/// A failure, before its value is built.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Failure {
    pub kind: FailureKind,
    pub tokens: Vec<Token>,
    pub message: String,
    /// The case with `_` for each part that can be anything, if it has such parts.
    pub pattern: Option<String>,
    pub notes: Vec<String>,
    pub cases: u64,
    pub discarded: u64,
    pub shrinks: u64,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Search,
    Replay,
    /// These two fail only with the values that their fixed fields were given, which no token or text holds.
    Example(ExampleId),
    Brought,
}

impl Failure {
    pub fn is_as_given(&self) -> bool {
        matches!(self.origin, Origin::Example(_) | Origin::Brought)
    }

    pub fn case(&self, domain: &Domain) -> Whole<'_> {
        let case = domain.widened(&self.tokens);
        if let Origin::Example(example) = self.origin { domain.as_given(&case, example) } else { case }
    }
}

impl<T: Value> Failed<T> {
    /// Panics with the failure's message if not even the smallest value can be built.
    #[track_caller]
    pub(crate) fn new(domain: &Domain, failure: Failure) -> Self {
        let tokens = domain.widened(&failure.tokens);
        let value = if failure.kind == FailureKind::Unbuildable {
            let smallest = domain.generator().smallest_value();
            let built = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
                value_of(domain.whole_grammar(), &domain.widened(&smallest))
            }));
            let Ok(value) = built else { panic!("{}", failure.message) };
            value
        } else {
            value_of(domain.whole_grammar(), &failure.case(domain))
        };
        Self {
            value,
            token: crate::checks::stored::replay::spell(domain.whole_grammar(), &tokens),
            failure: Box::new(failure),
        }
    }

    /// With the value that the user brought, if it is that which fails.
    pub(crate) fn or_brought(self, value: T) -> Self {
        if self.failure.origin == Origin::Brought { Self { value, ..self } } else { self }
    }
}

/// See [`Check`](crate::Check) for an example.
impl<T> Failed<T> {
    /// The value that failed, already shrunk. If the run gave up, or that value cannot be built, the smallest value.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// The value's text with `_` for each part that can be anything, if it has such parts.
    #[cfg(feature = "cli")]
    pub(crate) fn pattern(&self) -> Option<&str> {
        self.failure.pattern.as_deref()
    }

    /// Whether there is a counterexample, or the run failed for another reason. See [`FailureKind`] for an example.
    pub fn kind(&self) -> FailureKind {
        self.failure.kind
    }

    /// What the property said of that value, or why the run failed.
    pub fn message(&self) -> &str {
        &self.failure.message
    }

    /// Means this value in every later release, for as long as its types are unchanged. It holds no fixed field.
    pub fn replay_token(&self) -> &str {
        &self.token
    }

    /// How many cases were run up to the failure, before shrinking.
    pub fn cases(&self) -> u64 {
        self.failure.cases
    }

    /// How many of those cases the property discarded.
    pub fn discarded(&self) -> u64 {
        self.failure.discarded
    }

    /// How many times shrinking found a simpler failing value.
    pub fn shrinks(&self) -> u64 {
        self.failure.shrinks
    }
}

impl<T: fmt::Debug> fmt::Display for Failed<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { value, token, failure } = self;
        let Failure { message, cases, discarded, shrinks, .. } = &**failure;
        let found = match failure.origin {
            Origin::Search => format!("found at case {cases} and shrunk"),
            Origin::Replay => "replayed".to_owned(),
            Origin::Example(_) | Origin::Brought => "as given".to_owned(),
        };
        match failure.kind {
            FailureKind::GaveUp => return f.write_str(message),
            FailureKind::Counterexample => writeln!(f, "counterexample, {found}: {value:?}")?,
            FailureKind::Flaky => writeln!(f, "flaky failure, {found}: {value:?}")?,
            FailureKind::Unbuildable => writeln!(f, "case {cases} could not be built")?,
        }
        failure.pattern.iter().try_for_each(|pattern| writeln!(f, "pattern: {pattern}"))?;
        writeln!(f, "{message}")?;
        failure.notes.iter().try_for_each(|note| writeln!(f, "{note}"))?;
        if failure.is_as_given() {
            return f.write_str(
                "it needs the values of its `default` or `value` fields, so it cannot be shrunk, saved or replayed",
            );
        } else if failure.origin == Origin::Search {
            writeln!(f, "discards: {discarded}; shrinks: {shrinks}")?;
        }
        write!(
            f,
            "to replay it, use #[cfgenum::test(replay = \"{token}\")], or run this test with CFGENUM_REPLAY={token}"
        )
    }
}

impl<T: fmt::Debug> fmt::Debug for Failed<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<T: fmt::Debug> std::error::Error for Failed<T> {}
