//! Large valid samples, at a cost that is about linear in their size.
//!
//! It picks a variant and its data, and runs the checker. Each `ask` is answered with a part from the pool of that
//! context, or with a new one. If the checker rejects the node, that node alone is tried again, with the same variant,
//! or hard variants would become rare.

mod source;

use super::Validity;
use super::ask::{Ask, Oracle, Question, Ran};
use super::checker::{AnyChecker, Datum, DatumKey, Interner};
use super::discovery::{Discoveries, SeenRun, TRIAL_LIMITS};
use super::order::ValidOrder;
use super::pool::{Part, Pool, Wanted};
use super::script::Answer;
use super::skeleton::{Built, PartRole, Skeletons, Use};
use crate::basics::error::Error;
use crate::basics::hashes::QuickMap;
use crate::basics::random::Random;
use crate::basics::recursion::with_stack_room;
use crate::generation::sample::{Sampler, usual_budget};
use crate::grammar::NodeId;
use crate::grammar::derivation::Token;
use crate::orders::size::counted::Counted;
use source::{EnclosingNumber, SkeletonSource};
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

const TRIES_PER_VARIANT: usize = 4;
const VARIANTS_PER_PART: usize = 3;
/// With nothing that suits in the pool, this many more small parts are tried.
const LAST_TRIES: usize = 10;
const TRIES_PER_SAMPLE: usize = 12;
const DEEPEST: usize = 400;
/// The pools are emptied when there are more contexts than this, to bound their memory.
const MOST_CONTEXTS: usize = 20_000;

/// A stream of samples. Each depends on those before, through the pools.
pub(in crate::subsets) struct ValidSampler {
    shared: Rc<Shared>,
    fallback: Option<ValidOrder>,
}

/// What the runs of one sample share. No borrow is held while a checker runs.
struct Shared {
    validity: Arc<Validity>,
    state: RefCell<State>,
}

struct State {
    random: Random,
    sources: QuickMap<Use, Rc<SkeletonSource>>,
    contexts: Interner,
    pools: QuickMap<PoolKey, Pool>,
    sampler: Sampler,
    /// The integers in the nodes that are being made, outermost first.
    numbers: Vec<EnclosingNumber>,
    /// Runs that the sample may still use. Below 0 it makes only small parts, and far below it gives up.
    fuel: isize,
    least_fuel: isize,
    shares_evenly: bool,
    depth: usize,
    discoveries: Option<Discoveries>,
    error: Option<Error>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PoolKey {
    skeletons: usize,
    context: DatumKey,
}

/// What a part is wanted for.
#[derive(Clone, Copy)]
struct Request<'a> {
    source: &'a Rc<SkeletonSource>,
    context: &'a dyn Datum,
    pool: PoolKey,
    wanted: Option<Wanted<'a>>,
}

/// Answers the asks of one run, with parts.
struct Filler {
    shared: Rc<Shared>,
    skeleton: Rc<Built>,
    budget: usize,
    is_retry: bool,
    filled: Vec<FilledHole>,
    others: Vec<Handed>,
}

struct FilledHole {
    answer: Answer,
    tokens: Option<Rc<[Token]>>,
}

/// A part that the checker handed over, and that the engine could not answer for.
#[derive(Clone, Copy)]
pub(super) enum Handed {
    Data {
        role: PartRole,
        is_ignored: bool,
    },
    /// A hole, for a second time and with another question.
    Twice {
        hole: usize,
    },
}

impl Oracle for Filler {
    fn answer(&mut self, hole: usize, question: &Question<'_>) -> Option<Arc<dyn Datum>> {
        if let Some(FilledHole { answer, .. }) = self.filled.iter().find(|filled| filled.answer.hole == hole) {
            if !answer.fits(question) {
                self.others.push(Handed::Twice { hole });
                return None;
            }
            return answer.output.clone();
        }
        let (shared, holes_left) = (&self.shared, self.skeleton.holes.len() - self.filled.len());
        let source = shared.source(question.checker, self.skeleton.holes[hole].kind.node)?;
        let (budget, context, pool) = {
            let state = &mut *shared.state.borrow_mut();
            let even = self.budget / holes_left;
            let budget = if holes_left == 1 || state.shares_evenly { even } else { state.random.below(2 * even + 1) };
            let key = state.contexts.key_of(question.context, || question.context.shared());
            (budget, state.contexts.get(key).clone(), PoolKey { skeletons: source.skeletons.id, context: key })
        };
        let request = Request { source: &source, context: &*context, pool, wanted: question.wanted.map(Wanted::new) };
        let part = with_stack_room(|| shared.part(request, budget, self.is_retry));
        self.budget -= part.as_ref().map_or(0, |part| part.tokens.len().min(budget));
        let (tokens, output) = part.map(|part| (part.tokens, part.output)).unzip();
        self.filled.push(FilledHole {
            answer: Answer { hole, checker: question.checker.id(), context, output: output.clone() },
            tokens,
        });
        output
    }

