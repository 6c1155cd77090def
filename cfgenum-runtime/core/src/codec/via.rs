//! `via`: a field that is numbered as another type.

use super::collection::ListCodec;
use super::{Codec, List};
use crate::values::describe::Describer;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::grammar::{NodeId, short_type_name};
use std::any::type_name;
use std::marker::PhantomData;

/// `(&&&Route::<Field, Proxy>::NEW).__cfgenum_via(codec)` picks the first way from a `&Field` to a
/// `Proxy` that the types allow, since method lookup tries the receivers with the most references first.
pub struct Route<Field, Proxy>(PhantomData<fn(Proxy) -> Field>);

impl<Field, Proxy> Route<Field, Proxy> {
    pub const NEW: Self = Self(PhantomData);
}

pub trait RouteByReference<Field, Proxy> {
    fn __cfgenum_via<C>(&self, proxy: C) -> Converted<Field, Proxy, C>;
}

impl<Field, Proxy> RouteByReference<Field, Proxy> for &&Route<Field, Proxy>
where
    Proxy: Into<Field> + for<'a> TryFrom<&'a Field>,
{
    fn __cfgenum_via<C>(&self, proxy: C) -> Converted<Field, Proxy, C> {
        Converted { proxy, to_field: Proxy::into, to_proxy: |field| Proxy::try_from(field).ok() }
    }
}

/// For foreign lists. It borrows the items, so it asks no `Clone` and copies no subtree.
pub trait RouteByItems<Field, Proxy> {
    fn __cfgenum_via<C>(&self, proxy: C) -> Recollected<Proxy, C> {
        Recollected(proxy, PhantomData)
    }
}

impl<Field, Item> RouteByItems<Field, Vec<Item>> for &Route<Field, Vec<Item>>
where
    Field: FromIterator<Item>,
    for<'a> &'a Field: IntoIterator<Item = &'a Item>,
{
}

/// The last resort, so its bound is on the method, where the error can be in our words.
pub trait RouteByClone<Field, Proxy> {
    fn __cfgenum_via<C>(&self, proxy: C) -> Converted<Field, Proxy, C>
    where
        Field: Convertible<Proxy>,
    {
        Converted { proxy, to_field: Field::from_proxy, to_proxy: Field::to_proxy }
    }
}

impl<Field, Proxy> RouteByClone<Field, Proxy> for Route<Field, Proxy> {}

#[diagnostic::on_unimplemented(
    message = "`via` cannot convert between `{Self}` and `{Proxy}`",
    note = "implement `From<{Proxy}> for {Self}`, and `From<&{Self}> for {Proxy}` (or `TryFrom`); or give `from` and `into`"
)]
pub trait Convertible<Proxy> {
    fn from_proxy(proxy: Proxy) -> Self;

    fn to_proxy(&self) -> Option<Proxy>;
}

#[diagnostic::do_not_recommend]
impl<Field: Clone + TryInto<Proxy>, Proxy: Into<Field>> Convertible<Proxy> for Field {
    fn from_proxy(proxy: Proxy) -> Self {
        proxy.into()
    }

    fn to_proxy(&self) -> Option<Proxy> {
        self.clone().try_into().ok()
    }
}

pub struct Converted<Field, Proxy, C> {
    proxy: C,
    to_field: fn(Proxy) -> Field,
    to_proxy: fn(&Field) -> Option<Proxy>,
}

impl<Field, Proxy, C> Converted<Field, Proxy, C> {
    #[inline]
    pub fn new(proxy: C, to_field: fn(Proxy) -> Field, to_proxy: fn(&Field) -> Option<Proxy>) -> Self {
        Self { proxy, to_field, to_proxy }
    }
}

impl<Field, Proxy, C: Codec<Proxy>> Codec<Field> for Converted<Field, Proxy, C> {
    fn describe(&self, describer: &mut Describer) -> NodeId {
        self.proxy.describe(describer)
    }

    fn build(&self, reader: &mut Reader<'_>) -> Field {
        (self.to_field)(self.proxy.build(reader))
    }

    fn write(&self, field: &Field, writer: &mut Writer) {
        match (self.to_proxy)(field) {
            Some(proxy) => self.proxy.write(&proxy, writer),
            None => writer.outside(format!(
                "does not convert to its `via` type, `{}`: use another value, or a wider type",
                short_type_name(type_name::<Proxy>())
            )),
        }
    }
}

const MOST_TRIED_NODES: usize = 10_000;

pub struct Recollected<Proxy, C>(C, PhantomData<Proxy>);

impl<Field, Item, C: ListCodec<Vec<Item>>> Codec<Field> for Recollected<Vec<Item>, C>
where
    Vec<Item>: List<Item = Item>,
    Field: FromIterator<Item>,
    for<'a> &'a Field: IntoIterator<Item = &'a Item>,
{
    /// A set would give one value for many lists. A list of equal items shows whether the field is one.
    fn describe(&self, describer: &mut Describer) -> NodeId {
        let node = self.0.describe(describer);
        let loses_items = describer.finished().is_some_and(|grammar| {
            let (list, len) = (&grammar[node].shape, grammar[node].shape.len().min.max(2));
            let is_small = list.len().allows(len) && grammar.smallest().cost_of(list, len).nodes <= MOST_TRIED_NODES;
            is_small
                && (&self.build(&mut Reader::new(&grammar.smallest_derivation_from(node, len)))).into_iter().count()
                    != len
        });
        if !loses_items {
            return node;
        }
        describer.refuse(format!(
        "is a `{}`, which drops equal items, so as a `Vec` it would repeat values: use cfgenum's feature for its crate, \
         or a `BTreeSet` as its `via` type, with `from` and `into`",
        short_type_name(type_name::<Field>())
    ))
    }

    fn build(&self, reader: &mut Reader<'_>) -> Field {
        self.0.build(reader).into_iter().collect()
    }

    fn write(&self, field: &Field, writer: &mut Writer) {
        self.0.write_loose(field.into_iter().count(), field.into_iter(), writer);
    }
}
