//! Finds out whether a checker reads the placeholders in its holes, by running it again with others.
//!
//! A read cannot be seen in any other way. The placeholders are not drawn by chance: each variant of a hole's type gets
//! its turn.

use super::Validity;
use super::ask::{Ask, Ending, Ran};
use super::built::Built;
use super::datum::Datum;
use super::halt::Halt;
use super::holes::Treatment;
use super::script::{Answer, Script};
use super::skeleton::{Skeleton, Skeletons};
use crate::generation::Generator;
use crate::generation::sample::Sampler;
use cfgenum_numbering::basics::hashes::{ByHash, QuickMap, mixed};
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::basics::sorting::sort_by;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::variants::Variant;
use cfgenum_numbering::grammar::{NodeId, Shape};
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;

/// Beside each variant's smallest value, a sample of each of these budgets is a placeholder.
const BUDGETS: [usize; 6] = [0, 1, 1, 2, 4, 12];

/// A run of a checker on a skeleton that got an answer to each ask.
pub(super) struct FinishedRun<'a> {
    pub skeletons: &'a Skeletons,
    pub skeleton: &'a Skeleton,
    pub built: &'a Rc<Built>,
    pub context: &'a dyn Datum,
    pub answers: &'a [Answer],
    pub ending: &'a Ending,
    pub is_handed: &'a [bool],
}

impl FinishedRun<'_> {
    pub fn again(&self, built: &Rc<Built>, answers: Vec<Answer>) -> Ran<Script> {
        Ask::run_on(&*self.skeletons.checker, built, self.context, Script { answers, ..Script::default() })
    }

    fn as_data(&self, hole: usize) -> Halt {
        self.skeletons.lesson(self.built.holes[hole], Treatment::Data).into()
    }
}

/// Which holes get other placeholders.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Varied {
    /// A checker may read these.
    Unhanded,
    /// It must not read these.
    Handed,
}

#[derive(Default)]
pub(super) struct ReadFinder {
    placeholders: QuickMap<NodeId, Vec<Vec<Token>>>,
    /// How often each kind of run has come.
    runs: ByHash<u64>,
}

impl ReadFinder {
    /// Probes the first run of a kind, and later ones ever more seldom, since they differ only in their contexts.
    /// `kind` is a hash of the checker and the skeleton, or of as much of the skeleton as is worth telling apart.
    pub fn probe(&mut self, validity: &Validity, run: &FinishedRun<'_>, kind: u64, varied: Varied) -> Result<(), Halt> {
        let is_varied = |hole: usize| run.is_handed[hole] == (varied == Varied::Handed);
        let holes: Vec<usize> = (0..run.is_handed.len()).filter(|hole| is_varied(*hole)).collect();
        if holes.is_empty() {
            return Ok(());
        }
        let kind = holes.iter().fold(mixed(kind, varied as u64), |kind, hole| mixed(kind, *hole as u64));
        let runs = self.runs.entry(kind).or_default();
        *runs += 1;
        if !runs.is_power_of_two() {
            return Ok(());
        }
        let node_of = |hole: usize| run.built.holes[hole].kind.node;
        for node in holes.iter().map(|hole| node_of(*hole)) {
            self.placeholders.entry(node).or_insert_with(|| placeholders(Generator::of(&validity.engines), node));
        }
        let most = holes.iter().map(|hole| self.placeholders[&node_of(*hole)].len()).max().unwrap_or(0);
        // First all the holes get like parts, and then unlike ones.
        for (stride, turn) in (0..holes.len().min(2)).flat_map(|stride| (0..most).map(move |turn| (stride, turn))) {
            let part_in = |hole: usize| {
                let parts = is_varied(hole).then(|| &self.placeholders[&node_of(hole)])?;
                Some(parts[(turn + stride * hole) % parts.len()].clone())
            };
            let built = panic::catch_unwind(AssertUnwindSafe(|| run.skeletons.build_with(run.skeleton, part_in)));
            // A conversion that panics is no fault of the checker's.
            let Ok(built) = built else { continue };
            let Ran { ending, is_handed, oracle } = run.again(&Rc::new(built), run.answers.to_vec());
            if ending == *run.ending && oracle.open.is_none() && oracle.misfit.is_none() {
                continue;
            }
            return Err(match holes.iter().find(|hole| !is_handed[**hole] && varied == Varied::Unhanded) {
                Some(hole) => run.as_data(*hole),
                None => {
                    let case = run.skeletons.filled_with(run.skeleton, part_in);
                    validity.looks_inside(&validity.text_of(run.skeletons.key.node, &case)).into()
                }
            });
        }
        Ok(())
    }
}

fn placeholders(generator: &Generator, node: NodeId) -> Vec<Vec<Token>> {
    let (grammar, mut sampler, mut random) = (&*generator.grammar, Sampler::default(), Random::new(0, 0));
    let mut parts = Vec::new();
    if let Shape::Choice(choice) = &grammar[node].shape {
        for &rule in &choice.order {
            parts.push(grammar.smallest_derivation_from(node, rule));
            parts.push(sampler.part_with_rule(generator, Variant { node, rule }, 2, &mut random).to_vec());
        }
    }
    parts.extend(BUDGETS.map(|budget| sampler.part(generator, node, budget, &mut random).to_vec()));
    let mut parts: Vec<Vec<Token>> = parts.iter().map(|part| generator.normalised_part(node, part)).collect();
    sort_by(&mut parts, |left, right| (left.len(), left).cmp(&(right.len(), right)));
    parts.dedup();
    parts
}