    fn note_other(&mut self, role: PartRole, is_ignored: bool) {
        self.others.push(role.hole.map_or(Handed::Data { role, is_ignored }, |hole| Handed::Twice { hole }));
    }
}

impl ValidSampler {
    pub fn new(validity: Arc<Validity>, seed: u64) -> Self {
        let state = State {
            random: Random::new(seed, 0),
            sources: QuickMap::default(),
            contexts: Interner::default(),
            pools: QuickMap::default(),
            sampler: Sampler::default(),
            numbers: Vec::new(),
            fuel: 0,
            least_fuel: 0,
            shares_evenly: false,
            depth: 0,
            discoveries: None,
            error: None,
        };
        Self { shared: Rc::new(Shared { validity, state: RefCell::new(state) }), fallback: None }
    }

    /// From now on, each run of a checker is examined. Gives what was found since the last call.
    pub(super) fn exchange_discoveries(&mut self, fresh: Discoveries) -> Option<Discoveries> {
        self.shared.state.borrow_mut().discoveries.replace(fresh)
    }

    /// Sample number `case` of the stream.
    pub fn sample(&mut self, case: u64) -> Result<Vec<Token>, Error> {
        let budget = usual_budget(case, &mut self.shared.state.borrow_mut().random);
        // Valid values are dense at no size, so the budgets reach higher than those of other samples.
        let budget = if case % 8 == 7 { 4 * budget } else { budget };
        for earlier in 0..TRIES_PER_SAMPLE {
            if let Some(tokens) = self.try_sample(budget + earlier * earlier)? {
                return Ok(tokens);
            }
        }
        self.counted_sample()
    }

    /// Where valid values are too rare to come by chance, the tables may still find them.
    fn counted_sample(&mut self) -> Result<Vec<Token>, Error> {
        let (validity, state) = (&self.shared.validity, &mut *self.shared.state.borrow_mut());
        let order = self.fallback.get_or_insert_with(|| ValidOrder::new(validity.clone()));
        let indices = [state.random.below(1_000), state.random.below(10), 0];
        let found = indices.into_iter().find_map(|index| order.nth(index.into(), &TRIAL_LIMITS).ok()?);
        found.ok_or_else(|| validity.accepts_nothing())
    }

    /// A value that the plain checker accepts, of about `budget` nodes. `None` if this try found none.
    pub fn try_sample(&mut self, budget: usize) -> Result<Option<Vec<Token>>, Error> {
        let Some(mut tokens) = self.unconfirmed(budget)? else { return Ok(None) };
        let validity = &self.shared.validity;
        validity.engines.generator().normalise(&mut tokens);
        validity.confirm(&tokens).map(|()| Some(tokens))
    }

    pub(super) fn unconfirmed(&mut self, budget: usize) -> Result<Option<Vec<Token>>, Error> {
        let (shared, validity) = (&self.shared, &self.shared.validity);
        let context = {
            let state = &mut *shared.state.borrow_mut();
            if state.contexts.len() > MOST_CONTEXTS {
                (state.contexts, state.pools) = Default::default();
            }
            (state.fuel, state.shares_evenly, state.depth) = (3 * budget as isize + 40, state.random.one_in(2), 0);
            state.least_fuel = -8 * state.fuel;
            state.contexts.key_of(&*validity.goal.context, || validity.goal.context.clone())
        };
        let part = shared.source(&*validity.goal.checker, validity.grammar().root).and_then(|source| {
            let source = &source;
            let (pool, wanted) =
                (PoolKey { skeletons: source.skeletons.id, context }, validity.goal.wanted.as_deref().map(Wanted::new));
            shared.new_part(Request { source, context: &*validity.goal.context, pool, wanted }, budget)
        });
        shared.state.borrow().error.clone().map_or(Ok(part.map(|part| part.tokens.to_vec())), Err)
    }
}

impl Shared {
    fn fail<T>(&self, error: Error) -> Option<T> {
        self.state.borrow_mut().error.get_or_insert(error);
        None
    }

    fn source(&self, checker: &dyn AnyChecker, node: NodeId) -> Option<Rc<SkeletonSource>> {
        let key = Use { checker: checker.id(), node };
        if let Some(source) = self.state.borrow().sources.get(&key) {
            return Some(source.clone());
        }
        let skeletons = self.validity.skeletons(checker, node).map_or_else(|error| self.fail(error), Some)?;
        Some(self.state.borrow_mut().sources.entry(key).or_insert(Rc::new(SkeletonSource::new(skeletons))).clone())
    }

