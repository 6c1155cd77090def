//! One run of a check: the search, and then the shrinking.

use super::minimise::Minimiser;
use super::outcome::{Test, Verdict};
use super::plan::{Block, Budget, Plan, Shard, Source};
use super::progress::Progress;
use super::report::{Failed, Passed};
use super::tally::{Failure, Tally};
use super::{Check, replay};
use crate::cases::{Sampler, Variants, cover_variants_first, testable};
use crate::derivation::{Token, build};
use crate::grammar::Grammar;
use crate::number::Natural;
use crate::order::Span;
use crate::size_order::{Derivations, Setting};
use crate::{Enumerable, Error, Limits};
use std::sync::Arc;
use std::time::Instant;

pub(super) struct Run {
    grammar: &'static Arc<Grammar>,
    smallest: Derivations,
    listed: Vec<Vec<Token>>,
    variants: Variants,
    plan: Plan,
    shard: Shard,
    seed: u64,
    start: Instant,
    budget: Budget,
}

impl Run {
    pub fn new<T: Enumerable>(check: &Check) -> Result<Self, Error> {
        let (start, grammar, limits) = (Instant::now(), testable::<T>()?, Limits::new());
        let values = grammar.count().seen_from(0).and_then(Natural::word).unwrap_or(u64::MAX);
        let only_smallest = |end| Plan { smallest: 0..end, listed: 0..0, samples: 0..0, cases_left: end };
        let (mut listed, mut shard) = (Vec::new(), check.parsed_shard()?);
        let variants = Variants::new(grammar);
        let plan = match (&check.replay, check.budget) {
            (Some(token), _) => {
                (listed, shard) = (vec![replay::parse(grammar, token)?], Shard::WHOLE);
                Plan { listed: 0..1, cases_left: 1, ..only_smallest(0) }
            }
            (_, Budget::UpToSize(size)) => {
                only_smallest(Setting::new(grammar, &limits)?.indices_of_size(size)?.end.word().unwrap_or(u64::MAX))
            }
            (_, Budget::Cases(cases)) if values <= cases => only_smallest(values),
            (_, budget) => {
                listed = cover_variants_first(grammar, variants.clone());
                let cases_left = if let Budget::Cases(cases) = budget { cases } else { u64::MAX };
                Plan { smallest: 0..values, listed: 0..listed.len() as u64, samples: 0..u64::MAX, cases_left }
            }
        };
        let budget = if check.replay.is_some() { Budget::Cases(1) } else { check.budget };
        let smallest = Derivations::new(grammar, limits, Span::ALL)?;
        Ok(Self { grammar, smallest, listed, variants, plan, shard, seed: check.seed, start, budget })
    }

    fn is_out_of_time(&self) -> bool {
        matches!(self.budget, Budget::Time(time) if self.start.elapsed() >= time)
    }

    /// How many cases the whole budget is good for, given how many have run.
    fn affordable(&self, cases: u64) -> u64 {
        match self.budget {
            Budget::Time(time) => (cases as f64 * time.div_duration_f64(self.start.elapsed())) as u64,
            _ => self.plan.cases_left,
        }
    }

    /// `so_far` is the tally of earlier blocks.
    pub fn block(&self, block: &Block, so_far: &Tally, test: &mut Test<'_>) -> Result<Tally, Error> {
        let mut tally = Tally::new(so_far.unseen.clone());
        let (mut smallest, mut sampler) = (self.smallest.clone(), Sampler::new(self.grammar));
        smallest.jump_to(Span { next: Natural::Word(block.cases.start), end: None });
        for case in block.cases.clone().take_while(|_| !self.is_out_of_time()) {
            let tokens = match block.source {
                Source::Smallest => match smallest.advance() {
                    Ok(true) => smallest.tokens(),
                    Err(error) if matches!(self.budget, Budget::UpToSize(_)) => return Err(error),
                    // A type with few values of each size meets the limits soon, and the samples go on.
                    _ => break,
                },
                Source::Listed => &self.listed[case as usize],
                Source::Samples => sampler.sample(self.seed, case),
            };
            tally.cases += 1;
            match test(tokens) {
                Verdict::Pass => _ = tally.unseen.strike_out(self.grammar, tokens),
                Verdict::Discard => tally.discarded += 1,
                Verdict::Fail(complaint) => {
                    tally.failure = Some(Failure { tokens: tokens.to_vec(), complaint });
                    break;
                }
            }
        }
        if block.source == Source::Smallest {
            (tally.smallest, tally.has_gap) = (tally.cases, tally.cases < block.cases.end - block.cases.start);
        }
        Ok(tally)
    }

    /// Gives `run` up to `width` blocks at a time, and takes in their tallies in order, up to the first failure.
    pub fn search(
        &self,
        width: usize,
        mut run: impl FnMut(&[Block], &Tally) -> Vec<Result<Tally, Error>>,
    ) -> Result<Tally, Error> {
        let mut total = Tally::new(self.variants.clone());
        let mut blocks = self.plan.clone().blocks(self.shard).peekable();
        let mut progress = Progress::new();
        while total.failure.is_none() && !self.is_out_of_time() && blocks.peek().is_some() {
            let wave: Vec<Block> = blocks.by_ref().take(width).filter(|block| !block.cases.is_empty()).collect();
            for tally in run(&wave, &total) {
                if total.failure.is_none() {
                    total.add(tally?);
                }
            }
            progress.show(&self.grammar.name, total.cases);
        }
        Ok(total)
    }

    pub fn conclude<T: Enumerable>(&self, tally: Tally, test: &mut Test<'_>) -> Result<Passed, Failed<T>> {
        let Tally { cases, discarded, .. } = tally;
        let is_counterexample = tally.failure.is_some();
        let Failure { tokens, complaint } = match tally.failure {
            Some(failure) => {
                let mut untried = self.smallest.clone();
                untried.jump_to(Span { next: Natural::Word(tally.smallest), end: None });
                Minimiser::new(self.grammar, test, cases, self.affordable(cases)).minimise(failure, untried, !self.seed)
            }
            None if discarded > 0 && (cases - discarded) * 100 < cases => {
                let tokens = self.grammar.smallest_derivation(self.grammar.root);
                let complaint = format!(
                    "the property discarded {discarded} of {cases} cases: narrow the type with attributes, or assume less"
                );
                Failure { tokens, complaint }
            }
            None => {
                return Ok(Passed { proof: tally.proof(self.grammar, self.shard, &self.variants), cases, discarded });
            }
        };
        Err(Failed {
            value: build(&tokens),
            message: complaint,
            token: replay::spell(self.grammar, &tokens),
            cases,
            is_counterexample,
        })
    }
}
