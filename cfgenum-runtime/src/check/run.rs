//! One run of a check: the search, and then the shrinking.

use super::outcome::Verdict;
use super::plan::{Block, Budget, Plan, Shard, Source};
use super::report::{Failed, Passed};
use super::{Check, replay};
use crate::cases::{Shrinker, Variants, cover, sample, testable};
use crate::derivation::{Token, build};
use crate::grammar::Grammar;
use crate::number::Natural;
use crate::order::Span;
use crate::size_order::{Derivations, Grouped, Setting};
use crate::{Enumerable, Error, Limits};
use std::io::{IsTerminal, Write, stderr};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Shrinking ends by itself, but for a huge value that could be a long wait.
const MAX_SHRINK_TRIES: usize = 100_000;
const PROGRESS_EVERY: Duration = Duration::from_secs(1);

type Test<'a> = dyn FnMut(&[Token]) -> Verdict + 'a;

pub(super) struct Run {
    grammar: &'static Arc<Grammar>,
    smallest: Derivations,
    listed: Vec<Vec<Token>>,
    plan: Plan,
    shard: Shard,
    seed: u64,
    start: Instant,
    time: Option<Duration>,
}

pub(super) struct Tally {
    cases: u64,
    discarded: u64,
    /// How many of the smallest values were run, and whether any before the last was missed.
    smallest: u64,
    has_gap: bool,
    variants: Variants,
    failure: Option<Failure>,
}

struct Failure {
    tokens: Vec<Token>,
    complaint: String,
}

impl Run {
    pub fn new<T: Enumerable>(check: &Check) -> Result<Self, Error> {
        let (start, grammar, limits) = (Instant::now(), testable::<T>()?, Limits::new());
        let word = |count: Option<&Natural>| count.and_then(Natural::word).unwrap_or(u64::MAX);
        let values = word(grammar.count().seen_from(0));
        let only_smallest = |end| Plan { smallest: 0..end, listed: 0..0, samples: 0..0, cases_left: end };
        let (mut listed, mut shard) = (Vec::new(), check.parsed_shard()?);
        let plan = match (&check.replay, check.budget) {
            (Some(token), _) => {
                (listed, shard) = (vec![replay::parse(grammar, token)?], Shard::WHOLE);
                Plan { listed: 0..1, cases_left: 1, ..only_smallest(0) }
            }
            (_, Budget::UpToSize(size)) => {
                only_smallest(word(Some(&Setting::new(grammar, &limits)?.indices_of_size(size)?.end)))
            }
            (_, Budget::Cases(cases)) if values <= cases => only_smallest(values),
            (_, budget) => {
                listed = cover(grammar);
                let cases_left = if let Budget::Cases(cases) = budget { cases } else { u64::MAX };
                Plan { smallest: 0..values, listed: 0..listed.len() as u64, samples: 0..u64::MAX, cases_left }
            }
        };
        let time = if let (None, Budget::Time(time)) = (&check.replay, check.budget) { Some(time) } else { None };
        let smallest = Derivations::new(grammar, limits, Span::ALL)?;
        Ok(Self { grammar, smallest, listed, plan, shard, seed: check.seed, start, time })
    }

    fn is_out_of_time(&self) -> bool {
        self.time.is_some_and(|time| self.start.elapsed() >= time)
    }

