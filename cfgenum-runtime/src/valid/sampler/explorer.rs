//! Runs the checker on random skeletons, and adds the runs that it accepts to the learned grammar.
//!
//! Each `ask` is answered with a known production of its context, or else by exploring further. If the checker rejects
//! a node, that node alone is tried again, with the same variant, or hard variants would become rare.
//!
//! Chance seldom gives the output that an `expect` wants, such as a tree of height 5. So a production that gave that
//! output in another context serves as a *model*: its skeleton is tried here, and its parts' outputs are wanted in turn.

use super::expand::{ALLOWANCES, Expander, Sketch};
use super::keys::EnclosingKeys;
use super::learned::{ClassId, FilledHole, Filling, Learned, Situation};
use super::productions::{Extent, ProductionId, Productions};
use super::source::{Draw, Drawn, SkeletonSource};
use crate::generation::Generator;
use crate::generation::sample::Sampler;
use crate::valid::Validity;
use crate::valid::ask::AnyChecker;
use crate::valid::ask::{Ask, Ending, Oracle, Question, Ran};
use crate::valid::built::{Built, PartRole};
use crate::valid::datum::{Datum, DatumKey, Interner};
use crate::valid::examiner::{Examiner, Handed};
use crate::valid::halt::{Case, Halt};
use crate::valid::holes::Treatment;
use crate::valid::reads::FinishedRun;
use crate::valid::script::{Answer, Misfit};
use crate::valid::skeleton::Use;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::{Nesting, NodeId, nestings};
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

/// Where only this many productions are known, they are reused half as often as where there are plenty. Otherwise the
/// first few that turn up would be in most samples.
const FEW_PRODUCTIONS: usize = 100;
const TRIES_PER_VARIANT: usize = 5;
const TRIES_PER_SKELETON: usize = 3;
const VARIANTS_PER_PART: usize = 3;
/// If no larger part was found, this many small ones are tried. Otherwise a large typed term is lost for want of one leaf.
const LAST_TRIES: usize = 6;
const DEEPEST: usize = 400;
/// Parts that are larger than their budget can double in size at each level, so a larger node than this is dropped.
const MOST_NODES: usize = 3_000;

/// What the runs of one sample share. No borrow is held while a checker runs.
pub(super) struct Explorer {
    pub validity: Arc<Validity>,
    pub state: RefCell<State>,
    nestings: Vec<Nesting>,
}

pub(super) struct State {
    pub random: Random,
    pub sampler: Sampler,
    pub learned: Learned,
    /// Contexts and outputs.
    pub data: Interner,
    pub examiner: Option<Examiner>,
    pub runs: usize,
    pub sources: QuickMap<Use, Rc<SkeletonSource>>,
    keys: EnclosingKeys,
    /// From this many runs on it makes only small parts, and at the second it gives up.
    hurry_at: usize,
    stop_at: usize,
    depth: usize,
    halt: Option<Halt>,
}

/// What a part is wanted for.
#[derive(Clone, Copy)]
struct Request<'a> {
    source: &'a Rc<SkeletonSource>,
    context: &'a dyn Datum,
    situation: Situation,
    wanted: Option<DatumKey>,
}

/// One try at a node.
#[derive(Clone, Copy)]
struct Attempt {
    model: Option<ProductionId>,
    budget: usize,
    is_retry: bool,
}

/// Answers the asks of one run, with parts.
struct Filler {
    explorer: Rc<Explorer>,
    source: Rc<SkeletonSource>,
    skeleton: Rc<Built>,
    attempt: Attempt,
    answers: Vec<Answer>,
    /// By hole.
    parts: Vec<Option<Sketch>>,
    others: Vec<Handed>,
    /// The hole in whose part the checker panicked.
    culprit: Option<usize>,
}

