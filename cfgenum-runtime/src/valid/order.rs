//! Size order of the valid values. Within a size they go by output, then by skeleton, and then by each part that the
//! checker asks about: its size, its output, and its own place.

use super::Validity;
use super::datum::DatumKey;
use super::halt::Halt;
use super::skeleton::{CutUp, Lesson};
use super::tables::{ANY_OUTPUT, Decision, DecisionId, OutputCount, Session, TableId, TableSource, Tables, count_of};
use cfgenum_core::values::value::outside_subset;
use cfgenum_numbering::basics::error::{Error, Refusal};
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::basics::number::{Division, Natural};
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::outline::{Outline, Outlined};
use cfgenum_numbering::orders::size::counted::{Counted, Filtered};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// After counting a new size, this many of its values are given to the plain checker.
const SPOT_CHECKS: usize = 3;

pub(crate) struct ValidOrder(Mutex<Counter>);

/// A lesson changes the skeletons, and so the order within a size. The sizes that were counted before it keep their
/// tables, so that no index changes its value.
struct Counter {
    /// With the first size that each serves, ascending.
    eras: Vec<Era>,
    /// The counts of the root by size, as far as they are known.
    totals: Vec<Natural>,
    largest: Option<usize>,
}

struct Era {
    first_size: usize,
    tables: Tables,
}

impl Counter {
    fn validity(&self) -> &Arc<Validity> {
        &self.eras.last().expect("there is an era").tables.validity
    }

    fn tables_for(&mut self, size: usize) -> &mut Tables {
        let era = self.eras.partition_point(|era| era.first_size <= size) - 1;
        &mut self.eras[era].tables
    }

    fn count_next_size(&mut self, limits: &Limits) -> Result<(), Halt> {
        let (size, may_end) = (self.totals.len(), self.largest.is_none());
        let mut session = self.tables_for(size).session(limits);
        let total = session.root_counts(size)?.iter().fold(Natural::ZERO, |sum, entry| sum + &entry.count);
        let mut random = Random::new(0, size as u64);
        for _ in (0..SPOT_CHECKS).filter(|_| !total.is_zero()) {
            session.root_derivation(size, random.natural_below(&total))?;
        }
        if total.is_zero() && may_end {
            let root = session.root_table()?;
            self.largest = session.tables.largest(root, &mut QuickMap::default());
        }
        self.totals.push(total);
        Ok(())
    }

    fn learn(&mut self, lesson: Lesson) {
        let (first_size, validity) = (self.totals.len(), Arc::new(self.validity().taught(lesson)));
        self.eras.retain(|era| era.first_size < first_size);
        self.eras.push(Era { first_size, tables: Tables::new(validity) });
    }
}

/// The values of one table that have one size and one output.
#[derive(Clone, Copy)]
pub(super) struct Class {
    pub table: TableId,
    pub size: usize,
    pub output: DatumKey,
}

struct Ranked {
    class: Class,
    rank: Natural,
}

impl ValidOrder {
    pub fn new(validity: Arc<Validity>) -> Self {
        let eras = vec![Era { first_size: 0, tables: Tables::new(validity) }];
        Self(Mutex::new(Counter { eras, totals: Vec::new(), largest: None }))
    }

    /// With the lessons that counting has given so far.
    pub(super) fn latest_validity(&self) -> Arc<Validity> {
        self.counter().validity().clone()
    }

    fn counter(&self) -> MutexGuard<'_, Counter> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Counted for ValidOrder {
    fn count(&self, size: usize, limits: &Limits) -> Result<Natural, Error> {
        let mut counter = self.counter();
        let is_past_end = |counter: &Counter| counter.largest.is_some_and(|largest| size > largest);
        if size > limits.size && !is_past_end(&counter) {
            return Err(Refusal::Size.about(&counter.validity().grammar().name, limits));
        }
        while counter.totals.len() <= size && !is_past_end(&counter) {
            match counter.count_next_size(limits) {
                Ok(()) => {}
                Err(Halt::Lesson(lesson)) => counter.learn(*lesson),
                Err(halt) => return Err(counter.validity().error_of(halt)),
            }
        }
        Ok(counter.totals.get(size).cloned().unwrap_or(Natural::ZERO))
    }

    fn derivation(&self, size: usize, rank: Natural, limits: &Limits) -> Result<Vec<Token>, Error> {
        let mut counter = self.counter();
        let found = counter.tables_for(size).session(limits).root_derivation(size, rank);
        found.map_err(|halt| counter.validity().error_of(halt))
    }

    fn largest(&self) -> Option<usize> {
        self.counter().largest
    }
}

impl Filtered for ValidOrder {
    fn admit(&self, tokens: &[Token]) -> Result<(), Error> {
        let validity = self.latest_validity();
        if validity.accepts(tokens)? {
            Ok(())
        } else {
            Err(outside_subset(validity.grammar(), "its checker does not accept it"))
        }
    }

