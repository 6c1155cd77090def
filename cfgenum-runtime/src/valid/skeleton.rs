//! The skeletons of one checker: the values of its type, with each part that it hands over cut down to a hole.
//!
//! They are a grammar of their own, so size order lists them and the sampler draws them. A hole is a leaf with one
//! value, as large as the smallest that could fill it.

use super::ask::{AnyChecker, CheckerId};
use super::built::{Built, Hole, LocatedPart, PartRole};
use super::holes::{
    HoleKind, HoleSite, Holes, Path, SkeletonGrammar, Treatment, can_hold_holes, field_of, is_sealed, skeleton_grammar,
};
use crate::generation::Generator;
use cfgenum_core::values::engines::Engines;
use cfgenum_core::values::writer::PartAddress;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::grammar::derivation::{Token, head_len};
use cfgenum_numbering::grammar::narrowed::listed_values;
use cfgenum_numbering::grammar::outline::{Outline, Outlined, Preorder, Step};
use cfgenum_numbering::grammar::{NodeId, Whole};
use std::sync::Arc;

/// A checker, on the values of one node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Use {
    pub checker: CheckerId,
    pub node: NodeId,
}

/// A derivation in the grammar of skeletons. It is no value until its holes are filled.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Skeleton(pub Vec<Token>);

impl Skeleton {
    /// Has `fill` append each hole's part. Gives a derivation in the grammar that the checker chooses from.
    pub fn filled(&self, holes: &[Hole], mut fill: impl FnMut(usize, &mut Vec<Token>)) -> Vec<Token> {
        let (mut tokens, mut done) = (Vec::new(), 0);
        for (place, hole) in holes.iter().enumerate() {
            tokens.extend_from_slice(&self.0[done..hole.start]);
            fill(place, &mut tokens);
            done = hole.start + 1;
        }
        tokens.extend_from_slice(&self.0[done..]);
        tokens
    }
}

/// That a hole has to be treated in another way from now on.
#[derive(Clone)]
pub(super) struct Lesson {
    pub key: Use,
    pub path: Path,
    pub treatment: Treatment,
}

pub(super) struct Skeletons {
    /// Counts from 0 within one `Validity`.
    pub id: usize,
    pub key: Use,
    pub checker: Arc<dyn AnyChecker>,
    pub engines: Arc<Engines>,
    /// The grammar of the filled skeletons.
    filled: Arc<Engines>,
    /// By node of the skeletons' grammar.
    sites: Vec<Option<HoleSite>>,
}

/// A whole derivation, cut up.
pub(super) struct CutUp {
    pub skeleton: Skeleton,
    /// The place in the outline of what is in each hole.
    pub parts: Vec<usize>,
}

impl Skeletons {
    pub fn new(
        filled: &Arc<Engines>,
        checker: Arc<dyn AnyChecker>,
        key: Use,
        holes: &Holes,
        id: usize,
    ) -> Result<Self, Error> {
        let SkeletonGrammar { engines, sites } = skeleton_grammar(filled, key.node, holes)?;
        Ok(Self { id, key, checker, engines, filled: filled.clone(), sites })
    }

    pub fn hole_kind(&self, node: NodeId) -> Option<HoleKind> {
        self.sites[node.position()].as_ref().map(|site| site.kind)
    }

    pub fn is_hole(&self, node: NodeId) -> bool {
        self.hole_kind(node).is_some()
    }

    fn hole_at(&self, Step { node, start }: Step) -> Option<Hole> {
        let HoleSite { kind, takes_any_output, .. } = *self.sites[node.position()].as_ref()?;
        Some(Hole { kind, start, takes_any_output, site: node })
    }

    pub fn holes_in(&self, skeleton: &Skeleton) -> Vec<Hole> {
        let (grammar, mut preorder) = (&self.engines.grammar, Preorder::default());
        preorder.walk(grammar, grammar.root, &skeleton.0).iter().filter_map(|step| self.hole_at(*step)).collect()
    }

    pub fn lesson(&self, hole: Hole, treatment: Treatment) -> Lesson {
        let site = self.sites[hole.site.position()].as_ref().expect("a hole has a site");
        Lesson { key: self.key, path: site.path.clone(), treatment }
    }