    fn part(self: &Rc<Self>, request: Request<'_>, budget: usize, is_retry: bool) -> Option<Part> {
        {
            let State { pools, random, fuel, .. } = &mut *self.state.borrow_mut();
            let is_spent = is_retry || *fuel < 0;
            if (is_spent || !random.one_in(3))
                && let Some(pool) = pools.get(&request.pool)
            {
                let sized = pool.pick(request.wanted, budget / 2, 2 * budget + 3, random);
                let any =
                    || (is_spent && random.one_in(2)).then(|| pool.pick(request.wanted, 0, 2 * budget + 8, random))?;
                if let Some(part) = sized.or_else(any) {
                    return Some(part.clone());
                }
            }
        }
        self.new_part(request, budget)
    }

    /// Falls back on the pool, and then on small parts.
    fn new_part(self: &Rc<Self>, request: Request<'_>, budget: usize) -> Option<Part> {
        let suits = |part: &Part| part.suits(request.wanted);
        let from_pool = || {
            let State { pools, random, .. } = &mut *self.state.borrow_mut();
            let pool = pools.get(&request.pool)?;
            pool.pick(request.wanted, 0, 2 * budget + 8, random).or_else(|| pool.smallest(request.wanted)).cloned()
        };
        let mut first_tries = (0..VARIANTS_PER_PART).filter_map(|earlier| self.node(request, budget >> earlier));
        let mut last_tries = (0..LAST_TRIES).filter_map(|earlier| self.node(request, earlier / 2));
        first_tries.find(suits).or_else(from_pool).or_else(|| last_tries.find(suits))
    }

    /// Tries one variant a few times. What it makes goes into the pool, whether it is wanted or not.
    fn node(self: &Rc<Self>, request: Request<'_>, budget: usize) -> Option<Part> {
        let (rule, budget) = {
            let state = &mut *self.state.borrow_mut();
            if state.fuel < state.least_fuel || state.depth > DEEPEST || state.error.is_some() {
                return None;
            }
            let budget = if state.fuel < 0 { budget.min(state.random.below(3)) } else { budget };
            state.depth += 1;
            (request.source.choose_rule(budget, &mut state.random), budget)
        };
        let tries = if request.source.has_one_skeleton(rule) { 1 } else { TRIES_PER_VARIANT };
        let part = (0..tries).find_map(|earlier| self.run(request, rule, budget, earlier > 0));
        let State { pools, random, depth, .. } = &mut *self.state.borrow_mut();
        *depth -= 1;
        part.inspect(|part| pools.entry(request.pool).or_default().add(part, random))
    }

    fn run(self: &Rc<Self>, request: Request<'_>, rule: usize, budget: usize, is_retry: bool) -> Option<Part> {
        let (validity, skeletons) = (&*self.validity, &*request.source.skeletons);
        let (skeleton, enclosing) = {
            let State { sampler, random, numbers, fuel, .. } = &mut *self.state.borrow_mut();
            *fuel -= 1;
            let enclosing = numbers.len();
            (request.source.draw(rule, budget, sampler, numbers, random), enclosing)
        };
        let run = || {
            let built = request.source.built(&skeleton);
            let budget = budget.saturating_sub(skeleton.len() - built.holes.len());
            let filler = Filler {
                shared: self.clone(),
                skeleton: built.clone(),
                budget,
                is_retry,
                filled: Vec::new(),
                others: Vec::new(),
            };
            Ask::run_on(&*skeletons.checker, &built, request.context, filler)
        };
        let text = || validity.text_of(skeletons.key.node, &skeletons.with_smallest_parts(&skeleton));
        let Ran { output, oracle } =
            validity.unless_it_panics(run, text).map_or_else(|error| self.fail(error), Some)?;
        let Filler { skeleton: built, filled, others, .. } = oracle;

        let state = &mut *self.state.borrow_mut();
        state.numbers.truncate(enclosing);
        let mut tokens = Vec::new();
        if output.is_some() {
            Skeletons::fill(&skeleton, &built.holes, &mut tokens, |hole, tokens| {
                match filled.iter().find(|filled| filled.answer.hole == hole).and_then(|filled| filled.tokens.as_ref())
                {
                    Some(part) => tokens.extend_from_slice(part),
                    None => {
                        let (node, budget) = (built.holes[hole].kind.node, state.random.below(4));
                        tokens.extend_from_slice(state.sampler.part(
                            validity.engines.generator(),
                            node,
                            budget,
                            &mut state.random,
                        ));
                    }
                }
            });
        }
        let is_sound = filled.iter().all(|filled| filled.tokens.is_some())
            && !others.iter().any(|other| matches!(other, Handed::Twice { .. }));
        if let Some(discoveries) = &mut state.discoveries {
            let answers = filled.into_iter().map(|filled| filled.answer).collect();
            let run = SeenRun {
                skeletons,
                skeleton: &skeleton,
                built: &built,
                context: request.context,
                answers,
                others,
                output: output.clone(),
            };
            if let Err(error) = discoveries.examine(validity, &run) {
                state.error.get_or_insert(error);
            }
        }
        let output = output.filter(|_| is_sound)?;
        Some(Part { tokens: tokens.into(), output_hash: (*output).quick_hash(), output })
    }
}
