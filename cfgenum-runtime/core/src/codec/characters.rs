//! Sets of characters, numbered with the readable ones first.

use super::{Codec, Interval, spelled};
use crate::values::describe::Describer;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::{Leaf, LeafMeaning, NodeId, Scale};
use num_bigint::BigInt;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

/// Every scalar value once, in order.
const RUNS: [RangeInclusive<char>; 10] = [
    'a'..='z',
    'A'..='Z',
    '0'..='9',
    ' '..='/',
    ':'..='@',
    '['..='`',
    '{'..='~',
    '\0'..='\x1f',
    '\x7f'..='\u{d7ff}',
    '\u{e000}'..=char::MAX,
];

/// Ascending intervals that do not overlap.
#[derive(Clone, Copy)]
pub struct Characters<'a>(pub &'a [Interval<char>]);

impl Characters<'_> {
    /// The code points of its characters, in their order.
    #[inline]
    fn runs(self) -> impl Iterator<Item = Range<u32>> {
        RUNS.into_iter().flat_map(move |run| {
            let (start, end) = run.into_inner();
            let meeting = self.0.iter().take_while(move |within| within.low <= end);
            meeting.map(move |within| u32::from(within.low.max(start))..u32::from(within.high.min(end)) + 1)
        })
    }

    pub(crate) fn len(self) -> u32 {
        self.runs().map(|run| run.len() as u32).sum()
    }

    #[inline]
    pub(crate) fn place_of(self, character: char) -> Option<u32> {
        let mut before = 0;
        self.runs().find_map(|run| {
            let place = run.contains(&character.into()).then(|| before + u32::from(character) - run.start);
            before += run.len() as u32;
            place
        })
    }

    pub(crate) fn at(self, mut place: u32) -> char {
        let found = self.runs().find_map(|run| match place.checked_sub(run.len() as u32) {
            Some(rest) => {
                place = rest;
                None
            }
            None => char::from_u32(run.start + place),
        });
        found.expect("the place is below the count")
    }
}

impl Scale for Characters<'static> {
    fn number_at(&self, index: &Natural) -> BigInt {
        u32::from(self.at(index.saturating_usize() as u32)).into()
    }

    fn index_of(&self, number: &BigInt) -> Option<Natural> {
        self.place_of(char::from_u32(number.try_into().ok()?)?).map(|place| Natural::Word(place.into()))
    }
}

impl Codec<char> for Characters<'static> {
    fn describe(&self, describer: &mut Describer) -> NodeId {
        let ranges: Vec<String> = self.0.iter().copied().map(spelled).collect();
        let (name, count) = (format!("char in {}", ranges.join(" | ")), Natural::Word(self.len().into()));
        describer.leaf(Leaf::new(name, Some(count), LeafMeaning::Char(Arc::new(*self))))
    }

    fn build(&self, reader: &mut Reader<'_>) -> char {
        self.at(reader.choice() as u32)
    }

    fn write(&self, character: &char, writer: &mut Writer) {
        match self.place_of(*character) {
            Some(place) => writer.choice(place as usize),
            None => writer.outside(format!("holds {character:?}, which is not numbered there: use another character")),
        }
    }
}
