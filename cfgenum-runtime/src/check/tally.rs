//! What some blocks of cases showed, and the sentence that says what a pass proved.

use super::plan::Shard;
use crate::Limits;
use crate::cases::Variants;
use crate::derivation::Token;
use crate::grammar::Grammar;
use crate::number::Natural;
use crate::size_order::{Grouped, Setting};

pub(super) struct Tally {
    pub cases: u64,
    pub discarded: u64,
    /// How many of the smallest values were run, with none missed before them.
    pub smallest: u64,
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

impl Tally {
    pub fn new(unseen: Variants) -> Self {
        Self { cases: 0, discarded: 0, smallest: 0, has_gap: false, unseen, failure: None }
    }

    pub fn add(&mut self, later: Self) {
        self.cases += later.cases;
        self.discarded += later.discarded;
        self.smallest += if self.has_gap { 0 } else { later.smallest };
        self.has_gap |= later.has_gap;
        self.unseen.intersect(&later.unseen);
        self.failure = later.failure;
    }

    pub fn proof(&self, grammar: &Grammar, shard: Shard, reachable: &Variants) -> String {
        let mut proof = if shard != Shard::WHOLE {
            format!("{} cases, as shard {}/{}", grouped(self.cases), shard.part, shard.parts)
        } else if !grammar.count().has(&Natural::Word(self.smallest)) {
            format!("all {} values", grouped(self.smallest))
        } else {
            self.sizes_finished(grammar).unwrap_or_else(|| format!("{} cases", grouped(self.cases)))
        };
        if self.discarded > 0 {
            proof += &format!("; {} discarded", grouped(self.discarded));
        }
        match reachable.len() {
            0 => proof,
            variants => format!("{proof}; {} of {variants} variants reached", variants - self.unseen.len()),
        }
    }

    fn sizes_finished(&self, grammar: &Grammar) -> Option<String> {
        let limits = Limits::new();
        let setting = Setting::new(grammar, &limits).ok()?;
        let totals = (0..).map_while(|size| setting.indices_of_size(size).ok()?.end.word());
        let (size, total) = totals.take_while(|total| *total <= self.smallest).enumerate().last()?;
        let samples = match self.cases - total {
            0 => String::new(),
            samples => format!(", and {} samples", grouped(samples)),
        };
        (total > 0).then(|| format!("all {} values up to size {size}{samples}", grouped(total)))
    }
}
