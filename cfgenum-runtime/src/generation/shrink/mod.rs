//! Proposes simpler derivations until none is accepted. Each accepted one is strictly simpler, so it ends.
//!
//! Each of the `passes` visits every subtree in turn, and the passes repeat until a whole round of them gains nothing. For
//! `[7, 1000]` under "some item is above 99", the first pass drops the 7, and the second bisects 1000 down to 100.

mod arenas;
mod bisect;
mod edits;
mod flat_code;
mod numbers;
pub(crate) mod passes;
mod weight;

use super::Generator;
use super::switches::is_on;
use crate::tuning::Tuning;
use bisect::Bisection;
use cfgenum_numbering::basics::hashes::Hashes;
use cfgenum_numbering::grammar::CoreGrammar;
use cfgenum_numbering::grammar::derivation::{Token, hash_of};
use cfgenum_numbering::grammar::outline::{Outlined, Preorder, Step};
use cfgenum_numbering::grammar::variants::Variant;
use edits::Editor;
use flat_code::Sweep;
use passes::PASSES;
use std::collections::{BTreeSet, VecDeque};
use std::sync::{Arc, OnceLock};
use weight::Weight;

/// One part of a derivation, and what to put in its place.
#[derive(Clone)]
struct Replacement {
    tokens: std::ops::Range<usize>,
    with: Vec<Token>,
}

#[derive(Clone)]
enum Attempt {
    /// Replacements that are ascending and do not overlap.
    Replace(Vec<Replacement>),
    Bisect(Box<Bisection>),
    /// A sweep copies its list, so it is made only once it is reached.
    PlanSweep,
    Sweep(Box<Sweep>),
}

#[derive(Clone)]
pub(crate) struct Shrinker<'a> {
    generator: &'a Generator,
    best: Arc<Outlined>,
    weight: Weight,
    /// Those of `best`, once they are needed.
    notable: OnceLock<BTreeSet<Variant>>,
    /// The pass and the subtree that `attempts` are for.
    pass: usize,
    place: usize,
    attempts: VecDeque<Attempt>,
    /// The passes that have ended since the last gain, counting the one that made it.
    idle_passes: usize,
    tried: Hashes,
}

fn replaced(whole: &[Token], replacements: &[Replacement]) -> Vec<Token> {
    let (mut tokens, mut done) = (Vec::with_capacity(whole.len()), 0);
    for replacement in replacements {
        tokens.extend_from_slice(&whole[done..replacement.tokens.start]);
        tokens.extend_from_slice(&replacement.with);
        done = replacement.tokens.end;
    }
    tokens.extend_from_slice(&whole[done..]);
    tokens
}

impl<'a> Shrinker<'a> {
    pub fn new(generator: &'a Generator, tokens: Vec<Token>) -> Self {
        let grammar = &generator.grammar;
        let (weight, best) = (Weight::of(grammar, grammar.root, &tokens), Arc::new(Outlined::new(grammar, tokens)));
        let mut shrinker = Self {
            generator,
            best,
            weight,
            notable: OnceLock::new(),
            pass: 0,
            place: 0,
            attempts: VecDeque::new(),
            idle_passes: 1,
            tried: Hashes::default(),
        };
        shrinker.plan_attempts();
        shrinker
    }

    pub fn best(&self) -> &[Token] {
        &self.best.tokens
    }

    pub fn is_simpler(&self, tokens: &[Token]) -> bool {
        let grammar = &self.generator.grammar;
        (Weight::of(grammar, grammar.root, tokens), tokens) < (self.weight, self.best())
    }

    /// Whether `tokens` are built of other variants than the best. If they fail, it is likely by another fault.
    ///
    /// They are not if they bring in no new variant, or keep one that holds other variants. The variant of a type's
    /// smallest value counts for neither, since it stands wherever nothing matters.
    pub fn is_unrelated(&self, tokens: &[Token]) -> bool {
        let grammar = &*self.generator.grammar;
        let (old, new) =
            (self.notable.get_or_init(|| notable_variants(grammar, self.best())), notable_variants(grammar, tokens));
        let holds_variants = |variant: &Variant| {
            grammar[variant.node].shape.children(variant.rule).any(|child| grammar[child].count.is_infinite())
        };
        !old.is_subset(&new) && !new.is_subset(old) && !old.intersection(&new).any(holds_variants)
    }

    /// What one pass proposes, if nothing is accepted.
    pub fn proposals_of(mut self, pass: usize) -> Vec<Vec<Token>> {
        (self.pass, self.idle_passes) = (pass, PASSES.len());
        self.plan_attempts();
        self.collect()
    }

