//! Finds out what the type in one place is, by giving the root's `Deserialize` content that ends there.
//!
//! Mostly a spy is put there, and sees the request. But a tagged enum copies its content before it reads it, so no spy
//! gets inside. There the probe is something that no type takes, and the error says what was expected.

use super::super::content::{Content, Piece};
use super::super::objection::{Found, Objection};
use super::super::request::{Asked, Request};
use super::super::scalar::Scalar;
use cfgenum_numbering::basics::error::payload_text;
use std::cell::{Cell, OnceCell};
use std::panic::{self, AssertUnwindSafe};

/// Reads content as the root type, and writes that value out again.
pub(in super::super) type RoundTrip = fn(&Content, &OnceCell<Request>) -> Result<Content, Objection>;

/// No struct has a field, and no enum a variant, at this position.
pub(super) const PAST_THE_END: usize = 1 << 16;
pub(super) const NO_NAME: Piece = Piece::Name("\0");

pub(super) struct Prober {
    pub round_trip: RoundTrip,
    /// The words of the latest panic.
    pub panic: Cell<Option<String>>,
}

/// No string takes these bytes, and nothing that takes bytes takes the float.
const POISONS: [fn(&mut Content); 2] =
    [|content| content.push_bytes(&[0xff]), |content| content.push(Piece::F64(0.5f64.to_bits()))];

/// They are few, and last as long as the grammar does.
fn kept(name: &str) -> &'static str {
    name.to_owned().leak()
}

pub(super) fn last_number(words: &str) -> Option<usize> {
    words.split(' ').rev().find_map(|word| word.parse().ok())
}

impl Prober {
    fn run(&self, mut content: Content, spied: &OnceCell<Request>) -> Result<Content, Objection> {
        content.close_probe();
        panic::catch_unwind(AssertUnwindSafe(|| (self.round_trip)(&content, spied))).unwrap_or_else(|payload| {
            self.panic.set(Some(payload_text(&*payload)));
            Err(Objection::of("it panicked"))
        })
    }

    pub fn output(&self, content: Content) -> Result<Content, Objection> {
        self.run(content, &OnceCell::new())
    }

    pub fn objection(&self, before: &Content, probe: impl FnOnce(&mut Content)) -> Option<Objection> {
        self.output(before.with(probe)).err()
    }

    pub fn objection_to(&self, before: &Content, piece: Piece) -> Option<Objection> {
        self.objection(before, |content| content.push(piece))
    }

    /// `None` if nothing asks for that place.
    pub fn spy(&self, before: &Content) -> Option<Request> {
        let spied = OnceCell::new();
        let _ = self.run(before.with(|content| content.push(Piece::Spy)), &spied);
        let request = spied.into_inner()?;
        let starts = |words| request.expecting.starts_with(words);
        let asked = match request.asked {
            Asked::Scalar(Scalar::Text) => self.text_or_word(before),
            // `NonZero` and `usize` ask for a plain integer.
            Asked::Scalar(asked) => Asked::Scalar(
                Scalar::expecting(&request.expecting)
                    .filter(|_| !matches!(asked, Scalar::Text | Scalar::Bytes))
                    .unwrap_or(asked),
            ),
            Asked::UnitStruct if request.expecting == "unit" => Asked::Scalar(Scalar::Unit),
            Asked::Struct(_) if starts("adjacently tagged enum ") => Asked::AdjacentlyTagged,
            // These are the variants of such an enum.
            Asked::Any if starts("unit variant ") => Asked::UnitVariant,
            Asked::Any if starts("struct variant ") => Asked::StructVariant(&[]),
            Asked::Tuple(len) if starts("tuple variant ") => Asked::TupleVariant(len),
            // It has a flattened field.
            Asked::Map if starts("struct ") => {
                return Some(Request { asked: Asked::Any, ident: kept(last_word(&request.expecting)), ..request });
            }
            asked => asked,
        };
        Some(Request { asked, ..request })
    }

    /// What it says to each poison. It is the same for all that a struct ignores.
    pub fn complaints(&self, before: &Content) -> [Option<Objection>; 2] {
        POISONS.map(|poison| self.objection(before, poison))
    }

    pub fn takes_none(&self, before: &Content) -> bool {
        let (objection, complaint) = (self.objection_to(before, Piece::None), self.objection(before, POISONS[0]));
        let in_some = || self.objection(&before.with(|content| content.open(Piece::Some)), POISONS[0]);
        !matches!(objection, Some(Objection::Unfit { found: Found::Option, .. }))
            && objection != complaint
            && in_some() == complaint
    }

