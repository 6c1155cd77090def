//! An oracle that gives answers which are known beforehand, and notes the first question that it has none for.

use super::ask::{AnyChecker, CheckerId};
use super::ask::{Oracle, Question};
use super::built::PartRole;
use super::datum::Datum;
use super::holes::Treatment;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Answer {
    pub hole: usize,
    pub checker: CheckerId,
    pub context: Arc<dyn Datum>,
    pub wanted: Option<Arc<dyn Datum>>,
    /// `None` if the part is rejected, or has another output than the one wanted.
    pub output: Option<Arc<dyn Datum>>,
}

impl Answer {
    /// How its hole must be treated, if it does not answer this question too.
    pub fn misfit(&self, question: &Question<'_>) -> Option<Treatment> {
        if self.checker != question.checker.id() || !(*self.context).equals(question.context) {
            return Some(Treatment::Data);
        }
        let excluded = self.wanted.as_ref().filter(|_| self.output.is_none())?;
        question.wanted.is_none_or(|wanted| !wanted.equals(&**excluded)).then_some(Treatment::AnyOutput)
    }
}

/// A hole that was asked about in a way that its answer does not fit.
#[derive(Clone, Copy)]
pub(super) struct Misfit {
    pub hole: usize,
    pub treatment: Treatment,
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
    pub misfit: Option<Misfit>,
}

impl Oracle for Script {
    fn answer(&mut self, hole: usize, question: &Question<'_>) -> Option<Arc<dyn Datum>> {
        match self.answers.iter().find(|answer| answer.hole == hole) {
            _ if self.open.is_some() => {}
            Some(answer) => match answer.misfit(question) {
                None => return answer.output.clone(),
                Some(treatment) => self.misfit = self.misfit.or(Some(Misfit { hole, treatment })),
            },
            None => {
                let (checker, context) = (question.checker.shared(), question.context.shared());
                self.open = Some(OpenQuestion { hole, checker, context, wanted: question.wanted.map(Datum::shared) });
            }
        }
        None
    }

    fn note_other(&mut self, role: PartRole, _: bool) {
        self.misfit = self.misfit.or(role.hole.map(|hole| Misfit { hole, treatment: Treatment::Data }));
    }
}
