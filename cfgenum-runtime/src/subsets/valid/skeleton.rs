//! The skeletons of one checker: the values of its type, with each part that it hands over cut down to a hole.
//!
//! They are a grammar of their own, so size order lists them and the sampler draws them. A hole is a leaf with one
//! value, as large as the smallest that could fill it.

use super::checker::{AnyChecker, CheckerId};
use crate::basics::error::Error;
use crate::basics::hashes::QuickMap;
use crate::basics::recursion::with_stack_room;
use crate::grammar::derivation::{Token, head_len};
use crate::grammar::narrowed::{NarrowedShapes, listed_shape, listed_values};
use crate::grammar::outline::{Outline, Outlined, Preorder, Step};
use crate::grammar::{CoreGrammar, Field, ListedValue, NodeId, Shape};
use crate::values::engines::Engines;
use crate::values::writer::{Address, PartAddress};
use std::any::Any;
use std::collections::BTreeSet;
use std::sync::Arc;

/// A checker, on the values of one node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Use {
    pub checker: CheckerId,
    pub node: NodeId,
}

/// A field of a rule, or the items of a list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Edge {
    node: NodeId,
    rule: usize,
    field: usize,
}

/// Where a part is: the first edge from the root, and those from the last derived type on. What lies between is left
/// out, so that a checker which walks nested blocks by itself has finitely many paths.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Path(Vec<Edge>);

impl Path {
    /// The path that the children of `node` extend.
    fn inside(&self, grammar: &CoreGrammar, node: NodeId) -> Self {
        Self(self.0[..if grammar[node].shape.is_derived() { self.0.len().min(1) } else { self.0.len() }].to_vec())
    }

    fn child(&self, grammar: &CoreGrammar, node: NodeId, choice: usize, place: usize) -> Self {
        let is_choice = matches!(grammar[node].shape, Shape::Choice(_));
        let mut path = self.inside(grammar, node);
        path.0.push(if is_choice {
            Edge { node, rule: choice, field: place }
        } else {
            Edge { node, rule: 0, field: 0 }
        });
        path
    }
}

/// The parts that a checker hands over.
#[derive(Clone, Default)]
pub(super) struct Holes {
    pub handed_over: BTreeSet<Path>,
    /// Those that must be listed as data all the same: the checker asks two things of them, or accepts an invalid one.
    pub kept_whole: BTreeSet<Path>,
}

/// What can fill a hole.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct HoleKind {
    pub node: NodeId,
    /// That of its field, if `size = n` sets one.
    pub flat_size: Option<usize>,
    pub least_size: usize,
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

/// Whether a checker's parts can lie below this node, and still count towards the size as they do alone.
fn can_hold_holes(grammar: &CoreGrammar, node: NodeId) -> bool {
    !matches!(grammar[node].shape, Shape::Map { .. }) && grammar.char_leaf(node).is_none()
}

fn field_of(shape: &Shape, choice: usize, place: usize) -> Option<&Field> {
    if let Shape::Choice(rules) = shape { Some(&rules.rules[choice].fields[place]) } else { None }
}

fn is_sealed(field: Option<&Field>) -> bool {
    field.is_some_and(|field| field.flat_size.is_some() || field.is_converted)
}

/// Copies the nodes that skeletons reach.
struct Copier<'a> {
    grammar: &'a CoreGrammar,
    holes: BTreeSet<&'a Path>,
    shapes: NarrowedShapes,
    kinds: Vec<Option<HoleKind>>,
    /// The path is `None` where no hole can lie below.
    copies: QuickMap<(NodeId, Option<Path>), NodeId>,
}

impl Copier<'_> {
    fn add(&mut self, node: NodeId, shape: Shape, kind: Option<HoleKind>) -> NodeId {
        self.kinds.push(kind);
        self.shapes.add_like(self.grammar, node, shape)
    }

    fn copy(&mut self, node: NodeId, path: Option<Path>) -> NodeId {
        let grammar = self.grammar;
        let leads_to_holes =
            |path: &Path| path.0.first().is_none_or(|first| self.holes.iter().any(|hole| hole.0[0] == *first));
        let path = path
            .filter(|path| can_hold_holes(grammar, node) && leads_to_holes(path))
            .map(|path| path.inside(grammar, node));
        if let Some(copy) = self.copies.get(&(node, path.clone())) {
            return *copy;
        }
        let (shape, copy) = (&grammar[node].shape, self.add(node, Shape::tuple(&[]), None));
        self.copies.insert((node, path.clone()), copy);
        let mut places: Box<dyn Iterator<Item = [usize; 2]>> = match shape {
            Shape::Choice(choice) => Box::new(
                (0..choice.rules.len()).flat_map(|rule| (0..shape.arity(rule)).map(move |place| [rule, place])),
            ),
            _ => Box::new((0..).map(|place| [1, place])),
        };
        self.shapes.shapes[copy.position()] = shape.with_children(|child| {
            let [choice, place] = places.next().expect("each child has a place");
            let (path, field) =
                (path.as_ref().map(|path| path.child(grammar, node, choice, place)), field_of(shape, choice, place));
            if path.as_ref().is_some_and(|path| self.holes.contains(path)) {
                return self.hole(child, field.and_then(|field| field.flat_size));
            }
            with_stack_room(|| self.copy(child, path.filter(|_| !is_sealed(field))))
        });
        copy
    }

    fn hole(&mut self, node: NodeId, flat_size: Option<usize>) -> NodeId {
        let least_size = flat_size.unwrap_or(self.grammar.least_size(node));
        let value = (!self.grammar[node].count.is_zero()).then(|| ListedValue {
            tokens: Vec::new(),
            size: least_size,
            len: None,
        });
        self.add(
            node,
            listed_shape("_".to_owned(), value.into_iter().collect()),
            Some(HoleKind { node, flat_size, least_size }),
        )
    }
}

/// The values that can fill a hole, each as a tuple of one, so that a field's `size` applies.
pub(super) fn any_filling(engines: &Engines, kind: HoleKind) -> Result<Arc<Engines>, Error> {
    let grammar = &*engines.grammar;
    let mut copier = Copier {
        grammar,
        holes: BTreeSet::new(),
        shapes: NarrowedShapes::default(),
        kinds: Vec::new(),
        copies: QuickMap::default(),
    };
    let mut tuple = Shape::tuple(&[copier.copy(kind.node, None)]);
    if let Shape::Choice(choice) = &mut tuple {
        choice.rules[0].fields[0].flat_size = kind.flat_size;
    }
    let root = copier.add(kind.node, tuple, None);
    copier.shapes.finish(&engines.grammar, root).map(Engines::new)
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
        let (grammar, holes) = (&*filled.grammar, holes.handed_over.difference(&holes.kept_whole).collect());
        let mut copier = Copier {
            grammar,
            holes,
            shapes: NarrowedShapes::default(),
            kinds: Vec::new(),
            copies: QuickMap::default(),
        };
        let root = copier.copy(key.node, Some(Path::default()));
        let engines = Engines::new(copier.shapes.finish(&filled.grammar, root)?);
        Ok(Self { id, key, checker, engines, filled: filled.clone(), kinds: copier.kinds })
    }

    pub fn is_hole(&self, node: NodeId) -> bool {
        self.kinds[node.position()].is_some()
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
