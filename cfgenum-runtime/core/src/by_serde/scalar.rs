//! The types that have no parts. Each is numbered as our own impl numbers it.

use super::content::{Content, Part, Piece};
use crate::codec::{Codec, InRange, Own};
use crate::values::describe::Describer;
use crate::values::enumerable::Enumerable;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::grammar::NodeId;
use std::num::NonZero;

/// The way between one such type and content.
trait Plain: Sized {
    fn push(self, content: &mut Content);
    fn of(part: Part<'_>) -> Option<Self>;
}

macro_rules! plain {
    ($($Type:ty: |$value:pat_param, $content:ident| $push:expr, |$part:ident| $of:expr;)*) => {$(
        impl Plain for $Type {
            fn push(self, $content: &mut Content) {
                let $value = self;
                $push
            }

            fn of($part: Part<'_>) -> Option<Self> {
                $of
            }
        }
    )*};
}

fn integer<T: TryFrom<i128> + TryFrom<u128>>(part: Part<'_>) -> Option<T> {
    match *part.piece() {
        Piece::Integer(number) => number.try_into().ok(),
        Piece::Large(number) => number.try_into().ok(),
        _ => None,
    }
}

macro_rules! integers {
    ($($Integer:ty),*) => {$(
        plain! {
            $Integer: |number, content| match i128::try_from(number).ok() {
                Some(number) => content.push(Piece::Integer(number)),
                None => content.push_unsigned(number as u128),
            }, |part| integer(part);
            NonZero<$Integer>: |number, content| number.get().push(content), |part| Self::new(integer(part)?);
        }
    )*};
}

integers!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);

plain! {
    (): |(), content| content.push(Piece::Unit), |_part| Some(());
    bool: |flag, content| content.push(Piece::Bool(flag)), |part| if let Piece::Bool(flag) = *part.piece() { Some(flag) } else { None };
    char: |letter, content| content.push(Piece::Char(letter)), |part| match *part.piece() {
        Piece::Char(letter) => Some(letter),
        _ => part.text()?.parse().ok(),
    };
    f32: |number, content| content.push(Piece::F32(number.to_bits())), |part| match *part.piece() {
        Piece::F32(bits) => Some(Self::from_bits(bits)),
        _ => None,
    };
    f64: |number, content| content.push(Piece::F64(number.to_bits())), |part| match *part.piece() {
        Piece::F64(bits) => Some(Self::from_bits(bits)),
        _ => f32::of(part).map(Self::from),
    };
    Vec<u8>: |bytes, content| content.push_bytes(&bytes), |part| match part.piece() {
        Piece::List => part.children().map(u8::of).collect(),
        _ => part.bytes().map(<[u8]>::to_vec),
    };
}

/// Strings are most of an AST's allocations, so they are read and written without any.
fn read_text(reader: &mut Reader<'_>, content: &mut Content) {
    content.push_text(|text| text.extend((0..reader.choice()).map(|_| char::__build(reader))));
}

fn write_text(part: Part<'_>, writer: &mut Writer) -> Option<()> {
    let buffer = &mut [0; 4];
    let text = if let Piece::Char(letter) = part.piece() { letter.encode_utf8(buffer) } else { part.text()? };
    writer.items(text.chars().count(), text.chars(), |letter, writer| letter.__write(writer));
    Some(())
}

macro_rules! scalars {
    ($($Scalar:ident: $Type:ty, $expecting:literal, $codec:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(super) enum Scalar {
            Text,
            $($Scalar),*
        }

        impl Scalar {
            /// By what serde's visitor for it says that it expects.
            pub fn expecting(words: &str) -> Option<Self> {
                [("a string", Self::Text), $(($expecting, Self::$Scalar)),*].into_iter().find_map(|(own, scalar)| (own == words).then_some(scalar))
            }

            pub fn describe(self, describer: &mut Describer) -> NodeId {
                match self {
                    Self::Text => String::__describe(describer),
                    $(Self::$Scalar => Codec::<$Type>::describe(&$codec, describer)),*
                }
            }

            pub fn read(self, reader: &mut Reader<'_>, content: &mut Content) {
                match self {
                    Self::Text => read_text(reader, content),
                    $(Self::$Scalar => Plain::push(Codec::<$Type>::build(&$codec, reader), content)),*
                }
            }

            /// `None` if the content is of another type.
            pub fn write(self, part: Part<'_>, writer: &mut Writer) -> Option<()> {
                match self {
                    Self::Text => write_text(part, writer),
                    $(Self::$Scalar => <$Type as Plain>::of(part).map(|value| Codec::<$Type>::write(&$codec, &value, writer))),*
                }
            }
        }
    };
}

scalars! {
    Unit: (), "unit", Own;
    Bool: bool, "a boolean", Own;
    Char: char, "a character", Own;
    Bytes: Vec<u8>, "byte array", Own;
    F32: f32, "f32", Own;
    F64: f64, "f64", Own;
    U8: u8, "u8", Own;
    NonZeroU8: NonZero<u8>, "a nonzero u8", Own;
    U16: u16, "u16", Own;
    NonZeroU16: NonZero<u16>, "a nonzero u16", Own;
    U32: u32, "u32", Own;
    NonZeroU32: NonZero<u32>, "a nonzero u32", Own;
    U64: u64, "u64", Own;
    NonZeroU64: NonZero<u64>, "a nonzero u64", Own;
    U128: u128, "u128", Own;
    NonZeroU128: NonZero<u128>, "a nonzero u128", Own;
    Usize: usize, "usize", Own;
    NonZeroUsize: NonZero<usize>, "a nonzero usize", Own;
    I8: i8, "i8", Own;
    NonZeroI8: NonZero<i8>, "a nonzero i8", Own;
    I16: i16, "i16", Own;
    NonZeroI16: NonZero<i16>, "a nonzero i16", Own;
    I32: i32, "i32", Own;
    NonZeroI32: NonZero<i32>, "a nonzero i32", Own;
    I64: i64, "i64", Own;
    NonZeroI64: NonZero<i64>, "a nonzero i64", Own;
    I128: i128, "i128", Own;
    NonZeroI128: NonZero<i128>, "a nonzero i128", Own;
    Isize: isize, "isize", Own;
    NonZeroIsize: NonZero<isize>, "a nonzero isize", Own;
    Nanoseconds: u32, "the nanoseconds of a Duration", InRange(0..1_000_000_000);
    AnyInteger: i128, "any integer of 64 bits", InRange(i128::from(i64::MIN)..=u64::MAX.into());
}
