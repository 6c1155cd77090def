//! Writes out a value from the learned grammar, sharing a budget among the holes.

use super::learned::{ClassId, FilledHole, Filling, Learned, LearnedClass, UNBOUNDED};
use super::productions::{Extent, ProductionId};
use crate::generation::Generator;
use crate::generation::sample::Sampler;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::derivation::Token;

/// What a lesser part gets beyond its least.
pub(super) const ALLOWANCES: [usize; 16] = [0, 0, 0, 0, 0, 0, 0, 2, 2, 2, 2, 4, 4, 6, 8, 24];

/// A value that is yet to be written: a production, with some of its holes settled.
pub(super) struct Sketch {
    pub production: ProductionId,
    pub budget: usize,
    /// By hole, or empty if none is settled.
    pub parts: Vec<Option<Sketch>>,
}

pub(super) struct Expander<'a> {
    pub learned: &'a mut Learned,
    pub generator: &'a Generator,
    pub sampler: &'a mut Sampler,
    pub random: &'a mut Random,
    pub tokens: &'a mut Vec<Token>,
}

impl Expander<'_> {
    /// Returns the number of productions that it took.
    pub fn expand(&mut self, id: ProductionId, budget: usize, parts: &[Option<Sketch>]) -> usize {
        let production = &self.learned.productions[id];
        let (holes, class) = (production.holes.len(), production.class);
        if holes == 0 {
            self.tokens.extend_from_slice(&production.skeleton.0);
            return 1;
        }
        // Its parts may have learnt to grow since. Each use passes that one level up, so cycles soon have no bound.
        let extent = self.learned.extent_of(&production.holes);
        self.learned.extents[id].most = extent.most;
        let most = &mut self.learned.classes[class].extent.most;
        *most = extent.most.max(*most);

        let (mut spare, mut room) = (budget.saturating_sub(extent.least), extent.most - extent.least);
        let (mut done, mut used) = (0, 1);
        for place in 0..holes {
            let production = &self.learned.productions[id];
            let FilledHole { start, filling, is_lesser } = production.holes[place];
            self.tokens.extend_from_slice(&production.skeleton.0[done..start]);
            done = start + 1;
            used += match (parts.get(place), filling) {
                (Some(Some(part)), _) => with_stack_room(|| self.expand(part.production, part.budget, &part.parts)),
                (_, Filling::Class(class)) if is_lesser => {
                    let budget = self.learned.classes[class].extent.least + self.random.pick(&ALLOWANCES);
                    self.expand_class(class, budget)
                }
                (_, Filling::Class(class)) => {
                    let Extent { least, most } = self.learned.classes[class].extent;
                    room = if room < UNBOUNDED / 2 { room.saturating_sub(most - least) } else { room };
                    let later = &self.learned.productions[id].holes[place + 1..];
                    let share = match 1 + later.iter().take(16).filter(|hole| !hole.is_lesser).count() {
                        1 => spare,
                        rivals => self.random.below(2 * spare / rivals + 1).max(spare.saturating_sub(room)).min(spare),
                    };
                    let used = self.expand_class(class, least + share);
                    spare = spare.saturating_sub(used.saturating_sub(least));
                    used
                }
                (_, Filling::Any(node)) => {
                    let budget = self.random.below(4);
                    self.tokens.extend_from_slice(self.sampler.part(self.generator, node, budget, self.random));
                    0
                }
            };
        }
        self.tokens.extend_from_slice(&self.learned.productions[id].skeleton.0[done..]);
        used
    }

    #[inline]
    fn expand_class(&mut self, class: ClassId, budget: usize) -> usize {
        let LearnedClass { productions, extent, .. } = &self.learned.classes[class];
        let picked = productions.pick(budget.min(extent.most), &self.learned.extents, self.random);
        let id = picked.expect("a hole's class has the production that filled it");
        // Budgets fall on the way down, so a small one bounds the depth.
        if budget < 32 { self.expand(id, budget, &[]) } else { with_stack_room(|| self.expand(id, budget, &[])) }
    }
}