    pub fn block(&self, block: &Block, variants: &Variants, test: &mut Test<'_>) -> Tally {
        let mut tally = Tally::new(variants.clone());
        let mut smallest = self.smallest.clone();
        smallest.jump_to(Span { next: Natural::Word(block.cases.start), end: None });
        for case in block.cases.clone().take_while(|_| !self.is_out_of_time()) {
            let sampled;
            let tokens = match block.source {
                Source::Smallest if smallest.advance() == Ok(true) => smallest.tokens(),
                // A type with few values of each size meets the limits soon.
                Source::Smallest => break,
                Source::Listed => &self.listed[case as usize],
                Source::Samples => {
                    sampled = sample(self.grammar, self.seed, case);
                    &sampled
                }
            };
            tally.cases += 1;
            match test(tokens) {
                Verdict::Pass => tally.variants.note(self.grammar, tokens),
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
        tally
    }

    /// Gives `run` up to `width` blocks at a time, and takes in their tallies in order, up to the first failure.
    pub fn search(&self, width: usize, mut run: impl FnMut(&[Block], &Variants) -> Vec<Tally>) -> Tally {
        let mut total = Tally::new(Variants::new(self.grammar));
        let mut blocks = self.plan.clone().blocks(self.shard).filter(|block| !block.cases.is_empty());
        let mut shown = self.start;
        while total.failure.is_none() && !self.is_out_of_time() {
            let wave: Vec<Block> = blocks.by_ref().take(width).collect();
            if wave.is_empty() {
                break;
            }
            run(&wave, &total.variants).into_iter().for_each(|tally| total.add(tally));
            if shown.elapsed() >= PROGRESS_EVERY && stderr().is_terminal() {
                shown = Instant::now();
                // Not `eprint!`, which the test harness would hold back.
                let _ =
                    write!(stderr(), "\r{}: {} cases\x1b[K\r", self.grammar.name, Grouped(&Natural::Word(total.cases)));
            }
        }
        if shown != self.start {
            let _ = write!(stderr(), "\x1b[K");
        }
        total
    }

    pub fn conclude<T: Enumerable>(&self, tally: Tally, test: &mut Test<'_>) -> Result<Passed, Failed<T>> {
        let Tally { cases, discarded, .. } = tally;
        let is_counterexample = tally.failure.is_some();
        let Failure { tokens, complaint } = match tally.failure {
            Some(failure) => self.polished(self.shrunk(failure, test), tally.smallest, cases, test),
            None if discarded > 0 && (cases - discarded) * 100 < cases => {
                let mut tokens = Vec::new();
                self.grammar.smallest().append(self.grammar, self.grammar.root, &mut tokens);
                let complaint = format!(
                    "the property discarded {discarded} of {cases} cases: narrow the type with attributes, or assume less"
                );
                Failure { tokens, complaint }
            }
            None => return Ok(Passed { proof: self.proof(&tally), cases, discarded }),
        };
        Err(Failed {
            value: build(&tokens),
            message: complaint,
            token: replay::spell(self.grammar, &tokens),
            cases,
            is_counterexample,
        })
    }

    fn shrunk(&self, Failure { tokens, mut complaint }: Failure, test: &mut Test<'_>) -> Failure {
        let mut shrinker = Shrinker::new(self.grammar, tokens);
        for _ in 0..MAX_SHRINK_TRIES {
            let Some(proposal) = shrinker.next() else { break };
            if let Verdict::Fail(new_complaint) = test(&proposal) {
                complaint = new_complaint;
                shrinker.accept(proposal);
            }
        }
        Failure { tokens: shrinker.best, complaint }
    }

    /// Edits can get stuck, so the enumeration goes on from `next` in search of a simpler failure, for ten
    /// times the `cases` run so far.
    fn polished(&self, failure: Failure, next: u64, cases: u64, test: &mut Test<'_>) -> Failure {
        let shrinker = Shrinker::new(self.grammar, failure.tokens.clone());
        let mut smallest = self.smallest.clone();
        let tries = cases.saturating_mul(10).min(MAX_SHRINK_TRIES as u64);
        smallest.jump_to(Span { next: Natural::Word(next), end: Some(Natural::Word(next + tries)) });
        while smallest.advance() == Ok(true) {
            if shrinker.is_simpler(smallest.tokens())
                && let Verdict::Fail(complaint) = test(smallest.tokens())
            {
                return self.shrunk(Failure { tokens: smallest.tokens().to_vec(), complaint }, test);
            }
        }
        failure
    }

    fn proof(&self, tally: &Tally) -> String {
        let grouped = |count: u64| Grouped(&Natural::Word(count)).to_string();
        let limits = Limits::new();
        let totals =
            (0..).map_while(|size| Setting::new(self.grammar, &limits).ok()?.indices_of_size(size).ok()?.end.word());
        let mut proof = if self.shard != Shard::WHOLE {
            format!("{} cases, as shard {}/{}", grouped(tally.cases), self.shard.part, self.shard.parts)
        } else if !self.grammar.count().has(&Natural::Word(tally.smallest)) {
            format!("all {} values", grouped(tally.smallest))
        } else {
            match totals.take_while(|total| *total <= tally.smallest).enumerate().last().filter(|(_, total)| *total > 0)
            {
                Some((size, total)) if total == tally.cases => {
                    format!("all {} values up to size {size}", grouped(total))
                }
                Some((size, total)) => format!(
                    "all {} values up to size {size}, and {} samples",
                    grouped(total),
                    grouped(tally.cases - total)
                ),
                None => format!("{} cases", grouped(tally.cases)),
            }
        };
        if tally.discarded > 0 {
            proof += &format!("; {} discarded", grouped(tally.discarded));
        }
        if tally.variants.total > 0 {
            proof += &format!("; {} of {} variants reached", tally.variants.reached(), tally.variants.total);
        }
        proof
    }
}

impl Tally {
    fn new(variants: Variants) -> Self {
        Self { cases: 0, discarded: 0, smallest: 0, has_gap: false, variants, failure: None }
    }

    fn add(&mut self, later: Self) {
        if self.failure.is_none() {
            self.cases += later.cases;
            self.discarded += later.discarded;
            self.smallest += if self.has_gap { 0 } else { later.smallest };
            self.has_gap |= later.has_gap;
            self.variants.merge(&later.variants);
            self.failure = later.failure;
        }
    }
}
