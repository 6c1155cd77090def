//! Atomics, which are numbered as the value inside, and cells that are set once, which are numbered as an `Option`.

use super::foreign::{enumerable_enum, enumerable_via};
use crate::codec::{Codec, Container, Each, Own, enumerable_by};
use crate::values::describe::Describer;
use crate::values::enumerable::Enumerable;
use crate::values::first_value::first_value_ends;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::grammar::NodeId;
use std::cell::OnceCell;
use std::sync::OnceLock;
use std::sync::atomic::{self, Ordering};

macro_rules! atomics {
    ($($width:literal: $($Atomic:ident $Plain:ty),*;)*) => {$($(
        #[cfg(target_has_atomic = $width)]
        enumerable_via!(atomic::$Atomic, $Plain, Self::new, |atomic| Some(atomic.load(Ordering::SeqCst)));
    )*)*};
}

atomics! {
    "8": AtomicBool bool, AtomicU8 u8, AtomicI8 i8;
    "16": AtomicU16 u16, AtomicI16 i16;
    "32": AtomicU32 u32, AtomicI32 i32;
    "64": AtomicU64 u64, AtomicI64 i64;
    "ptr": AtomicUsize usize, AtomicIsize isize;
}

enumerable_enum!(Ordering[] { 0: Relaxed, 1: Release, 2: Acquire, 3: AcqRel, 4: SeqCst });

macro_rules! once {
    ($($Once:ident),*) => {$(
        impl<T> Container for $Once<T> {
            type Item = T;

            fn describe(item: &impl Codec<T>, describer: &mut Describer) -> NodeId {
                <Option<T> as Container>::describe(item, describer)
            }

            fn build(item: &impl Codec<T>, reader: &mut Reader<'_>) -> Self {
                <Option<T> as Container>::build(item, reader).map_or_else(Self::new, Self::from)
            }

            fn write(&self, item: &impl Codec<T>, writer: &mut Writer) {
                writer.choice(self.get().is_some().into());
                self.get().into_iter().for_each(|value| item.write(value, writer));
            }
        }

        enumerable_by!([T: Enumerable] $Once<T>, Each(Own));
        first_value_ends!([T] $Once<T>);
    )*};
}

once!(OnceCell, OnceLock);
