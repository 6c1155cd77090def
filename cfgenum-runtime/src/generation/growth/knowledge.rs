//! What the rounds so far have shown. Its memory is bounded, however long the run.

use super::edits::{EditKind, KINDS};
use super::features::naming_features;
use super::feedback::Feedback;
use super::shelves::{Filing, Shelves};
use crate::basics::hashes::ByHash;
use crate::basics::random::Random;
use crate::generation::Generator;
use crate::grammar::NodeId;

/// Features share a fixed number of counters, by their hashes.
pub(super) type Slot = u32;
const SLOTS: std::ops::RangeInclusive<usize> = 1 << 14..=1 << 20;
/// Further features that are observed count as common.
const MOST_OBSERVED: usize = 1 << 19;
/// The record of the kinds of edit is halved at this much work, so that it follows the run.
const RECORD_LEN: u64 = 1 << 15;

/// In parts of a bit. Whole numbers give the same run on every platform.
pub(super) type Score = i64;
pub(super) const BIT: Score = 256;

/// A logarithm that is exact at powers of two, and straight between them.
#[inline(always)]
fn log2(number: u32) -> Score {
    (Score::from((number as f32).to_bits()) - (127 << 23)) / ((1 << 23) / BIT)
}

#[derive(Clone, Copy, Default)]
pub(super) struct Record {
    pub work: u64,
    pub gain: u64,
}

impl Record {
    fn add(&mut self, more: Self, len: u64) {
        let halvings = u32::from(self.work > len);
        *self = Self { work: (self.work >> halvings) + more.work, gain: (self.gain >> halvings) + more.gain };
    }
}

/// What one walk or one accepted value has to teach.
#[derive(Default)]
pub(super) struct Lessons {
    /// The features of the value, which count if it is accepted.
    pub features: Vec<Slot>,
    pub filings: Vec<Filing>,
    /// The features that no accepted value has, and that a rejected edit would have added.
    pub refused: Vec<Slot>,
    /// By the node that was edited.
    pub nodes: Vec<(NodeId, Record)>,
    /// By kind of edit.
    pub records: [Record; KINDS.len()],
}

pub(super) struct Knowledge {
    /// By slot: how many accepted values had the feature, and how many edits that added it were rejected before any did.
    seen: Vec<u32>,
    refused: Vec<u32>,
    observed: ByHash<u32>,
    values: u32,
    nodes: Vec<Record>,
    pub shelves: Shelves,
    records: [Record; KINDS.len()],
}

impl Knowledge {
    pub fn new(generator: &Generator) -> Self {
        let slots = (8 * generator.variants.len().saturating_pow(2).min(*SLOTS.end()))
            .clamp(*SLOTS.start(), *SLOTS.end())
            .next_power_of_two();
        Self {
            seen: vec![0; slots],
            refused: vec![0; slots],
            nodes: vec![Record::default(); generator.grammar.nodes.len()],
            ..Self::blank()
        }
    }

    pub fn blank() -> Self {
        let (observed, shelves) = Default::default();
        Self {
            seen: vec![0],
            refused: vec![0],
            observed,
            values: 0,
            nodes: Vec::new(),
            shelves,
            records: Default::default(),
        }
    }

    pub fn slots(&self) -> usize {
        self.seen.len()
    }

    #[inline(always)]
    pub fn slot_of(&self, feature: u64) -> Slot {
        (feature & (self.seen.len() as u64 - 1)) as Slot
    }

    #[inline(always)]
    pub fn seen(&self, slot: Slot) -> u32 {
        self.seen[slot as usize]
    }

    pub fn seen_of(&self, feature: u64) -> u32 {
        self.seen(self.slot_of(feature))
    }

    pub fn refused(&self, slot: Slot) -> u32 {
        self.refused[slot as usize]
    }

    #[inline(always)]
    fn rarity_of(&self, seen: u32) -> Score {
        log2(self.values + 1) - log2(seen + 1)
    }

    #[inline(always)]
    pub fn rarity(&self, slot: Slot) -> Score {
        self.rarity_of(self.seen[slot as usize])
    }

    /// Its rarity, with each refusal counted as a sighting: what no accepted value has may be impossible.
    pub fn promise(&self, slot: Slot) -> Score {
        match self.seen(slot) {
            0 => self.rarity_of(self.refused(slot).min(self.values)) + 2 * BIT,
            seen => self.rarity_of(seen),
        }
    }

    /// Whether a name in this holder is nearly always somewhere else too, as one that needs a declaration is.
    pub fn is_a_use(&self, holder: u64) -> bool {
        let [named, alone] = naming_features(holder).map(|feature| self.seen(self.slot_of(feature)));
        alone <= named / 64
    }

    /// What edits of this node have gained for their work.
    pub fn yield_of(&self, node: NodeId) -> u64 {
        self.nodes.get(node.position()).map_or(0, |Record { work, gain }| ((gain + 32) << 8) / (work + 4))
    }

    /// How many different features have been observed.
    pub fn observed(&self) -> usize {
        self.observed.len()
    }

    pub fn observed_score(&self, feedback: &Feedback) -> Score {
        let unseen = if self.observed.len() < MOST_OBSERVED { 0 } else { self.values };
        feedback
            .observed
            .iter()
            .map(|feature| self.rarity_of(self.observed.get(feature).copied().unwrap_or(unseen)))
            .sum()
    }

    pub fn newly_observed(&self, feedback: &Feedback) -> usize {
        feedback.observed.iter().filter(|feature| !self.observed.contains_key(feature)).count()
    }

    /// The chance of each kind follows what it has gained for its work, but none is ever left out.
    pub fn edit_weights(&self) -> impl Fn(usize) -> f64 {
        let yields = self.records.map(|Record { work, gain }| (gain + 2) as f64 / (work + 20) as f64);
        let floor = yields.iter().sum::<f64>() / (4 * KINDS.len()) as f64;
        move |kind| yields[kind] + floor
    }

    /// `feedback` is `None` if the value was not accepted. Says whether it showed anything new.
    pub fn take_in(&mut self, lessons: Lessons, feedback: Option<&Feedback>, random: &mut Random) -> bool {
        lessons.refused.iter().for_each(|slot| self.refused[*slot as usize] = self.refused(*slot).saturating_add(1));
        lessons.filings.into_iter().for_each(|filing| self.shelves.file(filing, random));
        for (node, more) in lessons.nodes {
            self.nodes[node.position()].add(more, RECORD_LEN / 64);
        }
        self.records.iter_mut().zip(lessons.records).for_each(|(record, more)| record.add(more, RECORD_LEN));
        let Some(feedback) = feedback.filter(|_| self.values < u32::MAX - 1) else { return false };
        let (mut is_new, observed) = (false, self.observed.len());
        self.values += 1;
        for slot in lessons.features {
            is_new |= self.seen[slot as usize] == 0;
            self.seen[slot as usize] += 1;
        }
        for feature in &feedback.observed {
            if self.observed.len() < MOST_OBSERVED || self.observed.contains_key(feature) {
                *self.observed.entry(*feature).or_default() += 1;
            }
        }
        if observed > 0 { self.observed.len() > observed } else { is_new }
    }
}

impl Lessons {
    pub fn record(&mut self, kind: EditKind) -> &mut Record {
        &mut self.records[kind as usize]
    }
}
