//! Drives the search with the filters alone, for an endless stream of the values that they accept.

use super::budget::{Budget, Shard, Stop};
use super::runner::Runner;
use super::verdict::{Site, Verdict};
use super::{Plan, Purpose, Round, Search};
use crate::domain::{Domain, Parts};
use crate::generation::batch::Batch;
use crate::generation::growth::{Growth, Judgement};
use cfgenum_numbering::basics::clock::Deadline;
use cfgenum_numbering::basics::error::{Error, ErrorKind};
use cfgenum_numbering::grammar::derivation::Token;
use std::collections::VecDeque;
use std::sync::Arc;

pub(crate) struct Stream {
    search: Search,
    filters: Filters,
    ready: VecDeque<Vec<Token>>,
    /// It is given again when nothing else is found.
    last: Vec<Token>,
}

struct Filters(Domain);

impl Runner for Filters {
    fn run(&mut self, batch: &Arc<Batch>, _: Stop) -> Vec<Verdict> {
        let verdicts = (0..batch.len()).map(|place| match self.0.passes_filters(batch.case(place)) {
            Ok(observations) => Verdict::of_filters(observations),
            Err(error) => Verdict::fail(Site::Return, String::new(), error.to_string()),
        });
        verdicts.collect()
    }

    fn screen(&mut self, tokens: &[Token], parts: Parts) -> Judgement {
        self.0.screen(&self.0.widened(tokens), parts)
    }
}

impl Stream {
    pub fn new(domain: &Domain, seed: u64) -> Result<Self, Error> {
        let budget = Budget { size: None, cases: None, time: None };
        let search = Search::new(domain, Plan { budget, seed, shard: Shard::WHOLE, purpose: Purpose::Samples })?;
        let mut stream = Self { search, filters: Filters(domain.clone()), ready: VecDeque::new(), last: Vec::new() };
        let seeds = stream.search.seeds(&mut stream.filters, Deadline::NEVER)?;
        seeds.refusal.map_or(Ok(()), Err)?;
        let round = stream.search.run_examples(&seeds.examples, &mut stream.filters, Stop::NEVER);
        stream.take_in(round)?;
        // Examples are only grown from.
        stream.last = stream
            .ready
            .drain(..)
            .next()
            .or(seeds.first_accepted)
            .unwrap_or_else(|| domain.generator().smallest_value());
        Ok(stream)
    }

    pub fn growth(&self) -> Option<&Growth> {
        self.search.mixed()?.grown.growth()
    }

    pub fn next_sample(&mut self) -> Result<&[Token], Error> {
        // Where a round finds nothing new, the values start to come again.
        for _ in 0..2 {
            if self.ready.is_empty() {
                let round = self.search.next_round(&mut self.filters, Stop::NEVER)?;
                round.into_iter().try_for_each(|round| self.take_in(round))?;
            }
            if let Some(next) = self.ready.pop_front() {
                self.last = next;
                return Ok(&self.last);
            }
            self.search.forget();
        }
        let domain = &self.filters.0;
        domain.passes_filters(&self.last)?.ok_or_else(|| domain.bad_filter(&domain.changed_its_mind(&self.last)))?;
        Ok(&self.last)
    }

    fn take_in(&mut self, Round { batch, verdicts, .. }: Round) -> Result<(), Error> {
        for (place, verdict) in verdicts.into_iter().enumerate() {
            match verdict {
                Verdict::Pass(_) => self.ready.push_back(batch.case(place).to_vec()),
                Verdict::Fail(symptom) => return Err(Error::new(ErrorKind::InvalidChecker, symptom.message)),
                _ => {}
            }
        }
        Ok(())
    }
}
