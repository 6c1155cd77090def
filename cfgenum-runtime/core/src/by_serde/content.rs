//! A value in serde's data model, as a flat list in preorder. It is all that a user's `Deserialize` reads from us, and
//! all that their `Serialize` writes.

use crate::basics::hashes::mixed;
use std::ops::Range;

#[derive(Clone, PartialEq)]
pub(super) enum Piece {
    Unit,
    None,
    Bool(bool),
    Integer(i128),
    /// Above `i128::MAX`.
    Large(u128),
    /// Bit patterns, so that a NaN equals itself.
    F32(u32),
    F64(u64),
    Char(char),
    Name(&'static str),
    Text(Range<usize>),
    Bytes(Range<usize>),
    /// It has no value. It notes what it is asked to be.
    Spy,
    // The rest have children.
    Some,
    Newtype,
    List,
    /// Keys and values in turn. A struct is one too.
    Map,
    /// A name and a payload. `owner` is empty unless `Serialize` has said it.
    Variant {
        owner: &'static str,
    },
}

#[derive(Clone, PartialEq)]
struct Item {
    piece: Piece,
    /// The place after its last descendant.
    end: usize,
}

#[derive(Clone, Default)]
pub(super) struct Content {
    items: Vec<Item>,
    text: String,
    bytes: Vec<u8>,
    /// The places of the items that are still getting children.
    open: Vec<usize>,
    /// Of its scalars, variants, options and the ends of its collections, but not of how fields are laid out.
    pub digest: u64,
    /// Whether it keeps nothing else.
    pub is_only_a_digest: bool,
}

impl PartialEq for Content {
    fn eq(&self, other: &Self) -> bool {
        (&self.items, &self.text, &self.bytes) == (&other.items, &other.text, &other.bytes)
    }
}

#[inline]
fn digested(digest: u64, bytes: &[u8]) -> u64 {
    let (words, rest) = bytes.as_chunks();
    let digest = words
        .iter()
        .fold(digest.wrapping_add(bytes.len() as u64), |digest, word| mixed(digest, u64::from_le_bytes(*word)));
    // A loop over a name's few bytes would be mispredicted.
    let last = match (rest.first_chunk(), rest.last_chunk(), rest) {
        (Some(first), Some(last), _) => {
            u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last))
        }
        (.., [first, ..]) => u32::from_le_bytes([*first, rest[rest.len() / 2], rest[rest.len() - 1], 0]).into(),
        _ => 0,
    };
    mixed(digest, last)
}

impl Content {
    pub fn clear(&mut self) {
        self.items.clear();
        self.text.clear();
        self.bytes.clear();
        self.open.clear();
        self.digest = 0;
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    #[inline(always)]
    pub fn push(&mut self, piece: Piece) {
        match piece {
            Piece::None => self.note(1),
            Piece::Some => self.note(2),
            Piece::Bool(flag) => self.note(flag.into()),
            Piece::Integer(number) => [number as u64, (number >> 64) as u64].into_iter().for_each(|it| self.note(it)),
            Piece::Large(number) => [number as u64, !(number >> 64) as u64].into_iter().for_each(|it| self.note(it)),
            Piece::F32(bits) => self.note(bits.into()),
            Piece::F64(bits) => self.note(bits),
            Piece::Char(letter) => self.note(letter.into()),
            Piece::Name(name) => self.digest = digested(self.digest, name.as_bytes()),
            Piece::Text(ref span) => self.digest = digested(self.digest, self.text[span.clone()].as_bytes()),
            Piece::Bytes(ref span) => self.digest = digested(self.digest, &self.bytes[span.clone()]),
            _ => {}
        }
        self.push_layout(piece);
    }

    /// A piece that the digest leaves out, such as the key of a field.
    #[inline(always)]
    pub fn push_layout(&mut self, piece: Piece) {
        if !self.is_only_a_digest {
            self.items.push(Item { piece, end: self.items.len() + 1 });
        }
    }

    #[inline(always)]
    pub fn note(&mut self, word: u64) {
        self.digest = mixed(self.digest, word);
    }

    #[inline]
    pub fn push_text(&mut self, write: impl FnOnce(&mut String)) {
        let start = self.text.len();
        write(&mut self.text);
        self.push(Piece::Text(start..self.text.len()));
    }

    pub fn push_bytes(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
        self.push(Piece::Bytes(self.bytes.len() - bytes.len()..self.bytes.len()));
    }

    #[inline]
    pub fn push_unsigned(&mut self, number: u128) {
        self.push(number.try_into().map_or(Piece::Large(number), Piece::Integer));
    }

    #[inline(always)]
    pub fn open(&mut self, piece: Piece) {
        if !self.is_only_a_digest {
            self.open.push(self.items.len());
        }
        self.push(piece);
    }

    #[inline]
    pub fn close_to(&mut self, depth: usize) {
        while self.open.len() > depth
            && let Some(place) = self.open.pop()
        {
            self.items[place].end = self.items.len();
        }
    }

    /// Closes all. A key that has no value gets one, since content that is copied must be whole.
    pub fn close_probe(&mut self) {
        while let Some(&place) = self.open.last() {
            self.items[place].end = self.len();
            let part = Part { content: self, place };
            if *part.piece() == Piece::Map && part.children().count() % 2 == 1 {
                self.push(Piece::Unit);
            }
            self.close_to(self.depth() - 1);
        }
    }

    pub fn with(&self, extend: impl FnOnce(&mut Self)) -> Self {
        let mut copy = self.clone();
        extend(&mut copy);
        copy
    }

    /// The root comes first, if there is any. All must be closed.
    pub fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        (0..self.len()).map(|place| Part { content: self, place })
    }

    pub fn root(&self) -> Part<'_> {
        Part { content: self, place: 0 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub content: &'a Content,
    pub place: usize,
}

impl<'a> Part<'a> {
    #[inline]
    pub fn piece(self) -> &'a Piece {
        &self.content.items[self.place].piece
    }

    #[inline]
    pub fn children(self) -> Children<'a> {
        Children { content: self.content, places: self.place + 1..self.content.items[self.place].end }
    }

    /// A variant with no payload is its name, as in JSON.
    #[inline]
    pub fn text(self) -> Option<&'a str> {
        match self.piece() {
            Piece::Name(name) => Some(name),
            Piece::Text(span) => Some(&self.content.text[span.clone()]),
            Piece::Variant { .. } if *self.children().nth(1)?.piece() == Piece::Unit => self.children().next()?.text(),
            _ => None,
        }
    }

    pub fn bytes(self) -> Option<&'a [u8]> {
        if let Piece::Bytes(span) = self.piece() { Some(&self.content.bytes[span.clone()]) } else { None }
    }

    /// What is inside, if it is this wrapper.
    #[inline]
    pub fn without(self, wrapper: &Piece) -> Self {
        self.children().next().filter(|_| self.piece() == wrapper).unwrap_or(self)
    }
}

#[derive(Clone)]
pub(super) struct Children<'a> {
    content: &'a Content,
    places: Range<usize>,
}

impl<'a> Children<'a> {
    pub fn in_pairs(mut self) -> impl Iterator<Item = [Part<'a>; 2]> + Clone {
        std::iter::from_fn(move || Some([self.next()?, self.next()?]))
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Part<'a>;

    #[inline]
    fn next(&mut self) -> Option<Part<'a>> {
        let place = self.places.next()?;
        self.places.start = self.content.items[place].end;
        Some(Part { content: self.content, place })
    }
}
