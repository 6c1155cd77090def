//! What some blocks of cases showed, and the sentence that says what a pass proved.

use super::schedule::Shard;
use crate::basics::limits::Limits;
use crate::basics::number::{Grouped, Natural};
use crate::generation::cover::Variants;
use crate::grammar::derivation::Token;
use crate::orders::size::SizeOrder;

pub(super) struct Findings {
    pub cases: u64,
    pub discarded: u64,
    /// How many of the smallest values were run, with none missed before them.
    pub listed_by_size: u64,
    /// Whether one of the smallest values was missed, so that later ones prove nothing.
    pub has_gap: bool,
    /// The variants that no passing case has held yet.
    pub unseen: Variants,
    pub failure: Option<Failure>,
}

pub(super) struct Failure {
    pub tokens: Vec<Token>,
    pub complaint: String,
}

pub(super) fn grouped(count: u64) -> String {
    Grouped(&Natural::Word(count)).to_string()
}

impl Findings {
    pub fn new(unseen: Variants) -> Self {
        Self { cases: 0, discarded: 0, listed_by_size: 0, has_gap: false, unseen, failure: None }
    }

    pub fn add(&mut self, later: Self) {
        self.cases += later.cases;
        self.discarded += later.discarded;
        self.listed_by_size += if self.has_gap { 0 } else { later.listed_by_size };
        self.has_gap |= later.has_gap;
        self.unseen.intersect(&later.unseen);
        self.failure = later.failure;
    }

    pub fn proof(&self, order: &SizeOrder, shard: Shard, reachable: &Variants) -> String {
        let mut proof = if shard != Shard::WHOLE {
            format!("{} cases, as shard {}/{}", grouped(self.cases), shard.part, shard.parts)
        } else if !order.grammar.count().has(&Natural::Word(self.listed_by_size)) {
            format!("all {} values", grouped(self.listed_by_size))
        } else {
            self.sizes_finished(order).unwrap_or_else(|| format!("{} cases", grouped(self.cases)))
        };
        if self.discarded > 0 {
            proof += &format!("; {} discarded", grouped(self.discarded));
        }
        match reachable.len() {
            0 => proof,
            variants => format!("{proof}; {} of {variants} variants reached", variants - self.unseen.len()),
        }
    }

    fn sizes_finished(&self, order: &SizeOrder) -> Option<String> {
        let limits = Limits::new();
        let totals = (0..).map_while(|size| order.indices_of_size(size, &limits).ok()?.end.word());
        let (size, total) = totals.take_while(|total| *total <= self.listed_by_size).enumerate().last()?;
        let samples = match self.cases - total {
            0 => String::new(),
            samples => format!(", and {} samples", grouped(samples)),
        };
        (total > 0).then(|| format!("all {} values up to size {size}{samples}", grouped(total)))
    }
}
