//! Makes a fuzzer's next input, which the subset accepts.

use super::guard::Guard;
use crate::domain::Domain;
use crate::generation::bytes::{decode, encode, with_mutated_string};
use crate::generation::growth::edited;
use crate::search::Stream;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::error::or_panic;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::Token;

/// libFuzzer's edit of the first so many bytes, which may make that many. It gives the new length.
pub(super) type MutateBytes = fn(&mut [u8], usize, usize) -> usize;

/// Where an input comes from. A way that finds nothing gives its turn to `Sample`.
#[derive(Clone, Copy)]
enum Way {
    /// Grown samples hold far more that is new than an edit does, where a filter rejects most edits.
    Sample,
    EditOfValue,
    /// The cheapest, which counts since the fuzzer instruments this crate too. Bytes that repeat make deep nests.
    EditOfBytes,
}

const WAYS: [Way; 8] = {
    use Way::*;
    [Sample, EditOfValue, EditOfValue, EditOfBytes, EditOfBytes, EditOfBytes, EditOfBytes, EditOfBytes]
};

struct Input {
    bytes: Vec<u8>,
    /// What they stand for.
    case: Vec<Token>,
}

impl Input {
    fn new(domain: &Domain, bytes: Vec<u8>) -> Self {
        Self { case: case_in(domain, &bytes), bytes }
    }
}

pub(super) fn case_in(domain: &Domain, mut bytes: &[u8]) -> Vec<Token> {
    decode(domain.generator(), &mut bytes)
}

/// What the fuzzer asks for.
pub(super) struct Request<'a> {
    pub original: &'a [u8],
    /// Where new parts are to come from.
    pub donor: Option<&'a [u8]>,
    pub most_bytes: usize,
}

pub(super) struct Mutator {
    guard: Guard,
    mutate_bytes: MutateBytes,
    /// The examples and the covering set that are yet to be given, last first.
    seeds: Vec<Vec<Token>>,
    sampler: Stream,
    samples: u64,
    /// The fuzzer runs it next, and would count the work of decoding it as coverage.
    latest: Option<Input>,
}

impl Mutator {
    pub fn new(domain: &Domain, mutate_bytes: MutateBytes, seed: u64) -> Self {
        let guard = Guard::new(domain);
        let domain = &guard.domain;
        let examples = domain.examples().candidates.iter().map(|example| example.to_vec());
        let seeds = examples.chain(domain.generator().cover().iter().cloned()).rev().collect();
        Self { seeds, sampler: or_panic(Stream::new(domain, seed)), samples: 0, latest: None, mutate_bytes, guard }
    }

    pub fn case_in(&self, bytes: &[u8]) -> Vec<Token> {
        match &self.latest {
            Some(latest) if latest.bytes == bytes => latest.case.clone(),
            _ => case_in(&self.guard.domain, bytes),
        }
    }

    /// They are empty if nothing fits, not even the original.
    pub fn next_bytes(&mut self, request: &Request<'_>, random: &mut Random) -> &[u8] {
        let input = self.next_input(request, random);
        self.latest = self.guard.take_fault().and_then(|case| self.input_of(&case, request)).or(input);
        self.latest.as_ref().map_or(&[], |input| &input.bytes)
    }

    fn next_input(&mut self, request: &Request<'_>, random: &mut Random) -> Option<Input> {
        while let Some(seed) = self.seeds.pop() {
            if let Some(input) = self.input_of(&seed, request).filter(|input| self.is_wanted(&input.case)) {
                return Some(input);
            }
        }
        let edited = match random.pick(&WAYS) {
            _ if self.samples < Tuning::SURVEY as u64 => None,
            Way::Sample => None,
            Way::EditOfBytes => self.with_bytes_edited(request),
            Way::EditOfValue => self.with_value_edited(request, random),
        };
        edited
            .or_else(|| {
                self.samples += 1;
                (0..Tuning::MANY_TRIES).find_map(|_| {
                    let sample = or_panic(self.sampler.next_sample()).to_vec();
                    self.input_of(&sample, request)
                })
            })
            .or_else(|| {
                // Flat code comes in runs of long samples, which may not fit. The subset may reject an empty input.
                let original = Input { bytes: request.original.to_vec(), case: self.case_in(request.original) };
                (original.bytes.len() <= request.most_bytes && self.is_wanted(&original.case)).then_some(original)
            })
    }

    fn is_wanted(&self, case: &[Token]) -> bool {
        let domain = &self.guard.domain;
        domain.admits(case) && (!domain.has_filter() || or_panic(domain.passes_filters(case)).is_some())
    }

    fn input_of(&self, case: &[Token], request: &Request<'_>) -> Option<Input> {
        let bytes = encode(self.guard.domain.grammar(), case);
        (bytes.len() <= request.most_bytes).then(|| Input::new(&self.guard.domain, bytes))
    }

    fn mutate(&self, bytes: &mut Vec<u8>) {
        let len = bytes.len();
        bytes.resize(len + Tuning::LARGE_CASE, 0);
        let len = (self.mutate_bytes)(bytes, len, len + Tuning::LARGE_CASE);
        bytes.truncate(len);
    }

    fn with_bytes_edited(&self, request: &Request<'_>) -> Option<Input> {
        let mut bytes = request.original.to_vec();
        self.mutate(&mut bytes);
        bytes.truncate(request.most_bytes);
        (bytes != request.original)
            .then(|| Input::new(&self.guard.domain, bytes))
            .filter(|input| self.is_wanted(&input.case))
    }

    fn with_value_edited(&self, request: &Request<'_>, random: &mut Random) -> Option<Input> {
        let (generator, original) = (self.guard.domain.generator(), self.case_in(request.original));
        let donor = request.donor.map(|donor| self.case_in(donor));
        let (mut case, mut edits_left) = (original.clone(), 1 + random.word().trailing_zeros().min(3));
        for _ in 0..Tuning::TRIES {
            let is_of_a_string = donor.is_none() && random.one_in(Tuning::OFTEN);
            let next = is_of_a_string
                .then(|| with_mutated_string(generator, &case, random, &mut |bytes| self.mutate(bytes)))
                .flatten()
                .unwrap_or_else(|| edited(generator, self.sampler.growth(), &case, donor.as_deref(), random));
            if next != case && next != original && self.is_wanted(&next) {
                (case, edits_left) = (next, edits_left - 1);
            }
            if edits_left == 0 {
                break;
            }
        }
        (case != original).then(|| self.input_of(&case, request))?
    }
}
