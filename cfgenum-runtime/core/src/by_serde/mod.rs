//! Numbers a type that has serde's traits and not ours.
//!
//! ```text
//! derivation ────(plan)─────▶ content ──(feeder, and the user's Deserialize)──▶ value
//! derivation ◀──(translate)── content ◀──(recorder, and the user's Serialize)── value
//! ```
//!
//! `learn` finds the type's `form` once, and `grammar` turns that into shapes. Each value that is built is also written
//! back. If that gives another derivation, `Deserialize` has changed the tree, and the tree is refused.

mod content;
mod feeder;
mod form;
mod grammar;
mod learn;
mod objection;
mod plan;
mod recorder;
mod request;
mod room;
mod scalar;
mod translate;
mod wrapper;

pub use wrapper::Serde;

use crate::codec::Codec;
use crate::codec::enumerable_by;
use crate::values::building::give_up;
use crate::values::describe::Describer;
use crate::values::first_value::first_value_ends;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::basics::error::{Error, ErrorKind, payload_text};
use cfgenum_numbering::basics::limits::ANY_VALUE;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::{NodeId, short_type_name};
use content::{Content, Detail};
use learn::Learnt;
use objection::Objection;
use recorder::Recording;
use room::Room;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::any::{TypeId, type_name};
use std::cell::{Cell, OnceCell};
use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{PoisonError, RwLock};
use translate::{Misfit, Translator};

/// A variant in a list in an option takes about this many levels of serde's.
const LEVELS_PER_DEPTH: usize = 8;

/// Serde's two traits, with an error in our words.
#[diagnostic::on_unimplemented(
    message = "`serde` needs `Serialize` and `DeserializeOwned`, and `{Self}` lacks one",
    note = "its crate may have them behind a feature"
)]
pub trait HasSerde: Serialize + DeserializeOwned {}

#[diagnostic::do_not_recommend]
impl<T: Serialize + DeserializeOwned> HasSerde for T {}

/// The meaning of `#[enumerable(serde)]`.
pub struct BySerde;

/// An error continues a sentence about the type.
fn learnt<T: HasSerde>() -> &'static Result<Learnt, String> {
    static ALL: RwLock<BTreeMap<TypeId, &'static Result<Learnt, String>>> = RwLock::new(BTreeMap::new());
    let known = ALL.read().unwrap_or_else(PoisonError::into_inner).get(&typeid::of::<T>()).copied();
    known.unwrap_or_else(|| {
        let learnt = learn::learn(&short_type_name(type_name::<T>()), |content, spied| {
            let (mut output, room) = (Recording::default(), Room::measure());
            let value = feeder::feed::<T>(content, spied, room)?;
            recorder::record(&value, 1 << 16, output.restart(Detail::Whole, room)).map(|()| output.content)
        });
        let mut all = ALL.write().unwrap_or_else(PoisonError::into_inner);
        *all.entry(typeid::of::<T>()).or_insert_with(|| Box::leak(Box::new(learnt)))
    })
}

/// Kept by each thread, so that a value costs no allocations but its own.
#[derive(Default)]
struct Buffers {
    input: Content,
    output: Recording,
    tokens: Vec<Token>,
}

impl Learnt {
    /// Says whether it had to guess a field.
    fn write(&self, content: &Content, writer: &mut Writer) -> Result<bool, String> {
        let mut translator = Translator { schema: &self.schema, writer, has_guessed: false };
        translator.write(self.root, content.root()).map(|()| translator.has_guessed).map_err(|Misfit(form)| {
            let name = Some(&self.schema[form].name).filter(|name| !name.is_empty());
            format!(
                "its `Serialize` writes {} in a form that its `Deserialize` does not ask for",
                name.map_or("a part".to_owned(), |name| format!("a `{name}`"))
            )
        })
    }

    fn tokens_of(&self, content: &Content, tokens: &mut Vec<Token>) -> Result<(), String> {
        let mut writer = Writer::new(tokens, &ANY_VALUE);
        let written = self.write(content, &mut writer);
        *tokens =
            writer.into_tokens().ok_or("its `Serialize` writes a number that its `Deserialize` does not ask for")?;
        written.map(drop)
    }

