//! One run of a check: the search, and then the shrinking.

use super::findings::{Failure, Findings};
use super::minimise::Minimiser;
use super::outcome::{Test, Verdict};
use super::progress::Progress;
use super::report::{Failed, Passed};
use super::schedule::{Block, Budget, Schedule, Shard, Source};
use super::{Check, replay};
use crate::basics::error::Error;
use crate::basics::limits::Limits;
use crate::basics::number::Natural;
use crate::generation::cover::{Variants, cover_variants_first};
use crate::grammar::CoreGrammar;
use crate::grammar::derivation::Token;
use crate::orders::size::SizeWalk;
use crate::orders::span::Span;
use crate::values::engines::Engines;
use crate::values::enumerable::Enumerable;
use crate::values::generate::testable;
use crate::values::value::build;
use std::time::Instant;

pub(super) struct Run {
    engines: &'static Engines,
    grammar: &'static CoreGrammar,
    walk: SizeWalk,
    listed: Vec<Vec<Token>>,
    variants: Variants,
    schedule: Schedule,
    shard: Shard,
    seed: u64,
    start: Instant,
    budget: Budget,
}

impl Run {
    pub fn new<T: Enumerable>(check: &Check) -> Result<Self, Error> {
        let (start, engines, limits) = (Instant::now(), testable::<T>()?, Limits::new());
        let (grammar, order) = (&*engines.grammar, engines.size_order()?);
        let values = grammar.count().seen_from(0).and_then(Natural::word).unwrap_or(u64::MAX);
        let (mut listed, mut shard) = (Vec::new(), check.parsed_shard()?);
        let variants = Variants::new(grammar);
        let schedule = match (&check.replay, check.budget) {
            (Some(token), _) => {
                (listed, shard) = (vec![replay::parse(grammar, token)?], Shard::WHOLE);
                Schedule::Replay
            }
            (_, Budget::UpToSize(size)) => {
                Schedule::Exhaustive { values: order.indices_of_size(size, &limits)?.end.word().unwrap_or(u64::MAX) }
            }
            (_, Budget::Cases(cases)) if values <= cases => Schedule::Exhaustive { values },
            (_, budget) => {
                listed = cover_variants_first(grammar, variants.clone());
                let cases = if let Budget::Cases(cases) = budget { cases } else { u64::MAX };
                Schedule::Mixed { cases, values, listed: listed.len() as u64 }
            }
        };
        let budget = if check.replay.is_some() { Budget::Cases(1) } else { check.budget };
        let walk = SizeWalk::new(order.clone(), limits, Span::ALL);
        Ok(Self { engines, grammar, walk, listed, variants, schedule, shard, seed: check.seed, start, budget })
    }

    fn is_out_of_time(&self) -> bool {
        matches!(self.budget, Budget::Time(time) if self.start.elapsed() >= time)
    }

    /// How many cases the whole budget is good for, given how many have run.
    fn affordable(&self, cases: u64) -> u64 {
        match self.budget {
            Budget::Time(time) => (cases as f64 * time.div_duration_f64(self.start.elapsed())) as u64,
            _ => self.schedule.cases(),
        }
    }

    /// `so_far` is the findings of earlier blocks.
    pub fn block(&self, block: &Block, so_far: &Findings, test: &mut Test<'_>) -> Result<Findings, Error> {
        let mut findings = Findings::new(so_far.unseen.clone());
        let (mut walk, mut sampler) = (self.walk.clone(), self.engines.sampler());
        walk.jump_to(Span { next: Natural::Word(block.cases.start), end: None });
        for case in block.cases.clone().take_while(|_| !self.is_out_of_time()) {
            let tokens = match block.source {
                Source::SizeOrder => match walk.advance() {
                    Ok(true) => walk.tokens(),
                    Err(error) if matches!(self.budget, Budget::UpToSize(_)) => return Err(error),
                    // A type with few values of each size meets the limits soon, and the samples go on.
                    _ => break,
                },
                Source::Listed => &self.listed[case as usize],
                Source::Samples => sampler.sample(self.seed, case),
            };
            findings.cases += 1;
            match test(tokens) {
                Verdict::Pass => _ = findings.unseen.strike_out(self.grammar, tokens),
                Verdict::Discard => findings.discarded += 1,
                Verdict::Fail(complaint) => {
                    findings.failure = Some(Failure { tokens: tokens.to_vec(), complaint });
                    break;
                }
            }
        }
        if block.source == Source::SizeOrder {
            (findings.listed_by_size, findings.has_gap) =
                (findings.cases, findings.cases < block.cases.end - block.cases.start);
        }
        Ok(findings)
    }

    /// Gives `run` up to `width` blocks at a time, and takes in their tallies in order, up to the first failure.
    pub fn search(
        &self,
        width: usize,
        mut run: impl FnMut(&[Block], &Findings) -> Vec<Result<Findings, Error>>,
    ) -> Result<Findings, Error> {
        let mut total = Findings::new(self.variants.clone());
        let mut blocks = self.schedule.blocks(self.shard).peekable();
        let mut progress = Progress::new();
        while total.failure.is_none() && !self.is_out_of_time() && blocks.peek().is_some() {
            let wave: Vec<Block> = blocks.by_ref().take(width).filter(|block| !block.cases.is_empty()).collect();
            for findings in run(&wave, &total) {
                if total.failure.is_none() {
                    total.add(findings?);
                }
            }
            progress.show(&self.grammar.name, total.cases);
        }
        Ok(total)
    }

    pub fn conclude<T: Enumerable>(&self, findings: Findings, test: &mut Test<'_>) -> Result<Passed, Failed<T>> {
        let Findings { cases, discarded, .. } = findings;
        let is_counterexample = findings.failure.is_some();
        let Failure { tokens, complaint } = match findings.failure {
            Some(failure) => {
                let mut untried = self.walk.clone();
                untried.jump_to(Span { next: Natural::Word(findings.listed_by_size), end: None });
                Minimiser::new(self.engines, test, cases, self.affordable(cases)).minimise(failure, untried, !self.seed)
            }
            None if discarded > 0 && (cases - discarded) * 100 < cases => {
                let tokens = self.grammar.smallest_derivation(self.grammar.root);
                let complaint = format!(
                    "the property discarded {discarded} of {cases} cases: narrow the type with attributes, or assume less"
                );
                Failure { tokens, complaint }
            }
            None => {
                return Ok(Passed {
                    proof: findings.proof(&self.walk.order, self.shard, &self.variants),
                    cases,
                    discarded,
                });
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
