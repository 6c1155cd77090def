//! What the rounds so far have shown. Its memory is bounded, however long the run.

use super::body::Body;
use super::features::{NO_NEIGHBOUR, NameIs, head_feature, items_feature, naming_feature};
use super::fragments::{Contribution, FragmentPool};
use super::mutators::{MUTATORS, Needs};
use super::observations::Observations;
use super::references::{Census, References};
use crate::generation::Generator;
use crate::generation::scheduler::{Claim, Record, Scheduler};
use crate::generation::switches::is_on;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::ByHash;
use cfgenum_numbering::basics::random::{Random, Weighted};
use cfgenum_numbering::grammar::NodeId;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::variants::Variant;
use std::sync::Arc;

/// Features share a fixed number of counters, by their hashes.
pub(super) type Slot = u32;
const SLOTS: std::ops::RangeInclusive<usize> = 1 << 17..=1 << 20;

/// In parts of a bit. Whole numbers give the same run on every platform.
pub(super) type Score = i64;
pub(super) const BIT: Score = 256;

/// A logarithm that is exact at powers of two, and straight between them.
#[inline(always)]
fn log2(number: u32) -> Score {
    (Score::from((number as f32).to_bits()) - (127 << 23)) / ((1 << 23) / BIT)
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
pub(super) struct Analysis {
    pub profile: Profile,
    pub parts: Vec<Contribution>,
    /// What it may be the exemplar of, and the size that decides that.
    pub details: Vec<Slot>,
    pub size: usize,
}

/// What the edits of one walk have to teach.
#[derive(Default)]
pub(super) struct Experience {
    pub contributions: Vec<Contribution>,
    /// The features that no accepted value has, and that a rejected edit would have added.
    pub refused: Vec<Slot>,
    /// The fragments, and the holders of names, that edits took from. The gain is 1 if the edit was accepted.
    pub entries: Vec<(Slot, Record)>,
    /// By mutator.
    pub records: [Record; MUTATORS.len()],
}

pub(super) struct Statistics {
    /// By slot: how many accepted values had the feature, and how many edits that added it were rejected before any did.
    seen: Vec<u32>,
    refused: Vec<u32>,
    /// By slot too: how often each of those in `Experience` was tried, and accepted.
    entries: Vec<Record>,
    observed: ByHash<u32>,
    values: u32,
    /// Whether there is any use for exemplars.
    pub keeps_details: bool,
    pub fragments: FragmentPool,
    pub references: References,
    /// Those that an edit may introduce.
    variants: Vec<Variant>,
    /// Places in `MUTATORS`.
    pub mutators: Weighted,
    pub mutators_for_exemplars: Weighted,
    scheduler: Scheduler,
}

impl Statistics {
    pub fn new(generator: &Generator) -> Self {
        let slots = (8 * generator.variants.len().saturating_pow(2).min(*SLOTS.end()))
            .clamp(*SLOTS.start(), *SLOTS.end())
            .next_power_of_two();
        let nodes = generator.contexts.reachable().filter(|node| !generator.traits()[*node].is_fixed);
        let variants = nodes
            .flat_map(|node| generator.traits()[node].rules.items().iter().map(move |&rule| Variant { node, rule }))
            .collect();
        Self { variants, ..Self::with_slots(slots) }
    }

    pub fn blank() -> Self {
        Self::with_slots(1)
    }

    /// `slots` is a power of two.
    pub fn with_slots(slots: usize) -> Self {
        let (observed, fragments) = Default::default();
        Self {
            seen: vec![0; slots],
            refused: vec![0; slots],
            entries: vec![Record::default(); slots],
            observed,
            values: 0,
            keeps_details: false,
            fragments,
            references: References::default(),
            variants: Vec::new(),
            mutators: Weighted::default(),
            mutators_for_exemplars: Weighted::default(),
            scheduler: Scheduler::new(MUTATORS.len()),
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
        Tuning::RELIABILITY * (log2(gain + 1) - log2(work + 1))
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
        self.seen_of(naming_feature(holder, fact)) <= self.seen_of(naming_feature(holder, NameIs::There)) / Tuning::RARE
    }

    /// How many different features have been observed.
    pub fn observed(&self) -> usize {
        self.observed.len()
    }

    pub fn observed_score(&self, observations: &Observations) -> Score {
        let unseen = if self.observed.len() < Tuning::MOST_FEATURES { 0 } else { self.values };
        observations
            .observed
            .iter()
            .map(|feature| self.rarity_of(self.observed.get(feature).copied().unwrap_or(unseen)))
            .sum()
    }

    pub fn newly_observed(&self, observations: &Observations) -> usize {
        observations.observed.iter().filter(|feature| !self.observed.contains_key(feature)).count()
    }

    /// Whether so few values had this variant that it is not yet known to most members.
    pub fn is_barely_seen(&self, node: NodeId, rule: usize) -> bool {
        let unobserved = if self.observed.is_empty() { 0 } else { self.values / Tuning::RARE };
        self.seen_of(head_feature(node, rule as u64)) <= Tuning::COINCIDENCES + unobserved
    }

    /// Sets the chance of each mutator for a round.
    pub fn schedule_mutators(&mut self, generator: &Generator) {
        let introductions = (Tuning::INTRODUCTIONS.end() * Tuning::YOUTH as f64 / f64::from(self.values))
            .clamp(*Tuning::INTRODUCTIONS.start(), *Tuning::INTRODUCTIONS.end())
            / generator.traits().coarseness as f64;
        let has_missing = self.variants.iter().any(|variant| self.is_barely_seen(variant.node, variant.rule));
        let energies = self.scheduler.energies(|mutator| match MUTATORS[mutator].needs {
            _ if !is_on(MUTATORS[mutator].name) => Claim::Granted(0.0),
            Needs::MissingVariant => Claim::Granted(if has_missing { introductions } else { 0.0 }),
            Needs::Collection if !generator.traits().has_collections => Claim::Granted(0.0),
            Needs::Statements if !(generator.traits().has_code && generator.traits().has_recursion) => {
                Claim::Granted(0.0)
            }
            Needs::Reference if self.references.is_empty() => Claim::Granted(0.0),
            // A longer chain is no discovery, so their records understate them.
            Needs::Reference if self.references.has_an_arena => Claim::Granted(1.0 / Tuning::OFTEN as f64),
            _ => MUTATORS[mutator].period.map_or(Claim::Earned(1.0), |turns| Claim::Granted(1.0 / turns as f64)),
        });
        self.mutators = Weighted::new(0..MUTATORS.len(), |mutator| energies[mutator]);
        let total: f64 = energies.iter().sum();
        self.mutators_for_exemplars = Weighted::new(0..MUTATORS.len(), |mutator| match energies[mutator] {
            energy if energy > 0.0 && MUTATORS[mutator].is_for_exemplars => energy + total,
            energy => energy,
        });
    }

    pub fn take_in(&mut self, experience: Experience, random: &mut Random) {
        experience.refused.iter().for_each(|slot| self.refused[*slot as usize] = self.refused(*slot).saturating_add(1));
        experience.contributions.into_iter().for_each(|contribution| self.fragments.file(contribution, random));

        experience.entries.into_iter().for_each(|(slot, more)| self.entries[slot as usize].add(more, 4 * Tuning::RARE));
        experience.records.into_iter().enumerate().for_each(|(mutator, more)| self.scheduler.record(mutator, more));
    }

    /// From an accepted value. Once no guess stands, a few values do to meet the kinds that are new.
    pub fn learn_references(&mut self, generator: &Generator, tokens: &[Token]) {
        let is_due = !self.references.is_empty()
            || self.values < Tuning::SURVEY as u32
            || self.values.is_multiple_of(Tuning::RARE);
        if is_due && generator.traits().has_collections && tokens.len() <= Tuning::LARGE_CASE {
            self.references.learn(&Census::new(generator, &Body::new(generator, tokens)));
        }
    }

    /// Takes in an accepted value, and says whether it showed anything new.
    pub fn accept(&mut self, analysis: Analysis, observations: &Observations, random: &mut Random) -> bool {
        if self.values == u32::MAX - 1 {
            return false;
        }
        analysis.parts.into_iter().for_each(|contribution| self.fragments.file(contribution, random));
        let (mut is_new, observed) = (false, self.observed.len());
        self.values += 1;
        for &slot in &*analysis.profile.features {
            is_new |= self.seen[slot as usize] == 0;
            self.seen[slot as usize] += 1;
        }
        for feature in &observations.observed {
            if self.observed.len() < Tuning::MOST_FEATURES || self.observed.contains_key(feature) {
                *self.observed.entry(*feature).or_default() += 1;
            }
        }
        if observed > 0 { self.observed.len() > observed } else { is_new }
    }
}
