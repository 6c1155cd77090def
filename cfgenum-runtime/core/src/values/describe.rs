//! Collects the shapes of a type and of all that it reaches.

use crate::values::enumerable::Enumerable;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::grammar::{
    BaseRules, Choice, CoreGrammar, Field, Gap, Leaf, Len, NodeId, Origin, Rule, RuleWeight, Shape, Split, qualified,
    short_type_name,
};
use std::any::{TypeId, type_name};
use std::collections::{HashMap, VecDeque};

/// A derived type, as a constant table.
pub struct TypeSpec {
    pub ident: &'static str,
    pub split: Split,
    pub variants: &'static [VariantSpec],
}

pub struct VariantSpec {
    pub name: &'static str,
    pub is_base: bool,
    pub weight: f64,
    pub size: usize,
    pub fields: &'static [FieldSpec],
}

pub struct FieldSpec {
    pub name: &'static str,
    pub size: Option<usize>,
    pub is_converted: bool,
    pub describe: fn(&mut Describer) -> NodeId,
}

#[derive(Default)]
pub struct Describer {
    shapes: Vec<Shape>,
    derived: HashMap<TypeId, NodeId>,
    /// Equal shapes share a node, and so their tables.
    anonymous: HashMap<Shape, NodeId>,
    /// A queue rather than recursion, since a chain of types may be thousands long.
    waiting: VecDeque<Waiting>,
    /// What is wrong with the field being described.
    complaint: Option<String>,
    /// The `len` of the collection that is about to be described.
    len: Option<Len>,
    /// The first state of each `regex`.
    patterns: HashMap<&'static str, NodeId>,
    /// A codec that has to try a value needs the finished grammar, so the types are then described a second time.
    finished: Option<CoreGrammar>,
    wants_finished: bool,
    /// The node of each form that was learnt from serde, by its number.
    #[cfg(feature = "serde")]
    learnt: HashMap<usize, NodeId>,
    has_learnt_types: bool,
    gaps: Vec<Gap>,
}

struct Waiting {
    id: NodeId,
    spec: &'static TypeSpec,
    name: String,
}

impl Describer {
    pub(crate) fn grammar_of<T: Enumerable>() -> Result<CoreGrammar, Error> {
        let (mut describer, name) = (Self::default(), short_type_name(type_name::<T>()));
        let root = describer.describe_all(&name, T::__describe)?;
        // Nobody can mark the base variant of another crate's type.
        let base_rules = if describer.has_learnt_types { BaseRules::Shallowest } else { BaseRules::AsGiven };
        let mut grammar = CoreGrammar::new(name.clone(), root, describer.shapes, base_rules)?;
        grammar.gaps = describer.gaps;
        #[cfg(feature = "serde")]
        if describer.has_learnt_types {
            grammar.is_refused = Some(is_refused::<T>);
        }
        if !describer.wants_finished {
            return Ok(grammar);
        }
        let mut again = Self { finished: Some(grammar), ..Self::default() };
        again.describe_all(&name, T::__describe)?;
        Ok(again.finished.expect("it was given one"))
    }

    /// The node of `Part` in the grammar of `T`, if it has one.
    pub fn node_of<T: Enumerable, Part: Enumerable>() -> Option<NodeId> {
        let mut describer = Self::default();
        describer.describe_all("", T::__describe).ok()?;
        let nodes = describer.shapes.len();
        Some(Part::__describe(&mut describer)).filter(|node| node.position() < nodes)
    }

    fn describe_all(&mut self, name: &str, describe: fn(&mut Self) -> NodeId) -> Result<NodeId, Error> {
        let root = self.describe_part(describe, || format!("`{name}`"))?;
        while let Some(Waiting { id, spec, name }) = self.waiting.pop_front() {
            let rules = spec.variants.iter().map(|variant| self.rule(&name, variant));
            let rules = rules.collect::<Result<_, _>>()?;
            let origin = Origin::Derived { ident: spec.ident.into(), name };
            self.shapes[id.position()] = Shape::Choice(Choice { origin, split: spec.split, rules, order: Vec::new() });
        }
        Ok(root)
    }

    fn rule(&mut self, owner: &str, variant: &VariantSpec) -> Result<Rule, Error> {
        let fields = variant.fields.iter().map(|field| {
            let place = || format!("field `{}` of `{}`", field.name, qualified(owner, variant.name));
            let node = self.describe_part(field.describe, place)?;
            let is_positional = field.name.starts_with(|first: char| first.is_ascii_digit());
            Ok(Field {
                name: if is_positional { "" } else { field.name },
                label: field.name,
                node,
                flat_size: field.size,
                is_converted: field.is_converted,
            })
        });
        let fields = fields.collect::<Result<_, _>>()?;
        Ok(Rule {
            name: variant.name.into(),
            is_base: variant.is_base,
            size: variant.size,
            is_skipped: false,
            weight: RuleWeight::new(variant.weight),
            fields,
            terminals: Vec::new(),
        })
    }

