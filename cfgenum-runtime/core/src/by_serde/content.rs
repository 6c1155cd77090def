//! A value in serde's data model, as a flat list in preorder. It is all that a user's `Deserialize` reads from us, and
//! all that their `Serialize` writes.

use cfgenum_numbering::basics::hashes::mixed;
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

/// What is kept of the pieces that content is given.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Detail {
    #[default]
    Whole,
    OnlyADigest,
}

#[derive(Clone, Default)]
pub(super) struct Content {
    items: Vec<Item>,
    text: String,
    bytes: Vec<u8>,
    /// The places of the items that are still getting children.
    open: Vec<usize>,
    /// Of its scalars, names, options and the lengths of its collections. It leaves out the brackets, in which
    /// `Serialize` and `Deserialize` may differ.
    digest: u64,
    detail: Detail,
}

impl PartialEq for Content {
    fn eq(&self, other: &Self) -> bool {
        (&self.items, &self.text, &self.bytes) == (&other.items, &other.text, &other.bytes)
    }
}

/// A piece whose part in the digest has been worked out.
pub(super) struct Prepared {
    piece: Piece,
    word: Option<u64>,
    has_children: bool,
}

impl Prepared {
    /// `Serialize` names a field that `Deserialize` may be given by its position.
    pub fn key(piece: Piece, name: &'static str) -> Self {
        Self { piece, word: Some(word_of_bytes(Tag::Name, name.as_bytes())), has_children: false }
    }
}

/// Keeps apart the words of different kinds of piece.
#[derive(Clone, Copy)]
enum Tag {
    Option = 1,
    Len,
    Bool,
    Integer,
    Large,
    F32,
    F64,
    Char,
    Name,
    Text,
    Bytes,
}

#[inline(always)]
fn word(tag: Tag, number: u64) -> u64 {
    mixed(mixed(0, tag as u64), number)
}

#[inline(always)]
fn word_of_bytes(tag: Tag, bytes: &[u8]) -> u64 {
    let (words, rest) = bytes.as_chunks();
    let hash = words.iter().fold(word(tag, bytes.len() as u64), |hash, word| mixed(hash, u64::from_le_bytes(*word)));
    // A loop over the last few bytes would be mispredicted.
    let last = match (rest.first_chunk(), rest.last_chunk(), rest) {
        (Some(first), Some(last), _) => {
            u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last))
        }
        (.., [first, ..]) => u32::from_le_bytes([*first, rest[rest.len() / 2], rest[rest.len() - 1], 0]).into(),
        _ => 0,
    };
    mixed(hash, last)
}

impl Content {
    pub fn restart(&mut self, detail: Detail) {
        self.detail = detail;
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

    pub fn digest(&self) -> u64 {
        self.digest
    }

    #[inline(always)]
    fn word_of(&self, piece: &Piece) -> Option<u64> {
        Some(match *piece {
            Piece::None => word(Tag::Option, 0),
            Piece::Some => word(Tag::Option, 1),
            Piece::Bool(flag) => word(Tag::Bool, flag.into()),
            Piece::Integer(number) => mixed(word(Tag::Integer, (number >> 64) as u64), number as u64),
            Piece::Large(number) => mixed(word(Tag::Large, (number >> 64) as u64), number as u64),
            Piece::F32(bits) => word(Tag::F32, bits.into()),
            Piece::F64(bits) => word(Tag::F64, bits),
            Piece::Char(letter) => word(Tag::Char, letter.into()),
            Piece::Name(name) => word_of_bytes(Tag::Name, name.as_bytes()),
            Piece::Text(ref span) => word_of_bytes(Tag::Text, &self.text.as_bytes()[span.clone()]),
            Piece::Bytes(ref span) => word_of_bytes(Tag::Bytes, &self.bytes[span.clone()]),
            Piece::Unit | Piece::Spy | Piece::Newtype | Piece::List | Piece::Map | Piece::Variant { .. } => {
                return None;
            }
        })
    }

    #[inline(always)]
    fn note(&mut self, word: Option<u64>) {
        self.digest = word.map_or(self.digest, |word| mixed(self.digest, word));
    }

    #[inline(always)]
    pub fn note_len(&mut self, len: Option<usize>) {
        self.note(Some(word(Tag::Len, len.map_or(u64::MAX, |len| len as u64))));
    }

    #[inline(always)]
    pub fn push(&mut self, piece: Piece) {
        self.note(self.word_of(&piece));
        if self.detail == Detail::Whole {
            self.keep(piece, false);
        }
    }

    #[inline(always)]
    pub fn open(&mut self, piece: Piece) {
        self.note(self.word_of(&piece));
        if self.detail == Detail::Whole {
            self.keep(piece, true);
        }
    }

    #[inline(always)]
    pub fn push_prepared(&mut self, prepared: &Prepared) {
        self.note(prepared.word);
        self.add(prepared.piece.clone(), prepared.has_children);
    }

    /// Not inlined, so that a user's `Serialize` is small where it only makes a digest.
    #[inline(never)]
    fn keep(&mut self, piece: Piece, has_children: bool) {
        self.add(piece, has_children);
    }

    #[inline(always)]
    fn add(&mut self, piece: Piece, has_children: bool) {
        if has_children {
            self.open.push(self.items.len());
        }
        self.items.push(Item { piece, end: self.items.len() + 1 });
    }

    /// Its pieces, of which none may be text or bytes, or have been closed.
    pub fn prepared(&self) -> impl Iterator<Item = Prepared> {
        self.items.iter().enumerate().map(|(place, Item { piece, .. })| Prepared {
            piece: piece.clone(),
            word: self.word_of(piece),
            has_children: self.open.contains(&place),
        })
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
