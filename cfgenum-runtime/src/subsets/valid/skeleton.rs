//! The skeletons of one checker: the values of its type, with each part that it hands over cut down to a hole.
//!
//! They are a grammar of their own, so size order lists them and the sampler draws them. A hole is a leaf with one
//! value, as large as the smallest that could fill it.

use super::checker::{AnyChecker, CheckerId};
use super::holes::{HoleKind, Holes, Path, SkeletonGrammar, can_hold_holes, field_of, is_sealed, skeleton_grammar};
use crate::basics::error::Error;
use crate::grammar::NodeId;
use crate::grammar::derivation::{Token, head_len};
use crate::grammar::narrowed::listed_values;
use crate::grammar::outline::{Outline, Outlined, Preorder, Step};
use crate::values::engines::Engines;
use crate::values::writer::{Address, PartAddress};
use std::any::Any;
use std::sync::Arc;

/// A checker, on the values of one node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Use {
    pub checker: CheckerId,
    pub node: NodeId,
}

#[derive(Clone, Copy)]
pub(super) struct Hole {
    pub kind: HoleKind,
    /// Of its token in the skeleton.
    pub start: usize,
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
    kinds: Vec<Option<HoleKind>>,
}

/// A skeleton as a value, with placeholders in its holes.
pub(super) struct Built {
    pub value: Box<dyn Any>,
    pub holes: Vec<Hole>,
    parts: Vec<LocatedPart>,
}

struct LocatedPart {
    address: Address,
    role: PartRole,
}

#[derive(Clone, Copy)]
pub(super) struct PartRole {
    /// In the outline of the skeleton.
    pub place: usize,
    pub hole: Option<usize>,
    /// Whether its own type's numbering builds it, which a checker of that type needs.
    pub is_plain: bool,
}

impl Built {
    pub fn role_of(&self, address: Address) -> Option<PartRole> {
        self.parts.iter().find(|part| part.address == address).map(|part| part.role)
    }
}

/// A whole derivation, cut up.
pub(super) struct CutUp {
    pub skeleton: Vec<Token>,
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
        let SkeletonGrammar { engines, kinds } = skeleton_grammar(filled, key.node, holes)?;
        Ok(Self { id, key, checker, engines, filled: filled.clone(), kinds })
    }

    pub fn hole_kind(&self, node: NodeId) -> Option<HoleKind> {
        self.kinds[node.position()]
    }

    pub fn is_hole(&self, node: NodeId) -> bool {
        self.hole_kind(node).is_some()
    }

    pub fn holes_in(&self, skeleton: &[Token]) -> Vec<Hole> {
        let (grammar, mut preorder) = (&self.engines.grammar, Preorder::default());
        let steps = preorder.walk(grammar, grammar.root, skeleton).iter();
        steps.filter_map(|step| Some(Hole { kind: self.kinds[step.node.position()]?, start: step.start })).collect()
    }

    /// Appends the skeleton, and has `fill` append each hole's part.
    pub fn fill(
        skeleton: &[Token],
        holes: &[Hole],
        tokens: &mut Vec<Token>,
        mut fill: impl FnMut(usize, &mut Vec<Token>),
    ) {
        let mut done = 0;
        for (place, hole) in holes.iter().enumerate() {
            tokens.extend_from_slice(&skeleton[done..hole.start]);
            fill(place, tokens);
            done = hole.start + 1;
        }
        tokens.extend_from_slice(&skeleton[done..]);
    }

    /// The inverse of `fill`, for the subtree at `place` of a whole derivation.
    pub fn split(&self, whole: &Outlined, mut place: usize) -> CutUp {
        let (grammar, mut split) = (&self.engines.grammar, CutUp { skeleton: Vec::new(), parts: Vec::new() });
        let mut pending = vec![grammar.root];
        while let Some(node) = pending.pop() {
            let tokens = whole.tokens_at(place);
            if self.is_hole(node) {
                split.skeleton.push(0);
                split.parts.push(place);
                place += whole.outline[place].nodes;
            } else {
                split.skeleton.extend_from_slice(&tokens[..head_len(tokens)]);
                pending.extend(grammar[node].shape.children(tokens[0] as usize).rev());
                place += 1;
            }
        }
        split
    }

    pub fn with_smallest_parts(&self, skeleton: &[Token]) -> Vec<Token> {
        let (grammar, holes, mut tokens) = (&self.filled.grammar, self.holes_in(skeleton), Vec::new());
        Self::fill(skeleton, &holes, &mut tokens, |hole, tokens| {
            grammar.smallest().append(grammar, holes[hole].kind.node, tokens)
        });
        tokens
    }

    pub fn build(&self, skeleton: &[Token]) -> Built {
        let grammar = &self.filled.grammar;
        self.build_with(skeleton, |node| grammar.smallest_derivation(node))
    }

    pub fn build_with(&self, skeleton: &[Token], mut placeholder: impl FnMut(NodeId) -> Vec<Token>) -> Built {
        let (grammar, filled) = (&*self.engines.grammar, &*self.filled.grammar);
        let (mut tokens, mut holes, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        for &Step { node, start } in Preorder::default().walk(grammar, grammar.root, skeleton) {
            starts.push((tokens.len(), self.is_hole(node).then_some(holes.len())));
            match (self.kinds[node.position()], listed_values(&grammar[node].shape)) {
                (Some(kind), _) => {
                    tokens.extend_from_slice(&filled.widened(kind.node, &placeholder(kind.node)));
                    holes.push(Hole { kind, start });
                }
                (None, Some(values)) => tokens.extend_from_slice(&values[skeleton[start] as usize].tokens),
                (None, None) => tokens.extend_from_slice(&skeleton[start..start + head_len(&skeleton[start..])]),
            }
        }
        let value = self.checker.build(&tokens);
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
    pub fn path_to(&self, skeleton: &[Token], place: usize, is_ignored: bool) -> Option<Path> {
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

    /// The place of a hole in the skeleton's outline.
    pub fn place_of(&self, skeleton: &[Token], hole: Hole) -> usize {
        let (grammar, mut preorder) = (&self.engines.grammar, Preorder::default());
        preorder.walk(grammar, grammar.root, skeleton).partition_point(|step| step.start < hole.start)
    }
}