    fn describe_part(
        &mut self,
        describe: fn(&mut Self) -> NodeId,
        place: impl Fn() -> String,
    ) -> Result<NodeId, Error> {
        let node = describe(self);
        match self.complaint.take() {
            Some(complaint) => Err(Error::invalid_grammar(format!("{} {complaint}", place()))),
            None => Ok(node),
        }
    }

    #[inline]
    pub fn derived<T>(&mut self, spec: &'static TypeSpec) -> NodeId {
        self.derived_by_key(typeid::of::<T>(), type_name::<T>(), spec)
    }

    fn derived_by_key(&mut self, key: TypeId, type_name: &str, spec: &'static TypeSpec) -> NodeId {
        *self.derived.entry(key).or_insert_with(|| {
            let id = NodeId::new(self.shapes.len());
            // Holds the place until its turn comes.
            self.shapes.push(Shape::tuple(&[]));
            self.waiting.push_back(Waiting { id, spec, name: short_type_name(type_name) });
            id
        })
    }

    pub fn add(&mut self, shape: Shape) -> NodeId {
        *self.anonymous.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            NodeId::new(self.shapes.len() - 1)
        })
    }

    pub fn leaf(&mut self, leaf: Leaf) -> NodeId {
        self.add(Shape::Leaf(leaf))
    }

    pub fn choice(&mut self, origin: Origin, rules: Vec<Rule>) -> NodeId {
        self.add(Shape::Choice(Choice { origin, split: Split::Halves, rules, order: Vec::new() }))
    }

    pub(crate) fn option(&mut self, item: NodeId) -> NodeId {
        let some = Rule { name: "Some".into(), fields: vec![Field::unnamed(item)], ..Rule::default() };
        self.choice(Origin::Option, vec![Rule { name: "None".into(), ..Rule::default() }, some])
    }

    pub fn tuple(&mut self, parts: &[NodeId]) -> NodeId {
        self.add(Shape::tuple(parts))
    }

    /// The nodes of the `states` of a pattern, which `rules` gives the rules of. Returns the first.
    pub fn pattern(
        &mut self,
        pattern: &'static str,
        states: usize,
        mut rules: impl FnMut(&mut Self, usize, &[NodeId]) -> Vec<Rule>,
    ) -> NodeId {
        if let Some(first) = self.patterns.get(pattern) {
            return *first;
        }
        let nodes: Vec<NodeId> = (self.shapes.len()..).take(states).map(NodeId::new).collect();
        self.shapes.resize(self.shapes.len() + states, Shape::tuple(&[]));
        for (state, node) in nodes.iter().enumerate() {
            let (origin, rules) = (Origin::Pattern { pattern }, rules(self, state, &nodes));
            self.shapes[node.position()] =
                Shape::Choice(Choice { origin, split: Split::Halves, rules, order: Vec::new() });
        }
        *self.patterns.entry(pattern).or_insert(nodes[0])
    }

    pub(crate) fn give_len(&mut self, len: Len) {
        self.len = Some(len);
    }

    pub(crate) fn take_len(&mut self) -> Len {
        self.len.take().unwrap_or(Len::ANY)
    }

    /// `None` the first time that the types are described.
    pub fn finished(&mut self) -> Option<&CoreGrammar> {
        self.wants_finished = true;
        self.finished.as_ref()
    }

    /// Fails the grammar. `complaint` continues a sentence whose subject is the field.
    pub(crate) fn refuse(&mut self, complaint: String) -> NodeId {
        self.complaint.get_or_insert(complaint);
        self.tuple(&[])
    }
}

#[cfg(feature = "serde")]
impl Describer {
    pub(crate) fn expect_refusals(&mut self) {
        self.has_learnt_types = true;
    }

    /// If the node is new, `promise` gets it, and its shape must come by `define`.
    pub(crate) fn learnt(&mut self, form: usize, promise: impl FnOnce(NodeId)) -> NodeId {
        *self.learnt.entry(form).or_insert_with(|| {
            let node = NodeId::new(self.shapes.len());
            self.shapes.push(Shape::tuple(&[]));
            promise(node);
            node
        })
    }

    /// `gap` says why its form is unknown, if it is.
    pub(crate) fn define(&mut self, node: NodeId, shape: Shape, gap: Option<&'static str>) {
        self.shapes[node.position()] = shape;
        self.gaps.extend(gap.map(|why| Gap { node, why }));
    }
}

/// One that panics is not, so that whoever builds it meets the panic.
#[cfg(feature = "serde")]
fn is_refused<T: Enumerable>(tokens: &[cfgenum_numbering::grammar::derivation::Token]) -> bool {
    use super::building::{caught, is_a_refusal};
    caught(|| T::__build(&mut super::reader::Reader::new(tokens))).is_err_and(|error| is_a_refusal(&error))
}
