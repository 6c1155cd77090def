//! Large valid samples, at a cost that is about linear in their size.
//!
//! `explorer` runs the checker on skeletons that `source` draws, and `learned` keeps the accepted runs as a grammar. A
//! run costs many times what writing a node from that grammar does, so most samples come from the grammar alone.

use super::Validity;
use super::examiner::Examiner;
use super::order::ValidOrder;
use crate::generation::Generator;
use crate::generation::sample::usual_budget;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::limits::{Limits, MODEST_TABLES};
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::orders::size::counted::Counted;
use expand::Sketch;
use explorer::Explorer;
use learned::{ClassId, Situation};
use std::rc::Rc;
use std::sync::Arc;

mod expand;
mod explorer;
mod keys;
mod learned;
mod productions;
mod source;

/// After the first runs, one is made for each so many nodes that are written. A checker with many outputs, such as types,
/// needs the higher rate. Otherwise a stream that has missed some production stays without it.
const FREE_RUNS: usize = 2_000;
const NODES_PER_RUN: std::ops::RangeInclusive<usize> = 8..=64;
const MANY_OUTPUTS: usize = 64;
/// While runs still give outputs that are new, as types do, the grammar is far from whole. So each earns more runs.
const RUNS_PER_OUTPUT: usize = 48;
const TRIES_PER_SAMPLE: usize = 12;
/// What was learnt is forgotten at this many classes and productions. That bounds the memory, and keeps early
/// luck from steering the whole stream.
const MOST_LEARNED: usize = 40_000;
/// For a goal whose very first value is past the usual tables.
const LAST_RESORT: Limits = MODEST_TABLES.table_bytes(1 << 30);

/// A stream of samples. Each depends on those before, through what was learnt.
pub(crate) struct ValidSampler {
    explorer: Rc<Explorer>,
    /// Where the learned grammar starts, once it has a value.
    goal: Option<KnownGoal>,
    nodes: usize,
    fallback: Option<ValidOrder>,
}

#[derive(Clone, Copy)]
struct KnownGoal {
    situation: Situation,
    class: Option<ClassId>,
}

impl ValidSampler {
    pub fn new(validity: Arc<Validity>, seed: u64) -> Self {
        Self { explorer: Explorer::new(validity, seed), goal: None, nodes: 0, fallback: None }
    }

    /// Such data is drawn whole and seldom accepted, so few forms of it are ever learnt.
    pub fn reads_data_beside_lists(&self) -> bool {
        self.explorer.state.borrow().sources.values().any(|source| source.has_data_beside_lists)
    }

    /// From now on, each run of a checker is examined. Gives back the examiner of the last call.
    pub(super) fn exchange_examiner(&mut self, fresh: Examiner) -> Option<Examiner> {
        self.explorer.state.borrow_mut().examiner.replace(fresh)
    }

    /// Appends sample number `case` of the stream. The plain checker has not seen it.
    pub fn append_sample(&mut self, case: u64, tokens: &mut Vec<Token>) -> Result<(), Error> {
        let mut state = self.explorer.state.borrow_mut();
        if state.learned.classes.len() + state.learned.productions.len() > MOST_LEARNED {
            (state.learned, state.data, state.runs, self.goal, self.nodes) = Default::default();
        }
        // Valid values are dense at no size, so the budgets reach higher than those of other samples.
        let budget = usual_budget(case, &mut state.random) * [1, 2, 2, 4][case as usize % 4];
        let outputs = state.learned.by_output.len();
        let nodes_per_run = if outputs > MANY_OUTPUTS { *NODES_PER_RUN.start() } else { *NODES_PER_RUN.end() };
        let may_explore = state.runs < FREE_RUNS + self.nodes / nodes_per_run + RUNS_PER_OUTPUT * outputs;
        let known = self.goal.filter(|_| !may_explore).and_then(|goal| state.known(goal.situation, goal.class, budget));
        drop(state);
        if let Some(sketch) = known {
            self.append(&sketch, tokens);
            return Ok(());
        }
        for earlier in 0..TRIES_PER_SAMPLE {
            if let Some(sample) = self.explore(budget + earlier * earlier)? {
                tokens.extend(sample);
                return Ok(());
            }
        }
        self.counted_sample().map(|sample| tokens.extend(sample))
    }

    /// Where valid values are too rare to come by chance, the tables may still find them.
    pub fn counted_sample(&mut self) -> Result<Vec<Token>, Error> {
        let (validity, state) = (&self.explorer.validity, &mut *self.explorer.state.borrow_mut());
        let order = self.fallback.get_or_insert_with(|| ValidOrder::new(validity.clone()));
        let indices = [state.random.below(1_000), state.random.below(10), 0];
        if let Some(found) = indices.into_iter().find_map(|index| order.nth(index.into(), &MODEST_TABLES).ok()?) {
            return Ok(found);
        }
        order.nth(Natural::ZERO, &LAST_RESORT)?.ok_or_else(|| validity.accepts_nothing())
    }

    /// A value of about `budget` nodes, from new runs. The plain checker has not seen it.
    pub(super) fn explore(&mut self, budget: usize) -> Result<Option<Vec<Token>>, Error> {
        let (Some(sketch), mut tokens) = (self.explorer.root(budget)?, Vec::new()) else { return Ok(None) };
        let state = self.explorer.state.borrow();
        let class = state.learned.productions[sketch.production].class;
        let situation = state.learned.classes[class].situation;
        self.goal = Some(KnownGoal { situation, class: self.explorer.validity.goal.wanted.as_ref().map(|_| class) });
        drop(state);
        self.append(&sketch, &mut tokens);
        Ok(Some(tokens))
    }

    fn append(&mut self, sketch: &Sketch, tokens: &mut Vec<Token>) {
        let (generator, start) = (Generator::of(&self.explorer.validity.engines), tokens.len());
        self.nodes += self.explorer.state.borrow_mut().write(&self.explorer.validity, sketch, tokens);
        if generator.grammar.has_maps {
            let sample = tokens.split_off(start);
            tokens.extend(generator.normalised_part(generator.grammar.root, &sample));
        }
    }
}
