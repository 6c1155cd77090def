//! An endless stream of grown values, for use outside a check.

use super::{Domain, DomainSampler};
use crate::generation::growth::feedback::Feedback;
use crate::generation::growth::{Growth, Judgement, Pace, Product, Walk};
use cfgenum_core::basics::clock::Deadline;
use cfgenum_core::basics::error::Error;
use cfgenum_core::basics::hashes::Hashes;
use cfgenum_core::grammar::derivation::{Token, hash_of};

const MEMBERS: usize = 32;
/// It hands out no value twice among this many.
const MOST_REMEMBERED: usize = 100_000;

/// Takes one walk at a time, with the domain's checker and filters as the judge.
pub(super) struct Grower {
    domain: Domain,
    growth: Growth,
    planned: Vec<Walk>,
    handed_out: Hashes,
}

impl Grower {
    pub fn new(domain: Domain, seed: u64) -> Self {
        Self {
            growth: Growth::new(domain.generator(), seed),
            domain,
            planned: Vec::new(),
            handed_out: Hashes::default(),
        }
    }

    pub fn add_sample(&mut self, tokens: &[Token], feedback: &Feedback) {
        self.growth.add_sample(self.domain.generator(), tokens, feedback);
    }

    /// Notes that `tokens` are handed out, and says whether that is for the first time.
    pub fn is_new(&mut self, tokens: &[Token]) -> bool {
        if self.handed_out.len() == MOST_REMEMBERED {
            self.handed_out.clear();
        }
        self.handed_out.insert(hash_of(tokens))
    }

    /// `None` if the walk found nothing.
    pub fn grow(&mut self) -> Result<Option<Vec<Token>>, Error> {
        let (domain, mut fault) = (&self.domain, None);
        if self.planned.is_empty() && self.growth.has_seeds() {
            self.planned = self.growth.plan(domain.generator(), MEMBERS, Pace::ManyEdits);
        }
        let Some(mut walk) = self.planned.pop() else { return Ok(None) };
        let mut judge = |tokens: &[Token]| match domain.admits(tokens).then(|| domain.passes_filters(tokens)) {
            Some(Ok(Some(feedback))) => Judgement::Accepted(feedback),
            Some(Err(error)) => {
                fault = Some(error);
                Judgement::Fault
            }
            _ => Judgement::Rejected,
        };
        self.growth
            .take(domain.generator(), &mut walk, &mut judge, &|tokens| !self.handed_out.contains(&hash_of(tokens)));
        fault.map_or(Ok(()), Err)?;
        let (value, feedback) =
            walk.product.clone().map_or((None, None), |Product { value, feedback }| (Some(value), feedback));
        self.growth.finish(domain.generator(), walk, feedback.as_ref());
        Ok(value.filter(|value| self.is_new(value)))
    }
}

/// The samples of a domain with filters or examples. The filters have accepted each.
pub(crate) struct GrowingSampler {
    plain: DomainSampler,
    grower: Grower,
    turns: u64,
    /// A value to give when nothing new is found.
    last: Vec<Token>,
}

/// After this many turns in a row that give nothing new, it starts to repeat itself.
const MOST_IDLE_TURNS: usize = 8;

impl GrowingSampler {
    pub fn new(domain: &Domain, seed: u64) -> Result<Self, Error> {
        let (mut grower, mut last) = (Grower::new(domain.clone(), seed), None);
        for example in &domain.examples.candidates {
            if let Some(feedback) = domain.passes_filters(example)? {
                grower.growth.add_example(domain.generator(), example.clone(), &feedback);
                last.get_or_insert_with(|| example.to_vec());
            }
        }
        if last.is_none() {
            let is_rejected = |tokens: &[Token]| matches!(domain.passes_filters(tokens), Ok(None));
            let first = domain.first_accepted(seed, Deadline::NEVER, is_rejected)?;
            let first = last.insert(first.ok_or_else(|| domain.accepts_nothing())?);
            let feedback =
                domain.passes_filters(first)?.ok_or_else(|| domain.bad_filter(&domain.changed_its_mind(first)))?;
            grower.add_sample(first, &feedback);
        }
        Ok(Self { plain: domain.sampler(seed), grower, turns: 0, last: last.unwrap_or_default() })
    }

    pub fn growth(&self) -> &Growth {
        &self.grower.growth
    }

    /// Walks and plain samples take turns.
    pub fn next_sample(&mut self) -> Result<&[Token], Error> {
        for _ in 0..MOST_IDLE_TURNS {
            self.turns += 1;
            let found = if self.turns.is_multiple_of(2) { self.grower.grow()? } else { self.plain_sample()? };
            if let Some(found) = found {
                self.last = found;
                return Ok(&self.last);
            }
        }
        self.grower.handed_out.clear();
        Ok(&self.last)
    }

    fn plain_sample(&mut self) -> Result<Option<Vec<Token>>, Error> {
        let mut sample = Vec::new();
        self.plain.append_next(&mut sample)?;
        let Some(feedback) = self.grower.domain.passes_filters(&sample)?.filter(|_| self.grower.is_new(&sample)) else {
            return Ok(None);
        };
        self.grower.add_sample(&sample, &feedback);
        Ok(Some(sample))
    }
}
