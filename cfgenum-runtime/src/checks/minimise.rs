//! Looks for the simplest failure: by single edits, then by pairs of them, then among further cases.

use super::findings::Failure;
use super::outcome::{Test, Verdict};
use crate::generation::shrink::Shrinker;
use crate::grammar::derivation::Token;
use crate::orders::size::SizeWalk;
use crate::values::engines::Engines;

/// Each stage ends by itself, but for a huge value that could be a long wait.
const MAX_TRIES: u64 = 100_000;
const USUAL_TRIES: u64 = 10_000;

pub(super) struct Minimiser<'a, 'b> {
    engines: &'a Engines,
    test: &'a mut Test<'b>,
    /// For each of the later stages. They seldom gain, so they cost in proportion to the search or its budget.
    patience: u64,
}

impl<'a, 'b> Minimiser<'a, 'b> {
    /// `cases` were run to find the failure, and the budget would have paid for `affordable`.
    pub fn new(engines: &'a Engines, test: &'a mut Test<'b>, cases: u64, affordable: u64) -> Self {
        let patience = cases.saturating_mul(10).max(affordable.min(USUAL_TRIES)).min(MAX_TRIES);
        Self { engines, test, patience }
    }

    /// `untried` is size order, from where the search left it, and `seed` gives samples that it did not try.
    pub fn minimise(mut self, failure: Failure, untried: SizeWalk, seed: u64) -> Failure {
        let failure = self.by_edits(failure);
        let failure = self.by_pairs_of_edits(failure);
        self.by_searching_on(failure, untried, seed)
    }

    fn failure_of(&mut self, tokens: &[Token]) -> Option<Failure> {
        let Verdict::Fail(complaint) = (self.test)(tokens) else { return None };
        Some(Failure { tokens: tokens.to_vec(), complaint })
    }

    fn by_edits(&mut self, mut failure: Failure) -> Failure {
        let mut shrinker = Shrinker::new(&self.engines.grammar, failure.tokens.clone());
        for _ in 0..MAX_TRIES {
            let Some(proposal) = shrinker.next() else { break };
            if let Some(simpler) = self.failure_of(&proposal) {
                failure = simpler;
                shrinker.accept(proposal);
            }
        }
        failure
    }

    /// One edit often breaks a precondition that a second restores, as with a binder and its variable.
    fn by_pairs_of_edits(&mut self, mut failure: Failure) -> Failure {
        let mut tries = 0..self.patience;
        loop {
            let pairs = Shrinker::new(&self.engines.grammar, failure.tokens.clone()).in_pairs();
            match pairs.zip(&mut tries).find_map(|(proposal, _)| self.failure_of(&proposal)) {
                Some(simpler) => failure = self.by_edits(simpler),
                None => return failure,
            }
        }
    }

    /// Edits cannot reach a failure of quite another shape.
    fn by_searching_on(&mut self, mut failure: Failure, mut untried: SizeWalk, seed: u64) -> Failure {
        let mut sampler = self.engines.sampler();
        let mut shrinker = Shrinker::new(&self.engines.grammar, failure.tokens.clone());
        for case in 0..self.patience {
            let listed = (untried.advance() == Ok(true)).then(|| untried.tokens());
            let cases = listed.into_iter().chain([sampler.sample(seed, case)]);
            if let Some(simpler) = cases.filter(|case| shrinker.is_simpler(case)).find_map(|case| self.failure_of(case))
            {
                failure = self.by_edits(simpler);
                shrinker.accept(failure.tokens.clone());
            }
        }
        failure
    }
}
