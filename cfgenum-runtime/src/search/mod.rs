//! The one search loop. It owns the budget, the shard, the filter and the repeats, and no part sees those.
//!
//! A driver calls [`Search::next_round`] with a [`Runner`], which runs users' code. Checks and the command drive it with
//! a property. Samples and the fuzzer's hook drive it through a [`Stream`], with the filters alone. Which cases come
//! depends on the settings and the verdicts, never on threads or timing.
//!
//! | file | job |
//! | --- | --- |
//! | `sources`, `turns` | Where fresh cases come from, and whose turn it is. |
//! | `listing` | The values in size order, and how far a pass has proved them. |
//! | `grown` | When growth takes part, and with how many walks. |
//! | `mixed` | Fresh and grown cases together, with none twice. |
//! | `seeds` | The examples, and a first value that the filters accept. |
//! | `round`, `verdict` | A shard's part of a batch, run; what came of each case. |

pub(crate) mod budget;
mod grown;
mod listing;
mod mixed;
mod round;
pub(crate) mod runner;
mod seeds;
pub(crate) mod sources;
mod stream;
mod turns;
pub(crate) mod verdict;

pub(crate) use listing::Listing;
pub(crate) use round::Round;
pub(crate) use seeds::{ExampleCount, Seeds, UnusualCase};
pub(crate) use stream::Stream;

use crate::domain::{Domain, Parts};
use crate::generation::batch::Batch;
use crate::generation::growth::Judgement;
use crate::tuning::Tuning;
use budget::Stop;
use budget::{Budget, Shard};
use cfgenum_numbering::basics::clock::Deadline;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::hashes::Hashes;
use cfgenum_numbering::grammar::derivation::{Token, hash_of};
use mixed::Mixed;
use runner::Runner;
use seeds::Reach;
use std::sync::Arc;
use verdict::Verdict;

#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub budget: Budget,
    pub seed: u64,
    pub shard: Shard,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Check,
    /// It makes no case of its own.
    Replay,
    /// It lists nothing, and makes no very long collection.
    Samples,
}

pub(crate) struct Search {
    domain: Domain,
    seed: u64,
    listing: Listing,
    /// How many of the listing's values are behind, from the first on.
    listed: u64,
    mode: Mode,
    shard: Shard,
    /// Whether it makes the cases of the other shards too, and has the filters judge them. Growth then takes the same
    /// course in all. That cannot be where the property steers it, and is of no use where only time ends the run.
    is_in_step: bool,
    /// How many cases the whole run has, over all shards, and how many have been made.
    total: u64,
    position: u64,
    /// How many the filters have accepted: of those that it has made, and of its own.
    accepted: u64,
    own: u64,
    /// Whether it counts `accepted` against the budget. `position` does while no case depends on a verdict.
    counts_verdicts: bool,
    /// Whether any case has been given to the runner, and whether the filters have accepted any.
    pub has_begun: bool,
    has_a_case: bool,
    batches: u64,
    /// Where there are filters: the values of the listing that the last batch stands for.
    in_batch: Vec<Listed>,
    /// Of the last batch, or of all if the type is listable.
    rejected: Hashes,
}

struct Listed {
    index: u64,
    hash: u64,
}

enum Mode {
    /// The first values of the listing and nothing else. It is an error if one is past the limits.
    UpToSize,
    /// All of a type's values.
    Whole,
    Mixed(Box<Mixed>),
}

impl Search {
    pub fn new(domain: &Domain, Plan { budget, seed, shard, purpose }: Plan) -> Result<Self, Error> {
        let mut listing = if purpose == Purpose::Samples { Listing::unused(domain) } else { Listing::new(domain)? };
        let (mut mode, total) = match budget {
            _ if purpose == Purpose::Replay => (Mode::Whole, 1),
            Budget { size: Some(size), cases, .. } => {
                (Mode::UpToSize, listing.end_at_size(size)?.min(cases.unwrap_or(u64::MAX)))
            }
            Budget { cases, .. } => match (listing.len(), cases) {
                (Some(values), Some(cases)) if values <= cases => (Mode::Whole, values),
                _ => (Mode::Mixed(Box::new(Mixed::new(domain, seed, cases, purpose))), cases.unwrap_or(u64::MAX)),
            },
        };
        let grows =
            domain.has_filter() || domain.has_checker() || domain.parts().iter().any(|part| part.examples().given > 0);
        let is_in_step = matches!(mode, Mode::Mixed(_)) && grows && budget.cases.is_some();
        if let (Mode::Mixed(mixed), false) = (&mut mode, is_in_step) {
            mixed.keep_to(shard);
        }
        Ok(Self {
            domain: domain.clone(),
            seed,
            listing,
            listed: 0,
            mode,
            shard,
            is_in_step,
            total,
            position: 0,
            accepted: 0,
            own: 0,
            counts_verdicts: domain.has_filter(),
            has_begun: false,
            has_a_case: false,
            batches: 0,
            in_batch: Vec::new(),
            rejected: Hashes::default(),
        })
    }

