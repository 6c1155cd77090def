//! A set of productions to draw from, by size and by the weights of their variants.

use super::source::Drawn;
use cfgenum_numbering::basics::random::Random;

/// How many productions are drawn in search of one that suits a budget.
const DRAWS: usize = 10;

pub(super) type ProductionId = usize;

/// How many productions a value may be made of, as far as is known.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub least: usize,
    pub most: usize,
}

#[derive(Default)]
pub(super) struct Productions {
    all: ByRule,
    /// Those that need no more than `least`.
    smallest: ByRule,
    least: usize,
}

/// Grouped, so that a variant with few skeletons is drawn as often as one with many.
#[derive(Default)]
struct ByRule {
    groups: Vec<RuleGroup>,
}

struct RuleGroup {
    rule: usize,
    /// The weights of the groups up to this one, added up.
    running_weight: f32,
    members: Vec<ProductionId>,
}

impl ByRule {
    fn add(&mut self, id: ProductionId, &Drawn { rule, weight, .. }: &Drawn) {
        let running_weight = self.total_weight() + weight;
        match self.groups.iter_mut().find(|group| group.rule == rule) {
            Some(group) => group.members.push(id),
            None => self.groups.push(RuleGroup { rule, running_weight, members: vec![id] }),
        }
    }

    #[inline]
    fn total_weight(&self) -> f32 {
        self.groups.last().map_or(0.0, |last| last.running_weight)
    }

    #[inline]
    fn draw(&self, random: &mut Random) -> ProductionId {
        let point = self.total_weight() * random.fraction();
        // Counting has no branch to mispredict.
        let passed = self.groups.iter().filter(|group| group.running_weight < point).count();
        random.pick(&self.groups[passed].members)
    }
}

impl Productions {
    pub fn len(&self) -> usize {
        self.all.groups.iter().map(|group| group.members.len()).sum()
    }

    pub fn add(&mut self, id: ProductionId, drawn: &Drawn, least: usize) {
        if self.all.groups.is_empty() || least < self.least {
            (self.smallest, self.least) = (ByRule::default(), least);
        }
        if least == self.least {
            self.smallest.add(id, drawn);
        }
        self.all.add(id, drawn);
    }

    /// One that needs no more than the budget and can use most of it, or else one of the smallest.
    #[inline]
    pub fn pick(&self, budget: usize, extents: &[Extent], random: &mut Random) -> Option<ProductionId> {
        match &self.all.groups[..] {
            [] => return None,
            [only] if only.members.len() == 1 => return Some(only.members[0]),
            _ => {}
        }
        let (mut best, mut best_most) = (None, 0);
        for _ in 0..DRAWS.min(2 * budget.saturating_sub(self.least)) {
            let id = self.all.draw(random);
            let Extent { least, most } = extents[id];
            if least <= budget && most > best_most {
                (best, best_most) = (Some(id), most);
                if 2 * most >= budget {
                    break;
                }
            }
        }
        best.or_else(|| Some(self.smallest.draw(random)))
    }
}