impl Oracle for Filler {
    fn answer(&mut self, hole: usize, question: &Question<'_>) -> Option<Arc<dyn Datum>> {
        if let Some(answer) = self.answers.iter().find(|answer| answer.hole == hole) {
            if let Some(treatment) = answer.misfit(question) {
                self.others.push(Handed::Again(Misfit { hole, treatment }));
                return None;
            }
            return answer.output.clone();
        }
        let is_rival =
            |other: &usize| self.parts[*other].is_none() && !self.source.is_lesser(&self.skeleton.holes[*other]);
        let (explorer, holes_left) = (&self.explorer, (0..self.parts.len()).filter(is_rival).count().max(1));
        let source = explorer.source(question.checker, self.skeleton.holes[hole].kind.node)?;
        let mut state = explorer.state.borrow_mut();
        let even = self.attempt.budget / holes_left;
        let budget = match state.random.one_in(2) {
            _ if self.source.is_lesser(&self.skeleton.holes[hole]) => 1 + state.random.pick(&ALLOWANCES),
            is_even if is_even || holes_left == 1 => even,
            _ => state.random.below(2 * even + 1),
        };
        let key = state.data.key_of(question.context, || question.context.shared());
        let wanted = question.wanted.map(|wanted| state.data.key_of(wanted, || wanted.shared()));
        let hint =
            self.attempt.model.and_then(|model| match state.learned.productions[model].holes.get(hole)?.filling {
                Filling::Class(class) => Some(state.learned.classes[class].output),
                Filling::Any(_) => None,
            });
        let (context, was_halted) = (state.data.get(key).clone(), state.halt.is_some());
        drop(state);

        let situation = Situation { skeletons: source.skeletons.id, context: key };
        let request = Request { source: &source, context: &*context, situation, wanted: wanted.or(hint) };
        let part = with_stack_room(|| explorer.part(request, budget, self.attempt.is_retry));
        let state = explorer.state.borrow();
        let output = part.as_ref().map(|part| state.data.get(state.learned.output_of(part.production)).clone());
        self.attempt.budget =
            self.attempt.budget.saturating_sub(part.as_ref().map_or(0, |part| part.budget.min(budget)));
        self.culprit = self.culprit.or((state.halt.is_some() && !was_halted).then_some(hole));
        let wanted = wanted.map(|wanted| state.data.get(wanted).clone());
        self.answers.push(Answer { hole, checker: question.checker.id(), context, wanted, output: output.clone() });
        self.parts[hole] = part;
        output
    }

    fn note_other(&mut self, role: PartRole, is_ignored: bool) {
        self.others.push(role.hole.map_or(Handed::Data { role, is_ignored }, |hole| {
            Handed::Again(Misfit { hole, treatment: Treatment::Data })
        }));
    }
}

impl State {
    /// From what has been learnt. `wanted` is a class.
    pub fn known(&mut self, situation: Situation, wanted: Option<ClassId>, budget: usize) -> Option<Sketch> {
        let productions = self.learned.productions_in(situation, wanted)?;
        let production = productions.pick(budget, &self.learned.extents, &mut self.random)?;
        let Extent { least, most } = self.learned.extents[production];
        Some(Sketch { production, budget: budget.min(most).max(least), parts: Vec::new() })
    }

    /// Appends a derivation, and returns the number of productions in it.
    pub fn write(&mut self, validity: &Validity, sketch: &Sketch, tokens: &mut Vec<Token>) -> usize {
        let (generator, Self { learned, sampler, random, .. }) = (Generator::of(&validity.engines), self);
        Expander { learned, generator, sampler, random, tokens }.expand(sketch.production, sketch.budget, &sketch.parts)
    }

    fn written(&mut self, validity: &Validity, sketch: &Sketch) -> Vec<Token> {
        let mut tokens = Vec::new();
        self.write(validity, sketch, &mut tokens);
        tokens
    }

    /// Whether to take a known production rather than look for a new one.
    fn reuses(&mut self, situation: Situation, wanted: Option<ClassId>) -> bool {
        let known = self.learned.productions_in(situation, wanted).map_or(0, Productions::len);
        self.random.below(3 * (known + FEW_PRODUCTIONS)) < 2 * known
    }
}

impl Explorer {
    pub fn new(validity: Arc<Validity>, seed: u64) -> Rc<Self> {
        let state = State {
            random: Random::new(seed, 0),
            sampler: Sampler::default(),
            learned: Learned::default(),
            data: Interner::default(),
            examiner: None,
            runs: 0,
            sources: QuickMap::default(),
            keys: EnclosingKeys::default(),
            hurry_at: 0,
            stop_at: 0,
            depth: 0,
            halt: None,
        };
        Rc::new(Self { nestings: nestings(validity.grammar()), validity, state: RefCell::new(state) })
    }

