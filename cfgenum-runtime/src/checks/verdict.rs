//! What came of one case, and when two failures show the same fault.

#[derive(Clone)]
pub(super) enum Verdict {
    Pass {
        labels: Vec<String>,
    },
    /// By `discard`.
    Discard,
    /// By `assume`, which unwinds.
    UnwoundDiscard,
    Fail(Box<Symptom>),
}

/// How a case failed.
#[derive(Clone)]
pub(super) struct Symptom {
    pub site: Site,
    /// The property's own words: a panic's payload, or the error that it returned.
    pub cause: String,
    /// A sentence for the report.
    pub message: String,
}

#[derive(Clone, PartialEq)]
pub(super) enum Site {
    Return,
    /// The location is empty if it is not known.
    Panic {
        location: String,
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
        Self::Fail(Box::new(Symptom { site, cause, message }))
    }

    pub fn is_failure(&self) -> bool {
        matches!(self, Self::Fail(_))
    }
}

impl Symptom {
    /// Whether `other`, which came from the case that `case_text` spells, may be the same fault.
    ///
    /// A message often quotes its case, so it may lose words, and gain numbers and words of the case. Any other new
    /// word in its first line means that it is about something else.
    pub fn covers(&self, other: &Self, case_text: impl FnOnce() -> String) -> bool {
        if self.site != other.site {
            return false;
        }
        let [known, mut gained] = [self, other].map(|symptom| words(symptom.cause.lines().next().unwrap_or_default()));
        gained.retain(|word| !known.contains(word));
        if gained.is_empty() {
            return true;
        }
        let in_case = words(&case_text());
        gained.iter().all(|word| in_case.iter().any(|part| part == word || word.len() > 2 && part.contains(word)))
    }

    pub fn mentions_poison(&self) -> bool {
        self.message.to_lowercase().contains("poison")
    }
}

fn words(text: &str) -> Vec<String> {
    let words = text.split(|character: char| !character.is_ascii_alphanumeric());
    words
        .filter(|word| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphabetic()))
        .map(str::to_lowercase)
        .collect()
}
