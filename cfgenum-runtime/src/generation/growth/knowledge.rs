//! What the rounds so far have shown. Its memory is bounded, however long the run.

use super::brackets::{Brackets, Sighting};
use super::edits::{EditKind, KINDS};
use super::features::naming_features;
use super::feedback::Feedback;
use super::shelves::{Filing, Shelves};
use crate::basics::hashes::ByHash;
use crate::basics::random::Random;
use crate::generation::Generator;

/// Features share a fixed number of counters, by their hashes.
pub(super) type Slot = u32;
const SLOTS: std::ops::RangeInclusive<usize> = 1 << 14..=1 << 20;
/// Further features that are observed count as common.
const MOST_OBSERVED: usize = 1 << 19;
/// The record of the kinds of edit is halved at this much work, so that it follows the run.
const RECORD_LEN: u32 = 1 << 15;
const ENTRY_RECORD_LEN: u32 = 256;
/// An entry that is accepted half as often has to promise this many more bits.
const RELIABILITY: Score = 4;
/// The tries of `Introduce` for each other try. It falls once there have been `FIRST_VALUES`, since a variant that is still
/// missing may be impossible.
const INTRODUCTIONS: std::ops::RangeInclusive<f64> = 1.0 / 32.0..=0.8;
const FIRST_VALUES: f64 = 10_000.0;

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
    pub work: u32,
    pub gain: u32,
}

impl Record {
    fn add(&mut self, more: Self, len: u32) {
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
    pub sightings: Vec<Sighting>,
    /// The features that no accepted value has, and that a rejected edit would have added.
    pub refused: Vec<Slot>,
    /// The entries of shelves, and the holders of names, that edits took from. The gain is 1 if the edit was accepted.
    pub entries: Vec<(Slot, Record)>,
    /// By kind of edit.
    pub records: [Record; KINDS.len()],
}

pub(super) struct Knowledge {
    /// By slot: how many accepted values had the feature, and how many edits that added it were rejected before any did.
    seen: Vec<u32>,
    refused: Vec<u32>,
    /// By slot too: how often each of those in `Lessons` was tried, and accepted.
    entries: Vec<Record>,
    observed: ByHash<u32>,
    values: u32,
    pub shelves: Shelves,
    pub brackets: Brackets,
    records: [Record; KINDS.len()],
}

impl Knowledge {
    pub fn new(generator: &Generator) -> Self {
        let slots = (8 * generator.variants.len().saturating_pow(2).min(*SLOTS.end()))
            .clamp(*SLOTS.start(), *SLOTS.end())
            .next_power_of_two();
        Self { seen: vec![0; slots], refused: vec![0; slots], entries: vec![Record::default(); slots], ..Self::blank() }
    }

    pub fn blank() -> Self {
        let (observed, shelves) = Default::default();
        Self {
            seen: vec![0],
            refused: vec![0],
            entries: vec![Record::default()],
            observed,
            values: 0,
            shelves,
            brackets: Brackets::default(),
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

    /// 0 or less, by how often edits with this entry were accepted.
    pub fn reliability(&self, entry: Slot) -> Score {
        let Record { work, gain } = self.entries[entry as usize];
        RELIABILITY * (log2(gain + 1) - log2(work + 1))
    }

    /// Whether a name in this holder is nearly always somewhere else too, as one that needs a declaration is.
    pub fn is_a_use(&self, holder: u64) -> bool {
        let [named, alone] = naming_features(holder).map(|feature| self.seen_of(feature));
        alone <= named / 64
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

    /// The chance of each kind follows the square of what it has gained for its work, but none is ever left out.
    pub fn edit_weights(&self) -> impl Fn(usize) -> f64 {
        let yields = self
            .records
            .map(|Record { work, gain }| f64::from(gain + 2) / f64::from(work + 20))
            .map(|gain| gain * gain);
        let total = yields.iter().sum::<f64>();
        let introductions = (INTRODUCTIONS.end() * FIRST_VALUES / f64::from(self.values))
            .clamp(*INTRODUCTIONS.start(), *INTRODUCTIONS.end());
        let has_blocks = self.brackets.are_known();
        move |kind| match KINDS[kind] {
            EditKind::Introduce => total * introductions,
            // Most of what a block gains comes from later edits inside it.
            EditKind::Block if has_blocks => yields[kind] + total / 6.0,
            _ => yields[kind] + total / (4 * KINDS.len()) as f64,
        }
    }

    /// `feedback` is `None` if the value was not accepted. Says whether it showed anything new.
    pub fn take_in(&mut self, lessons: Lessons, feedback: Option<&Feedback>, random: &mut Random) -> bool {
        lessons.refused.iter().for_each(|slot| self.refused[*slot as usize] = self.refused(*slot).saturating_add(1));
        lessons.filings.into_iter().for_each(|filing| self.shelves.file(filing, random));

        lessons.entries.into_iter().for_each(|(slot, more)| self.entries[slot as usize].add(more, ENTRY_RECORD_LEN));
        self.records.iter_mut().zip(lessons.records).for_each(|(record, more)| record.add(more, RECORD_LEN));
        let Some(feedback) = feedback.filter(|_| self.values < u32::MAX - 1) else { return false };
        let (mut is_new, observed) = (false, self.observed.len());
        self.values += 1;
        lessons.sightings.into_iter().for_each(|sighting| self.brackets.learn(sighting));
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
