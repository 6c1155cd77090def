//! The settings of a run, from the code and from the environment.

use cfgenum_core::basics::clock::HAS_CLOCK;
use cfgenum_core::basics::error::{Error, ErrorKind};
use std::str::FromStr;
use std::time::Duration;

pub(crate) const USUAL_CASES: u64 = 10_000;

/// The run ends at whichever bound it meets first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// With this bound, the cases are the values in size order and nothing else.
    pub size: Option<usize>,
    pub cases: Option<u64>,
    pub time: Option<Duration>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shard {
    /// From 1.
    pub part: u64,
    pub parts: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { part: 1, parts: 1 };

    /// Whether the case with this hash is its own.
    #[inline]
    pub fn owns(self, hash: u64) -> bool {
        self.parts == 1 || hash % self.parts == self.part - 1
    }

    /// How many of these cases are its own, if they are dealt out evenly.
    pub fn share_of(self, cases: u64) -> u64 {
        cases / self.parts + u64::from(self.part <= cases % self.parts)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers = text.split_once('/').and_then(|(part, parts)| {
            Some(Self { part: part.trim().parse().ok()?, parts: parts.trim().parse().ok()? })
        });
        numbers.filter(|shard| (1..=shard.parts).contains(&shard.part)).ok_or_else(|| {
            Error::new(
                ErrorKind::InvalidSetting,
                format!("`{text}` is not a shard: write `CFGENUM_SHARD=3/16`, with parts from 1 to 16"),
            )
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum AtFailure {
    Stop,
    KeepGoing,
}

#[derive(Clone)]
pub(crate) struct Settings {
    pub budget: Budget,
    pub seed: u64,
    pub shard: Shard,
    pub shrink_time: Duration,
    pub at_failure: AtFailure,
    /// A token.
    pub replay: Option<String>,
}

/// An empty variable counts as unset.
pub(crate) fn variable(name: &str) -> Option<String> {
    std::env::var_os(name).filter(|text| !text.is_empty()).map(|text| text.to_string_lossy().into_owned())
}

/// `wanted` continues the sentence "write …".
fn parsed<T>(name: &str, wanted: &str, parse: impl Fn(&str) -> Option<T>) -> Result<Option<T>, Error> {
    let refused =
        |text: &str| Error::new(ErrorKind::InvalidSetting, format!("`{name}={text}` is not valid: write {wanted}"));
    variable(name).map(|text| parse(&text.trim().replace('_', "")).ok_or_else(|| refused(&text))).transpose()
}

pub(crate) fn switch(name: &str) -> Result<Option<bool>, Error> {
    parsed(name, "1 for on, or 0 for off", |text| match text {
        "1" | "true" => Some(true),
        "0" | "false" => Some(false),
        _ => None,
    })
}

impl Settings {
    /// With what `CFGENUM_SEED`, `CFGENUM_CASES` and `CFGENUM_TIME` say in place of what the code says.
    pub fn overridden(self) -> Result<Self, Error> {
        let seed = parsed("CFGENUM_SEED", "a whole number below 2^64", |text| text.parse().ok())?;
        let cases =
            parsed("CFGENUM_CASES", "a whole number above 0", |text| text.parse().ok().filter(|cases| *cases > 0))?;
        let time = parsed("CFGENUM_TIME", "a number of seconds above 0, such as 2.5", |text| {
            Duration::try_from_secs_f64(text.parse().ok()?).ok().filter(|time| !time.is_zero())
        })?;
        let mut budget =
            if cases.is_some() || time.is_some() { Budget { cases, time, ..self.budget } } else { self.budget };
        if !HAS_CLOCK && budget.size.is_none() {
            budget.cases.get_or_insert(USUAL_CASES);
        }
        Ok(Self { seed: seed.unwrap_or(self.seed), budget, ..self })
    }
}
