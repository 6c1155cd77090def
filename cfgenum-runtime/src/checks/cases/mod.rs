//! Which cases a run gets, and in what order. That depends on the settings and the verdicts alone, never on threads or timing.

mod grown;
mod listing;
mod mixed;
mod seeds;

pub(crate) use listing::Listing;
pub(crate) use seeds::{NoSeeds, Seeds};

use super::running::batch::Batch;
use super::running::executor::{Executor, Stop};
use super::running::verdict::Verdict;
use super::settings::{Budget, Settings, Shard};
use crate::basics::error::Error;
use crate::basics::hashes::Hashes;
use crate::grammar::derivation::{Token, hash_of};
use crate::subsets::domain::Domain;
use mixed::Mixed;
use std::sync::Arc;

/// Batches start small, so that an early failure wastes little, and grow to this.
const LARGEST_BATCH: u64 = 512;
/// Bounds the memory of a batch of huge cases.
const MOST_TOKENS: usize = 1 << 20;

pub(crate) struct Cases<'a> {
    domain: &'a Domain,
    listing: Listing<'a>,
    mode: Mode<'a>,
    shard: Shard,
    /// How many cases the whole run has, over all shards, and how many of them are behind.
    total: u64,
    position: u64,
    /// How many the property has seen in this shard.
    given: u64,
    /// Whether the cases depend on verdicts. A shard then knows nothing of the others, and has its own part of the budget.
    is_on_its_own: bool,
    batches: u64,
    /// Where there are filters: the values of the listing that the last batch stands for.
    listed: Vec<Listed>,
}

struct Listed {
    index: u64,
    hash: u64,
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
        let (mut listing, shard) = (Listing::new(domain)?, settings.shard);
        let (mode, total) = match settings.budget {
            _ if settings.replay.is_some() => (Mode::Whole, 1),
            Budget { size: Some(size), cases, .. } => {
                (Mode::UpToSize, listing.end_at_size(size)?.min(cases.unwrap_or(u64::MAX)))
            }
            Budget { cases, .. } => match (listing.len(), cases) {
                (Some(values), Some(cases)) if values <= cases => (Mode::Whole, values),
                _ => {
                    (Mode::Mixed(Box::new(Mixed::new(domain, settings.seed, shard, cases))), cases.unwrap_or(u64::MAX))
                }
            },
        };
        let is_on_its_own = domain.has_filter();
        Ok(Self {
            domain,
            listing,
            mode,
            shard,
            total,
            position: 0,
            given: 0,
            is_on_its_own,
            batches: 0,
            listed: Vec::new(),
        })
    }

    /// The most cases that the run can have, over all shards.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// How many of its cases were repeats, since it had run out of new ones.
    pub fn repeats(&self) -> u64 {
        if let Mode::Mixed(mixed) = &self.mode { mixed.repeats_given } else { 0 }
    }

    /// Whether it has ended early, since it finds no more that the filters accept.
    pub fn is_barren(&self) -> bool {
        matches!(&self.mode, Mode::Mixed(mixed) if mixed.is_barren())
    }

    pub fn is_sampled(&self) -> bool {
        matches!(self.mode, Mode::Mixed(_))
    }

    pub fn listing(&self) -> &Listing<'a> {
        &self.listing
    }

    pub fn start_with(&mut self, case: Option<Vec<Token>>) {
        if let Mode::Mixed(mixed) = &mut self.mode {
            mixed.first_case = case;
        }
    }

    pub fn add_example(&mut self, tokens: Arc<[Token]>, verdict: &Verdict) {
        if let Mode::Mixed(mixed) = &mut self.mode {
            mixed.add_example(tokens, verdict);
        }
    }

    /// Takes in the verdicts on the last batch, which later cases may depend on. Gives the place of a case that the
    /// filters accepted and now reject.
    pub fn learn(&mut self, batch: &Batch, verdicts: &[Verdict]) -> Option<usize> {
        self.given += verdicts.len() as u64;
        if self.domain.has_filter() {
            let rejected = (0..verdicts.len()).filter(|place| matches!(verdicts[*place], Verdict::Rejected));
            let hashes: Hashes =
                rejected.inspect(|_| self.given -= 1).map(|place| hash_of(batch.case(place))).collect();
            self.listed
                .drain(..)
                .filter(|listed| hashes.contains(&listed.hash))
                .for_each(|listed| self.listing.note_rejection(listed.index));
        }
        let Mode::Mixed(mixed) = &mut self.mode else { return None };
        mixed.learn(batch, verdicts)
    }

    /// `None` at the end. A batch may be empty. Growth has `executor` run the filters.
    pub fn next_batch(&mut self, executor: &mut dyn Executor, stop: Stop) -> Result<Option<Batch>, Error> {
        let (mut batch, parts) = (Batch::default(), self.shard.parts);
        let block = (self.position / parts / 8).clamp(16, LARGEST_BATCH).saturating_mul(parts);
        if self.listing.is_finished() || self.is_barren() {
            return Ok(None);
        }
        let Mode::Mixed(mixed) = &mut self.mode else { return self.next_block(block.min(self.total - self.position)) };
        self.is_on_its_own |= mixed.grown.is_ready();
        let (room, turns) = match self.is_on_its_own {
            true => (self.shard.share_of(self.total).saturating_sub(self.given), block),
            false => (u64::MAX, block.min(self.total - self.position)),
        };
        if room == 0 || turns == 0 {
            return Ok(None);
        }
        let (members, share) = (mixed.grown.is_ready().then(|| mixed.grown.members() as u64), mixed.grown.share());
        // A filter rejects most of the others, at little cost.
        let beside =
            |members: u64| (members * (8 - share) / share).max(if self.domain.has_filter() { members / 2 } else { 0 });
        let turns = members.map_or(turns, |members| beside(members).saturating_mul(parts)).min(128 * LARGEST_BATCH);
        self.position += mixed.add_turns(&mut batch, turns, room, &mut self.listing, &mut self.listed)?;
        if let Some(members) = members {
            let members = members.min(room - batch.len() as u64) as usize;
            mixed.add_grown(&mut batch, members, executor, stop);
        }
        Ok(Some(batch))
    }

    /// This shard's part of the next `len` values of the listing.
    fn next_block(&mut self, len: u64) -> Result<Option<Batch>, Error> {
        if len == 0 {
            return Ok(None);
        }
        let (mut batch, Shard { part, parts }) = (Batch::default(), self.shard);
        self.batches += 1;
        // The parts take turns at each position in a block, so that short blocks are shared evenly too.
        let turn = (u128::from(part) + u128::from(self.batches)) % u128::from(parts);
        let [start, end] =
            [turn, turn + 1].map(|turn| self.position + (u128::from(len) * turn / u128::from(parts)) as u64);
        self.position += len;
        self.listing.jump_to(start);
        for index in start..end {
            match self.listing.advance() {
                Ok(true) => {
                    batch.push(self.listing.tokens());
                    self.listed.extend(
                        self.domain.has_filter().then(|| Listed { index, hash: hash_of(self.listing.tokens()) }),
                    );
                }
                Err(error) if matches!(self.mode, Mode::UpToSize) => return Err(error),
                _ => {}
            }
        }
        Ok(Some(batch))
    }
}