    /// A value that meets the goal, with a new run at its root if one is accepted.
    pub fn root(self: &Rc<Self>, budget: usize) -> Result<Option<Sketch>, Error> {
        let (goal, mut state) = (&self.validity.goal, self.state.borrow_mut());
        let allowance = 3 * budget + 40;
        (state.hurry_at, state.stop_at, state.depth) = (state.runs + allowance, state.runs + 6 * allowance, 0);
        let context = state.data.key_of(&*goal.context, || goal.context.clone());
        let wanted = goal.wanted.as_ref().map(|wanted| state.data.key_of(&**wanted, || wanted.clone()));
        drop(state);
        let sketch = self.source(&*goal.checker, self.validity.grammar().root).and_then(|source| {
            let situation = Situation { skeletons: source.skeletons.id, context };
            self.new_part(Request { source: &source, context: &*goal.context, situation, wanted }, budget)
        });
        self.state.borrow().halt.clone().map_or(Ok(sketch), |halt| Err(self.validity.error_of(halt)))
    }

    fn fail<T>(&self, error: Error) -> Option<T> {
        self.state.borrow_mut().halt.get_or_insert(error.into());
        None
    }

    fn source(&self, checker: &dyn AnyChecker, node: NodeId) -> Option<Rc<SkeletonSource>> {
        let key = Use { checker: checker.id(), node };
        if let Some(source) = self.state.borrow().sources.get(&key) {
            return Some(source.clone());
        }
        let skeletons = self.validity.skeletons(checker, node).map_or_else(|error| self.fail(error), Some)?;
        Some(
            self.state
                .borrow_mut()
                .sources
                .entry(key)
                .or_insert(Rc::new(SkeletonSource::new(skeletons, &self.nestings)))
                .clone(),
        )
    }

    fn part(self: &Rc<Self>, request: Request<'_>, budget: usize, is_retry: bool) -> Option<Sketch> {
        let mut state = self.state.borrow_mut();
        let class = request.wanted.map(|wanted| state.learned.class(request.situation, wanted));
        let (is_hurried, failures) =
            (is_retry || state.runs > state.hurry_at, class.map_or(0, |class| state.learned.classes[class].failures));
        match state.known(request.situation, class, budget) {
            Some(known) if is_hurried || known.budget >= budget / 2 && state.reuses(request.situation, class) => {
                return Some(known);
            }
            // The class may well be empty.
            None if !state.random.one_in(1 + failures * failures) => return None,
            _ => drop(state),
        }
        let part = self.new_part(request, budget);
        if let (None, Some(class)) = (&part, class) {
            self.state.borrow_mut().learned.classes[class].failures += 1;
        }
        part
    }

    /// Falls back on what is known, and then on small parts.
    fn new_part(self: &Rc<Self>, request: Request<'_>, budget: usize) -> Option<Sketch> {
        let suits = |part: &Sketch| {
            request.wanted.is_none_or(|wanted| wanted == self.state.borrow().learned.output_of(part.production))
        };
        let known = || {
            let mut state = self.state.borrow_mut();
            let class = request.wanted.map(|wanted| state.learned.class(request.situation, wanted));
            state.known(request.situation, class, budget)
        };
        let mut first_tries = (0..VARIANTS_PER_PART).filter_map(|earlier| self.node(request, budget >> earlier));
        let mut last_tries = (0..LAST_TRIES).filter_map(|earlier| self.node(request, earlier / 2));
        first_tries.find(suits).or_else(known).or_else(|| last_tries.find(suits))
    }

