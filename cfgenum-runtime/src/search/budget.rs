//! How much a search may do, and which part of it is this process's.

use super::verdict::Verdict;
use cfgenum_numbering::basics::clock::Deadline;
use cfgenum_numbering::basics::error::{Error, ErrorKind};
use std::str::FromStr;
use std::time::Duration;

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

/// When to leave the rest of a batch unrun. Its first case always runs.
#[derive(Clone, Copy)]
pub(crate) struct Stop {
    pub at_failure: AtFailure,
    pub deadline: Deadline,
}

impl Stop {
    pub const NEVER: Self = Self { at_failure: AtFailure::KeepGoing, deadline: Deadline::NEVER };

    pub fn comes_after(&self, verdict: &Verdict) -> bool {
        verdict.is_failure() && self.at_failure == AtFailure::Stop || self.deadline.has_passed()
    }
}
