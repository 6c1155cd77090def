//! Grows the trees of decisions, by running the checker on skeletons with set answers.

use super::{
    Asked, Branch, DECISION_BYTES, Decision, DecisionId, Given, ListedSkeleton, LiveSkeleton, REJECT, Run,
    SKELETON_BYTES, Session, SkeletonList, TableId, TableSource,
};
use crate::basics::error::Error;
use crate::grammar::derivation::Token;
use crate::orders::size::SizeWalk;
use crate::orders::span::Span;
use crate::subsets::valid::ask::{Ask, Ran};
use crate::subsets::valid::checker::DatumKey;
use crate::subsets::valid::script::{Answer, Script};
use std::rc::Rc;

impl Session<'_> {
    /// The decision that follows an answer.
    pub fn next(&mut self, decision: DecisionId, output: DatumKey) -> Result<DecisionId, Error> {
        let asked = self.tables.asked(decision);
        if !asked.wants(output) {
            return Ok(REJECT);
        }
        let place = match asked.next.binary_search_by_key(&output, |branch| branch.output) {
            Ok(place) => return Ok(asked.next[place].decision),
            Err(place) => place,
        };
        let run = Run { last: Some(Given { decision, output }), ..asked.run };
        let next = match asked.accepted {
            Some(accepted) => self.after_accepting(run, accepted)?,
            None => self.decide(run)?,
        };
        self.tables.asked_mut(decision).next.insert(place, Branch { output, decision: next });
        Ok(next)
    }

    pub(super) fn try_skeletons_up_to(&mut self, table: TableId, size: usize) -> Result<(), Error> {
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

    fn list_skeletons_up_to(&mut self, list: usize, size: usize) -> Result<(), Error> {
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
                let (tokens, holes) = (walk.tokens().to_vec(), skeletons.holes_in(walk.tokens()));
                self.tables.lists[list].listed.push(ListedSkeleton { tokens, holes, size });
                listed += 1;
            }
            self.tables.lists[list].sizes_listed = size + 1;
        }
        Ok(())
    }

    /// The asks that led to a run, with their answers, the latest first.
    fn given(&self, run: Run) -> impl Iterator<Item = (&Asked, DatumKey)> {
        let given = std::iter::successors(run.last, |given| self.tables.asked(given.decision).run.last);
        given.map(|given| (self.tables.asked(given.decision), given.output))
    }

    fn skeleton_of(&self, run: Run) -> (usize, DatumKey, &ListedSkeleton) {
        let TableSource::Checked { list, context, .. } = self.tables.tables[run.table].source else {
            unreachable!("only a checker runs")
        };
        (list, context, &self.tables.lists[list].listed[run.skeleton])
    }

    /// Runs the checker, up to its first ask that has no answer yet.
    fn decide(&mut self, run: Run) -> Result<DecisionId, Error> {
        let (tables, (list, context, listed)) = (&*self.tables, self.skeleton_of(run));
        let (validity, skeletons) = (&tables.validity, &tables.lists[list].skeletons);
        let answers = self.given(run).filter_map(|(asked, output)| {
            let TableSource::Checked { list, context, .. } = tables.tables[asked.table].source else { return None };
            let (context, output) = (tables.data.get(context).clone(), Some(tables.data.get(output).clone()));
            Some(Answer { hole: asked.hole, checker: tables.lists[list].skeletons.key.checker, context, output })
        });
        let (script, known) = (
            Script { answers: answers.collect(), ..Script::default() },
            self.built.get(&[list, run.skeleton]).cloned(),
        );
        let is_new = known.is_none();
        let check = || {
            let built = known.unwrap_or_else(|| Rc::new(skeletons.build(&listed.tokens)));
            (Ask::run_on(&*skeletons.checker, &built, &**tables.data.get(context), script), built)
        };
        let text = || validity.text_of(skeletons.key.node, &skeletons.with_smallest_parts(&listed.tokens));
        let (Ran { output, oracle }, built) = validity.unless_it_panics(check, text)?;
        if oracle.misfit.is_some() {
            return Err(validity.bad_checker(&format!(
                "asks two different things of one part of {}, in a case too rare to have been seen beforehand: one part \
                 gets one answer, so ask once, and have the output say both",
                text()
            )));
        }
        if is_new {
            self.built.insert([list, run.skeleton], built.clone());
        }
        match (oracle.open, output) {
            (Some(question), _) => {
                let table = self.tables.checked_table(
                    &*question.checker,
                    built.holes[question.hole].kind.node,
                    &question.context,
                )?;
                let wanted = question.wanted.map(|wanted| self.tables.key_of(&wanted));
                self.add_ask(run, question.hole, table, wanted, None)
            }
            (None, Some(output)) => {
                let output = self.tables.key_of(&output);
                self.after_accepting(run, output)
            }
            (None, None) => self.charge(8).map(|()| REJECT),
        }
    }

    /// Any value will do in a hole that the checker has not asked about.
    fn after_accepting(&mut self, run: Run, output: DatumKey) -> Result<DecisionId, Error> {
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
    ) -> Result<DecisionId, Error> {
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
            counts: Vec::new(),
        })))
    }

    fn add(&mut self, decision: Decision) -> Result<DecisionId, Error> {
        self.charge(if let Decision::Ask(_) = decision { 2 * DECISION_BYTES } else { DECISION_BYTES / 2 })?;
        self.tables.decisions.push(decision);
        Ok(self.tables.decisions.len() - 1)
    }

    /// The first decision on a skeleton. `None` if the checker rejects it at once.
    pub fn decide_on(&mut self, table: TableId, skeleton: &[Token]) -> Result<Option<LiveSkeleton>, Error> {
        let TableSource::Checked { list, .. } = self.tables.tables[table].source else { return Ok(None) };
        let order = self.tables.lists[list].skeletons.engines.size_order()?.clone();
        self.try_skeletons_up_to(table, order.size_of(skeleton, self.limits)?)?;
        let index = order.index_of(skeleton, self.limits)?.saturating_usize();
        let TableSource::Checked { live, .. } = &self.tables.tables[table].source else { return Ok(None) };
        Ok(live.binary_search_by_key(&index, |live| live.skeleton).ok().map(|place| live[place]))
    }
}
