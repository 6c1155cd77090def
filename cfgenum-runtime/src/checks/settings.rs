//! The settings of a run, from the code and from the environment.

use crate::search::budget::{AtFailure, Budget, Shard};
use crate::search::{Plan, Purpose};
use cfgenum_numbering::basics::clock::HAS_CLOCK;
use cfgenum_numbering::basics::error::{Error, ErrorKind};
use std::time::Duration;

pub(crate) const USUAL_CASES: u64 = 10_000;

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
    pub fn plan(&self) -> Plan {
        let purpose = if self.replay.is_some() { Purpose::Replay } else { Purpose::Check };
        Plan { budget: self.budget, seed: self.seed, shard: self.shard, purpose }
    }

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
