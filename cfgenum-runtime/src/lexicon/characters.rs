//! Sets of characters, and their numbering.

use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::basics::sorting::sort_by_key;
use cfgenum_numbering::grammar::{Leaf, LeafMeaning, Scale};
use num_bigint::BigInt;
use std::ops::RangeInclusive;
use std::sync::Arc;

const LAST: u32 = char::MAX as u32;
/// A class is numbered through these in turn, so that its first characters are plain ones. Users store those numbers.
const PLAIN_FIRST: [RangeInclusive<u32>; 10] = [
    0x61..=0x7a,
    0x41..=0x5a,
    0x30..=0x39,
    0x20..=0x2f,
    0x3a..=0x40,
    0x5b..=0x60,
    0x7b..=0x7e,
    0..=0x1f,
    0x7f..=0xd7ff,
    0xe000..=LAST,
];

/// Ascending ranges of code points, which do not touch.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct CharSet(Vec<RangeInclusive<u32>>);

impl CharSet {
    pub fn new(ranges: impl IntoIterator<Item = RangeInclusive<u32>>) -> Self {
        Self::merged(Vec::from_iter(ranges))
    }

    fn merged(mut ranges: Vec<RangeInclusive<u32>>) -> Self {
        ranges.retain_mut(|range| {
            *range = *range.start()..=LAST.min(*range.end());
            range.start() <= range.end()
        });
        sort_by_key(&mut ranges, |range| *range.start());
        ranges.dedup_by(|next, kept| {
            let touches = *next.start() <= kept.end() + 1;
            if touches {
                *kept = *kept.start()..=*kept.end().max(next.end());
            }
            touches
        });
        Self(ranges)
    }

    pub fn between(first: char, last: char) -> Self {
        Self::new([first.into()..=last.into()])
    }

    pub fn any() -> Self {
        Self::new([0..=LAST])
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Its character, if it has just one.
    pub fn only(&self) -> Option<char> {
        let [range] = &self.0[..] else { return None };
        char::from_u32(*range.start()).filter(|_| range.start() == range.end())
    }

    pub fn contains(&self, character: char) -> bool {
        let place = self.0.partition_point(|range| *range.end() < character.into());
        self.0.get(place).is_some_and(|range| range.contains(&character.into()))
    }

    pub fn union(sets: impl IntoIterator<Item = Self>) -> Self {
        Self::new(sets.into_iter().flat_map(|set| set.0))
    }

    pub fn complement(&self) -> Self {
        let starts = [0].into_iter().chain(self.0.iter().map(|range| range.end() + 1));
        let ends = self.0.iter().map(|range| *range.start()).chain([LAST + 1]);
        Self::new(starts.zip(ends).filter_map(|(start, end)| Some(start..=end.checked_sub(1)?)))
    }

    pub fn without(&self, other: Self) -> Self {
        Self::union([self.complement(), other]).complement()
    }

    /// With the other case of each of its ASCII letters.
    pub fn in_either_case(self) -> Self {
        let others = ('A'..='z')
            .filter(|letter| letter.is_ascii_alphabetic() && self.contains(*letter))
            .map(|letter| u32::from(letter) ^ 0x20);
        Self::union([Self::new(others.map(|code| code..=code)), self])
    }

    /// With the other case of each of its letters, in any script.
    pub fn in_any_case(self) -> Self {
        static PAIRS: std::sync::OnceLock<Vec<[char; 2]>> = std::sync::OnceLock::new();
        if self.0.last().is_none_or(|range| *range.end() < 0x80) {
            return self.in_either_case();
        }
        let pairs = PAIRS.get_or_init(|| {
            let with_the_other = |letter: char| {
                [letter.to_lowercase().to_string(), letter.to_uppercase().to_string()]
                    .map(|other| Some([letter, other.parse().ok()?]))
            };
            let letters = ('\0'..='\u{1ffff}').filter(|letter| letter.is_lowercase() || letter.is_uppercase());
            letters.flat_map(with_the_other).flatten().filter(|[letter, other]| letter != other).collect()
        });
        let others = pairs.iter().filter(|[letter, _]| self.contains(*letter)).map(|[_, other]| u32::from(*other));
        Self::union([Self::new(others.map(|code| code..=code)), self])
    }

    /// A leaf of an ASCII letter as it is written, and then in its other case.
    pub fn leaf_of_either_case(letter: char) -> Leaf {
        let runs = (0..)
            .zip([u32::from(letter), u32::from(letter) ^ 0x20])
            .map(|(first_index, code)| Run { first_index, codes: code..=code });
        Leaf::new(
            format!("\"{letter}\" in either case"),
            Some(Natural::Word(2)),
            LeafMeaning::Char(Arc::new(Numbering(runs.collect()))),
        )
    }

    /// `name` must differ from that of every other set.
    pub fn leaf(&self, name: String) -> Leaf {
        let (mut runs, mut count) = (Vec::new(), 0);
        for band in PLAIN_FIRST {
            let parts = self.0.iter().map(|range| *range.start().max(band.start())..=*range.end().min(band.end()));
            for codes in parts.filter(|codes| !codes.is_empty()) {
                let len = codes.end() - codes.start() + 1;
                runs.push(Run { first_index: count, codes });
                count += len;
            }
        }
        Leaf::new(name, Some(Natural::Word(count.into())), LeafMeaning::Char(Arc::new(Numbering(runs))))
    }
}

impl std::fmt::Display for CharSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let text = |code: &u32| {
            char::from_u32(*code)
                .filter(char::is_ascii_alphanumeric)
                .map_or_else(|| format!("#x{code:X}"), String::from)
        };
        let ranges = self.0.iter().map(|range| format!("{}-{}", text(range.start()), text(range.end())));
        write!(f, "[{}]", ranges.collect::<String>())
    }
}

struct Run {
    first_index: u32,
    codes: RangeInclusive<u32>,
}

struct Numbering(Vec<Run>);

impl Scale for Numbering {
    fn number_at(&self, index: &Natural) -> BigInt {
        let index = index.saturating_usize() as u32;
        let run = &self.0[self.0.partition_point(|run| run.first_index <= index) - 1];
        (run.codes.start() + index - run.first_index).into()
    }

    fn index_of(&self, number: &BigInt) -> Option<Natural> {
        let code = u32::try_from(number).ok()?;
        let run = self.0.iter().find(|run| run.codes.contains(&code))?;
        Some(Natural::Word((run.first_index + code - run.codes.start()).into()))
    }
}
