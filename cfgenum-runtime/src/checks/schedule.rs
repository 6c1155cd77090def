//! Divides a budget into blocks of cases. The blocks depend on no result, so any thread or shard can run any.

use crate::basics::error::{Error, ErrorKind};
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
    SizeOrder,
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

/// What a run does.
#[derive(Clone, Copy)]
pub(super) enum Schedule {
    /// The one listed value.
    Replay,
    /// The first values of size order, and nothing else.
    Exhaustive { values: u64 },
    /// All sources in turn, until `cases` have run, or all `values` of the type.
    Mixed { cases: u64, values: u64, listed: u64 },
}

impl Schedule {
    pub fn cases(self) -> u64 {
        match self {
            Self::Replay => 1,
            Self::Exhaustive { values: cases } | Self::Mixed { cases, .. } => cases,
        }
    }

    fn supply(self, source: Source) -> u64 {
        match (self, source) {
            (Self::Replay, Source::Listed) => 1,
            (Self::Exhaustive { values } | Self::Mixed { values, .. }, Source::SizeOrder) => values,
            (Self::Mixed { listed, .. }, Source::Listed) => listed,
            (Self::Mixed { .. }, Source::Samples) => u64::MAX,
            _ => 0,
        }
    }

    /// The sources take turns, in blocks that grow.
    pub fn blocks(self, shard: Shard) -> impl Iterator<Item = Block> {
        let sources = [Source::SizeOrder, Source::Listed, Source::Samples];
        let (mut supplies, mut cases_left) = (sources.map(|source| 0..self.supply(source)), self.cases());
        (0u64..).map_while(move |turn| {
            let is_type_finished = matches!(self, Self::Mixed { .. }) && supplies[0].is_empty();
            let is_over = cases_left == 0 || is_type_finished;
            let (source, left) = (sources[(turn % 3) as usize], &mut supplies[(turn % 3) as usize]);
            let len = (16 << (turn / 6).min(6)).min(left.end - left.start).min(cases_left);
            left.start += len;
            cases_left -= len;
            (!is_over).then(|| Block { source, cases: shard.slice(left.start - len..left.start, turn / 3) })
        })
    }
}
