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
//! | `ask`, `checker`, `script` | What the user's function sees; that function with its types erased; set answers for it. |
//! | `skeleton`, `holes`, `discovery` | A checker's skeletons; where their holes are; finding that out. |
//! | `tables`, `order` | Exact counts; indices to derivations and back. |
//! | `sampler` | Large samples, from a grammar that it learns from accepted runs. |
//! | `simpler`, `cover` | Replacements for shrinking; a covering set. |

mod ask;
mod checker;
mod cover;
mod discovery;
mod holes;
mod order;
mod sampler;
mod script;
mod simpler;
mod skeleton;
mod tables;

pub use ask::Ask;
pub(super) use checker::Goal;
pub(super) use cover::cover;
pub(super) use discovery::discover;
pub(super) use order::ValidOrder;
pub(super) use sampler::ValidSampler;
pub(super) use simpler::Simpler;
pub(crate) use simpler::SimplerPart;

use crate::basics::error::{Error, ErrorKind, payload_text};
use crate::basics::hashes::QuickMap;
use crate::grammar::derivation::Token;
use crate::grammar::text::write_text;
use crate::grammar::{CoreGrammar, NodeId};
use crate::values::engines::Engines;
use checker::{AnyChecker, Datum};
use holes::Holes;
use skeleton::{Skeletons, Use};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex, PoisonError};

/// A goal, with what is known of the checkers that it leads to. It never changes, since indices depend on it.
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

    /// Holds a value that the engine made to `accepts`, the plain checker on a value that is built already.
    pub fn confirm_by(&self, tokens: &[Token], accepts: impl FnOnce() -> bool) -> Result<(), Error> {
        let text = || self.text_of(self.grammar().root, tokens);
        if self.unless_it_panics(accepts, text)? { Ok(()) } else { Err(self.looks_inside(&text())) }
    }

    /// For a value that the engine made, and so takes to be valid.
    pub fn confirm(&self, tokens: &[Token]) -> Result<(), Error> {
        if self.accepts(tokens)? { Ok(()) } else { Err(self.looks_inside(&self.text_of(self.grammar().root, tokens))) }
    }

    fn text_of(&self, node: NodeId, tokens: &[Token]) -> String {
        let grammar = self.grammar();
        write_text(grammar.whole(), grammar.original(node), &grammar.widened(node, tokens))
    }

    fn unless_it_panics<R>(&self, run: impl FnOnce() -> R, case: impl FnOnce() -> String) -> Result<R, Error> {
        panic::catch_unwind(AssertUnwindSafe(run)).map_err(|payload| {
            self.bad_checker(&format!(
                "panicked on {}: {}\nmake it return `None` for a value that it rejects",
                case(),
                payload_text(&*payload)
            ))
        })
    }

    fn looks_inside(&self, case: &str) -> Error {
        self.bad_checker(&format!(
            "looks inside a part that it hands to `ask`, as {case} shows: have that part's checker return what you need \
             to know of it, or pass it down in the context"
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
