//! A place in a value of the root, and the content round it.

use super::super::content::{Content, Piece};
use super::super::form::{FormId, Kind, Schema};
use super::super::scalar::Scalar;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::qualified;

/// How many fillings are tried in search of one that `Deserialize` takes.
pub(super) const ATTEMPTS: u64 = 24;

#[derive(Clone, Default)]
pub(super) struct Site {
    /// All that `Deserialize` must read before it gets here.
    pub before: Content,
    pub steps: Vec<Step>,
    /// Inside content that is copied before it is read: a number for the outermost such place.
    pub island: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub form: FormId,
    pub variant: usize,
    pub field: usize,
    /// That of the content, among the variant's fields.
    pub depth: usize,
}

impl Site {
    /// For messages.
    pub fn path(&self, schema: &Schema) -> String {
        let named = self.steps.iter().filter(|step| schema[step.form].is_named()).map(|step| {
            let variant = &schema[step.form].variants[step.variant];
            let field = variant.fields.get(step.field).filter(|field| !field.name.is_empty());
            format!(
                "`{}.{}`",
                qualified(&schema[step.form].name, variant.name),
                field.map_or(step.field.to_string(), |field| field.name.to_owned())
            )
        });
        Some(named.collect::<Vec<_>>().join(", then "))
            .filter(|path| !path.is_empty())
            .unwrap_or_else(|| "the root".to_owned())
    }

    /// A whole value of the root, with what `put` writes in this place. `None` if some other part has no value.
    pub fn completed(&self, schema: &Schema, attempt: u64, put: impl FnOnce(&mut Content)) -> Option<Content> {
        let (mut content, mut filler) = (self.before.with(put), Filler::new(schema, attempt));
        for step in self.steps.iter().rev() {
            content.close_to(step.depth);
            let variant = &schema[step.form].variants[step.variant];
            schema.can_fill(variant).then_some(())?;
            for place in (0..variant.fields.len())
                .filter(|place| *place > step.field || *place < step.field && variant.has_keys())
            {
                variant.push_key(place, &mut content);
                filler.fill(variant.fields[place].form, &mut content);
            }
        }
        Some(content)
    }
}

/// Makes small values of the forms that have an ending. The first attempt has zeros and empty lists, the second ones
/// and single items, and the rest a mixture.
pub(super) struct Filler<'a> {
    schema: &'a Schema,
    attempt: u64,
    random: Random,
    levels: usize,
}

impl<'a> Filler<'a> {
    pub fn new(schema: &'a Schema, attempt: u64) -> Self {
        Self { schema, attempt, random: Random::new(attempt, 0), levels: 0 }
    }

    fn below(&mut self, end: usize) -> usize {
        if self.attempt < 2 { (self.attempt as usize).min(end - 1) } else { self.random.below(end) }
    }

    pub fn fill(&mut self, id: FormId, content: &mut Content) {
        let (schema, depth, is_free) = (self.schema, content.depth(), self.levels < 4);
        let form = &schema[id];
        if let Kind::Scalar(scalar) = form.kind {
            return self.scalar(scalar, content);
        }
        let drawn = (is_free && self.attempt >= 2).then(|| &form.variants[self.random.below(form.variants.len())]);
        let variant = drawn
            .filter(|variant| schema.can_fill(variant))
            .unwrap_or(&form.variants[form.ending.expect("it has an ending")]);
        let times =
            if form.is_collection() { usize::from(is_free && schema.can_fill(variant)) * self.below(2) } else { 1 };
        form.open(variant, content);
        self.levels += 1;
        for (place, field) in variant.fields.iter().enumerate().filter(|_| times > 0) {
            variant.push_key(place, content);
            with_stack_room(|| self.fill(field.form, content));
        }
        self.levels -= 1;
        content.close_to(depth);
    }

    fn scalar(&mut self, scalar: Scalar, content: &mut Content) {
        let number = self.below(8);
        match scalar {
            Scalar::Text => content.push(Piece::Name(["", "a", "0", "A", "b", "1.0.0", "a@b.c", "http://a/"][number])),
            Scalar::Bytes => content.push_bytes(&[1; 8][..number]),
            Scalar::Bool => content.push(Piece::Bool(number % 2 == 1)),
            // Any other has 256 values or more, or one.
            _ => scalar.read(&mut crate::values::reader::Reader::new(&[number as u64]), content),
        }
    }
}
