//! Divides a budget into blocks of cases. The blocks depend on no result, so any thread or shard can run any.

use crate::{Error, ErrorKind};
use std::ops::Range;
use std::str::FromStr;
use std::time::Duration;

#[derive(Clone, Copy, Debug)]
pub(super) enum Budget {
    Cases(u64),
    Time(Duration),
    UpToSize(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    Smallest,
    /// The covering set, or a replayed value.
    Listed,
    Samples,
}

pub(super) struct Block {
    pub source: Source,
    pub cases: Range<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Shard {
    /// From 1.
    pub part: u64,
    pub parts: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { part: 1, parts: 1 };

    /// The parts take turns at each position, so that short blocks are shared evenly too.
    fn slice(self, cases: Range<u64>, turn: u64) -> Range<u64> {
        let position = (u128::from(self.part) + u128::from(turn)) % u128::from(self.parts);
        let at =
            |position| cases.start + (u128::from(cases.end - cases.start) * position / u128::from(self.parts)) as u64;
        at(position)..at(position + 1)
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

/// The cases that each source has yet to give.
#[derive(Clone)]
pub(super) struct Plan {
    pub smallest: Range<u64>,
    pub listed: Range<u64>,
    pub samples: Range<u64>,
    pub cases_left: u64,
}

impl Plan {
    /// The sources take turns, in blocks that grow. Once the smallest values run out, all have been seen.
    pub fn blocks(mut self, shard: Shard) -> impl Iterator<Item = Block> {
        let turns = (0..).zip([Source::Smallest, Source::Listed, Source::Samples].into_iter().cycle());
        turns.map_while(move |(turn, source): (u64, _)| {
            let is_over =
                self.cases_left == 0 || self.smallest.is_empty() && (self.smallest.end > 0 || self.listed.is_empty());
            let left = match source {
                Source::Smallest => &mut self.smallest,
                Source::Listed => &mut self.listed,
                Source::Samples => &mut self.samples,
            };
            let len = (16 << (turn / 6).min(6)).min(left.end - left.start).min(self.cases_left);
            left.start += len;
            self.cases_left -= len;
            (!is_over).then(|| Block { source, cases: shard.slice(left.start - len..left.start, turn / 3) })
        })
    }
}
