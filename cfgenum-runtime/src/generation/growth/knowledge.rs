//! What the rounds so far have shown. Its memory is bounded, however long the run.

use super::features::{NO_NEIGHBOUR, NameIs, head_feature, items_feature, naming_feature};
use super::feedback::Feedback;
use super::mutators::{MUTATORS, Needs};
use super::shelves::{Filing, Shelves};
use crate::generation::Generator;
use crate::generation::switches::is_on;
use cfgenum_core::basics::hashes::ByHash;
use cfgenum_core::basics::random::{Random, Weighted};
use cfgenum_core::grammar::NodeId;
use cfgenum_core::grammar::variants::Variant;
use std::sync::Arc;

/// Features share a fixed number of counters, by their hashes.
pub(super) type Slot = u32;
const SLOTS: std::ops::RangeInclusive<usize> = 1 << 16..=1 << 20;
/// Further features that are observed count as common.
const MOST_OBSERVED: usize = 1 << 19;
/// The record of the mutators is halved at this much work, so that it follows the run.
const RECORD_LEN: u32 = 1 << 15;
const ENTRY_RECORD_LEN: u32 = 256;
/// An entry that is accepted half as often has to promise this many more bits.
const RELIABILITY: Score = 4;
/// The tries of `introduce` for each other try. It falls once there have been `FIRST_VALUES`, since a variant that is still
/// missing may be impossible.
const INTRODUCTIONS: std::ops::RangeInclusive<f64> = 1.0 / 32.0..=0.8;
const FIRST_VALUES: f64 = 10_000.0;
const BARELY_SEEN: u32 = 2;
/// Where the judge observes, a variant that fewer than one value in this many had may have been in dead code each time.
const VALUES_PER_UNOBSERVED: u32 = 64;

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

/// What a value's score is worked out from, as rarities change.
#[derive(Clone, Default)]
pub(super) struct Profile {
    pub features: Arc<[Slot]>,
    /// What its names earn or cost.
    pub naming: Score,
    /// Of its coarse features, the one that fewest values had before it.
    pub rarest: Option<Slot>,
}

/// What an accepted value has to teach.
#[derive(Default)]
pub(super) struct Study {
    pub profile: Profile,
    pub parts: Vec<Filing>,
}

/// What the edits of one walk have to teach.
#[derive(Default)]
pub(super) struct Lessons {
    pub filings: Vec<Filing>,
    /// The features that no accepted value has, and that a rejected edit would have added.
    pub refused: Vec<Slot>,
    /// The entries of shelves, and the holders of names, that edits took from. The gain is 1 if the edit was accepted.
    pub entries: Vec<(Slot, Record)>,
    /// By mutator.
    pub records: [Record; MUTATORS.len()],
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
    /// Those that an edit may introduce.
    variants: Vec<Variant>,
    /// Places in `MUTATORS`.
    pub mutators: Weighted,
    records: [Record; MUTATORS.len()],
}

impl Knowledge {
    pub fn new(generator: &Generator) -> Self {
        let slots = (8 * generator.variants.len().saturating_pow(2).min(*SLOTS.end()))
            .clamp(*SLOTS.start(), *SLOTS.end())
            .next_power_of_two();
        let nodes = generator.contexts.reachable().filter(|node| !generator.traits()[*node].is_fixed);
        let variants = nodes
            .flat_map(|node| generator.traits()[node].rules.items().iter().map(move |&rule| Variant { node, rule }))
            .collect();
        Self {
            variants,
            seen: vec![0; slots],
            refused: vec![0; slots],
            entries: vec![Record::default(); slots],
            ..Self::blank()
        }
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
            variants: Vec::new(),
            mutators: Weighted::default(),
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

    /// Whether items with these labels have stood side by side in an accepted list.
    pub fn were_neighbours(&self, list: NodeId, first: u64, second: u64) -> bool {
        self.seen_of(items_feature(list, first, second)) > 0
    }

    pub fn has_come_first(&self, list: NodeId, label: u64) -> bool {
        self.were_neighbours(list, NO_NEIGHBOUR, label)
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

    pub fn score_of(&self, profile: &Profile) -> Score {
        profile.naming + profile.features.iter().map(|slot| self.rarity(*slot)).sum::<Score>()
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
        self.is_seldom(holder, NameIs::Alone)
    }

    /// Whether uses have had their name from this holder alone. They never do from a literal, or from a variable of a pattern
    /// whose uses look the same.
    pub fn is_a_declaration(&self, holder: u64) -> bool {
        !self.is_seldom(holder, NameIs::Declared)
    }

    fn is_seldom(&self, holder: u64, fact: NameIs) -> bool {
        self.seen_of(naming_feature(holder, fact)) <= self.seen_of(naming_feature(holder, NameIs::There)) / 64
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

    /// Whether so few values had this variant that it is not yet known to most members.
    pub fn is_barely_seen(&self, node: NodeId, rule: usize) -> bool {
        let unobserved = if self.observed.is_empty() { 0 } else { self.values / VALUES_PER_UNOBSERVED };
        self.seen_of(head_feature(node, rule as u64)) <= BARELY_SEEN + unobserved
    }

    /// Sets the chance of each mutator for a round. It follows the square of what it has gained for its work, but
    /// none that the grammar has a use for is ever left out.
    pub fn weigh_edits(&mut self, generator: &Generator) {
        let yields = self
            .records
            .map(|Record { work, gain }| f64::from(gain + 2) / f64::from(work + 20))
            .map(|gain| gain * gain);
        let (total, traits) = (yields.iter().sum::<f64>(), generator.traits());
        let introductions = (INTRODUCTIONS.end() * FIRST_VALUES / f64::from(self.values))
            .clamp(*INTRODUCTIONS.start(), *INTRODUCTIONS.end());
        let has_missing = self.variants.iter().any(|variant| self.is_barely_seen(variant.node, variant.rule));
        self.mutators = Weighted::new(0..MUTATORS.len(), |mutator| match MUTATORS[mutator].needs {
            _ if !is_on(MUTATORS[mutator].name) => 0.0,
            Needs::MissingVariant if !has_missing => 0.0,
            Needs::MissingVariant => total * introductions,
            Needs::Collection if !traits.has_collections => 0.0,
            _ => yields[mutator] + total / (4 * MUTATORS.len()) as f64,
        });
    }

    pub fn take_in(&mut self, lessons: Lessons, random: &mut Random) {
        lessons.refused.iter().for_each(|slot| self.refused[*slot as usize] = self.refused(*slot).saturating_add(1));
        lessons.filings.into_iter().for_each(|filing| self.shelves.file(filing, random));

        lessons.entries.into_iter().for_each(|(slot, more)| self.entries[slot as usize].add(more, ENTRY_RECORD_LEN));
        self.records.iter_mut().zip(lessons.records).for_each(|(record, more)| record.add(more, RECORD_LEN));
    }

    /// Takes in an accepted value, and says whether it showed anything new.
    pub fn accept(&mut self, study: Study, feedback: &Feedback, random: &mut Random) -> bool {
        if self.values == u32::MAX - 1 {
            return false;
        }
        study.parts.into_iter().for_each(|filing| self.shelves.file(filing, random));
        let (mut is_new, observed) = (false, self.observed.len());
        self.values += 1;
        for &slot in &*study.profile.features {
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
