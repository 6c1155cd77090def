//! The values that a user's checker accepts, found by running the checker backwards.
//!
//! The checker is run on a *skeleton*: one node, with its data, whose handed-over parts are *holes*. A hole holds a
//! placeholder, and is known by its address. The engine answers each `ask` about a hole itself.
//!
//! For `App(_, _)` in a scope, the checker first asks about the callee. Counting reruns it once for each type that a
//! callee of some size can have, and each run asks about the argument. Sampling makes one callee, and answers with its
//! type. Neither lists an invalid term.
//!
//! | file | job |
//! | --- | --- |
//! | `ask`, `datum`, `goal`, `script` | The user's function; its contexts and outputs; what is asked of it; set answers for it. |
//! | `skeleton`, `built`, `holes` | A checker's skeletons; one as a value; where their holes are. |
//! | `discovery`, `examiner`, `reads` | Finding the holes; what one run shows of them; finding that a checker reads one. |
//! | `halt`, `trace` | Why work stops short; a run on a real value, node by node. |
//! | `tables`, `order` | Exact counts; indices to derivations and back. |
//! | `sampler` | Large samples, from a grammar that it learns from accepted runs. |
//! | `simpler` | Replacements for shrinking. |

mod ask;
mod built;
mod datum;
mod goal;

mod discovery;
mod examiner;
mod halt;
mod holes;
mod order;
mod reads;
mod sampler;
mod script;
mod simpler;
mod skeleton;
mod tables;
mod trace;

pub use ask::Ask;
pub(super) use goal::Goal;

pub(super) use discovery::discover;
pub(super) use order::ValidOrder;
pub(super) use sampler::ValidSampler;
pub(super) use simpler::Simpler;
pub(crate) use simpler::SimplerPart;

use crate::text::write_text;
use ask::AnyChecker;
use built::Built;
use cfgenum_core::values::engines::Engines;
use cfgenum_numbering::basics::error::{Error, ErrorKind, payload_text};
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::{CoreGrammar, NodeId};
use datum::Datum;
use halt::{Case, Halt};
use holes::Holes;
use skeleton::{Lesson, Skeleton, Skeletons, Use};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex, PoisonError};
use trace::Trace;

/// A goal, with what is known of the checkers that it leads to. It never changes: a lesson makes a new one.
pub(crate) struct Validity {
    /// Of the values that the checker chooses among.
    engines: Arc<Engines>,
    goal: Goal,
    holes: QuickMap<Use, Holes>,
    skeletons: Mutex<QuickMap<Use, Arc<Skeletons>>>,
}

impl Validity {
    fn new(engines: Arc<Engines>, goal: Goal, holes: QuickMap<Use, Holes>) -> Self {
        Self { engines, goal, holes, skeletons: Mutex::default() }
    }

    fn taught(&self, Lesson { key, path, treatment }: Lesson) -> Self {
        let mut holes = self.holes.clone();
        let is_news = holes.entry(key).or_default().treat(path, treatment);
        assert!(is_news, "a lesson is about a hole that is not yet treated so");
        Self::new(self.engines.clone(), self.goal.clone(), holes)
    }

    fn grammar(&self) -> &CoreGrammar {
        &self.engines.grammar
    }

