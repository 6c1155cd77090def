//! What came of one case, and when two failures show the same fault.

use crate::generation::growth::feedback::Feedback;
use crate::grammar::derivation::Token;
use crate::subsets::domain::Domain;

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
    pub feedback: Feedback,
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
    pub fn fail(site: Site, cause: String, message: String) -> Self {
        Self::Fail(Box::new(Symptom { site, cause, message, has_changing_words: false }))
    }

    pub fn is_failure(&self) -> bool {
        matches!(self, Self::Fail(_))
    }
}

impl Symptom {
    /// Whether `other`, which came from the case `tokens`, may be the same fault.
    ///
    /// A message often quotes its case or a value like it, so it may lose words, and gain numbers, paths, words of the
    /// case and names from its types. Any other new word in its first line means that it is about something else.
    pub fn covers(&self, other: &Self, domain: &Domain, tokens: &[Token]) -> bool {
        if self.site != other.site || self.has_changing_words || self.is_named() {
            return self.site == other.site;
        }
        let [known, mut gained] = [self, other].map(|symptom| words(symptom.cause.lines().next().unwrap_or_default()));
        gained.retain(|word| !known.contains(word));
        gained.retain(|word| !domain.whole_grammar().has_name_with(|name| words(name).contains(word)));
        if gained.is_empty() {
            return true;
        }
        let in_case = words(&domain.text_of(tokens).replace(SEPARATORS, " "));
        gained.iter().all(|word| in_case.iter().any(|part| part == word || word.len() > 2 && part.contains(word)))
    }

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

const SEPARATORS: [char; 2] = ['/', '\\'];

/// In lower case, and without paths, addresses and other numbers.
fn words(text: &str) -> Vec<String> {
    let phrases = text.split(|character: char| character.is_whitespace() || "\"'`()".contains(character));
    let words = phrases
        .filter(|phrase| !phrase.contains(SEPARATORS))
        .flat_map(|phrase| phrase.split(|character: char| !character.is_ascii_alphanumeric()));
    words
        .filter(|word| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphabetic()))
        .map(str::to_lowercase)
        .collect()
}