    fn mixed(&self) -> Option<&Mixed> {
        if let Mode::Mixed(mixed) = &self.mode { Some(mixed) } else { None }
    }

    /// From now on any case may come again.
    fn forget(&mut self) {
        if let Mode::Mixed(mixed) = &mut self.mode {
            mixed.forget();
        }
    }

    /// The most cases that the run can have, over all shards.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// How many of its cases were repeats, since it had run out of new ones.
    pub fn repeats(&self) -> u64 {
        self.mixed().map_or(0, |mixed| mixed.repeats_given)
    }

    /// Whether it has ended early, since it finds no more that the filters accept.
    pub fn is_barren(&self) -> bool {
        self.mixed().is_some_and(Mixed::is_barren)
    }

    pub fn is_sampled(&self) -> bool {
        self.mixed().is_some()
    }

    /// A run tries one case, however short its time.
    pub fn is_out_of_time(&self, stop: Stop) -> bool {
        self.has_begun && stop.deadline.has_passed()
    }

    pub fn listing(&self) -> &Listing {
        &self.listing
    }

    pub fn listed(&self) -> u64 {
        self.listed
    }

    /// The listing, from the first value that is not behind.
    pub fn unlisted(&self) -> Listing {
        let mut listing = self.listing.clone();
        listing.jump_to(self.listed);
        listing
    }

    fn reach(&self) -> Reach {
        let needs_growth = self.domain.has_filter() && self.mixed().is_some_and(|mixed| !mixed.is_listable());
        if needs_growth { Reach::Growth } else { Reach::Listing }
    }

    pub fn seeds(&mut self, runner: &mut dyn Runner, deadline: Deadline) -> Result<Seeds, Error> {
        let seeds = Seeds::gather(&self.domain, runner, self.seed, self.reach(), deadline)?;
        self.has_a_case = !seeds.examples.is_empty();
        if let Mode::Mixed(mixed) = &mut self.mode {
            self.has_a_case |= seeds.first_accepted.is_some() && self.total > 0;
            mixed.first_case = seeds.first_accepted.clone();
        }
        Ok(seeds)
    }

    /// For a shard that has had no case. It asks the filters alone.
    pub fn has_whole_run_a_case(&self, runner: &mut dyn Runner, deadline: Deadline) -> bool {
        if !self.domain.has_filter() {
            return self.has_a_case || self.total > 0;
        }
        let (mut listing, values) = (self.listing.clone(), if self.is_in_step { 0 } else { self.total });
        listing.jump_to(0);
        let mut is_accepted = |case: &[Token]| !matches!(runner.screen(case, Parts::All), Judgement::Rejected);
        let mut next = || {
            let is_over = listing.is_finished() || listing.is_stuck() || deadline.has_passed();
            (!is_over).then(|| listing.advance() == Ok(true) && is_accepted(listing.tokens()))
        };
        self.has_a_case || (0..values).map_while(|_| next()).any(|is_accepted| is_accepted)
    }

    pub fn run_examples(&mut self, examples: &[Arc<[Token]>], runner: &mut dyn Runner, stop: Stop) -> Round {
        self.has_begun |= !examples.is_empty();
        let round = Round::run(examples.iter().map(|it| &it[..]).collect(), self.shard, runner, stop, |_, verdicts| {
            if let Mode::Mixed(mixed) = &mut self.mode {
                examples
                    .iter()
                    .zip(verdicts)
                    .for_each(|(example, verdict)| mixed.add_example(example.clone(), verdict));
            }
            None
        });
        self.part_if_steered(&round);
        round
    }

