//! Strings: mostly names that any language accepts, and now and then text that lexers and printers get wrong.

use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::{Leaf, LeafMeaning};

/// Few, so that two of them are often the same.
const NAMES: &[&str] = &["a", "a", "a", "a", "b", "b", "b", "c", "x", "A", "ab", "f_1"];
const NUMERALS: &[&str] = &["0", "1", "1", "42"];
const PUNCTUATION: &[u8] = br##"!"#$%&'()*+,-./:;<=>?@[\]^_`{|}~"##;
const FRAGMENTS: &[&str] = &[
    "\"", "'", "`", "\\", "\\\"", "\\'", "\\\\", "\\n", "\\u", "\\x", "\\0", "\"\"", "''", "\"\"\"", "/*", "*/", "//",
    "--", "#", "<!--", "-->", "]]", "]]>", "${", "{{", "}}", "%s", "&amp;", "..", "::", "\n", "\r", "\r\n", "\r\n",
    "\n\n", "\t", " ", " ", "  ", "\0", "-1", "0x1", "1e9", "1.5", "007", "null", "true", "NaN",
];
/// Control characters, spaces and line ends; letters whose case or width is odd; marks; and the ends of each UTF-8 length.
const AWKWARD: [char; 30] = [
    '\x01',
    '\x08',
    '\x0b',
    '\x0c',
    '\x1b',
    '\x7f',
    '\u{80}',
    '\u{85}',
    '\u{a0}',
    '\u{ad}',
    '\u{df}',
    '\u{e9}',
    '\u{ff}',
    '\u{130}',
    '\u{301}',
    '\u{663}',
    '\u{7ff}',
    '\u{800}',
    '\u{200d}',
    '\u{2028}',
    '\u{202e}',
    '\u{4e2d}',
    '\u{d7ff}',
    '\u{e000}',
    '\u{feff}',
    '\u{fffd}',
    '\u{ffff}',
    '\u{10000}',
    '\u{1f600}',
    '\u{10ffff}',
];

/// The indices that a leaf of characters gives to those that text is made of here.
pub(super) struct Alphabet {
    ascii: Vec<Option<Token>>,
    awkward: Vec<Token>,
    count: usize,
}

impl Alphabet {
    pub fn of(leaf: &Leaf) -> Option<Self> {
        let index = |character: char| leaf.index_of_char(character)?.word();
        (matches!(leaf.meaning, LeafMeaning::Char(_)) && leaf.is_usable(&Natural::ZERO)).then(|| Self {
            ascii: ('\0'..='\x7f').map(index).collect(),
            awkward: AWKWARD.into_iter().filter_map(index).collect(),
            count: leaf.count.as_ref().map_or(1, Natural::saturating_usize),
        })
    }

    /// A character that the leaf lacks gives way to one of its first, and always to the same one.
    #[inline]
    fn token(&self, byte: u8) -> Token {
        self.ascii[byte as usize].unwrap_or_else(|| (byte as usize % self.count.min(8)) as Token)
    }

    #[inline]
    fn append(&self, text: &str, tokens: &mut Vec<Token>) {
        tokens.extend(text.bytes().map(|byte| self.token(byte)));
    }

    #[inline]
    pub fn append_name(&self, random: &mut Random, tokens: &mut Vec<Token>) {
        self.append(random.pick(NAMES), tokens);
    }

    pub fn append_numeral(&self, random: &mut Random, tokens: &mut Vec<Token>) {
        self.append(random.pick(NUMERALS), tokens);
    }

    pub fn any_letter(&self, random: &mut Random) -> Token {
        self.token(b'a' + random.below(26) as u8)
    }

    pub fn any_char(&self, random: &mut Random) -> Token {
        match random.below(8) {
            0..3 => self.token(random.pick(PUNCTUATION)),
            3 => self.token(random.pick(b"\n\r\t \0\\\"'")),
            4 | 5 if !self.awkward.is_empty() => random.pick(&self.awkward),
            6 => random.below(self.count) as Token,
            _ => random.below(self.count.min(128)) as Token,
        }
    }

    /// Appends about `len` characters. Some strings are all punctuation, so that every pair of marks comes up.
    pub fn append_tricky(&self, len: usize, random: &mut Random, tokens: &mut Vec<Token>) {
        let (end, is_all_punctuation) = (tokens.len() + len, random.one_in(3));
        while tokens.len() < end {
            match if is_all_punctuation { 0 } else { random.below(8) } {
                0 => tokens.push(self.token(random.pick(PUNCTUATION))),
                1..4 => self.append(random.pick(FRAGMENTS), tokens),
                4 => self.append_name(random, tokens),
                5 => self.append_numeral(random, tokens),
                _ => tokens.push(self.any_char(random)),
            }
        }
    }
}
