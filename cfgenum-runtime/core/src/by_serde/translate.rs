//! From content to a derivation.

use super::content::{Part, Piece};
use super::form::{Field, Form, FormId, Kind, Layout, Schema, Tagging, Variant};
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::EntryOrder;

use crate::values::writer::Writer;

/// The entries of a map come out sorted, unless it keeps their order.
pub(super) struct Translator<'a> {
    pub schema: &'a Schema,
    pub writer: &'a mut Writer,
    /// Whether `Serialize` left out a field, which was taken to have its smallest value.
    pub has_guessed: bool,
}

/// The form that some content does not fit.
pub(super) struct Misfit(pub FormId);

fn variant_of_piece(part: Part<'_>) -> &'static str {
    match part.piece() {
        Piece::Unit | Piece::None => "Null",
        Piece::Bool(_) => "Bool",
        Piece::Integer(_) | Piece::Large(_) => "Integer",
        Piece::F32(_) | Piece::F64(_) => "Float",
        Piece::Bytes(_) => "Bytes",
        Piece::List => "List",
        Piece::Char(_) => "Text",
        _ if part.text().is_some() => "Text",
        _ => "Map",
    }
}

/// The name of an enum's variant, and its payload if it has one.
fn untagged(tagging: Tagging, mut part: Part<'_>) -> Option<(&str, Option<Part<'_>>)> {
    let mut children = part.children();
    Some(match (tagging, part.piece()) {
        (Tagging::External | Tagging::Word, _) => (children.next().unwrap_or(part).text()?, children.next()),
        (Tagging::Adjacent, Piece::List) => (children.next()?.text()?, children.next()),
        (Tagging::Adjacent, _) => (children.nth(1)?.text()?, children.nth(1)),
        (Tagging::Internal { tag }, _) => {
            (children.in_pairs().find(|[key, _]| key.text() == Some(tag))?[1].text()?, Some(part))
        }
        (Tagging::ByPiece, _) => {
            while *part.piece() == Piece::Some {
                part = part.children().next()?;
            }
            (variant_of_piece(part), Some(part))
        }
    })
}

impl Translator<'_> {
    pub fn write(&mut self, id: FormId, part: Part<'_>) -> Result<(), Misfit> {
        let (form, misfit) = (&self.schema[id], || Misfit(id));
        let (rule, payload) = match form.kind {
            Kind::Scalar(scalar) => return scalar.write(part, self.writer).ok_or_else(misfit),
            _ if form.is_collection() => return self.collection(id, part),
            Kind::Option if matches!(part.piece(), Piece::None | Piece::Unit) => (0, None),
            Kind::Option => (1, Some(part.without(&Piece::Some))),
            Kind::Enum(tagging) => {
                let (name, payload) = untagged(tagging, part).ok_or_else(misfit)?;
                (form.variants.iter().position(|variant| variant.name == name).ok_or_else(misfit)?, payload)
            }
            _ => (0, Some(part)),
        };
        self.writer.choice(rule);
        if form.variants[rule].fields.is_empty() {
            return Ok(());
        } else if form.is_named() && !self.writer.descend() {
            // The writer has kept the reason.
            return Ok(());
        }
        with_stack_room(|| self.fields(id, &form.variants[rule], payload.ok_or_else(misfit)?))?;
        if form.is_named() {
            self.writer.leave();
        }
        Ok(())
    }

    fn fields(&mut self, id: FormId, variant: &Variant, payload: Part<'_>) -> Result<(), Misfit> {
        let mut children = payload.children();
        match (variant.layout, payload.piece()) {
            (Layout::Newtype, _) => self.write(variant.fields[0].form, payload.without(&Piece::Newtype)),
            (Layout::Bare | Layout::Some, _) => self.write(variant.fields[0].form, payload),
            (Layout::Positional | Layout::Indexed | Layout::Named, Piece::List) => {
                variant.fields.iter().try_for_each(|field| self.write(field.form, children.next().ok_or(Misfit(id))?))
            }
            (_, Piece::Map) => self.keyed_fields(&self.schema[id], variant, payload),
            _ => Err(Misfit(id)),
        }
    }

    fn keyed_fields(&mut self, form: &Form, variant: &Variant, payload: Part<'_>) -> Result<(), Misfit> {
        let tag = if let Kind::Enum(Tagging::Internal { tag }) = form.kind { Some(tag) } else { None };
        let entries = payload.children().in_pairs().filter(|[key, _]| tag.is_none() || key.text() != tag);
        let mut in_turn = entries.clone();
        for (place, &Field { name, form }) in variant.fields.iter().enumerate() {
            let is_it = |[key, _]: &[Part<'_>; 2]| {
                key.text().map_or(*key.piece() == Piece::Integer(place as i128), |key| key == name)
            };
            let next = in_turn.next();
            // A field may have another name on its way out, or one that is not known.
            let by_position = || {
                next.filter(|[key, _]| {
                    entries.clone().count() == variant.fields.len()
                        && variant.fields.iter().all(|field| Some(field.name) != key.text())
                })
            };
            match next.filter(is_it).or_else(|| entries.clone().find(is_it)).or_else(by_position) {
                Some([_, value]) => self.write(form, value)?,
                None => self.smallest(form)?,
            }
        }
        Ok(())
    }

    fn smallest(&mut self, id: FormId) -> Result<(), Misfit> {
        let form = &self.schema[id];
        let rule =
            form.variants.iter().position(|variant| variant.fields.is_empty()).or(form.ending).ok_or(Misfit(id))?;
        self.has_guessed = true;
        self.writer.choice(rule);
        form.variants[rule]
            .fields
            .iter()
            .filter(|_| !form.is_collection())
            .try_for_each(|field| self.smallest(field.form))
    }

    fn collection(&mut self, id: FormId, part: Part<'_>) -> Result<(), Misfit> {
        let form = &self.schema[id];
        let (fields, mut children) = (&form.variants[0].fields, part.children());
        if !matches!((fields.len(), part.piece()), (1, Piece::List) | (2, Piece::Map | Piece::Variant { .. })) {
            return Err(Misfit(id));
        }
        let len = children.clone().count() / fields.len();
        self.writer.choice(len);
        let mut entry = |this: &mut Translator<'_>| {
            fields.iter().zip(&mut children).try_for_each(|(field, child)| this.write(field.form, child))?;
            if let Kind::Set(_) = form.kind {
                this.writer.choice(0);
            }
            Ok(())
        };
        if len < 2 || !matches!(form.kind, Kind::Set(EntryOrder::Ignored) | Kind::Map(EntryOrder::Ignored)) {
            return (0..len).try_for_each(|_| entry(self));
        }
        let mut entries = Vec::new();
        for _ in 0..len {
            let start = self.writer.position();
            entry(self)?;
            entries.push(self.writer.split_off(start));
        }
        entries.sort();
        entries.iter().for_each(|tokens| self.writer.rewrite(tokens));
        Ok(())
    }
}