    /// Like `spy`, from errors alone. It does not see an `Option` or a newtype, which pass a poison on.
    pub fn infer(&self, before: &Content) -> Option<Request> {
        let expecting = match self.objection(before, POISONS[0]) {
            Some(Objection::Unfit { found: Found::Bytes, expected }) => expected,
            Some(Objection::UnknownVariant(_)) => "a string".to_owned(),
            Some(Objection::Other(words)) if words.contains("untagged enum ") => words,
            _ => match self.objection(before, POISONS[1])? {
                Objection::Unfit { found: Found::Float, expected } => expected,
                _ => return None,
            },
        };
        let (starts, empty_list) = (|words| expecting.starts_with(words), || self.objection_to(before, Piece::List));
        let len = || match empty_list()? {
            Objection::Length { expected } => last_number(&expected),
            _ => None,
        };
        let asked = match &*expecting {
            "a sequence" => Some(Asked::List),
            "a map" => Some(Asked::Map),
            "an empty array" => Some(Asked::Tuple(0)),
            "string or map" => variants_in(self.objection_to(before, NO_NAME)).map(Asked::Enum),
            _ if starts("a tuple of size ") || starts("an array of length ") => {
                last_number(&expecting).map(Asked::Tuple)
            }
            _ if starts("unit struct ") => Some(Asked::UnitStruct),
            _ if starts("unit variant") => Some(Asked::UnitVariant),
            _ if starts("tuple struct ") => len().map(Asked::TupleStruct),
            _ if starts("tuple variant") => len().map(Asked::TupleVariant),
            _ if starts("struct variant") => Some(Asked::StructVariant(&[])),
            // A struct with a flattened field takes no list.
            _ if starts("struct ") => {
                (!matches!(empty_list(), Some(Objection::Unfit { .. }))).then_some(Asked::Struct(&[]))
            }
            _ if starts("internally tagged enum ") => Some(Asked::InternallyTagged),
            _ if starts("adjacently tagged enum ") => Some(Asked::AdjacentlyTagged),
            _ => Scalar::expecting(&expecting)
                .or_else(|| self.takes_only_text(before).then_some(Scalar::Text))
                .map(Asked::Scalar),
        };
        let asked =
            asked.map(|asked| if asked == Asked::Scalar(Scalar::Text) { self.text_or_word(before) } else { asked });
        let has_name = ["struct ", "enum "].iter().any(|kind| expecting.contains(kind));
        let ident = if has_name { kept(last_word(&expecting)) } else { "" };
        Some(Request { asked: asked.unwrap_or(Asked::Any), ident, expecting, visitor: None })
    }

    fn text_or_word(&self, before: &Content) -> Asked {
        variants_in(self.objection_to(before, NO_NAME)).map_or(Asked::Scalar(Scalar::Text), Asked::Word)
    }

    fn takes_only_text(&self, before: &Content) -> bool {
        let is_unfit = |piece| matches!(self.objection_to(before, piece), Some(Objection::Unfit { .. }));
        !is_unfit(Piece::Name("a"))
            && [Piece::List, Piece::Map, Piece::Integer(1), Piece::Bool(true)].into_iter().all(is_unfit)
    }

    /// Tells apart the types that errors call by one name, such as `Spanned<A>` and `Spanned<B>`, by a look at their fields.
    pub fn signature(&self, before: &Content, request: &Request) -> String {
        let inside =
            |piece: Piece, key: Piece| self.glance(&before.with(|content| (content.open(piece), content.push(key)).1));
        let field = |place: usize| inside(Piece::Map, Piece::Integer(place as i128));
        let parts: Vec<String> = match request.asked {
            Asked::Struct(_) => {
                let ignored = field(PAST_THE_END);
                (0..PAST_THE_END).map(field).take_while(|field| *field != ignored).collect()
            }
            Asked::TupleStruct(_) => vec![self.glance(&before.with(|content| content.open(Piece::List)))],
            Asked::Enum(names) => {
                names.iter().map(|name| format!("{name} {}", inside(Piece::Map, Piece::Name(name)))).collect()
            }
            _ => vec![format!(
                "{:?}",
                self.objection(before, |content| (content.open(Piece::List), content.push(NO_NAME)).1)
            )],
        };
        format!("{} {parts:?}", request.expecting)
    }

    fn glance(&self, before: &Content) -> String {
        let (mut before, mut seen) = (before.clone(), String::new());
        for _ in 0..3 {
            let objection = self.objection(&before, POISONS[0]);
            let expected = if let Some(Objection::Unfit { expected, .. }) = &objection { &**expected } else { "" };
            let variants = (expected == "string or map").then(|| self.objection_to(&before, NO_NAME));
            seen += &format!("{objection:?} {variants:?} {}", self.takes_none(&before));
            if expected != "a sequence" {
                break;
            }
            before.open(Piece::List);
        }
        seen
    }
}

fn last_word(words: &str) -> &str {
    words.rsplit(' ').next().unwrap_or(words)
}

pub(super) fn variants_in(objection: Option<Objection>) -> Option<&'static [&'static str]> {
    if let Objection::UnknownVariant(names) = objection? { Some(names) } else { None }
}
