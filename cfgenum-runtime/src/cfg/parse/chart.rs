//! Earley's algorithm, for the cheapest derivation.
//!
//! - Each set is closed in Knuth's order, shortest span first and then cheapest first, so an item is final when it is taken.
//! - A symbol that can be empty is stepped over at once, as Aycock and Horspool do.
//! - Where a completion can only complete one rule after another, it jumps to the last, as Leo does. That makes right
//!   recursion linear.

use super::automaton::{Automaton, Cost, Head, StateId, Symbol, Terminal};
use super::predictions::{PredictionId, Predictions, with_symbol};
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::grammar::NodeId;
use cfgenum_numbering::grammar::derivation::Token;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Range;

/// 2.7 GB of them.
const MOST_ITEMS: usize = 1 << 27;
/// A grammar may ask for the end of the text this many times in a row.
const MOST_ENDS: usize = 4;
/// The positions from here on have read the end of the text.
const PAST_THE_END: usize = 1 << 31;

/// A text, at positions that only rise.
pub(super) trait Input {
    /// Whether nothing is left but what is skipped.
    fn is_at_the_end(&self, position: usize) -> bool;

    /// The only terminals that may start here, if it knows.
    fn candidates(&self, position: usize) -> Option<[Option<Symbol>; 2]>;

    /// Shows `found` where each match of a terminal from here ends, and what it costs. Gives the steps that it took.
    fn scan(&self, position: usize, terminal: &Terminal, found: &mut dyn FnMut(usize, Cost)) -> usize;

    /// Appends the derivation of a class or a token that matched here.
    fn append(&mut self, position: usize, terminal: &Terminal, tokens: &mut Vec<Token>) -> Result<(), Stop>;
}

pub(super) enum Stop {
    /// The chart has no derivation. `Chart::last_sets` says how far it got.
    Stuck,
    /// The lexer took the token at this position, and the token's rules do not.
    NoTreeOfToken(usize),
    TooMuchWork,
}

type ItemId = u32;
type SetId = u32;

/// A rule that has been read up to a state, from the set `origin` on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    origin: SetId,
    cost: Reverse<Cost>,
    /// Of two that cost the same, the earlier rule wins.
    state: Reverse<StateId>,
    before: Before,
    /// The item of the last symbol, or the position of a terminal, or `EMPTY`.
    child: u32,
}

const EMPTY: u32 = u32::MAX;

/// The same rule, one symbol earlier: an item, or with the high bit, a state that was predicted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Before(u32);

impl Before {
    const PREDICTED: u32 = 1 << 31;
    /// The child is at the bottom of a chain of completions.
    const JUMP: Self = Self(u32::MAX);
}

struct Set {
    position: usize,
    /// Among the chart's waiters.
    waiters: Range<u32>,
    prediction: PredictionId,
}

/// It can be used for one text after another.
pub(super) struct Chart<'a> {
    automaton: &'a Automaton,
    predictions: Predictions,
    items: Vec<Item>,
    sets: Vec<Set>,
    /// For each set in turn, its items by the symbol that they wait for.
    waiters: Vec<(Symbol, ItemId)>,
    /// The item at the top of the chain that completing this symbol from this set starts.
    jumps: QuickMap<(SetId, Symbol), Item>,
    steps: u64,
    most_steps: u64,
}

/// The set that is being closed.
#[derive(Default)]
struct Agenda {
    heap: BinaryHeap<Item>,
    least: QuickMap<(StateId, SetId), Cost>,
    completed: QuickMap<(Symbol, SetId), ()>,
}

impl Agenda {
    #[inline]
    fn offer(&mut self, item: Item) {
        let mut is_new = false;
        let least = self.least.entry((item.state.0, item.origin)).or_insert_with(|| (is_new = true, item.cost.0).1);
        if is_new || item.cost.0 < *least {
            *least = item.cost.0;
            self.heap.push(item);
        }
    }

    fn clear(&mut self) {
        // Clearing takes time for all the room that one large set has left behind.
        if self.least.capacity() > 1_024 + 8 * self.least.len() {
            *self = Self::default();
        }
        self.least.clear();
        self.completed.clear();
    }
}

impl Item {
    #[inline]
    fn with(self, child: u32, cost: Cost) -> Self {
        Self { child, cost: Reverse(self.cost.0.saturating_add(cost)), ..self }
    }
}

enum Task {
    Item(ItemId),
    Empty(Symbol),
    Terminal { symbol: Symbol, position: usize },
}

impl<'a> Chart<'a> {
    pub fn new(automaton: &'a Automaton, most_steps: u64) -> Self {
        let (predictions, items, sets, waiters, jumps) = Default::default();
        Self { automaton, predictions, items, sets, waiters, jumps, steps: 0, most_steps }
    }

