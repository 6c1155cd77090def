//! The cases of an ordinary run. The sources take turns, growth adds its own, and no case
//! comes twice.

use super::grown::Grown;
use super::listing::Listing;
use super::sources::{Made, Supply};
use super::turns::{SourceId, Turns, Wanted};
use super::{Listed, Purpose};
use crate::domain::{Domain, DomainSampler, MOST_REJECTIONS};
use crate::generation::batch::Batch;
use crate::generation::growth::Walk;
use crate::generation::switches::is_on;
use crate::search::budget::Shard;
use crate::search::runner::Runner;
use crate::search::verdict::Verdict;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::clock::Deadline;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::hashes::Hashes;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::{Token, hash_of};
use std::sync::Arc;

pub(super) struct Mixed {
    domain: Domain,
    /// It leaves out the cases of other shards.
    shard: Shard,
    /// Whether the filters can be tried on every value. Nothing but the budget or the end of the listing then ends the run.
    is_listable: bool,
    /// Whether the listing takes turns, and so is sure to bring new values.
    lists: bool,
    /// In a listable type samples soon come again, so after this many the listing has every turn.
    samples_left: u64,
    pub first_case: Option<Vec<Token>>,
    turns: Turns,
    /// Where there are filters: whose turn each fresh case of the last batch was made in.
    turns_taken: Vec<SourceId>,
    sampler: DomainSampler,
    pub grown: Grown,
    /// Those of the last batch, each with the place of its value there.
    walks: Vec<(Walk, Option<usize>)>,
    random: Random,
    /// Without those that a filter has rejected, unless the type is listable.
    seen: Hashes,
    most_remembered: usize,
    /// How many repeats have come since the last new case.
    repeats: usize,
    pub repeats_given: u64,
    /// How many values the filters have been tried on since the property last got a case.
    barren_tries: u64,
    case: Vec<Token>,
}

impl Mixed {
    pub fn new(domain: &Domain, seed: u64, cases: Option<u64>, purpose: Purpose) -> Self {
        let expected = cases.unwrap_or(0).min(Tuning::MOST_FEATURES as u64) as usize;
        let lists = purpose == Purpose::Check && is_on("listing");
        let most_listed = cases.map_or(u64::MAX, |cases| cases.saturating_mul(Tuning::MANY_TRIES as u64));
        let listable = domain.listable_values(most_listed.min(Tuning::MOST_REMEMBERED as u64)).filter(|_| lists);
        Self {
            domain: domain.clone(),
            shard: Shard::WHOLE,
            is_listable: listable.is_some(),
            lists,
            samples_left: listable.map_or(u64::MAX, |values| cases.unwrap_or(u64::MAX).min(values / 4)),
            first_case: None,
            turns: Turns::new(domain, if purpose == Purpose::Check { Wanted::All } else { Wanted::LastAlone }),
            turns_taken: Vec::new(),
            sampler: domain.sampler(seed),
            grown: Grown::new(domain, seed, listable),
            walks: Vec::new(),
            random: Random::new(seed, u64::MAX),
            seen: Hashes::with_capacity_and_hasher(expected, Default::default()),
            most_remembered: Tuning::MOST_REMEMBERED,
            repeats: 0,
            repeats_given: 0,
            barren_tries: 0,
            case: Vec::new(),
        }
    }

    /// From now on it makes only this shard's cases, and grows its own.
    pub fn keep_to(&mut self, shard: Shard) {
        self.shard = shard;
        self.grown.branch_off(shard.part);
    }

    /// From now on any case may come again.
    pub fn forget(&mut self) {
        self.seen.clear();
        self.barren_tries = 0;
    }

    pub fn is_listable(&self) -> bool {
        self.is_listable
    }

    /// Whether the filters seem to have nothing left that it can find.
    pub fn is_barren(&self) -> bool {
        self.barren_tries > MOST_REJECTIONS && !self.is_listable
    }

    /// Notes that a case comes, and says whether that is for the first time.
    #[inline]
    fn is_new(&mut self, hash: u64) -> bool {
        if self.seen.len() < self.most_remembered { self.seen.insert(hash) } else { !self.seen.contains(&hash) }
    }

    pub fn add_example(&mut self, tokens: Arc<[Token]>, verdict: &Verdict) {
        self.is_new(hash_of(&tokens));
        self.grown.add_example(tokens, verdict);
    }

