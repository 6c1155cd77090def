//! Finds out which parts each checker hands over, and that it keeps the rule, by running it on small samples.
//!
//! At first no part is a hole. Each part that a run hands over becomes one, and the next round's runs get further,
//! since their asks are answered with valid parts. A part that is missed stays data, which is slow but right. Counts do
//! not rest on what is found here: the tables try each ask that they reach for themselves.

use super::Validity;
use super::ask::Ending;
use super::built::PartRole;
use super::goal::Goal;
use super::halt::Halt;
use super::holes::{Holes, Treatment};
use super::order::ValidOrder;
use super::reads::{FinishedRun, ReadFinder, Varied};
use super::sampler::ValidSampler;
use super::script::{Answer, Misfit};
use super::skeleton::{Lesson, Use};
use crate::basics::error::{Error, ErrorKind};
use crate::basics::hashes::{QuickMap, mixed};
use crate::basics::limits::MODEST_TABLES;
use crate::basics::number::Natural;
use crate::grammar::outline::Preorder;
use crate::grammar::{LeafSizing, Shape};
use crate::orders::size::SizeWalk;
use crate::orders::size::counted::Counted;
use crate::orders::span::Span;
use crate::values::engines::Engines;
use std::sync::Arc;

const MOST_ROUNDS: usize = 40;
const SAMPLES_PER_STEP: usize = 8;
const MOST_STEPS: usize = 200;
/// A round that finds nothing new ends when each rule has had this many runs.
const RUNS_PER_RULE: usize = 24;
/// The engine's counts are compared with the plain checker on about this many of the smallest values.
const COMPARED_VALUES: u64 = 1_500;

/// A part that the checker handed over, and that the engine could not answer for.
#[derive(Clone, Copy)]
pub(super) enum Handed {
    Data { role: PartRole, is_ignored: bool },
    Again(Misfit),
}

#[derive(Default)]
pub(super) struct Discoveries {
    holes: QuickMap<Use, Holes>,
    has_news: bool,
    /// For each rule of each checker, the runs that it is yet to have.
    runs_left: QuickMap<Use, Vec<usize>>,
    /// That a checker depended on a placeholder. It counts only if the round finds nothing new.
    broken_rule: Option<Error>,
    reads: ReadFinder,
}

impl Discoveries {
    fn learn(&mut self, Lesson { key, path, treatment }: Lesson) {
        self.has_news |= self.holes.entry(key).or_default().treat(path, treatment);
    }

    pub fn examine(&mut self, validity: &Validity, run: &FinishedRun<'_>, others: &[Handed]) {
        for other in others {
            match *other {
                Handed::Again(Misfit { hole, treatment }) => {
                    self.learn(run.skeletons.lesson(run.built.holes[hole], treatment))
                }
                Handed::Data { role, is_ignored } => {
                    let path = (role.is_plain || is_ignored)
                        .then(|| run.skeletons.path_to(run.skeleton, role.place, is_ignored))
                        .flatten();
                    self.has_news |= path
                        .is_some_and(|path| self.holes.entry(run.skeletons.key).or_default().handed_over.insert(path));
                }
            }
        }
        let grammar = &run.skeletons.engines.grammar;
        let (rule, order) = match &grammar[grammar.root].shape {
            Shape::Choice(choice) => (run.skeleton.0[0] as usize, &*choice.order),
            _ => (0, &[0][..]),
        };
        let left = self.runs_left.entry(run.skeletons.key).or_insert_with(|| {
            (0..=order.iter().copied().max().unwrap_or(0))
                .map(|rule| if order.contains(&rule) { RUNS_PER_RULE } else { 0 })
                .collect()
        });
        let is_early = left[rule] > 0;
        left[rule] -= usize::from(is_early);
        if self.has_news || run.built.holes.is_empty() {
            return;
        }
        let kind = kind_of(run);
        let probed = if is_early { reject_each_part(run) } else { Ok(()) }
            .and_then(|()| self.reads.probe(validity, run, kind, Varied::Unhanded))
            .and_then(|()| self.reads.probe(validity, run, kind, Varied::Handed));
        match probed {
            Ok(()) => {}
            Err(Halt::Lesson(lesson)) => self.learn(*lesson),
            Err(halt) => self.broken_rule = self.broken_rule.take().or_else(|| Some(validity.error_of(halt))),
        }
    }

    fn is_thorough(&self) -> bool {
        self.runs_left.values().flatten().all(|left| *left == 0)
    }
}

