//! Finds out which parts each checker hands over, and that it keeps the rule, by running it on small samples.
//!
//! At first no part is a hole. Each part that a run hands over becomes one, and the next round's runs get further,
//! since their asks are answered with valid parts. A part that is missed stays data, which is slow but right.

use super::Validity;
use super::ask::{Ask, Ran};
use super::checker::{Datum, Goal};
use super::holes::Holes;
use super::order::ValidOrder;
use super::sampler::ValidSampler;
use super::script::{Answer, Script};
use super::skeleton::{Built, PartRole, Skeletons, Use};
use crate::basics::error::{Error, ErrorKind};
use crate::basics::hashes::QuickMap;
use crate::basics::limits::Limits;
use crate::basics::number::Natural;
use crate::basics::random::Random;
use crate::generation::sample::Sampler;
use crate::grammar::Shape;
use crate::grammar::derivation::Token;
use crate::grammar::variants::Variant;
use crate::orders::size::SizeWalk;
use crate::orders::size::counted::Counted;
use crate::orders::span::Span;
use crate::values::engines::Engines;
use std::rc::Rc;
use std::sync::Arc;

const MOST_ROUNDS: usize = 40;
const SAMPLES_PER_STEP: usize = 8;
const MOST_STEPS: usize = 200;
/// A round that finds nothing new ends when each rule has had this many runs. Only these runs are probed.
const RUNS_PER_RULE: usize = 24;
/// The engine's counts are compared with the plain checker on about this many of the smallest values.
const COMPARED_VALUES: u64 = 1_500;
/// The tables that this comparison, or the search for a first valid value, may make.
pub(super) const TRIAL_LIMITS: Limits = Limits::new().table_bytes(32 << 20).size(500);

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

/// One run of a checker on a skeleton.
pub(super) struct SeenRun<'a> {
    pub skeletons: &'a Skeletons,
    pub skeleton: &'a [Token],
    pub built: &'a Rc<Built>,
    pub context: &'a dyn Datum,
    pub answers: Vec<Answer>,
    pub others: Vec<Handed>,
    pub output: Option<Arc<dyn Datum>>,
}

pub(super) struct Discoveries {
    holes: QuickMap<Use, Holes>,
    has_news: bool,
    /// For each rule of each checker, the probes that it is yet to have.
    probes_left: QuickMap<Use, Vec<usize>>,
    /// A case on which a checker depended on a placeholder. It counts only if the round finds nothing new.
    peek: Option<String>,
    sampler: Sampler,
    random: Random,
}

impl Discoveries {
    fn new(holes: QuickMap<Use, Holes>) -> Self {
        Self {
            holes,
            has_news: false,
            probes_left: QuickMap::default(),
            peek: None,
            sampler: Sampler::default(),
            random: Random::new(0, 0),
        }
    }

    fn keep_whole(&mut self, run: &SeenRun<'_>, hole: usize) {
        let place = run.skeletons.place_of(run.skeleton, run.built.holes[hole]);
        let path = run.skeletons.path_to(run.skeleton, place, true);
        self.has_news |=
            path.is_some_and(|path| self.holes.entry(run.skeletons.key).or_default().kept_whole.insert(path));
    }

