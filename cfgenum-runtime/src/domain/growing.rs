//! Grows the values that a checker accepts, for the samples of `valid`.

use super::Domain;
use crate::generation::growth::feedback::Feedback;
use crate::generation::growth::{Growth, Judgement, Pace, Product, Walk};
use cfgenum_core::basics::hashes::Hashes;
use cfgenum_core::grammar::derivation::{Token, hash_of};

const MEMBERS: usize = 32;
/// It hands out no value twice among this many.
const MOST_REMEMBERED: usize = 100_000;

/// Takes one walk at a time, with the domain's checker as the judge.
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

    pub fn add_sample(&mut self, tokens: &[Token]) {
        self.growth.add_sample(self.domain.generator(), tokens, &Feedback::default());
    }

    /// Notes that `tokens` are handed out, and says whether that is for the first time.
    pub fn is_new(&mut self, tokens: &[Token]) -> bool {
        if self.handed_out.len() == MOST_REMEMBERED {
            self.handed_out.clear();
        }
        self.handed_out.insert(hash_of(tokens))
    }

    /// `None` if the walk found nothing.
    pub fn grow(&mut self) -> Option<Vec<Token>> {
        let domain = &self.domain;
        if self.planned.is_empty() && self.growth.has_seeds() {
            self.planned = self.growth.plan(domain.generator(), MEMBERS, Pace::ManyEdits);
        }
        let mut walk = self.planned.pop()?;
        let mut judge = |tokens: &[Token]| match domain.admits(tokens) {
            true => Judgement::Accepted(Feedback::default()),
            false => Judgement::Rejected,
        };
        self.growth
            .take(domain.generator(), &mut walk, &mut judge, &|tokens| !self.handed_out.contains(&hash_of(tokens)));
        let (value, feedback) =
            walk.product.clone().map_or((None, None), |Product { value, feedback }| (Some(value), feedback));
        self.growth.finish(domain.generator(), walk, feedback.as_ref());
        value.filter(|value| self.is_new(value))
    }
}
