//! How many values of each size a checker accepts in a context, by their output.
//!
//! The checker's runs on one skeleton form a tree of decisions, which does not depend on size and grows on demand:
//!
//! ```text
//! App(_, _) ── ask about the callee ─┬─ Int ────────── reject
//!                                    └─ Int → Bool ─── ask about the argument ─── Int ─── accept as Bool
//! ```
//!
//! The count of a decision adds up, over each size and output of the part that it asks about, the count of those parts
//! times that of the next decision with the size that is left.

use super::Validity;
use super::ask::{Ask, Ran};
use super::checker::{AnyChecker, Datum, DatumKey, Interner};
use super::script::{Answer, Script};
use super::skeleton::{Built, Hole, HoleKind, Skeletons, Use, any_filling};
use crate::basics::error::{Error, ErrorKind};
use crate::basics::hashes::QuickMap;
use crate::basics::limits::Limits;
use crate::basics::number::Natural;
use crate::basics::recursion::with_stack_room;
use crate::grammar::NodeId;
use crate::grammar::derivation::Token;
use crate::orders::size::counted::Counted;
use crate::orders::size::{SizeOrder, SizeWalk};
use crate::orders::span::Span;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::sync::Arc;

/// Guesses at the bytes that each thing takes. A context or an output is the user's, and may take more.
const DECISION_BYTES: u64 = 120;
const SKELETON_BYTES: u64 = 400;
const DATUM_BYTES: u64 = 200;
const COUNT_BYTES: u64 = 48;

pub(super) type TableId = usize;
pub(super) type DecisionId = usize;

/// The output of a part that nothing checks.
pub(super) const ANY_OUTPUT: DatumKey = 0;
const REJECT: DecisionId = 0;

#[derive(Clone)]
pub(super) struct OutputCount {
    pub output: DatumKey,
    pub count: Natural,
}

/// Ascending by output, with no count of 0.
pub(super) type Counts = Arc<[OutputCount]>;

pub(super) fn count_of(counts: &[OutputCount], output: DatumKey) -> &Natural {
    counts
        .binary_search_by_key(&output, |entry| entry.output)
        .map_or(const { &Natural::ZERO }, |place| &counts[place].count)
}

pub(super) struct Table {
    pub source: TableSource,
    /// By size.
    counts: Vec<Option<Counts>>,
}

pub(super) enum TableSource {
    Checked {
        /// A place among the skeleton lists.
        list: usize,
        context: DatumKey,
        /// The skeletons that the checker does not reject at once, of all that have been tried.
        live: Vec<LiveSkeleton>,
        tried: usize,
    },
    /// Each is in a tuple of one.
    Any(Arc<SizeOrder>),
}

#[derive(Clone, Copy)]
pub(super) struct LiveSkeleton {
    pub skeleton: usize,
    pub size: usize,
    pub decision: DecisionId,
}

/// One checker's skeletons in size order, as far as they have been needed.
pub(super) struct SkeletonList {
    pub skeletons: Arc<Skeletons>,
    pub listed: Vec<ListedSkeleton>,
    sizes_listed: usize,
}

pub(super) struct ListedSkeleton {
    pub tokens: Vec<Token>,
    pub holes: Vec<Hole>,
    size: usize,
}

pub(super) enum Decision {
    Reject,
    Accept(DatumKey),
    Ask(Box<Asked>),
}

pub(super) struct Asked {
    pub hole: usize,
    pub table: TableId,
    pub least_size: usize,
    pub is_last_hole: bool,
    wanted: Option<DatumKey>,
    run: Run,
    /// What follows if the part is not checked, and so makes no difference.
    accepted: Option<DatumKey>,
    pub next: Vec<Branch>,
    /// By the size that is left beyond the holes' least.
    counts: Vec<Option<Counts>>,
}

/// The decision that follows an output. They are kept ascending by output.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub output: DatumKey,
    pub decision: DecisionId,
}

/// A skeleton in a context, with the answers so far.
#[derive(Clone, Copy)]
struct Run {
    table: TableId,
    skeleton: usize,
    last: Option<Given>,
}

#[derive(Clone, Copy)]
struct Given {
    decision: DecisionId,
    output: DatumKey,
}

