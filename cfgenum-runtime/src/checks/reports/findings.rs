//! What the cases so far have shown, and the words that say what a pass proved.

use super::report::{Failure, FailureKind, Origin, Passed};
use crate::domain::Domain;
use crate::search::budget::Shard;
use crate::search::verdict::{Notes, Verdict};
use crate::search::{ExampleCount, Search};
use cfgenum_numbering::basics::hashes::Hashes;
use cfgenum_numbering::basics::number::grouped;
use cfgenum_numbering::grammar::CoreGrammar;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::variants::{Variant, VariantSet};
use std::collections::BTreeMap;

/// Kept cases with more nodes than this are counted together.
const MOST_COUNTED_NODES: usize = 10_000;
/// Observed features are counted up to this many.
const MOST_OBSERVED: usize = 500_000;
const MOST_NAMES: usize = 20;

pub(crate) struct Findings<'a> {
    domain: &'a Domain,
    grammar: &'a CoreGrammar,
    reachable: &'a VariantSet,
    pub cases: u64,
    pub discarded: u64,
    /// The last case on which `assume` unwound, which poisons any lock that is held.
    pub last_unwound: Option<Vec<Token>>,
    never_generated: VariantSet,
    never_kept: VariantSet,
    kept_by_nodes: Vec<u64>,
    most_nodes: usize,
    labels: BTreeMap<String, u64>,
    observed: Hashes,
    highest_target: Option<f64>,
    pub examples: ExampleCount,
    /// How many of the cases the examples made.
    pub example_cases: u64,
}

impl<'a> Findings<'a> {
    pub fn new(domain: &'a Domain) -> Self {
        let reachable = &domain.generator().variants;
        Self {
            domain,
            grammar: domain.grammar(),
            reachable,
            cases: 0,
            discarded: 0,
            last_unwound: None,
            never_generated: reachable.clone(),
            never_kept: reachable.clone(),
            kept_by_nodes: Vec::new(),
            most_nodes: 0,
            labels: BTreeMap::new(),
            observed: Hashes::default(),
            highest_target: None,
            examples: ExampleCount::default(),
            example_cases: 0,
        }
    }

    pub fn add(&mut self, tokens: &[Token], verdict: &Verdict) {
        self.cases += u64::from(!matches!(verdict, Verdict::Rejected));
        match verdict {
            Verdict::Pass(notes) => {
                if self.never_kept.strike_out(self.grammar, tokens) {
                    self.never_generated.strike_out(self.grammar, tokens);
                }
                let nodes = tokens.len().min(MOST_COUNTED_NODES);
                if tokens.len() >= self.most_nodes {
                    self.most_nodes = tokens.len();
                    self.kept_by_nodes.resize(nodes + 1, 0);
                }
                self.kept_by_nodes[nodes] += 1;
                if let Some(notes) = notes {
                    self.add_notes(notes);
                }
            }
            Verdict::Discard | Verdict::UnwoundDiscard => {
                self.discarded += 1;
                self.note_unwinding(tokens, verdict);
                self.never_generated.strike_out(self.grammar, tokens);
            }
            Verdict::Rejected | Verdict::Fail(_) => {}
        }
    }

    fn add_notes(&mut self, Notes { labels, observations, .. }: &Notes) {
        for label in labels {
            *self.labels.entry(label.clone()).or_default() += 1;
        }
        if self.observed.len() < MOST_OBSERVED {
            self.observed.extend(&observations.observed);
        }
        self.highest_target = self.highest_target.into_iter().chain(observations.target).reduce(f64::max);
    }

    pub fn note_unwinding(&mut self, tokens: &[Token], verdict: &Verdict) {
        if let Verdict::UnwoundDiscard = verdict {
            tokens.clone_into(self.last_unwound.get_or_insert_default());
        }
    }

    /// Whether more than 99 cases in 100 were discarded.
    pub fn is_starved(&self) -> bool {
        !self.has_kept_enough_for(self.cases)
    }

    /// Whether a run of this many cases is sure not to be starved.
    pub fn has_kept_enough_for(&self, cases: u64) -> bool {
        (self.cases - self.discarded).saturating_mul(100) >= cases
    }

