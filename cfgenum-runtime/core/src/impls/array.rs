//! Arrays, which are tuples of one type.

use crate::codec::{Codec, Container, Each, Own, enumerable_by};
use crate::values::describe::Describer;
use crate::values::enumerable::Enumerable;
use crate::values::first_value::{Descends, Descent, Fact, Fuel};
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::grammar::NodeId;

/// The grammar holds an entry for each item.
const MAX_LEN: usize = 1 << 20;

impl<T, const N: usize> Container for [T; N] {
    type Item = T;

    fn describe(item: &impl Codec<T>, describer: &mut Describer) -> NodeId {
        if N > MAX_LEN {
            return describer
                .refuse(format!("holds an array of more than {MAX_LEN} items: use a list with `len`, or `default`"));
        }
        let item = item.describe(describer);
        describer.tuple(&vec![item; N])
    }

    #[inline]
    fn build(item: &impl Codec<T>, reader: &mut Reader<'_>) -> Self {
        reader.choice();
        std::array::from_fn(|_| item.build(reader))
    }

    #[inline]
    fn write(&self, item: &impl Codec<T>, writer: &mut Writer) {
        writer.choice(0);
        self.iter().for_each(|value| item.write(value, writer));
    }

    #[inline]
    fn update(&mut self, item: &impl Codec<T>, reader: &mut Reader<'_>) {
        reader.choice();
        self.iter_mut().for_each(|value| item.update(value, reader));
    }
}

enumerable_by!([T: Enumerable, const N: usize] [T; N], Each(Own));

impl<T: Fact, const N: usize> Fact for [T; N] {
    const DESCENT: Descent = if N == 0 { Descent::All(&[]) } else { T::DESCENT };
}

impl<T: Descends, const N: usize> Descends for [T; N] {
    const ID: u64 = T::ID;
    type First<F: Fuel> = [T::First<F>; N];
}
