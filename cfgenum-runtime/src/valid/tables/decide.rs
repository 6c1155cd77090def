//! Grows the trees of decisions, by running the checker on skeletons with set answers.

use super::{
    Asked, Branch, Counts, DECISION_BYTES, Decision, DecisionId, Given, ListedSkeleton, LiveSkeleton, REJECT, Run,
    SKELETON_BYTES, Session, SkeletonList, TableId, TableSource, count_of,
};
use crate::valid::ask::{Ask, Ending, Ran};
use crate::valid::datum::DatumKey;
use crate::valid::halt::{Case, CheckerPanic, Halt};
use crate::valid::holes::Treatment;
use crate::valid::order::Class;
use crate::valid::reads::{FinishedRun, Varied};
use crate::valid::script::{Answer, Misfit, Script};
use crate::valid::skeleton::Skeleton;
use cfgenum_numbering::basics::hashes::{QuickMap, mixed};
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::orders::size::SizeWalk;
use cfgenum_numbering::orders::span::Span;
use std::collections::hash_map::Entry;
use std::rc::Rc;

impl Session<'_> {
    /// The decision that follows an answer.
    pub fn next(&mut self, decision: DecisionId, output: DatumKey) -> Result<DecisionId, Halt> {
        let asked = self.tables.asked(decision);
        if !asked.wants(output) {
            return Ok(REJECT);
        }
        let place = match asked.next.binary_search_by_key(&output, |branch| branch.output) {
            Ok(place) => return Ok(asked.next[place].decision),
            Err(place) => place,
        };
        let run = Run { last: Some(Given { decision, output: Some(output) }), ..asked.run };
        let next = match asked.accepted {
            Some(accepted) => self.after_accepting(run, accepted)?,
            None => self.decide(run)?,
        };
        self.tables.asked_mut(decision).next.insert(place, Branch { output, decision: next });
        Ok(next)
    }

    pub(super) fn after_rejection(&mut self, decision: DecisionId) -> Result<DecisionId, Halt> {
        let asked = self.tables.asked(decision);
        let next = match asked.after_rejection {
            Some(next) => next,
            None if asked.accepted.is_some() => REJECT,
            None => self.decide(Run { last: Some(Given { decision, output: None }), ..asked.run })?,
        };
        Ok(*self.tables.asked_mut(decision).after_rejection.insert(next))
    }

    pub(super) fn try_skeletons_up_to(&mut self, table: TableId, size: usize) -> Result<(), Halt> {
        let TableSource::Checked { list, tried, .. } = self.tables.tables[table].source else { return Ok(()) };
        self.list_skeletons_up_to(list, size)?;
        for skeleton in tried..self.tables.lists[list].listed.partition_point(|skeleton| skeleton.size <= size) {
            let (size, decision) =
                (self.tables.lists[list].listed[skeleton].size, self.decide(Run { table, skeleton, last: None })?);
            if let TableSource::Checked { live, tried, .. } = &mut self.tables.tables[table].source {
                live.extend((decision != REJECT).then_some(LiveSkeleton { skeleton, size, decision }));
                *tried += 1;
            }
        }
        Ok(())
    }

    fn list_skeletons_up_to(&mut self, list: usize, size: usize) -> Result<(), Halt> {
        let SkeletonList { ref skeletons, ref listed, sizes_listed } = self.tables.lists[list];
        if size < sizes_listed {
            return Ok(());
        }
        let (skeletons, mut listed) = (skeletons.clone(), listed.len());
        let order = skeletons.engines.size_order()?;
        // All at once, so that data with countless values is refused before any is listed.
        let end = order.indices_of_size(size, self.limits)?.end.word().unwrap_or(u64::MAX);
        self.charge((end - listed as u64).saturating_mul(SKELETON_BYTES))?;
        let mut walk = SizeWalk::new(order.clone(), *self.limits, Span { next: listed.into(), end: None });
        for size in sizes_listed..=size {
            let end = order.indices_of_size(size, self.limits)?.end.saturating_usize();
            while listed < end && walk.advance()? {
                let skeleton = Skeleton(walk.tokens().to_vec());
                self.tables.lists[list].listed.push(ListedSkeleton {
                    holes: skeletons.holes_in(&skeleton),
                    skeleton,
                    size,
                });
                listed += 1;
            }
            self.tables.lists[list].sizes_listed = size + 1;
        }
        Ok(())
    }

    /// The asks that led to a run, with their answers, the latest first.
    fn given(&self, run: Run) -> impl Iterator<Item = (&Asked, Option<DatumKey>)> {
        let given = std::iter::successors(run.last, |given| self.tables.asked(given.decision).run.last);
        given.map(|given| (self.tables.asked(given.decision), given.output))
    }

    fn skeleton_of(&self, run: Run) -> (usize, DatumKey, &ListedSkeleton) {
        let TableSource::Checked { list, context, .. } = self.tables.tables[run.table].source else {
            unreachable!("only a checker runs")
        };
        (list, context, &self.tables.lists[list].listed[run.skeleton])
    }

    fn answers(&self, run: Run) -> Vec<Answer> {
        let (tables, datum) = (&*self.tables, |key| self.tables.data.get(key).clone());
        let answers = self.given(run).filter_map(|(asked, output)| {
            let TableSource::Checked { list, context, .. } = tables.tables[asked.table].source else { return None };
            let (checker, context) = (tables.lists[list].skeletons.key.checker, datum(context));
            Some(Answer {
                hole: asked.hole,
                checker,
                context,
                wanted: asked.wanted.map(datum),
                output: output.map(datum),
            })
        });
        answers.collect()
    }

    fn lesson(&self, run: Run, hole: usize, treatment: Treatment) -> Halt {
        let (list, _, listed) = self.skeleton_of(run);
        self.tables.lists[list].skeletons.lesson(listed.holes[hole], treatment).into()
    }

    /// If a part was taken to be rejected on the way to this run: that it has to be data.
    fn survived_rejection(&self, run: Run) -> Option<Halt> {
        let (asked, _) = self.given(run).find(|(_, output)| output.is_none())?;
        Some(self.lesson(run, asked.hole, Treatment::Data))
    }

    /// Runs the checker, up to its first ask that has no answer yet.
    fn decide(&mut self, run: Run) -> Result<DecisionId, Halt> {
        let (list, context, _) = self.skeleton_of(run);
        let (validity, skeletons) = (self.tables.validity.clone(), self.tables.lists[list].skeletons.clone());
        let built = match self.built.entry([list, run.skeleton]) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => {
                let skeleton = &self.tables.lists[list].listed[run.skeleton].skeleton;
                new.insert(Rc::new(validity.build(&skeletons, skeleton)?)).clone()
            }
        };
        let (context, script) =
            (self.tables.data.get(context).clone(), Script { answers: self.answers(run), ..Script::default() });
        let Ran { ending, is_handed, oracle } = Ask::run_on(&*skeletons.checker, &built, &*context, script);
        if let Some(Misfit { hole, treatment }) = oracle.misfit {
            return Err(self.lesson(run, hole, treatment));
        }
        if let Some(question) = oracle.open {
            let node = built.holes[question.hole].kind.node;
            let table = self.tables.checked_table(&*question.checker, node, &question.context)?;
            let wanted = question.wanted.map(|wanted| self.tables.key_of(&wanted));
            return self.add_ask(run, question.hole, table, wanted, None);
        }
        if let Some(lesson) = (ending != Ending::Rejected).then(|| self.survived_rejection(run)).flatten() {
            return Err(lesson);
        }
        match &ending {
            Ending::Panicked(words) => Err(Halt::panic(words.clone(), self.real_case(run, None)?)),
            Ending::Accepted(output) => match is_handed.iter().position(|is_handed| !is_handed) {
                // A part that was not handed over may have been read.
                Some(hole) => Err(self.lesson(run, hole, Treatment::Data)),
                None => {
                    let output = self.tables.key_of(output);
                    self.after_accepting(run, output)
                }
            },
            // So may it here, but nearly every checker rejects before it has asked about all, so it is tried.
            Ending::Rejected => {
                let skeleton = &self.tables.lists[list].listed[run.skeleton].skeleton;
                let (answers, ending, is_handed) = (&oracle.answers, &ending, &is_handed);
                let finished = FinishedRun {
                    skeletons: &skeletons,
                    skeleton,
                    built: &built,
                    context: &*context,
                    answers,
                    ending,
                    is_handed,
                };
                self.tables.reads.probe(
                    &validity,
                    &finished,
                    mixed(mixed(0, list as u64), run.skeleton as u64),
                    Varied::Unhanded,
                )?;
                self.charge(8)?;
                Ok(REJECT)
            }
        }
    }

    /// A value on which the checker gets the answers of `run`. `inner` goes in its hole.
    fn real_case(&mut self, run: Run, inner: Option<(usize, Vec<Token>)>) -> Result<Case, Halt> {
        let mut parts: QuickMap<usize, Vec<Token>> = inner.into_iter().collect();
        let given: Vec<_> =
            self.given(run).filter_map(|(asked, output)| Some((asked.hole, asked.table, output?))).collect();
        for (hole, table, output) in given {
            let has_output =
                |counts: &Option<Counts>| counts.as_ref().is_some_and(|counts| !count_of(counts, output).is_zero());
            let size =
                self.tables.tables[table].counts.iter().position(has_output).expect("an answer comes from a count");
            parts.insert(hole, self.derivation(Class { table, size, output }, Natural::ZERO)?);
        }
        let (list, _, listed) = self.skeleton_of(run);
        let skeletons = &self.tables.lists[list].skeletons;
        Ok(Case {
            node: skeletons.key.node,
            tokens: skeletons.filled_with(&listed.skeleton, |hole| parts.remove(&hole)),
        })
    }

    /// What a halt in the part that `decision` asks about means for the node that asks.
    pub(super) fn passed_out(&mut self, decision: DecisionId, halt: Halt) -> Halt {
        let (&Asked { run, hole, .. }, Halt::Panic(mut panic)) = (self.tables.asked(decision), halt.clone()) else {
            return halt;
        };
        // No value may have that rejected part, and then none leads to the panic.
        self.survived_rejection(run).unwrap_or_else(|| {
            match self.real_case(run, Some((hole, std::mem::take(&mut panic.whole.tokens)))) {
                Ok(whole) => Halt::Panic(Box::new(CheckerPanic { whole, ..*panic })),
                Err(_) => halt,
            }
        })
    }

    /// Any value will do in a hole that the checker has ignored.
    fn after_accepting(&mut self, run: Run, output: DatumKey) -> Result<DecisionId, Halt> {
        let holes = &self.skeleton_of(run).2.holes;
        let Some(hole) = (0..holes.len()).find(|hole| self.given(run).all(|(asked, _)| asked.hole != *hole)) else {
            return self.add(Decision::Accept(output));
        };
        let table = self.tables.any_table(holes[hole].kind)?;
        self.add_ask(run, hole, table, None, Some(output))
    }

    fn add_ask(
        &mut self,
        run: Run,
        hole: usize,
        table: TableId,
        wanted: Option<DatumKey>,
        accepted: Option<DatumKey>,
    ) -> Result<DecisionId, Halt> {
        let holes = &self.skeleton_of(run).2.holes;
        let (least_size, is_last_hole) = (holes[hole].kind.least_size, self.given(run).count() + 1 == holes.len());
        self.add(Decision::Ask(Box::new(Asked {
            hole,
            table,
            least_size,
            is_last_hole,
            wanted,
            run,
            accepted,
            next: Vec::new(),
            after_rejection: None,
            counts: Vec::new(),
        })))
    }

    fn add(&mut self, decision: Decision) -> Result<DecisionId, Halt> {
        self.charge(if let Decision::Ask(_) = decision { 2 * DECISION_BYTES } else { DECISION_BYTES / 2 })?;
        self.tables.decisions.push(decision);
        Ok(self.tables.decisions.len() - 1)
    }

    /// The first decision on a skeleton. `None` if the checker rejects it at once.
    pub fn decide_on(&mut self, table: TableId, Skeleton(skeleton): &Skeleton) -> Result<Option<LiveSkeleton>, Halt> {
        let TableSource::Checked { list, .. } = self.tables.tables[table].source else { return Ok(None) };
        let order = self.tables.lists[list].skeletons.engines.size_order()?.clone();
        self.try_skeletons_up_to(table, order.size_of(skeleton, self.limits)?)?;
        let index = order.index_of(skeleton, self.limits)?.saturating_usize();
        let TableSource::Checked { live, .. } = &self.tables.tables[table].source else { return Ok(None) };
        Ok(live.binary_search_by_key(&index, |live| live.skeleton).ok().map(|place| live[place]))
    }
}
