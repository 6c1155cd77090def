//! Runs the property on cases that are pieced together from a shrunk one, within a budget.

use crate::generation::Generator;
use crate::search::verdict::{Symptom, Verdict};
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::outline::Outlined;

/// Runs one case, and gives `None` if time is up. A failure in another way counts as a discard.
pub(super) type Run<'a> = dyn FnMut(&[Token]) -> Option<Verdict> + 'a;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Answer {
    Fails,
    Passes,
}

/// Other tokens for some places of a case, ascending and apart.
pub(super) type Fills<'a> = [(usize, &'a [Token])];

pub(super) struct Prober<'a> {
    pub generator: &'a Generator,
    run: &'a mut Run<'a>,
    pub calls_left: u64,
    pub has_had_a_case_set_aside: bool,
    /// How the latest probes failed. A caller keeps those that it takes for the same fault.
    pub symptoms: Vec<Symptom>,
}

impl<'a> Prober<'a> {
    pub fn new(generator: &'a Generator, run: &'a mut Run<'a>, calls: u64) -> Self {
        Self { generator, run, calls_left: calls, has_had_a_case_set_aside: false, symptoms: Vec::new() }
    }

    /// `None` if the case was set aside, or the budget is spent.
    pub fn ask(&mut self, mut case: Vec<Token>) -> Option<Answer> {
        self.calls_left = self.calls_left.checked_sub(1)?;
        self.generator.normalise(&mut case);
        match (self.run)(&case) {
            None => self.calls_left = 0,
            Some(Verdict::Pass(_)) => return Some(Answer::Passes),
            Some(Verdict::Fail(symptom)) => {
                self.symptoms.push(*symptom);
                return Some(Answer::Fails);
            }
            Some(_) => self.has_had_a_case_set_aside = true,
        }
        None
    }

    pub fn ask_with(&mut self, case: &Outlined, fills: &Fills<'_>) -> Option<Answer> {
        (self.calls_left > 0).then(|| self.ask(filled(case, fills)))?
    }
}

pub(super) fn filled(case: &Outlined, fills: &Fills<'_>) -> Vec<Token> {
    let (mut tokens, mut done) = (Vec::with_capacity(case.tokens.len()), 0);
    for (place, fill) in fills {
        let span = &case.outline[*place].tokens;
        tokens.extend_from_slice(&case.tokens[done..span.start]);
        tokens.extend_from_slice(fill);
        done = span.end;
    }
    tokens.extend_from_slice(&case.tokens[done..]);
    tokens
}

/// Whether more of the answers fail than pass.
pub(super) fn mostly_fail(answers: impl Iterator<Item = Option<Answer>>) -> bool {
    answers.flatten().map(|answer| if answer == Answer::Fails { 1 } else { -1 }).sum::<i32>() > 0
}

/// At most `most` of the items, from all over.
pub(super) fn spread<T>(items: Vec<T>, most: usize) -> impl Iterator<Item = T> {
    let len = items.len();
    items.into_iter().enumerate().filter(move |(place, _)| place * most % len < most).map(|(_, item)| item)
}
