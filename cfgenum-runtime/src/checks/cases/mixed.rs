//! The cases of an ordinary run: the listing, the covering set and samples take turns, and no case comes twice.

use super::listing::Listing;
use crate::basics::hashes::Hashes;
use crate::generation::sample::Sampler;
use crate::grammar::derivation::{Token, hash_of};
use crate::subsets::domain::Domain;

/// Bounds the memory that spotting repeats takes, at about 40 MB. Later cases are compared with these alone.
const MOST_REMEMBERED: usize = 3_500_000;
/// After this many repeats in a row, the type is taken to have no more values within reach, and a repeat is run.
const MOST_REPEATS: usize = 200;

#[derive(Clone, Copy)]
enum Source {
    Listing,
    Cover,
    Samples,
}

const TURNS: [Source; 3] = [Source::Listing, Source::Cover, Source::Samples];

pub(super) struct Mixed<'a> {
    cover: std::slice::Iter<'a, Vec<Token>>,
    sampler: Sampler<'a>,
    seed: u64,
    samples_made: u64,
    turn: usize,
    seen: Hashes,
    /// How many repeats have come since the last new case.
    repeats: usize,
    case: Vec<Token>,
}

impl<'a> Mixed<'a> {
    pub fn new(domain: &'a Domain, seed: u64) -> Self {
        let generator = domain.engines().generator();
        let (cover, sampler) = (generator.cover().iter(), Sampler::new(generator));
        Self { cover, sampler, seed, samples_made: 0, turn: 0, seen: Hashes::default(), repeats: 0, case: Vec::new() }
    }

    /// `None` once the listing has given every value.
    pub fn next_case(&mut self, listing: &mut Listing<'_>) -> Option<&[Token]> {
        while !listing.is_finished() {
            let source = TURNS[self.turn % TURNS.len()];
            self.turn += 1;
            let case = match source {
                Source::Listing if !listing.is_stuck() && listing.advance() == Ok(true) => listing.tokens(),
                Source::Cover if self.cover.len() > 0 => self.cover.next()?,
                _ => {
                    self.samples_made += 1;
                    self.sampler.sample(self.seed, self.samples_made)
                }
            };
            let hash = hash_of(case);
            let is_new =
                if self.seen.len() < MOST_REMEMBERED { self.seen.insert(hash) } else { !self.seen.contains(&hash) };
            self.repeats = if is_new { 0 } else { self.repeats + 1 };
            if is_new || self.repeats > MOST_REPEATS && listing.is_stuck() {
                case.clone_into(&mut self.case);
                return Some(&self.case);
            }
        }
        None
    }
}
