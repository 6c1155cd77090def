//! `bool`, and the enums of std.

use super::foreign::enumerable_enum;
use crate::codec::{Codec, Container, Each, Own, enumerable_by};
use crate::values::describe::Describer;
use crate::values::enumerable::Enumerable;
use crate::values::first_value::{Descends, Descent, Fact, Fuel, Uninhabited, first_value_ends};
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::grammar::{Field, Leaf, LeafMeaning, NodeId, Origin, Rule};
use std::cmp::Ordering;
use std::convert::Infallible;
use std::fmt::Alignment;
use std::io::SeekFrom;
use std::num::FpCategory;
use std::ops::{Bound, ControlFlow};
use std::task::Poll;

/// A leaf whose values can all be written down.
struct Table<T, const N: usize> {
    name: &'static str,
    values: [T; N],
    texts: [&'static str; N],
}

impl<T: Copy + PartialEq, const N: usize> Codec<T> for Table<T, N> {
    fn describe(&self, describer: &mut Describer) -> NodeId {
        describer.leaf(Leaf::new(self.name, Some(N.into()), LeafMeaning::Named(self.texts.into())))
    }

    #[inline]
    fn build(&self, reader: &mut Reader<'_>) -> T {
        self.values[reader.choice()]
    }

    #[inline]
    fn write(&self, value: &T, writer: &mut Writer) {
        writer.choice(self.values.iter().position(|listed| listed == value).expect("every value is listed"));
    }
}

enumerable_by!([] bool, Table { name: "bool", values: [false, true], texts: ["false", "true"] });
enumerable_by!([] Ordering, Table {
    name: "Ordering",
    values: [Ordering::Less, Ordering::Equal, Ordering::Greater],
    texts: ["Less", "Equal", "Greater"],
});
enumerable_by!([] Infallible, Table::<Infallible, 0> { name: "Infallible", values: [], texts: [] });
first_value_ends!([] bool);
first_value_ends!([] Ordering);

impl Descends for Infallible {
    const ID: u64 = 0;
    type First<F: Fuel> = Uninhabited;
}

fn rule(name: &'static str, field: NodeId) -> Rule {
    Rule { name: name.into(), size: 1, fields: vec![Field::unnamed(field)], ..Rule::default() }
}

impl<T> Container for Option<T> {
    type Item = T;

    fn describe(item: &impl Codec<T>, describer: &mut Describer) -> NodeId {
        let item = item.describe(describer);
        describer.option(item)
    }

    #[inline]
    fn build(item: &impl Codec<T>, reader: &mut Reader<'_>) -> Self {
        if reader.choice() == 0 { None } else { Some(item.build(reader)) }
    }

    #[inline]
    fn write(&self, item: &impl Codec<T>, writer: &mut Writer) {
        writer.choice(self.is_some().into());
        if let Some(value) = self {
            item.write(value, writer);
        }
    }

    #[inline]
    fn update(&mut self, item: &impl Codec<T>, reader: &mut Reader<'_>) {
        match self {
            Some(value) if reader.keeps(1) => item.update(value, reader),
            _ => *self = Container::build(item, reader),
        }
    }
}

enumerable_by!([T: Enumerable] Option<T>, Each(Own));
first_value_ends!([T] Option<T>);

impl<T: Enumerable, E: Enumerable> Enumerable for Result<T, E> {
    crate::__required_methods_from_grammar!();

    fn __describe(describer: &mut Describer) -> NodeId {
        let rules = vec![rule("Ok", T::__describe(describer)), rule("Err", E::__describe(describer))];
        describer.choice(Origin::Result, rules)
    }

    fn __build(reader: &mut Reader<'_>) -> Self {
        if reader.choice() == 0 { Ok(T::__build(reader)) } else { Err(E::__build(reader)) }
    }

    fn __write(&self, writer: &mut Writer) {
        writer.visit(self);
        writer.choice(self.is_err().into());
        match self {
            Ok(value) => value.__write(writer),
            Err(error) => error.__write(writer),
        }
    }
}

/// Stands for a type of its own, since what a `Result` holds is not held directly.
pub struct FirstOk<T>(T);

impl<T: Fact> Fact for FirstOk<T> {
    const DESCENT: Descent = Descent::through(0, 0, &[T::DESCENT]);
}

impl<T: Descends, E> Descends for Result<T, E> {
    const ID: u64 = T::ID;
    type First<F: Fuel> = FirstOk<T::First<F>>;
}

enumerable_enum!(Bound[T] { 0: Unbounded, 1: Included(end: T), 2: Excluded(end: T) });
enumerable_enum!(ControlFlow[B, C] { 0: Continue(value: C), 1: Break(value: B) });
enumerable_enum!(Poll[T] { 0: Pending, 1: Ready(value: T) });
enumerable_enum!(SeekFrom[] { 0: Start(offset: u64), 1: End(offset: i64), 2: Current(offset: i64) });
enumerable_enum!(Alignment[] { 0: Left, 1: Right, 2: Center });
enumerable_enum!(FpCategory[] { 0: Zero, 1: Normal, 2: Subnormal, 3: Infinite, 4: Nan });
