//! The cases of an ordinary run. The listing, the covering set and samples take turns, and no case comes twice.
//! Once the property discards cases, edits of the kept ones take the place of many of those.

use super::super::batch::Batch;
use super::super::verdict::Verdict;
use super::listing::Listing;
use crate::basics::error::Error;
use crate::basics::hashes::Hashes;
use crate::basics::random::Random;
use crate::generation::learn::Learner;
use crate::generation::shared_leaves::with_shared_leaves;
use crate::grammar::derivation::{Token, hash_of};
use crate::subsets::domain::{Domain, DomainSampler};

/// Bounds the memory that spotting repeats takes, at about 40 MB. Later cases are compared with these alone.
const MOST_REMEMBERED: usize = 3_500_000;
/// After this many repeats in a row, the type is taken to have no more values within reach, and a repeat is run.
const MOST_REPEATS: usize = 200;
/// On a grammar with more variants than this, exhaustive search gets nowhere, and so gets fewer turns.
const MANY_VARIANTS: usize = 100;

#[derive(Clone, Copy)]
enum Source {
    Listing,
    /// Samples take its turns once it is over.
    Cover,
    Samples,
}

const TURNS: &[Source] = &[Source::Listing, Source::Cover, Source::Listing, Source::Samples, Source::Samples];
/// Few of the grammar's covering values would be valid, and valid samples hold every variant.
const VALID_TURNS: &[Source] = &[Source::Listing, Source::Samples, Source::Samples, Source::Samples];
const LARGE_GRAMMAR_TURNS: &[Source] =
    &[Source::Listing, Source::Cover, Source::Samples, Source::Cover, Source::Samples, Source::Cover, Source::Samples];

pub(super) struct Mixed<'a> {
    domain: &'a Domain,
    turns: std::iter::Cycle<std::slice::Iter<'static, Source>>,
    cover: std::slice::Iter<'a, Vec<Token>>,
    sampler: DomainSampler,
    /// Made at the first discard.
    learner: Option<Learner<'a>>,
    random: Random,
    verdicts: usize,
    discards: usize,
    seen: Hashes,
    /// How many repeats have come since the last new case.
    repeats: usize,
    pub repeats_given: u64,
    case: Vec<Token>,
}

impl<'a> Mixed<'a> {
    pub fn new(domain: &'a Domain, seed: u64, cases: Option<u64>) -> Self {
        let generator = domain.generator();
        let expected = cases.unwrap_or(0).min(1 << 20) as usize;
        Self {
            domain,
            turns: match generator.variants.len() {
                _ if domain.has_checker() => VALID_TURNS,
                ..=MANY_VARIANTS => TURNS,
                _ => LARGE_GRAMMAR_TURNS,
            }
            .iter()
            .cycle(),
            cover: if domain.has_checker() { &[] } else { generator.cover() }.iter(),
            sampler: domain.sampler(seed),
            learner: None,
            random: Random::new(seed, u64::MAX),
            verdicts: 0,
            discards: 0,
            seen: Hashes::with_capacity_and_hasher(expected, Default::default()),
            repeats: 0,
            repeats_given: 0,
            case: Vec::new(),
        }
    }

    pub fn learn(&mut self, batch: &Batch, verdicts: &[Verdict]) {
        self.verdicts += verdicts.len();
        self.discards +=
            verdicts.iter().filter(|verdict| matches!(verdict, Verdict::Discard | Verdict::UnwoundDiscard)).count();
        // Where few are discarded, there is little to learn.
        if self.discards > 0 && 20 * self.discards >= self.verdicts {
            let learner = self.learner.get_or_insert_with(|| Learner::new(self.domain.generator()));
            let kept = (0..verdicts.len()).filter(|place| matches!(verdicts[*place], Verdict::Pass { .. }));
            kept.for_each(|place| learner.observe(batch.case(place)));
        }
    }

    /// The more are discarded, the more cases are edits, up to 7 in 8.
    fn edited_case(&mut self) -> Option<Vec<Token>> {
        let learner = self.learner.as_mut()?;
        let is_edit = self.random.below(self.verdicts) < 3 * self.discards && !self.random.one_in(8);
        is_edit.then(|| learner.next_case(&mut self.random))?.filter(|edited| self.domain.admits(edited))
    }

    /// `None` once the listing has given every value.
    pub fn next_case(&mut self, listing: &mut Listing<'_>) -> Result<Option<&[Token]>, Error> {
        while !listing.is_finished() {
            match self.edited_case() {
                Some(edited) => self.case = edited,
                None => self.take_turn(listing)?,
            }
            let hash = hash_of(&self.case);
            let is_new =
                if self.seen.len() < MOST_REMEMBERED { self.seen.insert(hash) } else { !self.seen.contains(&hash) };
            self.repeats = if is_new { 0 } else { self.repeats + 1 };
            if is_new || self.repeats > MOST_REPEATS && listing.is_stuck() {
                self.repeats_given += u64::from(!is_new);
                return Ok(Some(&self.case));
            }
        }
        Ok(None)
    }

    fn take_turn(&mut self, listing: &mut Listing<'_>) -> Result<(), Error> {
        let source = self.turns.next();
        self.case.clear();
        if matches!(source, Some(Source::Listing)) && listing.advance_within_limits()? {
            self.case.extend_from_slice(listing.tokens());
            self.domain.generator().normalise(&mut self.case);
        } else if matches!(source, Some(Source::Cover))
            && let Some(case) = self.cover.next()
        {
            self.case.extend_from_slice(case);
        } else {
            self.sampler.append_next(&mut self.case)?;
            if self.domain.has_checker() && !self.random.one_in(4) {
                self.share_leaves();
            }
        }
        Ok(())
    }

    /// Other samples repeat their own parts, but a valid one is made apart from the arguments beside it.
    fn share_leaves(&mut self) {
        let shared = with_shared_leaves(self.domain.grammar(), &self.case, &mut self.random);
        if let Some(shared) = shared.filter(|shared| self.domain.admits(shared)) {
            self.case = shared;
        }
    }
}