    /// Appends the smallest derivation of `root`.
    pub fn parse(&mut self, root: NodeId, input: &mut dyn Input, tokens: &mut Vec<Token>) -> Result<(), Stop> {
        self.items.clear();
        self.sets.clear();
        self.waiters.clear();
        self.jumps = QuickMap::default();
        let (start, mut agenda, mut best) = (self.automaton.start(root), Agenda::default(), None::<ItemId>);
        let first = Item {
            origin: 0,
            cost: Reverse(0),
            state: Reverse(start),
            before: Before(Before::PREDICTED | start),
            child: EMPTY,
        };
        let mut ahead = BTreeMap::from([(0, vec![first])]);
        while let Some((position, items)) = ahead.pop_first() {
            items.into_iter().for_each(|item| agenda.offer(item));
            let whole = self.close(position, start + 1, &mut agenda)?;
            let is_at_the_end = || position >= PAST_THE_END || input.is_at_the_end(position);
            best = best
                .into_iter()
                .chain(whole.filter(|_| is_at_the_end()))
                .min_by_key(|item| self.items[*item as usize].cost.0);
            self.scan(position, input, &mut ahead);
        }
        self.derive(best.ok_or(Stop::Stuck)?, input, tokens)
    }

    /// The position of each set, last first, with the terminals that it waits for.
    pub fn last_sets(&self) -> impl Iterator<Item = (usize, Vec<&'a Terminal>)> {
        let automaton = self.automaton;
        let sets = self.sets.iter().rev().filter(|set| set.position < PAST_THE_END);
        sets.map(move |set| {
            (
                set.position,
                self.terminals_of(set).filter_map(|symbol| automaton.table(symbol).terminal.as_ref()).collect(),
            )
        })
    }

    fn waiters_of(&self, set: &Set) -> &[(Symbol, ItemId)] {
        &self.waiters[set.waiters.start as usize..set.waiters.end as usize]
    }

    fn terminals_of(&self, set: &Set) -> impl Iterator<Item = Symbol> {
        let prediction = self.predictions.get(set.prediction);
        let own = self.waiters_of(set).chunk_by(|one, other| one.0 == other.0).map(|alike| alike[0].0);
        let own = own.filter(|symbol| {
            self.automaton.table(*symbol).terminal.is_some() && prediction.waiting_for(*symbol).is_empty()
        });
        own.chain(prediction.terminals.iter().copied())
    }

    /// The items of a set that wait for a symbol, each as it is once it has read that.
    #[inline]
    fn advanced(&self, origin: SetId, symbol: Symbol) -> impl Iterator<Item = Item> {
        let set = &self.sets[origin as usize];
        let own = with_symbol(self.waiters_of(set), symbol)
            .iter()
            .map(|(_, id)| Item { before: Before(*id), ..self.items[*id as usize] });
        let predicted = self.predictions.get(set.prediction).waiting_for(symbol).iter().map(move |(_, reached)| Item {
            origin,
            cost: Reverse(reached.cost),
            state: Reverse(reached.state),
            before: Before(Before::PREDICTED | reached.state),
            child: EMPTY,
        });
        own.chain(predicted).map(|item| {
            let step = self.automaton.state(item.state.0).step.expect("it waits");
            Item { state: Reverse(step.next), ..item.with(EMPTY, step.cost) }
        })
    }

    /// The one item that reading a symbol advances, if that completes it.
    #[inline]
    fn link(&self, (origin, symbol): (SetId, Symbol)) -> Option<Item> {
        let mut advanced = self.advanced(origin, symbol);
        advanced.next().filter(|only| self.automaton.state(only.state.0).step.is_none() && advanced.next().is_none())
    }

    fn key_of(&self, completed: &Item) -> (SetId, Symbol) {
        (completed.origin, self.automaton.state(completed.state.0).owner)
    }

    fn top_of_chain(&mut self, mut key: (SetId, Symbol)) -> Option<Item> {
        let (mut links, mut top) = (Vec::new(), None);
        while top.is_none()
            && let Some(link) = self.link(key)
        {
            top = self.jumps.get(&key).copied();
            links.extend(top.is_none().then_some((key, link)));
            key = self.key_of(&link);
        }
        for (key, link) in links.into_iter().rev() {
            let jump = top.map_or(link, |top| top.with(EMPTY, link.cost.0));
            // Within one set a chain is as short as the grammar.
            self.jumps.extend((link.origin != key.0 && top.is_some()).then_some((key, jump)));
            top = Some(jump);
        }
        top
    }