    /// An error is a clause about the value.
    fn build<T: HasSerde>(
        &self,
        reader: &mut Reader<'_>,
        Buffers { input, output, tokens }: &mut Buffers,
    ) -> Result<T, String> {
        let (given, room) = (reader.rest(), Room::measure());
        self.plan.read(reader, input, room);
        let value = feeder::feed(input, &OnceCell::new(), room)
            .map_err(|objection: Objection| format!("its `Deserialize` refuses it: {objection}"))?;
        let refusal = |objection| format!("its `Serialize` refuses it: {objection}");
        // Most values come back just as they went in, which is quick to see.
        recorder::record(&value, usize::MAX, output.restart(Detail::OnlyADigest, room)).map_err(refusal)?;
        if output.content.digest() == input.digest() {
            return Ok(value);
        }
        recorder::record(&value, usize::MAX, output.restart(Detail::Whole, room)).map_err(refusal)?;
        self.tokens_of(&output.content, tokens)?;
        if given[..given.len() - reader.rest().len()] != tokens[..] {
            // They may differ only in the order of a map's entries.
            let mut sorted = Vec::new();
            self.tokens_of(input, &mut sorted)?;
            if sorted != *tokens {
                return Err("its `Deserialize` changes it into another".to_owned());
            }
        }
        Ok(value)
    }
}

impl<T: HasSerde> Codec<T> for BySerde {
    fn describe(&self, describer: &mut Describer) -> NodeId {
        describer.expect_refusals();
        match learnt::<T>() {
            Ok(Learnt { schema, root, .. }) => grammar::describe(schema, *root, describer),
            Err(complaint) => describer.refuse(complaint.clone()),
        }
    }

    fn build(&self, reader: &mut Reader<'_>) -> T {
        thread_local!(static BUFFERS: Cell<Option<Box<Buffers>>> = const { Cell::new(None) });
        let (learnt, mut buffers) =
            (learnt::<T>().as_ref().expect("it has a grammar"), BUFFERS.take().unwrap_or_default());
        let built = panic::catch_unwind(AssertUnwindSafe(|| learnt.build(reader, &mut buffers)));
        BUFFERS.set(Some(buffers).filter(|buffers| buffers.input.len() < 1 << 16));
        let name = || short_type_name(type_name::<T>());
        give_up(match built {
            Ok(Ok(value)) => return value,
            Ok(Err(why)) => Error::new(
                ErrorKind::NotEnumerated,
                format!(
                    "this tree is no `{}`, since {why}. Use another index, or a listing, which leaves such trees out",
                    name()
                ),
            ),
            Err(payload) => Error::new(
                ErrorKind::BrokenLaw,
                format!(
                    "the `Deserialize` or `Serialize` of `{}` panicked: {}\nmake it give an error, or keep clear of it with `Subset::values`",
                    name(),
                    payload_text(&*payload)
                ),
            ),
        })
    }

    fn write(&self, value: &T, writer: &mut Writer) {
        let (Ok(learnt), start, room) = (learnt::<T>(), writer.position(), Room::measure()) else {
            return writer.outside("has no grammar".to_owned());
        };
        let (mut given, most_levels) =
            (Recording::default(), writer.depth_left().saturating_add(1).saturating_mul(LEVELS_PER_DEPTH));
        let written = recorder::record(value, most_levels, given.restart(Detail::Whole, room))
            .map_err(|objection| format!("its `Serialize` fails: {objection}"))
            .and_then(|()| learnt.write(&given.content, writer));
        // A field that was left out must be left out again when it has the value that was guessed.
        let is_right_guess = |tokens: &[Token]| {
            let mut again = Recording::default();
            learnt.build::<T>(&mut Reader::new(tokens), &mut Buffers::default()).is_ok_and(|built| {
                recorder::record(&built, usize::MAX, again.restart(Detail::Whole, room)).is_ok()
                    && again.content.len() == given.content.len()
            })
        };
        let why = match written {
            Ok(true) if !writer.has_stopped() && !is_right_guess(writer.tokens_from(start)) => {
                "its `Serialize` leaves out a field whose value is not the smallest".to_owned()
            }
            Ok(_) => return,
            Err(why) => why,
        };
        writer.outside(format!(
            "is a `{}` that cannot be numbered, as {why}: use another value",
            short_type_name(type_name::<T>())
        ));
    }
}

enumerable_by!([T: HasSerde] Serde<T>, Wrapped);
first_value_ends!([T] Serde<T>);

struct Wrapped;

impl<T: HasSerde> Codec<Serde<T>> for Wrapped {
    fn describe(&self, describer: &mut Describer) -> NodeId {
        Codec::<T>::describe(&BySerde, describer)
    }

    fn build(&self, reader: &mut Reader<'_>) -> Serde<T> {
        Serde(BySerde.build(reader))
    }

    fn write(&self, value: &Serde<T>, writer: &mut Writer) {
        BySerde.write(&value.0, writer);
    }
}
