//! What a subset leaves out: finding it by name, and cutting it from the grammar.

use super::heaps::{length_at, length_filter};
use super::key_places::{changed_keys, key_places};
use crate::domain::Filter;
use cfgenum_core::basics::error::{Error, ErrorKind};
use cfgenum_core::grammar::derivation::Token;
use cfgenum_core::grammar::narrowed::{NarrowedShapes, listed_shape, listed_values};
use cfgenum_core::grammar::outline::Outline;
use cfgenum_core::grammar::variants::Variant;
use cfgenum_core::grammar::{
    Choice, CoreGrammar, Len, ListedValue, NodeId, Origin, Rule, RuleWeight, Shape, nearest_names, qualified,
};
use cfgenum_core::values::engines::Engines;
use std::collections::BTreeMap;
use std::sync::Arc;

/// How many names an unknown one is answered with.
const SUGGESTIONS: usize = 5;

#[derive(Clone, Copy)]
pub(super) struct FieldId {
    pub variant: Variant,
    pub place: usize,
}

#[derive(Clone, Default)]
pub(super) struct Restrictions {
    pub skips: Vec<Variant>,
    pub weights: BTreeMap<Variant, RuleWeight>,
    pub lengths: Vec<LengthRestriction>,
    pub values: BTreeMap<NodeId, Arc<[ListedValue]>>,
}

#[derive(Clone, Copy)]
pub(super) struct LengthRestriction {
    pub field: FieldId,
    pub len: Len,
}

/// Something that a user may name: with its type's generic arguments, or without them to mean each use of that type.
struct Named<T> {
    item: T,
    short: String,
    full: String,
}

fn derived_rules(grammar: &CoreGrammar) -> impl Iterator<Item = (Named<Variant>, &Rule)> {
    grammar.ids().flat_map(move |node| {
        let derived = match &grammar[node].shape {
            Shape::Choice(Choice { origin: Origin::Derived { ident, name }, rules, .. }) => Some((ident, name, rules)),
            _ => None,
        };
        derived.into_iter().flat_map(move |(ident, name, rules)| {
            rules.iter().enumerate().map(move |(place, rule)| {
                let (short, full) = (qualified(ident, &rule.name), qualified(name, &rule.name));
                (Named { item: Variant { node, rule: place }, short, full }, rule)
            })
        })
    })
}

fn find<T>(
    grammar: &CoreGrammar,
    kind: &str,
    name: &str,
    all: impl Iterator<Item = Named<T>>,
) -> Result<Vec<T>, Error> {
    let (found, others): (Vec<_>, Vec<_>) = all.partition(|named| named.short == name || named.full == name);
    if !found.is_empty() {
        return Ok(found.into_iter().map(|named| named.item).collect());
    }
    let nearest = match nearest_names(name, others.into_iter().map(|named| named.short), SUGGESTIONS) {
        names if names.is_empty() => "it has none".to_owned(),
        names => format!("the nearest are {names}"),
    };
    Err(Error::new(ErrorKind::InvalidSetting, format!("`{}` holds no {kind} `{name}`: {nearest}", grammar.name)))
}

pub(super) fn variants_named(grammar: &CoreGrammar, name: &str) -> Result<Vec<Variant>, Error> {
    find(grammar, "variant", name, derived_rules(grammar).map(|(named, _)| named))
}

/// The list, string, set or map that a field is, or has in an `Option`.
fn collection_in(grammar: &CoreGrammar, node: NodeId) -> Option<NodeId> {
    match &grammar[node].shape {
        Shape::List { .. } | Shape::Map { .. } => Some(node),
        Shape::Choice(Choice { origin: Origin::Option, rules, .. }) => collection_in(grammar, rules[1].fields[0].node),
        _ => None,
    }
}

pub(super) fn collections_named(grammar: &CoreGrammar, name: &str) -> Result<Vec<FieldId>, Error> {
    let fields = derived_rules(grammar).flat_map(|(owner, rule)| {
        let collections =
            rule.fields.iter().enumerate().filter(|(_, field)| collection_in(grammar, field.node).is_some());
        collections.map(move |(place, field)| {
            let [short, full] = [&owner.short, &owner.full].map(|owner| format!("{owner}.{}", field.label));
            Named { item: FieldId { variant: owner.item, place }, short, full }
        })
    });
    find(grammar, "list, string, set or map field", name, fields)
}

