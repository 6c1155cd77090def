//! From forms to the shapes that our own derive would give the same types.

use super::form::{Form, FormId, Kind, Schema, Variant};
use crate::values::describe::Describer;
use cfgenum_numbering::grammar::{Choice, Field, Len, NodeId, Origin, Rule, Shape, Split};

const POSITIONS: [&str; 16] = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "14", "15"];

struct Description<'a> {
    schema: &'a Schema,
    describer: &'a mut Describer,
    /// The named forms that have a node and no shape yet.
    waiting: Vec<(FormId, NodeId)>,
}

pub(super) fn describe(schema: &Schema, root: FormId, describer: &mut Describer) -> NodeId {
    let mut description = Description { schema, describer, waiting: Vec::new() };
    let root = description.node(root);
    while let Some((id, node)) = description.waiting.pop() {
        let Form { kind, ident, name, variants, .. } = &schema[id];
        let rules = variants.iter().map(|variant| description.rule(variant, 1)).collect();
        let origin = Origin::Derived { ident: (*ident).into(), name: name.clone() };
        let gap = if let Kind::Unknown { why } = kind { Some(*why) } else { None };
        description.describer.define(
            node,
            Shape::Choice(Choice { origin, split: Split::Halves, rules, order: Vec::new() }),
            gap,
        );
    }
    root
}

impl Description<'_> {
    fn rule(&mut self, variant: &Variant, size: usize) -> Rule {
        let fields = variant.fields.iter().enumerate().map(|(place, field)| {
            let label =
                if field.name.is_empty() { POSITIONS.get(place).copied().unwrap_or_default() } else { field.name };
            Field { name: field.name, label, ..Field::unnamed(self.node(field.form)) }
        });
        Rule { name: variant.name.into(), size, fields: fields.collect(), ..Rule::default() }
    }

    fn node(&mut self, id: FormId) -> NodeId {
        let form = &self.schema[id];
        if form.is_named() {
            return self.describer.learnt(id.0, |node| self.waiting.push((id, node)));
        }
        let (parts, len): (Vec<NodeId>, _) = (form.parts().map(|part| self.node(part)).collect(), Len::ANY);
        let map = |value, order| Shape::Map { key: parts[0], value, len, order, is_multiset: false };
        let shape = match form.kind {
            Kind::Scalar(scalar) => return scalar.describe(self.describer),
            Kind::Option => return self.describer.option(parts[0]),
            Kind::List => Shape::List { item: parts[0], len },
            Kind::Set(order) => map(self.describer.tuple(&[]), order),
            Kind::Map(order) => map(parts[1], order),
            _ => Shape::tuple(&parts),
        };
        self.describer.add(shape)
    }
}
