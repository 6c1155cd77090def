//! Which cases a run gets, and in what order. That depends on the settings and the verdicts alone, never on threads or timing.

mod listing;
mod mixed;

use super::batch::Batch;
use super::settings::{Budget, Settings, Shard};
use super::verdict::Verdict;
use crate::basics::error::Error;
use crate::grammar::derivation::hash_of;
use crate::subsets::domain::Domain;
pub(super) use listing::Listing;
use mixed::Mixed;

/// Batches start small, so that an early failure wastes little, and grow to this.
const LARGEST_BATCH: u64 = 512;
/// Bounds the memory of a batch of huge cases.
const MOST_TOKENS: usize = 1 << 20;

pub(super) struct Cases<'a> {
    listing: Listing<'a>,
    mode: Mode<'a>,
    shard: Shard,
    /// How many cases the whole run has, over all shards, and how many of them are behind.
    total: u64,
    position: u64,
    batches: u64,
}

enum Mode<'a> {
    /// The first values of the listing and nothing else. It is an error if one is past the limits.
    UpToSize,
    /// All of a type's values.
    Whole,
    Mixed(Box<Mixed<'a>>),
}

impl<'a> Cases<'a> {
    pub fn new(domain: &'a Domain, settings: &Settings) -> Result<Self, Error> {
        let mut listing = Listing::new(domain)?;
        let (mode, total) = match settings.budget {
            _ if settings.replay.is_some() => (Mode::Whole, 1),
            Budget { size: Some(size), cases, .. } => {
                (Mode::UpToSize, listing.end_at_size(size)?.min(cases.unwrap_or(u64::MAX)))
            }
            Budget { cases, .. } => match (listing.len(), cases) {
                (Some(values), Some(cases)) if values <= cases => (Mode::Whole, values),
                _ => (Mode::Mixed(Box::new(Mixed::new(domain, settings.seed, cases))), cases.unwrap_or(u64::MAX)),
            },
        };
        Ok(Self { listing, mode, shard: settings.shard, total, position: 0, batches: 0 })
    }

    /// The most cases that the run can have, over all shards.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// Whether it has run out of new cases, and so has given some twice. If so, how many of its cases differ.
    pub fn distinct_among_repeats(&self) -> Option<u64> {
        let Mode::Mixed(mixed) = &self.mode else { return None };
        (mixed.repeats_given > 0).then(|| self.position - mixed.repeats_given)
    }

    pub fn is_sampled(&self) -> bool {
        matches!(self.mode, Mode::Mixed(_))
    }

    pub fn listing(&self) -> &Listing<'a> {
        &self.listing
    }

    /// Takes in the verdicts on the last batch, which later cases may depend on.
    pub fn learn(&mut self, batch: &Batch, verdicts: &[Verdict]) {
        if let Mode::Mixed(mixed) = &mut self.mode {
            mixed.learn(batch, verdicts);
        }
    }

    /// `None` at the end. A shard's batch may be empty.
    pub fn next_batch(&mut self) -> Result<Option<Batch>, Error> {
        let (mut batch, Shard { part, parts }) = (Batch::default(), self.shard);
        let len = (self.position / parts / 8).clamp(16, LARGEST_BATCH);
        let block = len.saturating_mul(parts).min(self.total - self.position);
        if block == 0 || self.listing.is_finished() {
            return Ok(None);
        }
        self.batches += 1;
        if let Mode::Mixed(mixed) = &mut self.mode {
            // Every shard makes every case, so that all agree on which are repeats. The hash says whose it is.
            for _ in 0..block.min(128 * LARGEST_BATCH) {
                let Some(case) = mixed.next_case(&mut self.listing)? else { break };
                self.position += 1;
                if parts == 1 || hash_of(case) % parts == part - 1 {
                    batch.push(case);
                }
                if batch.total_tokens() > MOST_TOKENS {
                    break;
                }
            }
            return Ok(Some(batch));
        }
        // The parts take turns at each position in a block, so that short blocks are shared evenly too.
        let turn = (u128::from(part) + u128::from(self.batches)) % u128::from(parts);
        let [start, end] =
            [turn, turn + 1].map(|turn| self.position + (u128::from(block) * turn / u128::from(parts)) as u64);
        self.position += block;
        self.listing.jump_to(start);
        for _ in start..end {
            match self.listing.advance() {
                Ok(true) => batch.push(self.listing.tokens()),
                Err(error) if matches!(self.mode, Mode::UpToSize) => return Err(error),
                _ => {}
            }
        }
        Ok(Some(batch))
    }
}
