use crate::values::orders::{Iter, SizeIter};
use crate::values::value::Value;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::CoreGrammar;
use cfgenum_numbering::orders::span::Span;
use rayon::prelude::*;

/// Long enough that the jump to a chunk's start does not count.
const CHUNK: u64 = 1_024;

#[track_caller]
fn chunks(span: &Span, grammar: &CoreGrammar) -> impl ParallelIterator<Item = Span> + use<> {
    let Some(len) = span.len(grammar).and_then(|len| len.word()) else {
        panic!(
            "this range of `{}` is too long to share among threads: give it an end, within 2^64 of its start",
            grammar.name
        )
    };
    let start = span.next.clone();
    (0..len.div_ceil(CHUNK)).into_par_iter().map(move |chunk| {
        let next = start.clone() + &Natural::Word(chunk * CHUNK);
        Span { end: Some(next.clone() + &Natural::Word(CHUNK.min(len - chunk * CHUNK))), next }
    })
}

impl<T: Value + Send> Iter<T> {
    /// The same values on rayon's threads, which `collect` keeps in order. See [`SizeIter::parallel`]
    /// for an example.
    /// It needs the feature `rayon`.
    ///
    /// # Panics
    /// If there are 2^64 or more.
    #[track_caller]
    pub fn parallel(self) -> impl ParallelIterator<Item = T> {
        chunks(&self.span, &self.engines.grammar).flat_map_iter(move |span| {
            let mut chunk = self.clone();
            chunk.span = span;
            chunk
        })
    }
}

impl<T: Value + Send> SizeIter<T> {
    /// The same values on rayon's threads, which `collect` keeps in order.
    /// It needs the feature `rayon`.
    ///
    /// ```
    /// use cfgenum::Enumerable;
    /// use rayon::prelude::*;
    ///
    /// let lists = <Vec<u8>>::by_size().up_to(8);
    /// assert_eq!(lists.clone().parallel().collect::<Vec<_>>(), lists.collect::<Vec<_>>());
    /// ```
    ///
    /// # Panics
    /// If there are 2^64 or more.
    #[track_caller]
    pub fn parallel(self) -> impl ParallelIterator<Item = T> {
        chunks(&self.walk.span, &self.walk.order.grammar).flat_map_iter(move |span| {
            let mut chunk = self.clone();
            chunk.walk.jump_to(span);
            chunk
        })
    }
}
