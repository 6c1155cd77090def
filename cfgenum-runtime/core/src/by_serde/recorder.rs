//! The `Serializer`. It takes a value down as content.

use super::content::{Content, Detail, Piece};
use super::objection::{Objection, Raised};
use super::room::{Room, with_room};
use serde::ser::{self, Serialize, Serializer};

type Recorded = Result<(), Raised>;

/// A value that holds itself would never end, so there is a bound on its nesting.
pub(super) fn record<T: Serialize>(value: &T, most_levels: usize, recording: &mut Recording) -> Result<(), Objection> {
    let levels_left = most_levels.try_into().unwrap_or(u32::MAX);
    Recorder { recording, levels_left, outer_depth: 0 }.part(value).map_err(|raised| *raised)
}

#[derive(Default)]
pub(super) struct Recording {
    pub content: Content,
    room: Room,
}

impl Recording {
    pub fn restart(&mut self, detail: Detail, room: Room) -> &mut Self {
        self.content.restart(detail);
        self.room = room;
        self
    }
}

/// It fits in two registers.
struct Recorder<'a> {
    recording: &'a mut Recording,
    levels_left: u32,
    /// That of the content when this value began.
    outer_depth: u32,
}

#[cold]
fn too_deep() -> Raised {
    Objection::of("it is nested past `Limits::depth`").into()
}

impl Recorder<'_> {
    #[inline]
    fn part<T: Serialize + ?Sized>(&mut self, value: &T) -> Recorded {
        let (levels_left, room) = (self.levels_left.checked_sub(1).ok_or_else(too_deep)?, self.recording.room);
        let inner =
            Recorder { levels_left, outer_depth: self.recording.content.depth() as u32, recording: self.recording };
        if size_of_val(value) < size_of::<usize>() || room.is_enough() {
            value.serialize(inner)
        } else {
            with_room(|| value.serialize(inner))
        }
    }

    #[inline]
    fn opening(self, piece: Piece) -> Self {
        self.recording.content.open(piece);
        self
    }

    #[inline(always)]
    fn in_variant(self, owner: &'static str, name: &'static str) -> Self {
        self.recording.content.open(Piece::Variant { owner });
        self.recording.content.push(Piece::Name(name));
        self
    }

    #[inline]
    fn finish(self) -> Recorded {
        self.recording.content.close_to(self.outer_depth as usize);
        Ok(())
    }

    #[inline]
    fn finish_with<T: Serialize + ?Sized>(mut self, value: &T) -> Recorded {
        self.part(value)?;
        self.finish()
    }
}

macro_rules! scalars {
    ($($method:ident($($argument:tt: $Type:ty)?) => $push:ident($what:expr);)*) => {$(
        #[inline]
        fn $method(self $(, $argument: $Type)?) -> Recorded {
            self.recording.content.$push($what);
            self.finish()
        }
    )*};
}

impl Serializer for Recorder<'_> {
    type Ok = ();
    type Error = Raised;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    scalars! {
        serialize_unit() => push(Piece::Unit);
        serialize_unit_struct(_: &'static str) => push(Piece::Unit);
        serialize_none() => push(Piece::None);
        serialize_bool(flag: bool) => push(Piece::Bool(flag));
        serialize_char(letter: char) => push(Piece::Char(letter));
        serialize_f32(number: f32) => push(Piece::F32(number.to_bits()));
        serialize_f64(number: f64) => push(Piece::F64(number.to_bits()));
        serialize_u8(number: u8) => push(Piece::Integer(number.into()));
        serialize_u16(number: u16) => push(Piece::Integer(number.into()));
        serialize_u32(number: u32) => push(Piece::Integer(number.into()));
        serialize_u64(number: u64) => push(Piece::Integer(number.into()));
        serialize_i8(number: i8) => push(Piece::Integer(number.into()));
        serialize_i16(number: i16) => push(Piece::Integer(number.into()));
        serialize_i32(number: i32) => push(Piece::Integer(number.into()));
        serialize_i64(number: i64) => push(Piece::Integer(number.into()));
        serialize_i128(number: i128) => push(Piece::Integer(number));
        serialize_u128(number: u128) => push_unsigned(number);
        serialize_str(text: &str) => push_text(|all| all.push_str(text));
        serialize_bytes(bytes: &[u8]) => push_bytes(bytes);
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Recorded {
        self.opening(Piece::Some).finish_with(value)
    }

    /// It leaves no piece, since inside a tagged enum the learner cannot see a newtype.
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &'static str, value: &T) -> Recorded {
        self.finish_with(value)
    }

    #[inline]
    fn serialize_unit_variant(self, owner: &'static str, _: u32, name: &'static str) -> Recorded {
        self.in_variant(owner, name).serialize_unit()
    }

    #[inline]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        owner: &'static str,
        _: u32,
        name: &'static str,
        value: &T,
    ) -> Recorded {
        self.in_variant(owner, name).finish_with(value)
    }

    #[inline]
    fn serialize_seq(self, len: Option<usize>) -> Result<Self, Raised> {
        self.recording.content.note_len(len);
        Ok(self.opening(Piece::List))
    }

    #[inline]
    fn serialize_tuple(self, _: usize) -> Result<Self, Raised> {
        Ok(self.opening(Piece::List))
    }

    #[inline]
    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Self, Raised> {
        Ok(self.opening(Piece::List))
    }

    #[inline]
    fn serialize_tuple_variant(
        self,
        owner: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Self, Raised> {
        Ok(self.in_variant(owner, name).opening(Piece::List))
    }

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<Self, Raised> {
        self.recording.content.note_len(len);
        Ok(self.opening(Piece::Map))
    }

    #[inline]
    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Self, Raised> {
        Ok(self.opening(Piece::Map))
    }

    #[inline]
    fn serialize_struct_variant(
        self,
        owner: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Self, Raised> {
        Ok(self.in_variant(owner, name).opening(Piece::Map))
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

macro_rules! compounds {
    ($($Trait:ident: $($method:ident($($name:ident)?)),+;)*) => {$(
        impl ser::$Trait for Recorder<'_> {
            type Ok = ();
            type Error = Raised;

            $(#[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, $($name: &'static str,)? value: &T) -> Recorded {
                $(self.recording.content.push(Piece::Name($name));)?
                self.part(value)
            })+

            #[inline]
            fn end(self) -> Recorded {
                self.finish()
            }
        }
    )*};
}

compounds! {
    SerializeSeq: serialize_element();
    SerializeTuple: serialize_element();
    SerializeTupleStruct: serialize_field();
    SerializeTupleVariant: serialize_field();
    SerializeMap: serialize_key(), serialize_value();
    SerializeStruct: serialize_field(name);
    SerializeStructVariant: serialize_field(name);
}