pub(super) struct Tables {
    pub validity: Arc<Validity>,
    pub data: Interner,
    pub lists: Vec<SkeletonList>,
    list_of: QuickMap<Use, usize>,
    pub tables: Vec<Table>,
    checked_table_of: QuickMap<(usize, DatumKey), TableId>,
    any_table_of: QuickMap<HoleKind, TableId>,
    pub decisions: Vec<Decision>,
    nothing: Counts,
    bytes: u64,
}

/// One use of the tables. Values need not be `Send`, so built skeletons last only as long as this.
pub(super) struct Session<'a> {
    pub tables: &'a mut Tables,
    pub limits: &'a Limits,
    built: QuickMap<[usize; 2], Rc<Built>>,
}

impl Tables {
    pub fn new(validity: Arc<Validity>) -> Self {
        Self {
            validity,
            data: Interner::default(),
            lists: Vec::new(),
            list_of: QuickMap::default(),
            tables: Vec::new(),
            checked_table_of: QuickMap::default(),
            any_table_of: QuickMap::default(),
            decisions: vec![Decision::Reject],
            nothing: Arc::new([]),
            bytes: 0,
        }
    }

    pub fn session<'a>(&'a mut self, limits: &'a Limits) -> Session<'a> {
        Session { tables: self, limits, built: QuickMap::default() }
    }

    pub fn asked(&self, decision: DecisionId) -> &Asked {
        let Decision::Ask(asked) = &self.decisions[decision] else { unreachable!("only an ask has more after it") };
        asked
    }

    fn asked_mut(&mut self, decision: DecisionId) -> &mut Asked {
        let Decision::Ask(asked) = &mut self.decisions[decision] else { unreachable!("only an ask has more after it") };
        asked
    }

    pub fn key_of(&mut self, datum: &Arc<dyn Datum>) -> DatumKey {
        self.data.key_of(&**datum, || datum.clone())
    }

    fn add_table(&mut self, source: TableSource) -> TableId {
        self.tables.push(Table { source, counts: Vec::new() });
        self.bytes += DECISION_BYTES;
        self.tables.len() - 1
    }

    pub fn checked_table(
        &mut self,
        checker: &dyn AnyChecker,
        node: NodeId,
        context: &Arc<dyn Datum>,
    ) -> Result<TableId, Error> {
        let key = Use { checker: checker.id(), node };
        if !self.list_of.contains_key(&key) {
            self.lists.push(SkeletonList {
                skeletons: self.validity.skeletons(checker, node)?,
                listed: Vec::new(),
                sizes_listed: 0,
            });
            self.list_of.insert(key, self.lists.len() - 1);
        }
        let (list, context) = (self.list_of[&key], self.key_of(context));
        let known = self.checked_table_of.get(&(list, context)).copied();
        Ok(known.unwrap_or_else(|| {
            let table = self.add_table(TableSource::Checked { list, context, live: Vec::new(), tried: 0 });
            *self.checked_table_of.entry((list, context)).or_insert(table)
        }))
    }

    fn any_table(&mut self, kind: HoleKind) -> Result<TableId, Error> {
        if !self.any_table_of.contains_key(&kind) {
            let table =
                self.add_table(TableSource::Any(any_filling(&self.validity.engines, kind)?.size_order()?.clone()));
            self.any_table_of.insert(kind, table);
        }
        Ok(self.any_table_of[&kind])
    }

    /// The outputs of a table's values of these sizes, if all of them have been counted.
    pub fn known_outputs(&self, table: TableId, sizes: RangeInclusive<usize>) -> Option<Vec<DatumKey>> {
        let by_size = sizes.map(|size| self.tables[table].counts.get(size)?.as_ref()).collect::<Option<Vec<_>>>()?;
        Some(by_size.into_iter().flat_map(|counts| counts.iter().map(|entry| entry.output)).collect())
    }
}

impl Asked {
    pub fn wants(&self, output: DatumKey) -> bool {
        self.wanted.is_none_or(|wanted| wanted == output)
    }
}

fn remember(memo: &mut Vec<Option<Counts>>, size: usize, counts: &Counts) {
    if memo.len() <= size {
        memo.resize(size + 1, None);
    }
    memo[size] = Some(counts.clone());
}