    /// Gives the item that has `last_state`, if there is one.
    fn close(&mut self, position: usize, last_state: StateId, agenda: &mut Agenda) -> Result<Option<ItemId>, Stop> {
        let (automaton, first_waiter, mut whole) = (self.automaton, self.waiters.len(), None);
        while let Some(item) = agenda.heap.pop() {
            if agenda.least[&(item.state.0, item.origin)] < item.cost.0 {
                continue;
            } else if self.steps > self.most_steps || self.items.len() >= MOST_ITEMS {
                return Err(Stop::TooMuchWork);
            }
            let (id, state) = (self.items.len() as ItemId, automaton.state(item.state.0));
            self.items.push(item);
            self.steps += 1;
            if let Some(step) = state.step {
                self.waiters.push((step.symbol, id));
                if let Some(empty) = automaton.table(step.symbol).empty {
                    agenda.offer(Item {
                        state: Reverse(step.next),
                        before: Before(id),
                        ..item.with(EMPTY, empty.cost.saturating_add(step.cost))
                    });
                }
            }
            if item.state.0 == last_state {
                whole = Some(id);
            } else if state.accepts && agenda.completed.insert((state.owner, item.origin), ()).is_none() {
                match self.top_of_chain((item.origin, state.owner)) {
                    Some(top) => agenda.offer(Item { before: Before::JUMP, ..top.with(id, item.cost.0) }),
                    None => {
                        self.steps += self
                            .advanced(item.origin, state.owner)
                            .map(|waiter| agenda.offer(waiter.with(id, item.cost.0)))
                            .count() as u64
                    }
                }
            }
        }
        agenda.clear();
        self.waiters[first_waiter..].sort_unstable();
        let mut awaited = Vec::from_iter(
            self.waiters[first_waiter..]
                .iter()
                .map(|(symbol, _)| *symbol)
                .filter(|it| automaton.table(*it).terminal.is_none()),
        );
        awaited.dedup();
        let prediction = self.predictions.of(automaton, &awaited, &mut self.steps);
        self.sets.push(Set { position, waiters: first_waiter as u32..self.waiters.len() as u32, prediction });
        Ok(whole)
    }

    fn scan(&mut self, position: usize, input: &dyn Input, ahead: &mut BTreeMap<usize, Vec<Item>>) {
        let (origin, mut steps) = (self.sets.len() as SetId - 1, 0);
        let mut scan = |symbol: Symbol| {
            let (mut advanced, terminal) =
                (0, self.automaton.table(symbol).terminal.as_ref().expect("it is a terminal"));
            let mut found = |end: usize, cost: Cost| {
                for item in self.advanced(origin, symbol) {
                    ahead.entry(end).or_default().push(item.with(position as u32, cost));
                    advanced += 1;
                }
            };
            match terminal {
                Terminal::End if position >= PAST_THE_END + MOST_ENDS => {}
                Terminal::End if position >= PAST_THE_END || input.is_at_the_end(position) => {
                    found(PAST_THE_END.max(position + 1), 0)
                }
                _ if position >= PAST_THE_END => {}
                _ => steps += input.scan(position, terminal, &mut found),
            }
            steps += advanced;
        };
        match (position < PAST_THE_END).then(|| input.candidates(position)).flatten() {
            Some(candidates) => candidates.into_iter().flatten().for_each(&mut scan),
            None => self.terminals_of(&self.sets[origin as usize]).for_each(&mut scan),
        }
        self.steps += steps as u64;
    }

    /// Makes the items that a jump has passed over.
    fn without_a_jump(&mut self, id: ItemId) -> Item {
        let Item { state, origin, before, mut child, .. } = self.items[id as usize];
        if before != Before::JUMP {
            return self.items[id as usize];
        }
        loop {
            let link =
                self.link(self.key_of(&self.items[child as usize])).expect("the chain was walked").with(child, 0);
            if (link.state, link.origin) == (state, origin) {
                return link;
            }
            child = self.items.len() as ItemId;
            self.items.push(link);
        }
    }

    fn derive(&mut self, whole: ItemId, input: &mut dyn Input, tokens: &mut Vec<Token>) -> Result<(), Stop> {
        let (automaton, mut tasks) = (self.automaton, vec![Task::Item(whole)]);
        let step_from = |state: StateId| automaton.state(state).step.expect("a later state was reached").symbol;
        while let Some(task) = tasks.pop() {
            let earlier_tasks = tasks.len();
            // From its rule's first state to this one, nothing was read.
            let predicted = match task {
                Task::Terminal { symbol, position } => {
                    input.append(
                        position,
                        automaton.table(symbol).terminal.as_ref().expect("it is a terminal"),
                        tokens,
                    )?;
                    continue;
                }
                Task::Empty(symbol) => automaton.table(symbol).empty.expect("it was stepped over").state,
                Task::Item(id) => {
                    let mut item = self.without_a_jump(id);
                    loop {
                        let earlier = (item.before.0 < Before::PREDICTED).then(|| self.items[item.before.0 as usize]);
                        let state = earlier.map_or(item.before.0 & !Before::PREDICTED, |earlier| earlier.state.0);
                        let is_the_start = earlier.is_none() && item.child == EMPTY;
                        tasks.extend((!is_the_start).then(|| match step_from(state) {
                            symbol if item.child == EMPTY => Task::Empty(symbol),
                            symbol if automaton.table(symbol).terminal.is_some() => {
                                Task::Terminal { symbol, position: item.child as usize }
                            }
                            _ => Task::Item(item.child),
                        }));
                        let Some(earlier) = earlier else { break state };
                        item = earlier;
                    }
                }
            };
            let state = automaton.state(predicted);
            tasks.extend((state.first..predicted).rev().map(|state| Task::Empty(step_from(state))));
            match state.head {
                Head::Nothing => {}
                Head::Rule(rule) => tokens.push(rule),
                Head::Length => tokens.push((tasks.len() - earlier_tasks) as Token),
            }
            // The smallest derivation of no text may be exponentially large.
            if tokens.len() as u64 > self.most_steps {
                return Err(Stop::TooMuchWork);
            }
        }
        Ok(())
    }
}
