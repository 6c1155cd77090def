//! Looks at each run of a checker during discovery, for parts that it hands over and for holes that it reads.

use super::Validity;
use super::ask::Ending;
use super::built::PartRole;
use super::halt::Halt;
use super::holes::{Holes, Treatment};
use super::reads::{FinishedRun, ReadFinder, Varied};
use super::script::{Answer, Misfit};
use super::skeleton::{Lesson, Use};
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::hashes::{QuickMap, mixed};
use cfgenum_numbering::grammar::outline::Preorder;
use cfgenum_numbering::grammar::{LeafSizing, Shape};

/// A round that finds nothing new ends when each rule has had this many runs.
const RUNS_PER_RULE: usize = 24;

/// A part that the checker handed over, and that the engine could not answer for.
#[derive(Clone, Copy)]
pub(super) enum Handed {
    Data { role: PartRole, is_ignored: bool },
    Again(Misfit),
}

#[derive(Default)]
pub(super) struct Examiner {
    pub holes: QuickMap<Use, Holes>,
    pub has_news: bool,
    /// For each rule of each checker, the runs that it is yet to have.
    runs_left: QuickMap<Use, Vec<usize>>,
    /// That a checker depended on a placeholder. It counts only if the round finds nothing new.
    pub broken_rule: Option<Error>,
    reads: ReadFinder,
}

impl Examiner {
    pub fn new(holes: QuickMap<Use, Holes>) -> Self {
        Self { holes, ..Self::default() }
    }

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

    pub fn is_thorough(&self) -> bool {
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