    /// A checker that discovery never met has no holes, which is slow but right.
    fn skeletons(&self, checker: &dyn AnyChecker, node: NodeId) -> Result<Arc<Skeletons>, Error> {
        let (key, mut made) =
            (Use { checker: checker.id(), node }, self.skeletons.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some(skeletons) = made.get(&key) {
            return Ok(skeletons.clone());
        }
        let skeletons = Skeletons::new(
            &self.engines,
            checker.shared(),
            key,
            self.holes.get(&key).unwrap_or(&Holes::default()),
            made.len(),
        )?;
        Ok(made.entry(key).or_insert(Arc::new(skeletons)).clone())
    }

    /// What the checker gives for a whole `node`, with no placeholders.
    fn plain_output(
        &self,
        checker: &dyn AnyChecker,
        node: NodeId,
        tokens: &[Token],
        context: &dyn Datum,
    ) -> Result<Option<Arc<dyn Datum>>, Error> {
        let run = || checker.run(&*checker.build(&self.grammar().widened(node, tokens)), context, &mut Ask::plain());
        self.unless_it_panics(run, || self.text_of(node, tokens))
    }

    /// Runs the plain checker.
    pub fn accepts(&self, tokens: &[Token]) -> Result<bool, Error> {
        let output = self.plain_output(&*self.goal.checker, self.grammar().root, tokens, &*self.goal.context)?;
        Ok(output.is_some_and(|output| self.goal.is_met_by(&*output)))
    }

    /// Whether the plain checker accepts a sample.
    pub fn keeps_sample(self: &Arc<Self>, tokens: &[Token]) -> Result<bool, Error> {
        if self.accepts(tokens)? { Ok(true) } else { self.excuse(tokens).map(|()| false) }
    }

    /// Like `keeps_sample`, where `accepts` runs the plain checker on a value that is built already.
    pub fn keeps_sample_by(self: &Arc<Self>, tokens: &[Token], accepts: impl FnOnce() -> bool) -> Result<bool, Error> {
        let is_kept = self.unless_it_panics(accepts, || self.text_of(self.grammar().root, tokens))?;
        if is_kept { Ok(true) } else { self.excuse(tokens).map(|()| false) }
    }

    /// A sample may be rejected for a part that the checker reads here and hands over elsewhere. Otherwise it broke the rule.
    fn excuse(self: &Arc<Self>, tokens: &[Token]) -> Result<(), Error> {
        if Trace::of(self, tokens).meets_the_goal() {
            return Err(self.looks_inside(&self.text_of(self.grammar().root, tokens)));
        }
        Ok(())
    }

    /// For a value that the tables made, and so count as valid.
    pub fn confirm(&self, tokens: &[Token]) -> Result<(), Error> {
        if self.accepts(tokens)? { Ok(()) } else { Err(self.looks_inside(&self.text_of(self.grammar().root, tokens))) }
    }

    fn text_of(&self, node: NodeId, tokens: &[Token]) -> String {
        let grammar = self.grammar();
        write_text(grammar.whole(), grammar.original(node), &grammar.widened(node, tokens))
    }

    fn unless_it_panics<R>(&self, run: impl FnOnce() -> R, case: impl FnOnce() -> String) -> Result<R, Error> {
        panic::catch_unwind(AssertUnwindSafe(run)).map_err(|payload| self.panicked(&case(), &payload_text(&*payload)))
    }

    /// A conversion may panic.
    fn build(&self, skeletons: &Skeletons, skeleton: &Skeleton) -> Result<Built, Error> {
        let text = || self.text_of(skeletons.key.node, &skeletons.filled_with(skeleton, |_| None));
        self.unless_it_panics(|| skeletons.build(skeleton), text)
    }

    fn panicked(&self, case: &str, words: &str) -> Error {
        self.bad_checker(&format!("panicked on {case}: {words}\nmake it return `None` for a value that it rejects"))
    }

    fn error_of(&self, halt: Halt) -> Error {
        let text_of = |case: &Case| self.text_of(case.node, &case.tokens);
        match halt {
            Halt::Error(error) => error,
            Halt::Lesson(_) => {
                self.bad_checker("gave another result when it was run again: make it depend on its arguments alone")
            }
            Halt::Panic(panic) => match [text_of(&panic.part), text_of(&panic.whole)] {
                [part, whole] if part == whole => self.panicked(&part, &panic.words),
                [part, whole] => self.panicked(&format!("{part}, in the context that it has in {whole}"), &panic.words),
            },
        }
    }

    fn looks_inside(&self, case: &str) -> Error {
        self.bad_checker(&format!(
            "looks inside a part that it hands to `ask`, as {case} shows: have that part's checker return what you need \
             to know of it, or pass it down in the context. To read some of a part's fields, such as a function's \
             signature, hand over only the others, such as its body alone"
        ))
    }

    fn accepts_nothing(&self) -> Error {
        self.bad_checker(
            "accepts no value that samples or counting could find: check its context and the output that you want, and \
             that the subset leaves some valid value in",
        )
    }

    fn bad_checker(&self, complaint: &str) -> Error {
        Error::new(ErrorKind::InvalidChecker, format!("the checker of `{}` {complaint}", self.grammar().name))
    }
}
