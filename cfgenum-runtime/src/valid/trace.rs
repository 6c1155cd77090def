//! Runs a checker on a real value one node at a time, as the engine would, and notes each part's context and output.

use super::Validity;
use super::ask::AnyChecker;
use super::ask::{Ask, Oracle, Question, Ran};
use super::datum::Datum;
use super::skeleton::CutUp;
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::outline::Outlined;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

pub(super) struct Trace {
    validity: Arc<Validity>,
    pub whole: Outlined,
    /// The accepted ones, innermost first.
    pub parts: RefCell<Vec<CheckedPart>>,
}

/// A part of a value, with what the checker was asked of it and gave.
pub(super) struct CheckedPart {
    pub place: usize,
    pub checker: Arc<dyn AnyChecker>,
    pub context: Arc<dyn Datum>,
    pub output: Arc<dyn Datum>,
}

/// Answers each ask by checking the real part.
struct Tracer {
    trace: Rc<Trace>,
    /// By hole.
    places: Vec<usize>,
    /// By hole, once it has been asked about.
    outputs: Vec<Option<Option<Arc<dyn Datum>>>>,
}

impl Trace {
    pub fn of(validity: &Arc<Validity>, tokens: &[Token]) -> Rc<Self> {
        let whole = Outlined::new(validity.grammar(), tokens.to_vec());
        let trace = Rc::new(Self { whole, validity: validity.clone(), parts: RefCell::default() });
        let _ =
            validity.unless_it_panics(|| trace.check(&*validity.goal.checker, 0, &*validity.goal.context), String::new);
        trace
    }

    pub fn meets_the_goal(&self) -> bool {
        self.parts.borrow().last().is_some_and(|part| part.place == 0 && self.validity.goal.is_met_by(&*part.output))
    }

    fn check(self: &Rc<Self>, checker: &dyn AnyChecker, place: usize, context: &dyn Datum) -> Option<Arc<dyn Datum>> {
        let skeletons = self.validity.skeletons(checker, self.whole.outline[place].node).ok()?;
        let CutUp { skeleton, parts: places } = skeletons.split(&self.whole, place);
        let tracer = Tracer { trace: self.clone(), outputs: vec![None; places.len()], places };
        let Ran { mut ending, is_handed, oracle } =
            Ask::run_on(checker, &Rc::new(skeletons.build(&skeleton)), context, tracer);
        // The checker may have read a part that it did not hand over, so it runs again with the real ones there.
        if is_handed.contains(&false) {
            let real = |hole: usize| (!is_handed[hole]).then(|| self.whole.tokens_at(oracle.places[hole]).to_vec());
            ending = Ask::run_on(checker, &Rc::new(skeletons.build_with(&skeleton, real)), context, oracle).ending;
        }
        let output = ending.output()?;
        let part = CheckedPart { place, checker: checker.shared(), context: context.shared(), output: output.clone() };
        self.parts.borrow_mut().push(part);
        Some(output)
    }
}

impl Oracle for Tracer {
    fn answer(&mut self, hole: usize, question: &Question<'_>) -> Option<Arc<dyn Datum>> {
        let check = || with_stack_room(|| self.trace.check(question.checker, self.places[hole], question.context));
        self.outputs[hole].get_or_insert_with(check).clone()
    }
}
