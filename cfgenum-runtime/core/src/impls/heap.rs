//! `BinaryHeap`, as a map from each item to its further copies. The order inside a heap is not part of its value.

use crate::codec::{Codec, Container, Each, Own, enumerable_by};
use crate::values::describe::Describer;
use crate::values::enumerable::Enumerable;
use crate::values::first_value::first_value_ends;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::grammar::{EntryOrder, Len, NodeId, Shape};
use std::collections::{BTreeMap, BinaryHeap};

impl<T: Ord> Container for BinaryHeap<T> {
    type Item = T;

    fn describe(item: &impl Codec<T>, describer: &mut Describer) -> NodeId {
        let (key, value) = (item.describe(describer), Vec::<()>::__describe(describer));
        describer.add(Shape::Map { key, value, len: Len::ANY, order: EntryOrder::Ignored, is_multiset: true })
    }

    fn build(item: &impl Codec<T>, reader: &mut Reader<'_>) -> Self {
        let mut items = Vec::new();
        for _ in 0..reader.choice() {
            let start = reader.fork();
            items.push(item.build(reader));
            items.extend(Vec::<()>::__build(reader).into_iter().map(|()| item.build(&mut start.fork())));
        }
        items.into()
    }

    /// Items of equal priority may differ, so copies are known by their derivations.
    fn write(&self, item: &impl Codec<T>, writer: &mut Writer) {
        let mut copies = BTreeMap::<_, Vec<()>>::new();
        for value in self {
            copies
                .entry(writer.take_back(|writer| item.write(value, writer)))
                .and_modify(|more| more.push(()))
                .or_default();
        }
        writer.items(copies.len(), copies.into_iter(), |(tokens, more), writer| {
            writer.rewrite(&tokens);
            more.__write(writer);
        });
    }
}

enumerable_by!([T: Enumerable + Ord] BinaryHeap<T>, Each(Own));
first_value_ends!([T] BinaryHeap<T>);