    /// Makes up to `turns` cases, or until the batch has `most`, and returns how many it made. Every shard makes every
    /// case, so that all agree on which are repeats. The hash says whose it is.
    pub fn add_turns(
        &mut self,
        batch: &mut Batch,
        turns: u64,
        most: u64,
        end: Deadline,
        listing: &mut Listing,
        listed: &mut Vec<Listed>,
    ) -> Result<u64, Error> {
        let mut made = 0;
        while made < turns
            && (batch.len() as u64) < most
            && batch.total_tokens() <= Tuning::HELD_TOKENS
            && !listing.is_finished()
            && (made == 0 || !end.has_passed())
        {
            let source =
                if self.samples_left == 0 || self.first_case.is_some() { SourceId::LISTING } else { self.turns.next() };
            let index = self.take_turn(source, listing)?;
            let hash = hash_of(&self.case);
            listed.extend(index.filter(|_| self.domain.has_filter()).map(|index| Listed { index, hash }));
            let is_new = self.is_new(hash);
            self.repeats = if is_new { 0 } else { self.repeats + 1 };
            if is_new || self.repeats > (2 * Tuning::MANY_TRIES) && (!self.lists || listing.is_stuck()) {
                (made, self.repeats_given) = (made + 1, self.repeats_given + u64::from(!is_new));
                if self.shard.owns(hash) {
                    batch.push(&self.case);
                    self.turns_taken.extend((self.domain.has_filter() && !self.is_listable).then_some(source));
                }
            }
        }
        Ok(made)
    }

    /// Adds the values of a round of walks.
    pub fn add_grown(&mut self, batch: &mut Batch, members: usize, runner: &mut dyn Runner, end: Deadline) {
        if !self.is_listable {
            self.most_remembered = Tuning::MOST_FEATURES;
        }
        let (seen, shard) = (&self.seen, self.shard);
        let is_wanted = |tokens: &[Token]| {
            let hash = hash_of(tokens);
            // Shards come to have much the same exemplars, and so the same neighbours of those.
            (tokens.len() > Tuning::LONGEST_FRAGMENT || shard.owns(hash)) && !seen.contains(&hash)
        };
        let walks = self.grown.walks(members, runner, end, &is_wanted);
        batch.make_room_for(walks.iter().flat_map(|walk| &walk.product).map(|product| product.value.len()).sum());
        for walk in walks {
            let value = walk.product.as_ref().map(|product| &product.value);
            let value = value.filter(|value| self.is_new(hash_of(value)) || walk.has_met_a_fault());
            let place = value.map(|_| batch.len());
            value.into_iter().for_each(|value| batch.push(value));
            self.barren_tries += walk.calls as u64;
            self.walks.push((walk, place));
        }
    }

    /// Takes in the verdicts on the last batch. Gives the place of a case that the filters accepted and now reject.
    pub fn learn(&mut self, batch: &Batch, verdicts: &[Verdict]) -> Option<usize> {
        let (first_grown, mut retracted) =
            (self.walks.iter().find_map(|(_, place)| *place).unwrap_or(usize::MAX), None);
        for (place, verdict) in verdicts.iter().enumerate() {
            self.grown.count(verdict, place >= first_grown);
        }
        if !self.turns_taken.is_empty() {
            self.turns
                .learn(self.turns_taken.drain(..).zip(verdicts.iter().map(|it| !matches!(it, Verdict::Rejected))));
        }
        self.grown.share_for_checker = if self.is_listable { 0 } else { self.sampler.share_of_growth() };
        if self.grown.share() == 0 && self.walks.is_empty() {
            return None;
        }
        for (place, verdict) in verdicts.iter().enumerate() {
            if let Verdict::Rejected = verdict {
                if !self.is_listable {
                    self.seen.remove(&hash_of(batch.case(place)));
                }
                self.barren_tries += 1;
            } else {
                self.barren_tries = 0;
            }
            if place < first_grown {
                self.grown.add_sample(batch.case(place), verdict);
            }
        }
        for (walk, place) in self.walks.drain(..) {
            let verdict = place.and_then(|place| verdicts.get(place));
            retracted =
                retracted.or(place.filter(|_| !walk.has_met_a_fault() && matches!(verdict, Some(Verdict::Rejected))));
            self.grown.finish(walk, verdict);
        }
        retracted
    }

    /// Gives the case's index, if it is from the listing.
    fn take_turn(&mut self, source: SourceId, listing: &mut Listing) -> Result<Option<u64>, Error> {
        if let Some(first) = self.first_case.take() {
            self.case = first;
            return Ok(None);
        }

        let supply =
            &mut Supply { domain: &self.domain, listing, sampler: &mut self.sampler, random: &mut self.random };
        let is_listed = self.turns.make(source, supply, &mut self.case)? == Made::Listed;
        self.samples_left = self.samples_left.saturating_sub((!is_listed).into());
        Ok(is_listed.then(|| listing.index()))
    }
}