    /// One that comes after the cases so far.
    pub fn failure(&self, kind: FailureKind, tokens: Vec<Token>, message: String) -> Failure {
        let (&Self { cases, discarded, .. }, notes) = (self, Vec::new());
        Failure { kind, tokens, message, pattern: None, notes, cases, discarded, shrinks: 0, origin: Origin::Search }
    }

    pub fn passed(self, search: &Search, shard: Shard) -> Passed {
        let mut summary = self.coverage(search, shard);
        self.domain
            .classes()
            .flat_map(|classes| classes.phrases())
            .for_each(|phrase| summary += &format!("; {phrase}"));
        if search.repeats() > 0 && shard == Shard::WHOLE {
            summary += &format!("; only {} of the cases differ", grouped(self.cases.saturating_sub(search.repeats())));
        }
        if search.is_barren() {
            summary += "; no more were found that the filter accepts";
        }
        if self.examples.given > 0 {
            summary += &format!("; {}", self.examples);
        }
        if let features @ 1.. = self.observed.len() {
            summary += &format!(
                "; {}{} features observed",
                if features >= MOST_OBSERVED { "at least " } else { "" },
                grouped(features as u64)
            );
        }
        if let Some(target) = self.highest_target {
            summary += &format!("; highest target {target}");
        }
        if self.discarded > 0 {
            summary += &format!("; {} discarded", grouped(self.discarded));
        }
        if let variants @ 1.. = self.reachable.len() {
            summary += &format!("; {} of {variants} variants reached", variants - self.never_kept.len());
        }
        let never_kept = self.never_kept.iter().filter(|variant| !self.never_generated.contains(*variant));
        let details = [
            self.sizes(),
            self.names("never generated", self.never_generated.iter()),
            self.names("never kept", never_kept),
        ];
        // An exhaustive run without discards is fully told by its summary.
        let is_surprising = self.discarded > 0 || search.is_sampled() && !self.never_generated.is_empty();
        Passed {
            summary,
            details: details.into_iter().flatten().collect(),
            shows_details: is_surprising || !self.labels.is_empty(),
            cases: self.cases,
            discarded: self.discarded,
            observed: self.observed.len(),
            labels: self.labels,
        }
    }

    fn coverage(&self, search: &Search, shard: Shard) -> String {
        let (listing, listed) = (search.listing(), search.listed());
        if shard != Shard::WHOLE {
            return format!("{} cases, as shard {}/{}", grouped(self.cases), shard.part, shard.parts);
        }
        if listing.len() == Some(listed) {
            return format!("all {} values", grouped(listing.accepted_among(listed)));
        }
        let Some(full) = listing.last_full_size(listed) else { return format!("{} cases", grouped(self.cases)) };
        let samples = match self.cases.saturating_sub(full.values + self.example_cases) {
            0 => String::new(),
            samples => format!(", and {} samples", grouped(samples)),
        };
        format!("all {} values up to size {}{samples}", grouped(full.values), full.size)
    }

    fn sizes(&self) -> Option<String> {
        let kept = self.cases - self.discarded;
        let nodes_at = |rank: u64| {
            let mut totals = self.kept_by_nodes.iter().scan(0, |total, cases| {
                *total += cases;
                Some(*total)
            });
            totals.position(|total| total > rank)
        };
        let [least, median, most_of_them] =
            [nodes_at(0)?, nodes_at(kept / 2)?, nodes_at(kept / 10 * 9 + kept % 10 * 9 / 10)?];
        Some(format!(
            "sizes of kept cases, in nodes: least {least}, median {median}, 90% at most {most_of_them}, largest {}",
            self.most_nodes
        ))
    }

    fn names(&self, heading: &str, variants: impl Iterator<Item = Variant>) -> Option<String> {
        let variants: Vec<Variant> = variants.collect();
        let names: Vec<String> = variants.iter().take(MOST_NAMES).map(|variant| variant.name(self.grammar)).collect();
        let more = match variants.len() - names.len() {
            0 => String::new(),
            more => format!(", and {more} more"),
        };
        (!names.is_empty()).then(|| format!("{heading}: {}{more}", names.join(", ")))
    }
}