    /// Tries one variant a few times. What it makes is learnt, whether its output is the one wanted or not.
    fn node(self: &Rc<Self>, request: Request<'_>, mut budget: usize) -> Option<Sketch> {
        let mut borrowed = self.state.borrow_mut();
        let State { learned, random, runs, hurry_at, stop_at, depth, halt, .. } = &mut *borrowed;
        if runs > stop_at || *depth > DEEPEST || halt.is_some() {
            return None;
        }
        if runs > hurry_at {
            budget = budget.min(random.below(3));
        }
        let models = request.wanted.and_then(|wanted| learned.by_output.get(&(request.situation.skeletons, wanted)));
        let model =
            models.filter(|_| !random.one_in(4)).and_then(|models| models.pick(budget, &learned.extents, random));
        let rule =
            model.map_or_else(|| request.source.choose_rule(budget, random), |model| learned.productions[model].rule);
        *depth += 1;
        drop(borrowed);

        let tries = if request.source.has_one_skeleton(rule) { 1 } else { TRIES_PER_VARIANT };
        let mut start = model.map(|model| self.state.borrow().learned.productions[model].skeleton.clone());
        let part = (0..tries).find_map(|earlier_tries| {
            // Other integers are tried in the same skeleton first, or skeletons with none would crowd it out.
            let start =
                if earlier_tries < TRIES_PER_SKELETON && (earlier_tries == 0 || request.source.has_integers(rule)) {
                    &mut start
                } else {
                    &mut None
                };
            let mut state = self.state.borrow_mut();
            let State { sampler, random, keys, runs, .. } = &mut *state;
            let (enclosing, draw) = (keys.len(), Draw { rule, budget, start: start.as_ref(), earlier_tries });
            let drawn = request.source.draw(draw, sampler, keys, random);
            *runs += 1;
            drop(state);
            let part = self.run(request, &drawn, Attempt { model, budget, is_retry: earlier_tries > 0 });
            self.state.borrow_mut().keys.truncate(enclosing);
            *start = Some(drawn.skeleton);
            part
        });
        self.state.borrow_mut().depth -= 1;
        part
    }

    fn run(self: &Rc<Self>, request: Request<'_>, drawn: &Drawn, attempt: Attempt) -> Option<Sketch> {
        let (validity, skeletons) = (&*self.validity, &*request.source.skeletons);
        let built = request.source.built(validity, &drawn.skeleton).map_or_else(|error| self.fail(error), Some)?;
        let filler = Filler {
            explorer: self.clone(),
            source: request.source.clone(),
            skeleton: built.clone(),
            attempt: Attempt { budget: attempt.budget.saturating_sub(1), ..attempt },
            answers: Vec::new(),
            parts: built.holes.iter().map(|_| None).collect(),
            others: Vec::new(),
            culprit: None,
        };
        let Ran { ending, is_handed, oracle } = Ask::run_on(&*skeletons.checker, &built, request.context, filler);
        let Filler { answers, parts, others, culprit, .. } = oracle;
        let is_sound = answers.iter().all(|answer| answer.output.is_some())
            && !others.iter().any(|other| matches!(other, Handed::Again(_)));
        request.source.note(drawn, ending != Ending::Rejected || !answers.is_empty());

        let state = &mut *self.state.borrow_mut();
        let real_case = |state: &mut State, inner: &[Token]| {
            let tokens = skeletons.filled_with(&drawn.skeleton, |hole| {
                if culprit == Some(hole) {
                    Some(inner.to_vec())
                } else {
                    Some(state.written(validity, parts[hole].as_ref()?))
                }
            });
            Case { node: skeletons.key.node, tokens }
        };
        match (state.halt.take(), &ending) {
            (Some(Halt::Panic(mut panic)), _) if culprit.is_some() => {
                panic.whole = real_case(state, &panic.whole.tokens);
                state.halt = Some(Halt::Panic(panic));
            }
            (None, Ending::Panicked(words)) if is_sound => {
                state.halt = Some(Halt::panic(words.clone(), real_case(state, &[])))
            }
            (halt, _) => state.halt = halt,
        }
        if let (Some(examiner), None) = (&mut state.examiner, &state.halt) {
            let (skeleton, context, answers, is_handed) = (&drawn.skeleton, request.context, &answers, &is_handed);
            let run = FinishedRun { skeletons, skeleton, built: &built, context, answers, ending: &ending, is_handed };
            examiner.examine(validity, &run, &others);
        }
        let budget = 1 + parts.iter().flatten().map(|part| part.budget).sum::<usize>();
        let output = ending.output().filter(|_| is_sound && budget <= MOST_NODES)?;
        let holes = built.holes.iter().zip(&parts).map(|(hole, part)| {
            let class = part.as_ref().map(|part| state.learned.productions[part.production].class);
            FilledHole {
                start: hole.start,
                filling: class.map_or(Filling::Any(hole.kind.node), Filling::Class),
                is_lesser: request.source.is_lesser(hole),
            }
        });
        let (holes, output) = (holes.collect(), state.data.key_of(&*output, || output.clone()));
        Some(Sketch { production: state.learned.add(request.situation, output, drawn, holes), budget, parts })
    }
}
