//! An oracle that gives answers which are known beforehand, and notes the first question that it has none for.

use super::ask::{Oracle, Question};
use super::checker::{AnyChecker, CheckerId, Datum};
use super::skeleton::PartRole;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Answer {
    pub hole: usize,
    pub checker: CheckerId,
    pub context: Arc<dyn Datum>,
    pub output: Option<Arc<dyn Datum>>,
}

impl Answer {
    /// Whether it is the answer to this question too.
    pub fn fits(&self, question: &Question<'_>) -> bool {
        self.checker == question.checker.id() && (*self.context).equals(question.context)
    }
}

pub(super) struct OpenQuestion {
    pub hole: usize,
    pub checker: Arc<dyn AnyChecker>,
    pub context: Arc<dyn Datum>,
    pub wanted: Option<Arc<dyn Datum>>,
}

#[derive(Default)]
pub(super) struct Script {
    pub answers: Vec<Answer>,
    pub open: Option<OpenQuestion>,
    /// A hole that was asked about in a way that its answer does not fit.
    pub misfit: Option<usize>,
}

impl Oracle for Script {
    fn answer(&mut self, hole: usize, question: &Question<'_>) -> Option<Arc<dyn Datum>> {
        match self.answers.iter().find(|answer| answer.hole == hole) {
            _ if self.open.is_some() => {}
            Some(answer) if answer.fits(question) => return answer.output.clone(),
            Some(_) => self.misfit = Some(hole),
            None => {
                let (checker, context) = (question.checker.shared(), question.context.shared());
                self.open = Some(OpenQuestion { hole, checker, context, wanted: question.wanted.map(Datum::shared) });
            }
        }
        None
    }

    fn note_other(&mut self, role: PartRole, _: bool) {
        self.misfit = self.misfit.or(role.hole);
    }
}