/// A hash of the checker, and of the variant and the operator of the skeleton: its first few choices.
fn kind_of(run: &FinishedRun<'_>) -> u64 {
    let (grammar, mut preorder) = (&run.skeletons.engines.grammar, Preorder::default());
    let choices =
        preorder.walk(grammar, grammar.root, &run.skeleton.0).iter().filter(|step| match &grammar[step.node].shape {
            _ if grammar[step.node].count.is_one() => false,
            Shape::Leaf(leaf) => leaf.sizing == LeafSizing::Free,
            shape => matches!(shape, Shape::Choice(_)),
        });
    choices.take(2).fold(run.skeletons.id as u64, |kind, step| mixed(kind, run.skeleton.0[step.start]))
}

/// Samples would lack the values in which a part is rejected, if the checker survives that.
fn reject_each_part(run: &FinishedRun<'_>) -> Result<(), Halt> {
    for (place, Answer { hole, .. }) in run.answers.iter().enumerate() {
        let mut answers = run.answers.to_vec();
        answers[place].output = None;
        let ran = run.again(run.built, answers);
        if let Some(Misfit { hole, treatment }) = ran.oracle.misfit {
            return Err(run.skeletons.lesson(run.built.holes[hole], treatment).into());
        }
        if ran.ending != Ending::Rejected && ran.oracle.open.is_none() {
            return Err(run.skeletons.lesson(run.built.holes[*hole], Treatment::Data).into());
        }
    }
    Ok(())
}

/// Works out a goal's holes, and refuses a checker that breaks the rule or accepts nothing.
pub(crate) fn discover(engines: &Arc<Engines>, goal: &Goal) -> Result<Arc<Validity>, Error> {
    let (mut holes, mut rounds) = (QuickMap::default(), 0);
    loop {
        let validity = Arc::new(Validity::new(engines.clone(), goal.clone(), holes.clone()));
        let (mut sampler, mut found) =
            (ValidSampler::new(validity.clone(), 0), Discoveries { holes, ..Discoveries::default() });
        let mut samples = Vec::new();
        for step in 0..MOST_STEPS {
            sampler.exchange_discoveries(found);
            for sample in 0..SAMPLES_PER_STEP {
                samples.extend(sampler.explore(1 + sample + step % 8 * step / 16)?);
            }
            found = sampler.exchange_discoveries(Discoveries::default()).expect("it was given some");
            if found.has_news && step > 0 || found.is_thorough() {
                break;
            }
        }
        rounds += 1;
        if found.has_news && rounds < MOST_ROUNDS {
            holes = found.holes;
            continue;
        }
        if let Some(error) = found.broken_rule {
            return Err(error);
        }
        let mut is_inhabited = false;
        for sample in &samples {
            is_inhabited |= validity.keeps_sample(sample)?;
        }
        let order = ValidOrder::new(validity.clone());
        compare_smallest(&validity, &order, is_inhabited)?;
        return Ok(order.latest_validity());
    }
}

/// Compares the engine's counts with those of the plain checker, on the smallest values.
fn compare_smallest(validity: &Validity, valid: &ValidOrder, is_inhabited: bool) -> Result<(), Error> {
    let unless_too_large = |error: Error| if error.kind() == ErrorKind::SizeTooLarge { Ok(()) } else { Err(error) };
    let compare = || -> Result<(), Error> {
        let all = validity.engines.size_order()?;
        for size in 0..=all.largest.unwrap_or(usize::MAX).min(100) {
            let indices = all.indices_of_size(size, &MODEST_TABLES)?;
            if indices.end > Natural::Word(COMPARED_VALUES) {
                break;
            }
            let counted = valid.count(size, &MODEST_TABLES)?;
            let mut walk =
                SizeWalk::new(all.clone(), MODEST_TABLES, Span { next: indices.start, end: Some(indices.end) });
            let mut accepted = 0usize;
            while walk.advance()? {
                accepted += usize::from(validity.accepts(walk.tokens())?);
            }
            if counted != accepted.into() {
                return Err(validity.looks_inside(&format!(
                    "a count of {counted} at size {size}, where the plain checker accepts {accepted},"
                )));
            }
        }
        Ok(())
    };
    compare().or_else(unless_too_large)?;
    match (!is_inhabited).then(|| valid.nth(Natural::ZERO, &MODEST_TABLES)) {
        None | Some(Ok(Some(_))) => Ok(()),
        Some(Ok(None)) => Err(validity.accepts_nothing()),
        Some(Err(error)) => unless_too_large(error).and(Err(validity.accepts_nothing())),
    }
}
