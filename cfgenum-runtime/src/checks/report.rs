//! The two results of a check.

use std::fmt;

/// A run with no failure. It prints as what it proved. See [`Check`](crate::Check) for an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Passed {
    pub(super) proof: String,
    pub(super) cases: u64,
    pub(super) discarded: u64,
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
}

impl fmt::Display for Passed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.proof)
    }
}

/// A run that failed. It prints as a report. See [`Check`](crate::Check) for an example.
#[derive(Clone, PartialEq, Eq)]
pub struct Failed<T> {
    pub(super) value: T,
    pub(super) message: String,
    pub(super) token: String,
    pub(super) cases: u64,
    pub(super) is_counterexample: bool,
}

/// See [`Check`](crate::Check) for an example.
impl<T> Failed<T> {
    /// The counterexample, already shrunk. If the run failed by discarding, the type's smallest value.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// What the property said of that value, or why the run failed.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Means this value in every later release, for as long as its types are unchanged.
    pub fn replay_token(&self) -> &str {
        &self.token
    }

    /// How many cases were run up to the failure, before shrinking.
    pub fn cases(&self) -> u64 {
        self.cases
    }
}

impl<T: fmt::Debug> fmt::Display for Failed<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { value, message, token, cases, .. } = self;
        if !self.is_counterexample {
            return f.write_str(message);
        }
        writeln!(f, "counterexample, found at case {cases} and shrunk: {value:?}\n{message}")?;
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
