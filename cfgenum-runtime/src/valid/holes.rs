//! Where a checker's holes are, and the grammar that has them in place of the parts.

use cfgenum_core::values::engines::Engines;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::narrowed::{NarrowedShapes, listed_shape};
use cfgenum_numbering::grammar::{CoreGrammar, Field, ListedValue, NodeId, Shape, Whole};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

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

    pub fn child(&self, grammar: &CoreGrammar, node: NodeId, choice: usize, place: usize) -> Self {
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
    /// Those that cannot be answered for in the usual way.
    treatments: BTreeMap<Path, Treatment>,
}

/// The later kind serves for the earlier too.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Treatment {
    /// The checker expects one output and then another, so the part is answered with each output that it can have.
    AnyOutput,
    /// The part is listed value by value. The checker reads it, asks two things of it, or survives its rejection.
    Data,
}

impl Holes {
    /// Says whether that is news.
    pub fn treat(&mut self, path: Path, treatment: Treatment) -> bool {
        let is_news = self.treatments.get(&path).is_none_or(|known| *known < treatment);
        if is_news {
            self.treatments.insert(path, treatment);
        }
        is_news
    }
}

/// A hole in the grammar of skeletons.
#[derive(Clone)]
pub(super) struct HoleSite {
    pub kind: HoleKind,
    pub path: Path,
    pub takes_any_output: bool,
}

/// What can fill a hole.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct HoleKind {
    pub node: NodeId,
    /// That of its field, if `size = n` sets one.
    pub flat_size: Option<usize>,
    pub least_size: usize,
}

/// Whether a checker's parts can lie below this node, and still count towards the size as they do alone.
pub(super) fn can_hold_holes(grammar: &CoreGrammar, node: NodeId) -> bool {
    !matches!(grammar[node].shape, Shape::Map { .. }) && !grammar.is_text(node)
}

pub(super) fn field_of(shape: &Shape, choice: usize, place: usize) -> Option<&Field> {
    if let Shape::Choice(rules) = shape { Some(&rules.rules[choice].fields[place]) } else { None }
}

pub(super) fn is_sealed(field: Option<&Field>) -> bool {
    field.is_some_and(|field| field.flat_size.is_some() || field.is_converted)
}

/// Copies the nodes that skeletons reach.
struct Copier<'a> {
    grammar: &'a CoreGrammar,
    holes: BTreeMap<&'a Path, Option<Treatment>>,
    shapes: NarrowedShapes,
    sites: Vec<Option<HoleSite>>,
    /// The path is `None` where no hole can lie below.
    copies: QuickMap<(NodeId, Option<Path>), NodeId>,
}

impl<'a> Copier<'a> {
    fn new(grammar: &'a CoreGrammar, holes: BTreeMap<&'a Path, Option<Treatment>>) -> Self {
        Self { grammar, holes, shapes: NarrowedShapes::default(), sites: Vec::new(), copies: QuickMap::default() }
    }

    fn add(&mut self, node: NodeId, shape: Shape, site: Option<HoleSite>) -> NodeId {
        self.sites.push(site);
        self.shapes.add_like(self.grammar, node, shape)
    }

    fn copy(&mut self, node: NodeId, path: Option<Path>) -> NodeId {
        let grammar = self.grammar;
        let leads_to_holes =
            |path: &Path| path.0.first().is_none_or(|first| self.holes.keys().any(|hole| hole.0[0] == *first));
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
            if let Some(path) = path.as_ref().filter(|path| self.holes.contains_key(path)) {
                return self.hole(child, path.clone(), field.and_then(|field| field.flat_size));
            }
            with_stack_room(|| self.copy(child, path.filter(|_| !is_sealed(field))))
        });
        copy
    }

    fn hole(&mut self, node: NodeId, path: Path, flat_size: Option<usize>) -> NodeId {
        let least_size = flat_size.unwrap_or(self.grammar.least_size(node));
        let value = (!self.grammar[node].count.is_zero()).then(|| ListedValue {
            value: Whole::new(Vec::new()),
            size: least_size,
            len: None,
        });
        let takes_any_output = self.holes[&path] == Some(Treatment::AnyOutput);
        let site = HoleSite { kind: HoleKind { node, flat_size, least_size }, path, takes_any_output };
        self.add(node, listed_shape("_".to_owned(), value.into_iter().collect()), Some(site))
    }
}

/// The values that can fill a hole, each as a tuple of one, so that a field's `size` applies.
pub(super) fn any_filling(engines: &Engines, kind: HoleKind) -> Result<Arc<Engines>, Error> {
    let mut copier = Copier::new(&engines.grammar, BTreeMap::new());
    let mut tuple = Shape::tuple(&[copier.copy(kind.node, None)]);
    if let Shape::Choice(choice) = &mut tuple {
        choice.rules[0].fields[0].flat_size = kind.flat_size;
    }
    let root = copier.add(kind.node, tuple, None);
    copier.shapes.finish(&engines.grammar, root).map(Engines::new)
}

pub(super) struct SkeletonGrammar {
    pub engines: Arc<Engines>,
    /// By node.
    pub sites: Vec<Option<HoleSite>>,
}

pub(super) fn skeleton_grammar(filled: &Engines, node: NodeId, holes: &Holes) -> Result<SkeletonGrammar, Error> {
    let treated = holes.handed_over.iter().map(|path| (path, holes.treatments.get(path).copied()));
    let mut copier = Copier::new(&filled.grammar, treated.filter(|(_, how)| *how != Some(Treatment::Data)).collect());
    let root = copier.copy(node, Some(Path::default()));
    Ok(SkeletonGrammar { engines: Engines::new(copier.shapes.finish(&filled.grammar, root)?), sites: copier.sites })
}