    /// The inverse of `Skeleton::filled`, for the subtree at `place` of a whole derivation.
    pub fn split(&self, whole: &Outlined, mut place: usize) -> CutUp {
        let (grammar, mut split) = (&self.engines.grammar, CutUp { skeleton: Skeleton(Vec::new()), parts: Vec::new() });
        let mut pending = vec![grammar.root];
        while let Some(node) = pending.pop() {
            let tokens = whole.tokens_at(place);
            if self.is_hole(node) {
                split.skeleton.0.push(0);
                split.parts.push(place);
                place += whole.outline[place].nodes;
            } else {
                split.skeleton.0.extend_from_slice(&tokens[..head_len(tokens)]);
                pending.extend(grammar[node].shape.children(tokens[0] as usize).rev());
                place += 1;
            }
        }
        split
    }

    /// With the part that `part_in` gives in each hole, or else the smallest.
    pub fn filled_with(&self, skeleton: &Skeleton, mut part_in: impl FnMut(usize) -> Option<Vec<Token>>) -> Vec<Token> {
        let (generator, holes) = (Generator::of(&self.filled), self.holes_in(skeleton));
        let smallest = |node| generator.normalised_part(node, &generator.grammar.smallest_derivation(node));
        skeleton.filled(&holes, |hole, tokens| {
            tokens.extend(part_in(hole).unwrap_or_else(|| smallest(holes[hole].kind.node)))
        })
    }

    pub fn build(&self, skeleton: &Skeleton) -> Built {
        self.build_with(skeleton, |_| None)
    }

    /// With the placeholder that `part_in` gives in each hole, or else the smallest.
    pub fn build_with(
        &self,
        Skeleton(skeleton): &Skeleton,
        mut part_in: impl FnMut(usize) -> Option<Vec<Token>>,
    ) -> Built {
        let (grammar, filled) = (&*self.engines.grammar, &*self.filled.grammar);
        let (mut tokens, mut holes, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        for &Step { node, start } in Preorder::default().walk(grammar, grammar.root, skeleton) {
            starts.push((tokens.len(), self.is_hole(node).then_some(holes.len())));
            match (self.hole_at(Step { node, start }), listed_values(&grammar[node].shape)) {
                (Some(hole), _) => {
                    let part = part_in(holes.len()).unwrap_or_else(|| filled.smallest_derivation(hole.kind.node));
                    tokens.extend_from_slice(filled.widened(hole.kind.node, &part).tokens());
                    holes.push(hole);
                }
                (None, Some(values)) => tokens.extend_from_slice(values[skeleton[start] as usize].value.tokens()),
                (None, None) => tokens.extend_from_slice(&skeleton[start..start + head_len(&skeleton[start..])]),
            }
        }
        let value = self.checker.build(&Whole::new(tokens));
        // Built maps may list their entries in another order, but take as many tokens, so later parts keep their starts.
        let parts =
            self.checker.addresses_in(&*value).into_iter().filter_map(|PartAddress { address, start, is_plain }| {
                let place = starts.binary_search_by_key(&start, |(start, _)| *start).ok().filter(|place| *place > 0)?;
                Some(LocatedPart { address, role: PartRole { place, hole: starts[place].1, is_plain } })
            });
        Built { parts: parts.collect(), holes, value }
    }

    /// The path of the part at `place` in a skeleton, if it could be a hole. Under a `size` or a `via`, only an ignored
    /// field itself can.
    pub fn path_to(&self, Skeleton(skeleton): &Skeleton, place: usize, is_ignored: bool) -> Option<Path> {
        let (filled, outline) =
            (&*self.filled.grammar, Outline::new(&self.engines.grammar, self.engines.grammar.root, skeleton));
        let (mut path, mut node, mut parent) = (Path::default(), self.key.node, 0);
        while parent != place {
            let (position, child) =
                outline.children(parent).enumerate().find(|(_, child)| place < child + outline[*child].nodes)?;
            let (shape, choice) = (&filled[node].shape, skeleton[outline[parent].tokens.start] as usize);
            if !can_hold_holes(filled, node)
                || is_sealed(field_of(shape, choice, position)) && !(is_ignored && child == place)
            {
                return None;
            }
            (path, node, parent) = (path.child(filled, node, choice, position), shape.child(choice, position), child);
        }
        (!filled[node].count.is_one()).then_some(path)
    }
}