    fn rank(&self, tokens: &[Token], size: usize, limits: &Limits) -> Result<Natural, Error> {
        let mut counter = self.counter();
        let rank = counter.tables_for(size).session(limits).root_rank(tokens, size);
        rank.map_err(|halt| counter.validity().error_of(halt))
    }
}

impl Session<'_> {
    pub fn root_table(&mut self) -> Result<TableId, Halt> {
        let validity = self.tables.validity.clone();
        Ok(self.tables.checked_table(&*validity.goal.checker, validity.grammar().root, &validity.goal.context)?)
    }

    fn root_rank(&mut self, tokens: &[Token], size: usize) -> Result<Natural, Halt> {
        let validity = self.tables.validity.clone();
        let (table, whole) = (self.root_table()?, Outlined::new(validity.grammar(), tokens.to_vec()));
        let missed = || validity.looks_inside(&validity.text_of(validity.grammar().root, tokens));
        let Ranked { class, rank } = self.rank(table, &whole, 0)?.ok_or_else(missed)?;
        let earlier = self.root_counts(size)?.into_iter().take_while(|entry| entry.output < class.output);
        Ok(earlier.fold(rank, |rank, entry| rank + &entry.count))
    }

    /// Of the outputs that the goal wants.
    fn root_counts(&mut self, size: usize) -> Result<Vec<OutputCount>, Halt> {
        let (table, wanted) = (self.root_table()?, self.tables.validity.goal.wanted.clone());
        let wanted = wanted.map(|wanted| self.tables.key_of(&wanted));
        Ok(self
            .table_counts(table, size)?
            .iter()
            .filter(|entry| wanted.is_none_or(|wanted| wanted == entry.output))
            .cloned()
            .collect())
    }

    fn root_derivation(&mut self, size: usize, mut rank: Natural) -> Result<Vec<Token>, Halt> {
        let (table, mut tokens) = (self.root_table()?, Vec::new());
        for OutputCount { output, count } in self.root_counts(size)? {
            if rank < count {
                tokens = self.derivation(Class { table, size, output }, rank)?;
                break;
            }
            rank -= &count;
        }
        let grammar = self.tables.validity.grammar();
        Outline::check(grammar, &tokens, self.limits).map_err(|refusal| refusal.about(&grammar.name, self.limits))?;
        self.tables.validity.confirm(&tokens)?;
        Ok(tokens)
    }

    /// `rank` is below the count of the class.
    pub fn derivation(&mut self, Class { table, size, output }: Class, mut rank: Natural) -> Result<Vec<Token>, Halt> {
        let list = match &self.tables.tables[table].source {
            TableSource::Any(order) => return Ok(order.derivation(size, rank, self.limits)?.split_off(1)),
            TableSource::Checked { list, .. } => *list,
        };
        let mut place = 0;
        let live = loop {
            let live = self.live(table, place).expect("the rank is below the count");
            match self.decision_count(live.decision, size - live.size, output)? {
                count if rank < count => break live,
                count => (rank, place) = (rank - &count, place + 1),
            }
        };
        let mut parts = vec![Vec::new(); self.tables.lists[list].listed[live.skeleton].holes.len()];
        let (mut decision, mut extra) = (live.decision, size - live.size);
        while let Decision::Ask(asked) = &self.tables.decisions[decision] {
            let (hole, least_size) = (asked.hole, asked.least_size);
            let way = self.find_way(decision, extra, output, |way| {
                if rank < way.values {
                    return Some(way);
                }
                rank -= &way.values;
                None
            })?;
            let Way { class, next, completions, .. } = way.expect("the rank is below the count");
            let Division { quotient, remainder } = rank.div_rem(&completions);
            parts[hole] = with_stack_room(|| self.derivation(class, quotient))?;
            (decision, extra, rank) = (next, extra + least_size - class.size, remainder);
        }
        let listed = &self.tables.lists[list].listed[live.skeleton];
        Ok(listed.skeleton.filled(&listed.holes, |hole, tokens| tokens.extend(&parts[hole])))
    }

    /// Shows `visit` each way to answer an ask that can end in `output`, in order, until it returns something.
    fn find_way<R>(
        &mut self,
        decision: DecisionId,
        extra: usize,
        output: DatumKey,
        mut visit: impl FnMut(Way) -> Option<R>,
    ) -> Result<Option<R>, Halt> {
        let (table, least_size) = (self.tables.asked(decision).table, self.tables.asked(decision).least_size);
        for share in self.shares(decision, extra) {
            for part in self.table_counts(table, least_size + share)?.iter() {
                let next = self.next(decision, part.output)?;
                let completions = self.decision_count(next, extra - share, output)?;
                let class = Class { table, size: least_size + share, output: part.output };
                if !completions.is_zero()
                    && let Some(found) = visit(Way { class, next, values: &part.count * &completions, completions })
                {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    /// `None` if the tables do not have the subtree at `place`.
    fn rank(&mut self, table: TableId, whole: &Outlined, place: usize) -> Result<Option<Ranked>, Halt> {
        let list = match &self.tables.tables[table].source {
            TableSource::Checked { list, .. } => *list,
            TableSource::Any(order) => {
                let tokens = [&[0], whole.tokens_at(place)].concat();
                let size = order.size_of(&tokens, self.limits)?;
                let rank = order.index_of(&tokens, self.limits)? - &order.indices_of_size(size, self.limits)?.start;
                return Ok(Some(Ranked { class: Class { table, size, output: ANY_OUTPUT }, rank }));
            }
        };
        let CutUp { skeleton, parts } = self.tables.lists[list].skeletons.split(whole, place);
        let Some(live) = self.decide_on(table, &skeleton)? else { return Ok(None) };
        let (mut decision, mut asks) = (live.decision, Vec::new());
        let output = loop {
            let (part_table, hole) = match &self.tables.decisions[decision] {
                Decision::Reject => return Ok(None),
                Decision::Accept(output) => break *output,
                Decision::Ask(asked) => (asked.table, asked.hole),
            };
            let Some(part) = with_stack_room(|| self.rank(part_table, whole, parts[hole]))? else { return Ok(None) };
            let next = self.next(decision, part.class.output)?;
            asks.push((decision, part));
            decision = next;
        };
        let (mut rank, mut extra) = (Natural::ZERO, 0);
        for (decision, part) in asks.into_iter().rev() {
            extra += part.class.size - self.tables.asked(decision).least_size;
            self.find_way(decision, extra, output, |way| {
                let is_taken = (way.class.size, way.class.output) == (part.class.size, part.class.output);
                rank += &if is_taken { &part.rank * &way.completions } else { way.values };
                is_taken.then_some(())
            })?;
        }
        let (size, mut place) = (live.size + extra, 0);
        while let Some(earlier) = self.live(table, place).filter(|earlier| earlier.skeleton < live.skeleton) {
            (rank, place) = (rank + &self.decision_count(earlier.decision, size - earlier.size, output)?, place + 1);
        }
        Ok(Some(Ranked { class: Class { table, size, output }, rank }))
    }

    /// The first few values of a class.
    pub fn first_of(&mut self, class: Class, most: usize) -> Result<Vec<Vec<Token>>, Halt> {
        let count = count_of(&self.table_counts(class.table, class.size)?, class.output).saturating_usize();
        (0..count.min(most)).map(|rank| self.derivation(class, rank.into())).collect()
    }
}

/// One size and output for the part that a decision asks about.
struct Way {
    class: Class,
    next: DecisionId,
    /// How many ways there are to fill the later holes.
    completions: Natural,
    /// That, times the parts in the class.
    values: Natural,
}

impl Tables {
    /// A size that no value of the table is above, if all that could make a larger one has been counted.
    /// `known` has `None` for a table that is being worked out, so a cycle has no bound.
    fn largest(&self, table: TableId, known: &mut QuickMap<TableId, Option<usize>>) -> Option<usize> {
        if let Some(largest) = known.get(&table) {
            return *largest;
        }
        known.insert(table, None);
        let largest = match &self.tables[table].source {
            TableSource::Any(order) => order.largest,
            TableSource::Checked { list, live, tried, .. } => {
                let skeletons = self.lists[*list].skeletons.engines.grammar.count();
                let mut sizes = live
                    .iter()
                    .map(|live| Some(live.size + with_stack_room(|| self.most_extra(live.decision, known))?));
                if skeletons.has(&(*tried).into()) {
                    None
                } else {
                    sizes.try_fold(0, |most, size| Some(most.max(size?)))
                }
            }
        };
        known.insert(table, largest);
        largest
    }

    fn most_extra(&self, decision: DecisionId, known: &mut QuickMap<TableId, Option<usize>>) -> Option<usize> {
        let Decision::Ask(asked) = &self.decisions[decision] else { return Some(0) };
        // A larger part may yet lead the checker to survive a rejection.
        self.most_extra(asked.after_rejection?, known)?;
        let largest = self.largest(asked.table, known)?;
        let outputs = self.known_outputs(asked.table, asked.least_size..=largest)?;
        outputs.into_iter().filter(|output| asked.wants(*output)).try_fold(0, |most, output| {
            let next = asked.next.iter().find(|branch| branch.output == output)?.decision;
            Some(most.max(largest - asked.least_size + self.most_extra(next, known)?))
        })
    }
}
