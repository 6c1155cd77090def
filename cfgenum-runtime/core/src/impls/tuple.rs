//! Tuples of up to 16 parts, and `PhantomData`.

use crate::values::describe::Describer;
use crate::values::enumerable::Enumerable;
use crate::values::first_value::{Descends, Descent, Fact, Fuel, first_value_ends, mix};
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::grammar::NodeId;
use std::marker::PhantomData;

macro_rules! tuples {
    () => {};
    ($First:ident $first:ident $($Rest:ident $rest:ident)*) => {
        tuples!($($Rest $rest)*);
        tuples!(@one $First $first $($Rest $rest)*);
    };
    (@one $($Part:ident $part:ident)*) => {
        impl<$($Part: Enumerable),*> Enumerable for ($($Part,)*) {
            crate::__required_methods_from_grammar!();

            fn __describe(describer: &mut Describer) -> NodeId {
                let parts = [$($Part::__describe(describer)),*];
                describer.tuple(&parts)
            }

            #[inline]
            #[allow(clippy::unused_unit)]
            fn __build(reader: &mut Reader<'_>) -> Self {
                reader.choice();
                ($($Part::__build(reader),)*)
            }

            #[inline]
            fn __write(&self, writer: &mut Writer) {
                let ($($part,)*) = self;
                writer.visit(self);
                writer.choice(0);
                $($part.__write(writer);)*
            }

            #[inline]
            fn __update(&mut self, reader: &mut Reader<'_>) {
                let ($($part,)*) = self;
                reader.choice();
                $($part.__update(reader);)*
            }
        }

        impl<$($Part: Fact),*> Fact for ($($Part,)*) {
            const DESCENT: Descent = Descent::All(&[$($Part::DESCENT),*]);
        }

        impl<$($Part: Descends),*> Descends for ($($Part,)*) {
            const ID: u64 = mix_all(&[$($Part::ID),*]);
            type First<Left: Fuel> = ($($Part::First<Left>,)*);
        }
    };
}

const fn mix_all(ids: &[u64]) -> u64 {
    match ids {
        [] => 0,
        [first, rest @ ..] => mix(mix_all(rest), *first),
    }
}

tuples!(@one);
tuples!(A a B b C c D d E e F f G g H h I i J j K k L l M m N n O o P p);

impl<T: ?Sized> Enumerable for PhantomData<T> {
    crate::__required_methods_from_grammar!();

    fn __describe(describer: &mut Describer) -> NodeId {
        <()>::__describe(describer)
    }

    fn __build(reader: &mut Reader<'_>) -> Self {
        <()>::__build(reader);
        Self
    }

    fn __write(&self, writer: &mut Writer) {
        ().__write(writer);
    }
}

first_value_ends!([T: ?Sized] PhantomData<T>);