fn rule_of(shapes: &mut NarrowedShapes, variant: Variant) -> &mut Rule {
    let Shape::Choice(choice) = &mut shapes.shapes[variant.node.position()] else {
        unreachable!("only a choice has rules")
    };
    &mut choice.rules[variant.rule]
}

/// A copy of `node` whose collection has a length in `len`.
fn with_length(shapes: &mut NarrowedShapes, node: NodeId, allowed: Len) -> NodeId {
    let mut shape = shapes.shapes[node.position()].clone();
    if let Some(values) = listed_values(&shape) {
        let Shape::Leaf(leaf) = &shape else { unreachable!("listed values are a leaf") };
        let fitting = values.iter().filter(|value| value.len.is_none_or(|len| allowed.allows(len))).cloned();
        shape = listed_shape(leaf.name.clone(), fitting.collect());
    } else if let Shape::Map { is_multiset: true, len, value, .. } = &mut shape {
        // These bounds follow from the length, and `length_filter` does the rest.
        *len = Len { min: len.min.max(allowed.min.min(1)), max: len.max.into_iter().chain(allowed.max).min() };
        if len.allows(len.min) {
            *value = with_length(shapes, *value, Len { min: 0, max: allowed.max.map(|max| max.saturating_sub(1)) });
        } else {
            shape = listed_shape(format!("collection of length {allowed}"), Arc::new([]));
        }
    } else if let Shape::List { len, .. } | Shape::Map { len, .. } = &mut shape {
        match len.intersection(allowed) {
            Some(both) => *len = both,
            None => shape = listed_shape(format!("collection of length {allowed}"), Arc::new([])),
        }
    } else {
        shape = shape.with_children(|inner| with_length(shapes, inner, allowed));
    }
    shapes.add_narrowing(node, shape)
}

/// The length of the collection that `tokens` are, or have in an `Option`.
pub(super) fn length_of(grammar: &CoreGrammar, tokens: &[Token]) -> Option<usize> {
    collection_in(grammar, grammar.root)?;
    length_at(grammar, &Outline::new(grammar, grammar.root, tokens), tokens, 0)
}

impl Restrictions {
    pub fn is_empty(&self) -> bool {
        self.skips.is_empty() && self.weights.is_empty() && self.lengths.is_empty() && self.values.is_empty()
    }

    /// For the restrictions that no grammar can hold.
    pub fn filters(&self, whole: &CoreGrammar) -> impl Iterator<Item = Filter> {
        let is_on_a_heap = |LengthRestriction { field: FieldId { variant, place }, .. }: &&LengthRestriction| {
            let collection = collection_in(whole, whole[variant.node].shape.child(variant.rule, *place));
            !self.values.contains_key(&variant.node)
                && collection.is_some_and(|node| matches!(whole[node].shape, Shape::Map { is_multiset: true, .. }))
        };
        self.lengths.iter().filter(is_on_a_heap).copied().map(length_filter)
    }

    /// The nodes of `whole` keep their ids.
    pub fn apply(&self, whole: &Arc<CoreGrammar>) -> Result<NarrowedShapes, Error> {
        let mut shapes = self.cut(whole);
        if whole.has_maps {
            let subset = Engines::new(shapes.clone().finish(whole, whole.root)?);
            let variants = || self.skips.iter().chain(self.lengths.iter().map(|length| &length.field.variant));
            let is_changed = |node| self.values.contains_key(&node) || variants().any(|variant| variant.node == node);
            for key in changed_keys(&subset.grammar, is_changed) {
                shapes.place_keys(key, key_places(whole, &subset, key)?);
            }
        }
        Ok(shapes)
    }

    fn cut(&self, whole: &CoreGrammar) -> NarrowedShapes {
        let mut shapes = NarrowedShapes::default();
        shapes.include(whole);
        self.skips.iter().for_each(|variant| rule_of(&mut shapes, *variant).is_skipped = true);
        self.weights.iter().for_each(|(variant, weight)| rule_of(&mut shapes, *variant).weight = *weight);
        for (node, values) in &self.values {
            shapes.shapes[node.position()] = listed_shape(whole.name_of(*node), values.clone());
        }
        for LengthRestriction { field, len } in
            self.lengths.iter().filter(|it| !self.values.contains_key(&it.field.variant.node))
        {
            let node = rule_of(&mut shapes, field.variant).fields[field.place].node;
            rule_of(&mut shapes, field.variant).fields[field.place].node = with_length(&mut shapes, node, *len);
        }
        shapes
    }
}
