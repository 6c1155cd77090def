//! The `Deserializer`. It gives content to whatever asks, as a self-describing format would.

use super::content::{Children, Content, Part, Piece};
use super::objection::{Objection, Raised};
use super::request::{self, Asked, Names, Request};
use super::room::{Room, with_room};
use super::scalar::Scalar;
use serde::de::{
    DeserializeOwned, DeserializeSeed, Deserializer, EnumAccess, Expected, MapAccess, SeqAccess, VariantAccess, Visitor,
};
use std::cell::OnceCell;
use std::marker::PhantomData;

/// A visitor may ask this often for what is not there. After that it is taken never to stop.
const MOST_VAIN_REQUESTS: u8 = 100;

/// If the content has a spy, `spied` gets what that was asked for. An error could be lost on its way out.
pub(super) fn feed<T: DeserializeOwned>(
    content: &Content,
    spied: &OnceCell<Request>,
    room: Room,
) -> Result<T, Objection> {
    let source = &Source { content, spied, room };
    Feeder { source, place: 0, vain_requests: 0 }.give(PhantomData).map_err(|raised| *raised)
}

struct Source<'a> {
    content: &'a Content,
    spied: &'a OnceCell<Request>,
    room: Room,
}

/// It fits in two registers.
#[derive(Clone, Copy)]
struct Feeder<'a> {
    source: &'a Source<'a>,
    place: u32,
    vain_requests: u8,
}

#[inline]
fn one_more(vain_requests: u8) -> Result<u8, Raised> {
    if vain_requests < MOST_VAIN_REQUESTS {
        Ok(vain_requests + 1)
    } else {
        Err(Objection::of("it never stops asking for more").into())
    }
}

impl<'a> Feeder<'a> {
    #[inline]
    fn part(self) -> Part<'a> {
        Part { content: self.source.content, place: self.place as usize }
    }

    #[inline]
    fn at(self, part: Part<'a>) -> Self {
        Self { place: part.place.try_into().expect("the limits bound a value"), vain_requests: 0, ..self }
    }

    #[inline]
    fn give<'de, S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Raised> {
        if self.source.room.is_enough() { seed.deserialize(self) } else { with_room(|| seed.deserialize(self)) }
    }

    #[inline]
    fn unless_a_spy<'de, V: Visitor<'de>>(self, asked: Asked, ident: &'static str, visitor: &V) -> Result<(), Raised> {
        if !matches!(self.part().piece(), Piece::Spy) {
            return Ok(());
        }
        let identity = request::Visitor { id: typeid::of::<V>(), value_name: std::any::type_name::<V::Value>() };
        Err(self.report(asked, ident, visitor, Some(identity)))
    }

    #[cold]
    fn report(
        self,
        asked: Asked,
        ident: &'static str,
        expected: &dyn Expected,
        visitor: Option<request::Visitor>,
    ) -> Raised {
        self.source.spied.get_or_init(|| Request { asked, ident, expecting: expected.to_string(), visitor });
        Objection::Other(String::new()).into()
    }

    /// For a wrapper that the content may lack.
    #[inline]
    fn inside(self, wrapper: &Piece) -> Result<Self, Raised> {
        let vain_requests = if self.part().piece() == wrapper { 0 } else { one_more(self.vain_requests)? };
        Ok(Self { vain_requests, ..self.at(self.part().without(wrapper)) })
    }

    #[inline]
    fn access(self) -> Access<'a> {
        Access { feeder: self, children: self.part().children() }
    }

    /// Lists and maps have a way of their own, so that their visitors' other methods are not compiled.
    fn structure<'de, V: Visitor<'de>>(
        self,
        asked: Asked,
        ident: &'static str,
        visitor: V,
    ) -> Result<V::Value, Raised> {
        self.unless_a_spy(asked, ident, &visitor)?;
        match self.part().piece() {
            Piece::List => visitor.visit_seq(self.access()),
            Piece::Map => visitor.visit_map(self.access()),
            _ => Err(serde::de::Error::invalid_type(serde::de::Unexpected::Other("a scalar"), &visitor)),
        }
    }

    #[inline(never)]
    fn any<'de, V: Visitor<'de>>(self, asked: Asked, ident: &'static str, visitor: V) -> Result<V::Value, Raised> {
        self.unless_a_spy(asked, ident, &visitor)?;
        match *self.part().piece() {
            Piece::Unit | Piece::Spy => visitor.visit_unit(),
            Piece::None => visitor.visit_none(),
            Piece::Bool(flag) => visitor.visit_bool(flag),
            Piece::Integer(number) => match (u64::try_from(number), i64::try_from(number)) {
                (Ok(number), _) => visitor.visit_u64(number),
                (_, Ok(number)) => visitor.visit_i64(number),
                _ if asked == Asked::Scalar(Scalar::U128) => visitor.visit_u128(number as u128),
                _ => visitor.visit_i128(number),
            },
            Piece::Large(number) => visitor.visit_u128(number),
            Piece::F32(bits) => visitor.visit_f32(f32::from_bits(bits)),
            Piece::F64(bits) => visitor.visit_f64(f64::from_bits(bits)),
            Piece::Char(letter) => visitor.visit_char(letter),
            Piece::Name(name) => visitor.visit_borrowed_str(name),
            Piece::Text(_) => visitor.visit_str(self.part().text().unwrap_or_default()),
            Piece::Bytes(_) => visitor.visit_bytes(self.part().bytes().unwrap_or_default()),
            Piece::Some => visitor.visit_some(self.inside(&Piece::Some)?),
            Piece::Newtype => visitor.visit_newtype_struct(self.inside(&Piece::Newtype)?),
            Piece::List => visitor.visit_seq(self.access()),
            Piece::Map | Piece::Variant { .. } => visitor.visit_map(self.access()),
        }
    }
}