    /// `None` at the end. A round may be empty.
    pub fn next_round(&mut self, runner: &mut dyn Runner, stop: Stop) -> Result<Option<Round>, Error> {
        let batch = if self.is_out_of_time(stop) { None } else { self.next_batch(runner, stop)? };
        let Some(batch) = batch.filter(|_| !self.is_out_of_time(stop)) else { return Ok(None) };
        self.has_begun |= batch.len() > 0;
        let shard = if self.is_in_step { self.shard } else { Shard::WHOLE };
        let round = Round::run(batch, shard, runner, stop, |batch, verdicts| self.learn(batch, verdicts));
        self.own += round.verdicts.iter().filter(|verdict| !matches!(verdict, Verdict::Rejected)).count() as u64;
        self.part_if_steered(&round);
        Ok(Some(round))
    }

    /// From then on the shard grows cases of its own, with its part of the budget.
    fn part_if_steered(&mut self, round: &Round) {
        if let Mode::Mixed(mixed) = &mut self.mode
            && self.is_in_step
            && round.verdicts.iter().any(Verdict::is_steering)
        {
            (self.is_in_step, self.accepted) = (false, self.own);
            mixed.keep_to(self.shard);
        }
    }

    /// Takes in the verdicts on the last batch, which later cases may depend on. Gives the place of a case that the
    /// filters accepted and now reject.
    fn learn(&mut self, batch: &Batch, verdicts: &[Verdict]) -> Option<usize> {
        self.accepted += verdicts.len() as u64;
        if self.domain.has_filter() {
            if !self.mixed().is_some_and(Mixed::is_listable) {
                self.rejected.clear();
            }
            for place in (0..verdicts.len()).filter(|place| matches!(verdicts[*place], Verdict::Rejected)) {
                self.accepted -= 1;
                self.rejected.insert(hash_of(batch.case(place)));
            }
            let rejected = self.in_batch.drain(..).filter(|listed| self.rejected.contains(&listed.hash));
            rejected.for_each(|listed| self.listing.note_rejection(listed.index));
        }
        self.has_a_case |= self.accepted > 0;
        if verdicts.len() == batch.len() {
            self.listed = self.listing.unbroken();
        }
        let Mode::Mixed(mixed) = &mut self.mode else { return None };
        mixed.learn(batch, verdicts)
    }

    /// Growth has `runner` run the filters.
    fn next_batch(&mut self, runner: &mut dyn Runner, stop: Stop) -> Result<Option<Batch>, Error> {
        let (mut batch, shard) = (Batch::default(), if self.is_in_step { Shard::WHOLE } else { self.shard });
        let block = (self.position / shard.parts / 8).clamp(16, Tuning::LARGEST_BATCH).saturating_mul(shard.parts);
        if self.listing.is_finished() || self.is_barren() {
            return Ok(None);
        }
        let Mode::Mixed(mixed) = &mut self.mode else { return self.next_block(block.min(self.total - self.position)) };
        self.counts_verdicts |= mixed.grown.is_ready();
        let (room, turns) = match self.counts_verdicts {
            true => (shard.share_of(self.total).saturating_sub(self.accepted), block),
            false => (u64::MAX, block.min(self.total - self.position)),
        };
        if room == 0 || turns == 0 {
            return Ok(None);
        }
        let (members, share) = (mixed.grown.is_ready().then(|| mixed.grown.members() as u64), mixed.grown.share());
        // A filter rejects most of the others, at little cost.
        let beside =
            |members: u64| (members * (8 - share) / share).max(if self.domain.has_filter() { members / 2 } else { 0 });
        let turns = members.map_or(turns, |members| beside(members).saturating_mul(shard.parts));
        // The other half of the time that is left is for running the batch.
        let (turns, end) = (turns.min(128 * Tuning::LARGEST_BATCH), stop.deadline.halved());
        self.position += mixed.add_turns(&mut batch, turns, room, end, &mut self.listing, &mut self.in_batch)?;
        if let Some(members) = members {
            let members = members.min(room - batch.len() as u64) as usize;
            mixed.add_grown(&mut batch, members, runner, end);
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
                    self.in_batch.extend(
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
