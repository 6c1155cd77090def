//! A shrunk case, with a hole for each part that can be anything: `(Div(_, Lit(0)), _, _)`.

use crate::domain::Domain;
use crate::text::write_pattern;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::derivation::{Token, head_len};
use cfgenum_numbering::grammar::narrowed::listed_values;
use cfgenum_numbering::grammar::outline::Outlined;
use cfgenum_numbering::grammar::{Leaf, LeafMeaning};

pub(super) struct Pattern {
    pub case: Outlined,
    /// For each place of the case.
    pub parts: Vec<Part>,
    /// The place of the subtree that fails wherever it stands. What is around it need not match.
    pub core: usize,
    /// Whether cases like it were set aside. A list may then have items that only the filter needs.
    pub is_hindered: bool,
}

#[derive(Clone, PartialEq)]
pub(super) enum Part {
    /// Every other value that was tried here fails too. So does each place inside a hole.
    Hole,
    /// Nothing could be learnt of it. It is shown, and matches anything.
    Unproven,
    Needed(Need),
}

#[derive(Clone, PartialEq)]
pub(super) struct Need {
    pub like: Like,
    /// A value that passed in its place.
    pub cure: Option<Vec<Token>>,
}

/// The values that a needed part stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Like {
    /// The same leaf or variant; or a list with at least these items, in this order.
    Itself,
    /// Any value, as long as all the parts that are tied to the place `first` have it.
    Tied {
        first: usize,
    },
    /// A string of nothing but white space, or an empty one.
    Blank,
    AnyLeaf,
    AnyButFirst,
    Negative,
    Positive,
    CharOf(CharClass),
    CharIn {
        first: char,
        last: char,
    },
}

impl Like {
    /// `own` is the index of the pattern's leaf.
    pub fn has_leaf(self, leaf: &Leaf, own: &Natural, index: &Natural) -> bool {
        let sign = || if let LeafMeaning::Integer(scale) = &leaf.meaning { Some(scale.number_at(index)) } else { None };
        match self {
            Self::Itself | Self::Blank => index == own,
            Self::AnyLeaf | Self::Tied { .. } => true,
            Self::AnyButFirst => !index.is_zero(),
            Self::Negative => sign().is_some_and(|number| number < 0.into()),
            Self::Positive => sign().is_some_and(|number| number > 0.into()),
            Self::CharOf(class) => leaf.char_at(index).is_some_and(|character| CharClass::of(character) == class),
            Self::CharIn { first, last } => {
                leaf.char_at(index).is_some_and(|character| (first..=last).contains(&character))
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum CharClass {
    Lowercase,
    Capital,
    Digit,
    Punctuation,
    Control,
    NotAscii,
}

impl CharClass {
    pub const ALL: [Self; 6] =
        [Self::Lowercase, Self::Capital, Self::Digit, Self::Punctuation, Self::Control, Self::NotAscii];

    pub fn of(character: char) -> Self {
        match character {
            _ if !character.is_ascii() => Self::NotAscii,
            'a'..='z' => Self::Lowercase,
            'A'..='Z' => Self::Capital,
            '0'..='9' => Self::Digit,
            _ if character.is_ascii_control() => Self::Control,
            _ => Self::Punctuation,
        }
    }

    pub fn examples(self) -> [char; 4] {
        match self {
            Self::Lowercase => ['z', 'q', 'k', 'g'],
            Self::Capital => ['Z', 'Q', 'K', 'G'],
            Self::Digit => ['7', '3', '9', '1'],
            Self::Punctuation => ['!', '@', '~', '^'],
            Self::Control => ['\x01', '\x02', '\x1b', '\x7f'],
            Self::NotAscii => ['\u{e9}', '\u{3b1}', '\u{4e2d}', '\u{1f600}'],
        }
    }
}

impl Pattern {
    pub fn need_at(&self, place: usize) -> Option<&Need> {
        if let Part::Needed(need) = &self.parts[place] { Some(need) } else { None }
    }

    /// No place inside it is needed. `None` if every case fails.
    pub fn last_need(&self) -> Option<usize> {
        self.case.outline.places_in(self.core).rev().find(|place| self.need_at(*place).is_some())
    }

    /// `None` if it has no hole, and so is the case itself.
    pub fn text(&self, domain: &Domain) -> Option<String> {
        // A listed value is one token here, and any number in the whole type.
        let widths = self.case.outline.0.iter().map(|subtree| {
            let own = &self.case.tokens[subtree.tokens.start..];
            listed_values(&domain.grammar()[subtree.node].shape)
                .map_or_else(|| head_len(own), |values| values[own[0] as usize].value.tokens().len())
        });
        let mut starts = vec![0];
        widths.for_each(|width| starts.push(starts[starts.len() - 1] + width));
        let (mut holes, mut place) = (Vec::new(), 0);
        while let Some(part) = self.parts.get(place) {
            let end = if *part == Part::Hole { self.case.outline.places_in(place).end } else { place + 1 };
            holes.extend((*part == Part::Hole).then(|| starts[place]..starts[end]));
            place = end;
        }
        (!holes.is_empty()).then(|| write_pattern(domain.whole_grammar(), &domain.widened(&self.case.tokens), &holes))
    }
}
