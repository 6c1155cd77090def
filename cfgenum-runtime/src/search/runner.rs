//! What the search needs of whoever drives it: a way to run users' code.

use super::budget::Stop;
use super::verdict::Verdict;
use crate::domain::Parts;
use crate::generation::batch::Batch;
use crate::generation::growth::{Judge, Judgement, Walk};
use cfgenum_numbering::grammar::derivation::Token;
use std::sync::Arc;

pub(crate) trait Runner {
    /// The verdicts of the cases from the first on, up to the stop.
    fn run(&mut self, batch: &Arc<Batch>, stop: Stop) -> Vec<Verdict>;

    /// Runs only the filters of these parts.
    fn screen(&mut self, tokens: &[Token], parts: Parts) -> Judgement;

    /// Has `take` take each walk, with the filters as its judge.
    fn take_walks(&mut self, walks: &mut [Walk], take: &TakeWalk<'_>) {
        walks.iter_mut().for_each(|walk| take(walk, &mut |tokens| self.screen(tokens, Parts::All)));
    }
}

pub(crate) type TakeWalk<'a> = dyn Fn(&mut Walk, &mut Judge<'_>) + Sync + 'a;
