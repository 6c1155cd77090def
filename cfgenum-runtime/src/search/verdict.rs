//! What came of one case.

use crate::generation::growth::observations::Observations;

#[derive(Clone)]
pub(crate) enum Verdict {
    /// `None` if the property said no more than that.
    Pass(Option<Box<Notes>>),
    /// By a filter, so that the property has not seen it.
    Rejected,
    /// By `discard`.
    Discard,
    /// By `assume`, which unwinds.
    UnwoundDiscard,
    Fail(Box<Symptom>),
}

#[derive(Clone, Default)]
pub(crate) struct Notes {
    pub labels: Vec<String>,
    /// From the filters and the property.
    pub observations: Observations,
    /// Whether some of that is the property's.
    pub is_steering: bool,
}

/// How a case failed.
#[derive(Clone)]
pub(crate) struct Symptom {
    pub site: Site,
    /// The property's own words: a panic's payload, or the error that it returned.
    pub cause: String,
    /// A sentence for the report.
    pub message: String,
    /// Whether one case has given two causes, so that their words say nothing of the fault.
    pub has_changing_words: bool,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Site {
    Return,
    /// The location is empty if it is not known.
    Panic {
        location: String,
    },
    /// The property has said which fault this is.
    Named {
        name: String,
    },
    /// Users' code panicked while the value was being built.
    Build,
    /// The child process ended, in this way.
    Crash {
        ending: String,
    },
    Timeout,
}

impl Verdict {
    /// Where no property runs. The filters give their observations of a case that they accept.
    pub fn of_filters(accepted: Option<Observations>) -> Self {
        accepted.map_or(Self::Rejected, |observations| {
            Self::Pass(Some(Box::new(Notes { observations, ..Notes::default() })))
        })
    }

    pub fn fail(site: Site, cause: String, message: String) -> Self {
        Self::Fail(Box::new(Symptom { site, cause, message, has_changing_words: false }))
    }

    /// Whether the property has said something that growth goes by.
    pub fn is_steering(&self) -> bool {
        match self {
            Self::Pass(notes) => notes.as_ref().is_some_and(|notes| notes.is_steering),
            Self::Discard | Self::UnwoundDiscard => true,
            Self::Rejected | Self::Fail(_) => false,
        }
    }

    pub fn is_failure(&self) -> bool {
        matches!(self, Self::Fail(_))
    }
}

impl Symptom {
    pub fn is_named(&self) -> bool {
        matches!(self.site, Site::Named { .. })
    }

    /// Whether it has std's own words for bad arithmetic or a bad index. Unlike an assertion, such a panic is not a
    /// judge of many faults: its place is the fault.
    pub fn is_of_an_overflow_or_index(&self) -> bool {
        matches!(&self.site, Site::Panic { location } if !location.is_empty())
            && (self.cause.starts_with("attempt to ") && self.cause.ends_with(" with overflow")
                || ["index out of bounds: ", "range start index ", "range end index ", "slice index starts at "]
                    .iter()
                    .any(|words| self.cause.starts_with(words)))
    }

    /// Whether it has std's own words for a poisoned lock, which no derived `Debug` gives.
    pub fn is_of_a_poisoned_lock(&self) -> bool {
        ["PoisonError { .. }", "poisoned lock: another task", "has previously been poisoned"]
            .iter()
            .any(|words| self.cause.contains(words))
    }
}
