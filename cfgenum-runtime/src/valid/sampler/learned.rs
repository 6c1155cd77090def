//! The grammar that accepted runs add up to, from which values are drawn without running the checker.
//!
//! A *class* is the values for which one checker gives one output in one context. An accepted run is a *production* of
//! its class: a skeleton, with a class for each hole. Once `App(_, _)` has been accepted as a `Bool` with one callee of
//! type `Int → Bool` and one `Int`, any other members of those two classes will do in their place.

use super::productions::{Extent, ProductionId, Productions};
use super::source::Drawn;
use crate::valid::datum::DatumKey;
use crate::valid::skeleton::Skeleton;
use cfgenum_numbering::basics::hashes::{ByHash, QuickMap, mixed};
use cfgenum_numbering::grammar::NodeId;
use cfgenum_numbering::grammar::derivation::hash_of;

/// A production that could grow to this many nodes is taken to have no bound.
pub(super) const UNBOUNDED: usize = 1 << 16;

pub(super) type ClassId = usize;

/// A checker in a context.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Situation {
    pub skeletons: usize,
    pub context: DatumKey,
}

#[derive(Clone, Copy)]
pub(super) enum Filling {
    Class(ClassId),
    /// Nothing checks the part.
    Any(NodeId),
}

pub(super) struct Production {
    pub class: ClassId,
    pub rule: usize,
    pub skeleton: Skeleton,
    pub holes: Box<[FilledHole]>,
}

#[derive(Clone, Copy)]
pub(super) struct FilledHole {
    /// Of its token in the skeleton.
    pub start: usize,
    pub filling: Filling,
    /// Whether it is from a lower level than its recursive parent, as an expression is in a statement. It then gets a
    /// small allowance, and the budget goes to the parent's own level.
    pub is_lesser: bool,
}

pub(super) struct LearnedClass {
    pub situation: Situation,
    pub output: DatumKey,
    pub productions: Productions,
    /// How often a search for a first production has failed.
    pub failures: usize,
    pub extent: Extent,
}

#[derive(Default)]
pub(super) struct Learned {
    pub productions: Vec<Production>,
    /// By production.
    pub extents: Vec<Extent>,
    pub classes: Vec<LearnedClass>,
    class_of: QuickMap<(Situation, DatumKey), ClassId>,
    /// With any output.
    pub by_situation: QuickMap<Situation, Productions>,
    /// By checker and output, in any context.
    pub by_output: QuickMap<(usize, DatumKey), Productions>,
    by_hash: ByHash<ProductionId>,
}

impl Learned {
    pub fn class(&mut self, situation: Situation, output: DatumKey) -> ClassId {
        *self.class_of.entry((situation, output)).or_insert_with(|| {
            let extent = Extent { least: usize::MAX, most: 0 };
            self.classes.push(LearnedClass {
                situation,
                output,
                productions: Productions::default(),
                failures: 0,
                extent,
            });
            self.classes.len() - 1
        })
    }

    /// Those of the wanted class, or of any.
    pub fn productions_in(&self, situation: Situation, wanted: Option<ClassId>) -> Option<&Productions> {
        wanted.map_or_else(|| self.by_situation.get(&situation), |class| Some(&self.classes[class].productions))
    }

    pub fn output_of(&self, production: ProductionId) -> DatumKey {
        self.classes[self.productions[production].class].output
    }

    #[inline]
    pub fn extent_of(&self, holes: &[FilledHole]) -> Extent {
        let mut sum = Extent { least: 1, most: 1 };
        for hole in holes {
            if let Filling::Class(class) = hole.filling {
                let Extent { least, most } = self.classes[class].extent;
                let most = if hole.is_lesser { most.min(least + 2) } else { most };
                sum = Extent { least: sum.least.saturating_add(least), most: UNBOUNDED.min(sum.most + most) };
            }
        }
        Extent { most: sum.most.max(sum.least), ..sum }
    }

    pub fn add(
        &mut self,
        situation: Situation,
        output: DatumKey,
        drawn: &Drawn,
        holes: Box<[FilledHole]>,
    ) -> ProductionId {
        let class = self.class(situation, output);
        let hash =
            holes.iter().fold(mixed(hash_of(&drawn.skeleton.0), class as u64), |hash, hole| match hole.filling {
                Filling::Class(part) => mixed(hash, part as u64),
                Filling::Any(_) => mixed(hash, u64::MAX),
            });
        let id = *self.by_hash.entry(hash).or_insert(self.productions.len());
        if id == self.productions.len() {
            let extent = self.extent_of(&holes);
            self.productions.push(Production { class, rule: drawn.rule, skeleton: drawn.skeleton.clone(), holes });
            self.extents.push(extent);
            let class = &mut self.classes[class];
            class.extent =
                Extent { least: class.extent.least.min(extent.least), most: class.extent.most.max(extent.most) };
            let lists = [
                &mut class.productions,
                self.by_situation.entry(situation).or_default(),
                self.by_output.entry((situation.skeletons, output)).or_default(),
            ];
            lists.into_iter().for_each(|list| list.add(id, drawn, extent.least));
        }
        id
    }
}
