//! What a subset leaves out: cutting it from the grammar.

use super::heaps::{length_at, length_filter};
use super::key_places::{changed_keys, key_places};
use super::names::collection_in;
use crate::domain::Filter;
use cfgenum_core::values::engines::Engines;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::narrowed::{NarrowedShapes, listed_shape, listed_values};
use cfgenum_numbering::grammar::outline::Outline;
use cfgenum_numbering::grammar::variants::{FieldId, Variant};
use cfgenum_numbering::grammar::{BaseRules, CoreGrammar, Len, ListedValue, NodeId, RuleWeight, Shape};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

#[derive(Clone, Default)]
pub(super) struct Restrictions {
    pub skips: Vec<Variant>,
    pub weights: BTreeMap<Variant, RuleWeight>,
    pub lengths: Vec<LengthRestriction>,
    pub values: BTreeMap<NodeId, Arc<[ListedValue]>>,
    pub ignored: BTreeSet<NodeId>,
}

#[derive(Clone, Copy)]
pub(super) struct LengthRestriction {
    pub field: FieldId,
    pub len: Len,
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
        self.skips.is_empty()
            && self.weights.is_empty()
            && self.lengths.is_empty()
            && self.values.is_empty()
            && self.ignored.is_empty()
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
        if !self.ignored.is_empty() {
            let sized = whole.ids().map(|node| {
                if self.ignored.contains(&node) {
                    Shape::tuple(&[])
                } else {
                    self.without_ignored_sizes(whole[node].shape.clone())
                }
            });
            shapes.take_sizes_from(&CoreGrammar::new(
                whole.name.clone(),
                whole.root,
                sized.collect(),
                BaseRules::Chosen,
            )?);
            shapes.shapes = shapes.shapes.drain(..).map(|shape| self.without_ignored_sizes(shape)).collect();
        }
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

    fn without_ignored_sizes(&self, mut shape: Shape) -> Shape {
        if let Shape::Choice(choice) = &mut shape {
            let fields = choice.rules.iter_mut().flat_map(|rule| &mut rule.fields);
            fields.filter(|field| self.ignored.contains(&field.node)).for_each(|field| field.flat_size = None);
        }
        shape
    }

    fn cut(&self, whole: &CoreGrammar) -> NarrowedShapes {
        let mut shapes = NarrowedShapes::default();
        shapes.include(whole);
        self.skips.iter().for_each(|variant| shapes.rule_mut(*variant).is_skipped = true);
        self.weights.iter().for_each(|(variant, weight)| shapes.rule_mut(*variant).weight = *weight);
        for (node, values) in &self.values {
            shapes.shapes[node.position()] = listed_shape(whole.name_of(*node), values.clone());
        }
        for LengthRestriction { field, len } in
            self.lengths.iter().filter(|it| !self.values.contains_key(&it.field.variant.node))
        {
            let node = shapes.rule_mut(field.variant).fields[field.place].node;
            shapes.rule_mut(field.variant).fields[field.place].node = with_length(&mut shapes, node, *len);
        }
        shapes
    }
}