macro_rules! requests {
    ($($method:ident($($argument:ident: $Type:ty),*) => $way:ident($asked:expr, $ident:expr);)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($argument: $Type,)* visitor: V) -> Result<V::Value, Raised> {
            self.$way($asked, $ident, visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Feeder<'_> {
    type Error = Raised;

    requests! {
        deserialize_any() => any(Asked::Any, "");
        deserialize_ignored_any() => any(Asked::Ignored, "");
        deserialize_unit() => any(Asked::Scalar(Scalar::Unit), "");
        deserialize_bool() => any(Asked::Scalar(Scalar::Bool), "");
        deserialize_char() => any(Asked::Scalar(Scalar::Char), "");
        deserialize_f32() => any(Asked::Scalar(Scalar::F32), "");
        deserialize_f64() => any(Asked::Scalar(Scalar::F64), "");
        deserialize_u8() => any(Asked::Scalar(Scalar::U8), "");
        deserialize_u16() => any(Asked::Scalar(Scalar::U16), "");
        deserialize_u32() => any(Asked::Scalar(Scalar::U32), "");
        deserialize_u64() => any(Asked::Scalar(Scalar::U64), "");
        deserialize_u128() => any(Asked::Scalar(Scalar::U128), "");
        deserialize_i8() => any(Asked::Scalar(Scalar::I8), "");
        deserialize_i16() => any(Asked::Scalar(Scalar::I16), "");
        deserialize_i32() => any(Asked::Scalar(Scalar::I32), "");
        deserialize_i64() => any(Asked::Scalar(Scalar::I64), "");
        deserialize_i128() => any(Asked::Scalar(Scalar::I128), "");
        deserialize_bytes() => any(Asked::Scalar(Scalar::Bytes), "");
        deserialize_byte_buf() => any(Asked::Scalar(Scalar::Bytes), "");
        deserialize_str() => any(Asked::Scalar(Scalar::Text), "");
        deserialize_string() => any(Asked::Scalar(Scalar::Text), "");
        deserialize_unit_struct(ident: &'static str) => any(Asked::UnitStruct, ident);
        deserialize_seq() => structure(Asked::List, "");
        deserialize_map() => structure(Asked::Map, "");
        deserialize_tuple(len: usize) => structure(Asked::Tuple(len), "");
        deserialize_tuple_struct(ident: &'static str, len: usize) => structure(Asked::TupleStruct(len), ident);
        deserialize_struct(ident: &'static str, fields: Names) => structure(Asked::Struct(fields), ident);
    }

    /// Most requests are for one, so it has a short way.
    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Raised> {
        match *self.part().piece() {
            Piece::Name(name) => visitor.visit_borrowed_str(name),
            Piece::Integer(place @ 0..=0xffff) => visitor.visit_u64(place as u64),
            _ => self.any(Asked::Scalar(Scalar::Text), "", visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Raised> {
        self.unless_a_spy(Asked::Option, "", &visitor)?;
        match self.part().piece() {
            Piece::None | Piece::Unit => visitor.visit_none(),
            _ => visitor.visit_some(self.inside(&Piece::Some)?),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, ident: &'static str, visitor: V) -> Result<V::Value, Raised> {
        self.unless_a_spy(Asked::Newtype, ident, &visitor)?;
        let inside = self.inside(&Piece::Newtype)?;
        if self.source.room.is_enough() {
            visitor.visit_newtype_struct(inside)
        } else {
            with_room(|| visitor.visit_newtype_struct(inside))
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        ident: &'static str,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value, Raised> {
        self.unless_a_spy(Asked::Enum(variants), ident, &visitor)?;
        visitor.visit_enum(self)
    }

    /// Types such as addresses and flags are then numbers, and not strings that would have to be guessed.
    fn is_human_readable(&self) -> bool {
        false
    }
}

struct Access<'a> {
    feeder: Feeder<'a>,
    children: Children<'a>,
}

impl<'a> Access<'a> {
    #[inline]
    fn next(&mut self) -> Result<Option<Feeder<'a>>, Raised> {
        let next = self.children.next().map(|part| self.feeder.at(part));
        if next.is_none() {
            self.feeder.vain_requests = one_more(self.feeder.vain_requests)?;
        }
        Ok(next)
    }
}

impl<'de> SeqAccess<'de> for Access<'_> {
    type Error = Raised;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Raised> {
        self.next()?.map(|next| next.give(seed)).transpose()
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.children.clone().count())
    }
}

impl<'de> MapAccess<'de> for Access<'_> {
    type Error = Raised;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Raised> {
        self.next_element_seed(seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Raised> {
        self.next()?.ok_or_else(|| Objection::of("a key has no value"))?.give(seed)
    }
}

/// `None` if the variant was given by its name alone.
struct Payload<'a>(Option<Feeder<'a>>);

impl<'de, 'a> EnumAccess<'de> for Feeder<'a> {
    type Error = Raised;
    type Variant = Payload<'a>;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Payload<'a>), Raised> {
        let mut children = self.part().children().map(|part| self.at(part));
        Ok((seed.deserialize(children.next().unwrap_or(self))?, Payload(children.next())))
    }
}

impl<'a> Payload<'a> {
    #[inline]
    fn needed(self) -> Result<Feeder<'a>, Raised> {
        self.0.ok_or_else(|| Objection::of("a variant has no fields").into())
    }
}

impl<'de> VariantAccess<'de> for Payload<'_> {
    type Error = Raised;

    #[inline]
    fn unit_variant(self) -> Result<(), Raised> {
        let spy = self.0.filter(|payload| *payload.part().piece() == Piece::Spy);
        spy.map_or(Ok(()), |spy| Err(spy.report(Asked::UnitVariant, "", &"", None)))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Raised> {
        self.needed()?.give(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, Raised> {
        self.needed()?.structure(Asked::TupleVariant(len), "", visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Raised> {
        self.needed()?.structure(Asked::StructVariant(fields), "", visitor)
    }
}