    pub fn examine(&mut self, validity: &Validity, run: &SeenRun<'_>) -> Result<(), Error> {
        for other in &run.others {
            match *other {
                Handed::Twice { hole } => self.keep_whole(run, hole),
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
            Shape::Choice(choice) => (run.skeleton[0] as usize, &*choice.order),
            _ => (0, &[0][..]),
        };
        let left = self.probes_left.entry(run.skeletons.key).or_insert_with(|| {
            (0..=order.iter().copied().max().unwrap_or(0))
                .map(|rule| if order.contains(&rule) { RUNS_PER_RULE } else { 0 })
                .collect()
        });
        if left[rule] == 0 {
            return Ok(());
        }
        left[rule] -= 1;
        if self.has_news || run.built.holes.is_empty() {
            return Ok(());
        }
        let text = || validity.text_of(run.skeletons.key.node, &run.skeletons.with_smallest_parts(run.skeleton));
        validity.unless_it_panics(|| self.probe(validity, run), text)
    }

    fn probe(&mut self, validity: &Validity, run: &SeenRun<'_>) {
        let rerun = |built: &Rc<Built>, answers: Vec<Answer>| {
            Ask::run_on(&*run.skeletons.checker, built, run.context, Script { answers, ..Script::default() })
        };
        // Counting takes a rejected part to reject the whole.
        for rejected in 0..run.answers.len() {
            let mut answers = run.answers.clone();
            answers[rejected].output = None;
            let ran = rerun(run.built, answers);
            if ran.output.is_some() && ran.oracle.open.is_none() || ran.oracle.misfit.is_some() {
                self.keep_whole(run, run.answers[rejected].hole);
            }
        }
        // Other placeholders must make no difference.
        let (generator, mut placeholders) = (validity.engines.generator(), Vec::new());
        let other = run.skeletons.build_with(run.skeleton, |node| {
            let budget = self.random.pick(&[0, 0, 1, 2, 4, 12]);
            let tokens = match &generator.grammar[node].shape {
                Shape::Choice(choice) => {
                    let variant = Variant { node, rule: self.random.pick(&choice.order) };
                    self.sampler.part_with_rule(generator, variant, budget, &mut self.random)
                }
                _ => self.sampler.part(generator, node, budget, &mut self.random),
            };
            placeholders.push(generator.normalised_part(node, tokens));
            placeholders[placeholders.len() - 1].clone()
        });
        let Ran { output, oracle } = rerun(&Rc::new(other), run.answers.clone());
        let is_same = output
            .as_deref()
            .zip(run.output.as_deref())
            .map_or(output.is_none() && run.output.is_none(), |(new, old)| new.equals(old));
        if !is_same || oracle.open.is_some() || oracle.misfit.is_some() {
            let mut tokens = Vec::new();
            Skeletons::fill(run.skeleton, &run.built.holes, &mut tokens, |hole, tokens| {
                tokens.extend(&placeholders[hole])
            });
            self.peek.get_or_insert_with(|| validity.text_of(run.skeletons.key.node, &tokens));
        }
    }

    fn is_thorough(&self) -> bool {
        self.probes_left.values().flatten().all(|left| *left == 0)
    }
}

/// Works out a goal's holes, and refuses a checker that breaks the rule or accepts nothing.
pub(in crate::subsets) fn discover(engines: &Arc<Engines>, goal: &Goal) -> Result<Arc<Validity>, Error> {
    let (mut holes, mut rounds) = (QuickMap::default(), 0);
    loop {
        let validity = Arc::new(Validity::new(engines.clone(), goal.clone(), holes.clone()));
        let (mut sampler, mut found) = (ValidSampler::new(validity.clone(), 0), Discoveries::new(holes));
        let mut samples = Vec::new();
        for step in 0..MOST_STEPS {
            sampler.exchange_discoveries(found);
            for sample in 0..SAMPLES_PER_STEP {
                samples.extend(sampler.explore(1 + sample + step % 8 * step / 16)?);
            }
            found = sampler.exchange_discoveries(Discoveries::new(QuickMap::default())).expect("it was given some");
            if found.has_news && step > 0 || found.is_thorough() {
                break;
            }
        }
        rounds += 1;
        if found.has_news && rounds < MOST_ROUNDS {
            holes = found.holes;
            continue;
        }
        if let Some(case) = found.peek {
            return Err(validity.looks_inside(&case));
        }
        samples.iter().try_for_each(|sample| validity.confirm(sample))?;
        compare_smallest(&validity, !samples.is_empty())?;
        return Ok(validity);
    }
}

/// Compares the engine's counts with those of the plain checker, on the smallest values.
fn compare_smallest(validity: &Arc<Validity>, is_inhabited: bool) -> Result<(), Error> {
    let (valid, all) = (ValidOrder::new(validity.clone()), validity.engines.size_order()?);
    let unless_too_large = |error: Error| if error.kind() == ErrorKind::SizeTooLarge { Ok(()) } else { Err(error) };
    let compare = || -> Result<(), Error> {
        for size in 0..=all.largest.unwrap_or(usize::MAX).min(100) {
            let indices = all.indices_of_size(size, &TRIAL_LIMITS)?;
            if indices.end > Natural::Word(COMPARED_VALUES) {
                break;
            }
            let mut walk =
                SizeWalk::new(all.clone(), TRIAL_LIMITS, Span { next: indices.start, end: Some(indices.end) });
            let mut accepted = 0usize;
            while walk.advance()? {
                accepted += usize::from(validity.accepts(walk.tokens())?);
            }
            let counted = valid.count(size, &TRIAL_LIMITS)?;
            if counted != accepted.into() {
                return Err(validity.looks_inside(&format!(
                    "a count of {counted} at size {size}, where the plain checker accepts {accepted},"
                )));
            }
        }
        Ok(())
    };
    compare().or_else(unless_too_large)?;
    match (!is_inhabited).then(|| valid.nth(Natural::ZERO, &TRIAL_LIMITS)) {
        None | Some(Ok(Some(_))) => Ok(()),
        Some(Ok(None)) => Err(validity.accepts_nothing()),
        Some(Err(error)) => unless_too_large(error).and(Err(validity.accepts_nothing())),
    }
}