impl Session<'_> {
    fn charge(&mut self, bytes: u64) -> Result<(), Error> {
        let tables = &mut *self.tables;
        if tables.bytes.saturating_add(bytes).saturating_add(tables.data.len() as u64 * DATUM_BYTES)
            <= self.limits.table_bytes
        {
            tables.bytes += bytes;
            return Ok(());
        }
        let message = format!(
            "counting the valid values of `{}` this far needs tables of more than the limit of {} bytes: use a smaller \
             size, or `samples`; hand data that does not matter to `ask.ignore`; or raise `Limits::table_bytes` through \
             `with_limits`",
            tables.validity.grammar().name,
            self.limits.table_bytes
        );
        Err(Error::new(ErrorKind::SizeTooLarge, message))
    }

    fn merged(&mut self, mut terms: Vec<OutputCount>) -> Result<Counts, Error> {
        terms.sort_unstable_by_key(|term| term.output);
        terms.dedup_by(|later, earlier| {
            let is_alike = later.output == earlier.output;
            if is_alike {
                earlier.count += &later.count;
            }
            is_alike
        });
        self.charge(16 + terms.iter().map(|term| COUNT_BYTES + term.count.bits() / 8).sum::<u64>())?;
        Ok(if terms.is_empty() { self.tables.nothing.clone() } else { terms.into() })
    }

    pub fn table_counts(&mut self, table: TableId, size: usize) -> Result<Counts, Error> {
        if let Some(Some(counts)) = self.tables.tables[table].counts.get(size) {
            return Ok(counts.clone());
        }
        let mut terms = Vec::new();
        if let TableSource::Any(order) = &self.tables.tables[table].source {
            terms.extend(
                Some(order.count(size, self.limits)?)
                    .filter(|count| !count.is_zero())
                    .map(|count| OutputCount { output: ANY_OUTPUT, count }),
            );
        } else {
            self.try_skeletons_up_to(table, size)?;
            let mut place = 0;
            while let Some(live) = self.live(table, place).filter(|live| live.size <= size) {
                self.add_counts(live.decision, size - live.size, &Natural::ONE, &mut terms)?;
                place += 1;
            }
        }
        let counts = self.merged(terms)?;
        remember(&mut self.tables.tables[table].counts, size, &counts);
        Ok(counts)
    }

    pub fn live(&self, table: TableId, place: usize) -> Option<LiveSkeleton> {
        let TableSource::Checked { live, .. } = &self.tables.tables[table].source else { return None };
        live.get(place).copied()
    }

    /// Adds `times` the counts of a decision whose holes share `extra` beyond their least sizes.
    fn add_counts(
        &mut self,
        decision: DecisionId,
        extra: usize,
        times: &Natural,
        terms: &mut Vec<OutputCount>,
    ) -> Result<(), Error> {
        match self.tables.decisions[decision] {
            Decision::Accept(output) if extra == 0 => terms.push(OutputCount { output, count: times.clone() }),
            Decision::Accept(_) | Decision::Reject => {}
            Decision::Ask(_) => {
                terms.extend(
                    self.ask_counts(decision, extra)?
                        .iter()
                        .map(|entry| OutputCount { output: entry.output, count: &entry.count * times }),
                );
            }
        }
        Ok(())
    }

    pub fn decision_count(&mut self, decision: DecisionId, extra: usize, output: DatumKey) -> Result<Natural, Error> {
        Ok(match self.tables.decisions[decision] {
            Decision::Ask(_) => count_of(&self.ask_counts(decision, extra)?, output).clone(),
            Decision::Accept(accepted) => usize::from(extra == 0 && accepted == output).into(),
            Decision::Reject => Natural::ZERO,
        })
    }

    /// How much of `extra` the part that a decision asks about may take.
    pub fn shares(&self, decision: DecisionId, extra: usize) -> RangeInclusive<usize> {
        (if self.tables.asked(decision).is_last_hole { extra } else { 0 })..=extra
    }

    fn ask_counts(&mut self, decision: DecisionId, extra: usize) -> Result<Counts, Error> {
        let &Asked { table, least_size, ref counts, .. } = self.tables.asked(decision);
        if let Some(Some(counts)) = counts.get(extra) {
            return Ok(counts.clone());
        }
        let mut terms = Vec::new();
        for share in self.shares(decision, extra) {
            for part in with_stack_room(|| self.table_counts(table, least_size + share))?.iter() {
                let next = self.next(decision, part.output)?;
                self.add_counts(next, extra - share, &part.count, &mut terms)?;
            }
        }
        let counts = self.merged(terms)?;
        remember(&mut self.tables.asked_mut(decision).counts, extra, &counts);
        Ok(counts)
    }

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

    fn try_skeletons_up_to(&mut self, table: TableId, size: usize) -> Result<(), Error> {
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
