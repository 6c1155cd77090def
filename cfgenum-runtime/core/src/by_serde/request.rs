//! What a `Deserialize` asks for.

use super::scalar::Scalar;
use std::any::TypeId;

pub(super) type Names = &'static [&'static str];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Asked {
    Scalar(Scalar),
    Option,
    List,
    Map,
    Tuple(usize),
    UnitStruct,
    Newtype,
    TupleStruct(usize),
    /// The names may have aliases among them, and are missing where serde does not give them.
    Struct(Names),
    Enum(Names),
    /// A string that must be one of these.
    Word(Names),
    InternallyTagged,
    AdjacentlyTagged,
    UnitVariant,
    TupleVariant(usize),
    StructVariant(Names),
    Any,
    Ignored,
}

#[derive(Clone)]
pub(super) struct Request {
    pub asked: Asked,
    pub ident: &'static str,
    /// What its visitor says that it expects.
    pub expecting: String,
    /// `None` if it is known only from an error.
    pub visitor: Option<Visitor>,
}

#[derive(Clone, Copy)]
pub(super) struct Visitor {
    /// Serde's own names collide, for generics and across modules.
    pub id: TypeId,
    pub value_name: &'static str,
}