    /// Goes on from `simpler`, which is the last proposal.
    pub fn accept(&mut self, simpler: Vec<Token>) {
        let grammar = &self.generator.grammar;
        let weight = Weight::of(grammar, grammar.root, &simpler);
        let is_lighter = weight < self.weight;
        (self.weight, self.best, self.idle_passes) = (weight, Arc::new(Outlined::new(grammar, simpler)), 0);
        self.notable.take();
        match self.attempts.front_mut() {
            Some(Attempt::Bisect(bisection)) if bisection.is_waiting() => {
                bisection.accept();
                self.attempts.truncate(1);
            }
            Some(Attempt::Sweep(sweep)) if sweep.is_waiting() => {
                sweep.accept();
                self.attempts.truncate(1);
            }
            // After a mere reordering it moves on, or a long list would be sorted a swap at a time.
            _ if !is_lighter => self.attempts.clear(),
            _ => self.plan_attempts(),
        }
    }

    /// Goes on from a simpler derivation that was found in another way.
    pub fn restart(&mut self, simpler: Vec<Token>) {
        *self = Self { tried: std::mem::take(&mut self.tried), ..Self::new(self.generator, simpler) };
    }

    /// Notes that `tokens` are about to be tried, and says whether that is for the first time.
    pub fn is_untried(&mut self, tokens: &[Token]) -> bool {
        self.tried.insert(hash_of(tokens))
    }

    fn plan_attempts(&mut self) {
        self.attempts.clear();
        if self.place < self.best.outline.0.len() && is_on(PASSES[self.pass].name) {
            self.attempts.extend((PASSES[self.pass].attempts)(&self.editor()));
        }
    }

    fn editor(&self) -> Editor<'_> {
        Editor { generator: self.generator, whole: &self.best, place: self.place }
    }

    fn next_candidate(&mut self, is_out_of_time: &mut dyn FnMut() -> bool) -> Option<Vec<Token>> {
        loop {
            match self.attempts.pop_front() {
                Some(Attempt::Replace(replacements)) => return Some(replaced(&self.best.tokens, &replacements)),
                Some(Attempt::Bisect(mut bisection)) => {
                    if let Some(candidate) = bisection.next_candidate() {
                        self.attempts.push_front(Attempt::Bisect(bisection));
                        return Some(candidate);
                    }
                    // A list that lost its end may lose other items too.
                    if bisection.has_gained && PASSES[self.pass].repeats_after_a_cut {
                        self.plan_attempts();
                    }
                }
                Some(Attempt::PlanSweep) => {
                    if let Some(sweep) = self.editor().sweep() {
                        self.attempts.push_front(Attempt::Sweep(sweep));
                    }
                }
                Some(Attempt::Sweep(mut sweep)) => {
                    if let Some(candidate) = sweep.next_candidate() {
                        self.attempts.push_front(Attempt::Sweep(sweep));
                        return Some(candidate);
                    }
                }
                None if self.idle_passes > PASSES.len() => return None,
                None if self.best.outline.0.len() > Tuning::USUAL_CASE && is_out_of_time() => return None,
                None => {
                    self.place += 1;
                    if self.place >= self.best.outline.0.len() {
                        (self.pass, self.place) = ((self.pass + 1) % PASSES.len(), 0);
                        self.idle_passes += 1;
                    }
                    if self.idle_passes <= PASSES.len() {
                        self.plan_attempts();
                    }
                }
            }
        }
    }

    /// A proposal that is not accepted before the next is asked for counts as rejected.
    pub fn next_in_time(&mut self, is_out_of_time: &mut dyn FnMut() -> bool) -> Option<Vec<Token>> {
        loop {
            let mut candidate = self.next_candidate(is_out_of_time)?;
            self.generator.normalise(&mut candidate);
            let may_slip = PASSES[self.pass].changes_variants;
            if self.is_untried(&candidate)
                && self.is_simpler(&candidate)
                && !(may_slip && self.is_unrelated(&candidate))
            {
                return Some(candidate);
            } else if self.best.outline.0.len() > Tuning::USUAL_CASE && is_out_of_time() {
                return None;
            }
        }
    }
}

impl Iterator for Shrinker<'_> {
    type Item = Vec<Token>;

    fn next(&mut self) -> Option<Vec<Token>> {
        self.next_in_time(&mut || false)
    }
}

/// The variants in a derivation, but for those of smallest values.
fn notable_variants(grammar: &CoreGrammar, tokens: &[Token]) -> BTreeSet<Variant> {
    let (smallest, mut variants) = (grammar.smallest(), BTreeSet::new());
    for &Step { node, start } in Preorder::default().walk(grammar, grammar.root, tokens) {
        let rule = tokens[start] as usize;
        if rule != smallest[node].choice && grammar[node].shape.is_derived() {
            variants.insert(Variant { node, rule });
        }
    }
    variants
}
