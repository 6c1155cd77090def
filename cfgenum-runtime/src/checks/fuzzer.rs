//! What `fuzz_target!` calls: runs one input, and edits inputs so that they stay in the subset.

use super::running::current::Panics;
use super::running::executor::{screen_here, watched};
use super::running::judge::judge;
use super::running::outcome::Outcome;
use super::running::verdict::Verdict;
use super::running::watchdog::Watch;
use super::stored::saved::VERSION;
use crate::basics::error::or_panic;
use crate::basics::random::Random;
use crate::generation::bytes::{decode, encode, with_mutated_string};
use crate::generation::growth::{Judgement, edited};
use crate::grammar::derivation::Token;
use crate::subsets::domain::{Domain, GrowingSampler, Parts};
use crate::subsets::subset::Subset;
use crate::values::value::Value;
use std::borrow::Borrow;
use std::sync::Arc;

/// How many edits are tried in search of one that the subset has. After that, a new sample is given.
const MOST_TRIES: usize = 24;
/// The first inputs after the examples are all samples, and then one in `SAMPLE_GAP` is. Growth learns from those which
/// edits are accepted.
const FIRST_SAMPLES: u64 = 2_000;
const SAMPLE_GAP: usize = 16;
/// One edit in this many is libFuzzer's own, of a string, which may grow by this many bytes.
const STRING_GAP: usize = 3;
const STRING_ROOM: usize = 32;

/// libFuzzer's edit of the first so many bytes, which may make that many. It gives the new length.
type MutateBytes = fn(&mut [u8], usize, usize) -> usize;

#[doc(hidden)]
pub struct Fuzzer {
    watch: Arc<Watch>,
    mutate_bytes: MutateBytes,
    /// Made at the first edit, so that a run of one input starts at once.
    source: Option<Source>,
}

struct Source {
    /// The examples and the covering set that are yet to be given, last first.
    seeds: Vec<Vec<Token>>,
    sampler: GrowingSampler,
    samples: u64,
}

impl Source {
    fn new(domain: &Domain, seed: u64) -> Self {
        let examples = domain.examples().candidates.iter().map(|example| example.to_vec());
        let seeds = examples.chain(domain.generator().cover().iter().cloned()).rev().collect();
        Self { seeds, sampler: or_panic(GrowingSampler::new(domain, seed)), samples: 0 }
    }
}

fn case_in(domain: &Domain, mut bytes: &[u8]) -> Vec<Token> {
    decode(domain.generator(), &mut bytes)
}

impl Fuzzer {
    #[track_caller]
    pub fn new<T: Value>(subset: impl Borrow<Subset<T>>, mutate_bytes: MutateBytes) -> Self {
        Self { watch: Watch::new(or_panic(subset.borrow().domain())), mutate_bytes, source: None }
    }

    /// As a line of a file of saved failures.
    pub fn text_of(&self, bytes: &[u8]) -> String {
        format!("{VERSION} {}", self.watch.domain.text_of(&case_in(&self.watch.domain, bytes)))
    }

    /// Says whether the input is worth keeping. It panics if the input fails.
    pub fn run<T: Value, R: Outcome>(&self, bytes: &[u8], mut property: impl FnMut(T) -> R) -> bool {
        let (domain, case) = (&self.watch.domain, case_in(&self.watch.domain, bytes));
        let mut verdict = |panics| watched(&self.watch, &case, panics, |case| judge(domain, case, &mut property));
        match domain.admits(&case).then(|| verdict(Panics::Hidden)) {
            Some(Verdict::Fail(symptom)) => {
                eprintln!(
                    "this case fails. To shrink it, add its line to a test's saved failures:\n{}",
                    self.text_of(bytes)
                );
                // The fuzzer tells crashes apart by where they happen, so the panic must reach its hook.
                verdict(Panics::Shown);
                panic!("{}", symptom.message)
            }
            other => matches!(other, Some(Verdict::Pass(_))),
        }
    }

    /// Writes an edit of `original` to `out`, and returns its length. Its new parts may come from `donor`.
    pub fn edit(&mut self, original: &[u8], donor: Option<&[u8]>, out: &mut [u8], seed: u32) -> usize {
        let (watch, mut random) = (&self.watch, Random::new(seed.into(), 0));
        let (domain, generator) = (&watch.domain, watch.domain.generator());
        let source = self.source.get_or_insert_with(|| Source::new(domain, seed.into()));
        // A case that the filter fails on is handed over too, so that it is reported.
        let is_wanted = |case: &[Token]| {
            domain.admits(case)
                && !(domain.has_filter() && matches!(screen_here(watch, case, Parts::All), Judgement::Rejected))
        };
        let mut mutate = |bytes: &mut Vec<u8>| {
            let len = bytes.len();
            bytes.resize(len + STRING_ROOM, 0);
            let len = (self.mutate_bytes)(bytes, len, len + STRING_ROOM);
            bytes.truncate(len);
        };
        let fitting = |case: &[Token]| Some(encode(domain.grammar(), case)).filter(|bytes| bytes.len() <= out.len());

        let mut bytes =
            std::iter::from_fn(|| source.seeds.pop()).filter(|case| is_wanted(case)).find_map(|case| fitting(&case));
        if bytes.is_none() && source.samples >= FIRST_SAMPLES && !random.one_in(SAMPLE_GAP) {
            let (original, donor) = (case_in(domain, original), donor.map(|bytes| case_in(domain, bytes)));
            let (mut case, mut edits_left) = (original.clone(), 1 + random.word().trailing_zeros().min(3));
            for _ in 0..MOST_TRIES {
                let is_of_a_string = donor.is_none() && random.one_in(STRING_GAP);
                let next = is_of_a_string
                    .then(|| with_mutated_string(generator, &case, &mut random, &mut mutate))
                    .flatten()
                    .unwrap_or_else(|| {
                        edited(generator, Some(source.sampler.growth()), &case, donor.as_deref(), &mut random)
                    });
                if next != case && next != original && is_wanted(&next) {
                    (case, edits_left) = (next, edits_left - 1);
                }
                if edits_left == 0 {
                    break;
                }
            }
            bytes = fitting(&case).filter(|_| case != original);
        }
        let bytes = bytes.or_else(|| {
            source.samples += 1;
            (0..MOST_TRIES).find_map(|_| fitting(or_panic(source.sampler.next_sample())))
        });
        let bytes = bytes.unwrap_or_default();
        out[..bytes.len()].copy_from_slice(&bytes);
        bytes.len()
    }
}
