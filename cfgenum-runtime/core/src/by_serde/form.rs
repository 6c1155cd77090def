//! What has been learnt of each type: its serde form.

use super::content::{Content, Piece};
use super::scalar::Scalar;
use cfgenum_numbering::grammar::EntryOrder;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct FormId(pub usize);

/// A copy shares the forms.
#[derive(Clone, Default)]
pub(super) struct Schema(Vec<Arc<Form>>);

#[derive(Clone)]
pub(super) struct Form {
    pub kind: Kind,
    /// As serde names it.
    pub ident: &'static str,
    /// As Rust does. Only messages and the names in a `Subset` use it.
    pub name: String,
    /// A struct or a tuple has one. So has a collection, whose fields are an item, or a key and a value.
    pub variants: Vec<Variant>,
    /// The variant that was first known to have a value. Following these always ends.
    pub ending: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Scalar(Scalar),
    Option,
    List,
    Set(EntryOrder),
    Map(EntryOrder),
    Tuple,
    Struct,
    Enum(Tagging),
    /// A struct whose one field is any content.
    Unknown {
        why: &'static str,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tagging {
    External,
    Internal {
        tag: &'static str,
    },
    Adjacent,
    /// Each variant is its name alone.
    Word,
    /// For "any content". The kind of its piece tells the variant.
    ByPiece,
}

#[derive(Clone)]
pub(super) struct Variant {
    pub name: &'static str,
    pub layout: Layout,
    pub fields: Vec<Field>,
    /// Whether all its fields are known.
    pub is_whole: bool,
}

/// How a variant's fields are given to `Deserialize`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    Unit,
    None,
    Some,
    /// The one field itself.
    Bare,
    Newtype,
    Positional,
    Entries,
    /// In a map, under their positions, which every derived struct takes as keys.
    Indexed,
    Named,
}

#[derive(Clone, Copy)]
pub(super) struct Field {
    /// Empty if it has none, or it is not known.
    pub name: &'static str,
    pub form: FormId,
}

impl Variant {
    pub fn unlearnt(name: &'static str, layout: Layout) -> Self {
        Self { name, layout, fields: Vec::new(), is_whole: false }
    }

    pub fn whole(name: &'static str, layout: Layout, forms: &[FormId]) -> Self {
        Self { name, layout, fields: forms.iter().map(|&form| Field { name: "", form }).collect(), is_whole: true }
    }

    pub fn has_keys(&self) -> bool {
        matches!(self.layout, Layout::Indexed | Layout::Named)
    }

    pub fn key(&self, place: usize) -> Option<Piece> {
        match self.layout {
            Layout::Indexed => Some(Piece::Integer(place as i128)),
            Layout::Named => Some(Piece::Name(self.fields[place].name)),
            _ => None,
        }
    }

    pub fn push_key(&self, place: usize, content: &mut Content) {
        self.key(place).into_iter().for_each(|key| content.push(key));
    }
}

impl Form {
    pub fn new(kind: Kind, ident: &'static str, variants: Vec<Variant>) -> Self {
        Self { kind, ident, name: ident.to_owned(), variants, ending: None }
    }

    pub fn is_collection(&self) -> bool {
        matches!(self.kind, Kind::List | Kind::Set(_) | Kind::Map(_))
    }

    /// Whether it is a type of its own in the grammar, as a derived one is.
    pub fn is_named(&self) -> bool {
        matches!(self.kind, Kind::Struct | Kind::Enum(_) | Kind::Unknown { .. })
    }

    pub fn parts(&self) -> impl Iterator<Item = FormId> {
        self.variants.iter().flat_map(|variant| &variant.fields).map(|field| field.form)
    }

    /// Writes what comes before the payload of the variant that `name` stands for.
    pub fn open_payload(&self, name: Piece, content: &mut Content) {
        match self.kind {
            Kind::Enum(Tagging::External) => content.open(Piece::Variant { owner: "" }),
            Kind::Enum(Tagging::Adjacent) => content.open(Piece::List),
            Kind::Enum(Tagging::Internal { tag }) => {
                content.open(Piece::Map);
                content.push(Piece::Name(tag));
            }
            Kind::Enum(Tagging::Word) => {}
            _ => return,
        }
        content.push(name);
    }

    /// Writes what comes before a variant's fields.
    pub fn open(&self, variant: &Variant, content: &mut Content) {
        self.open_payload(Piece::Name(variant.name), content);
        match variant.layout {
            _ if matches!(self.kind, Kind::Enum(Tagging::Internal { .. })) => {}
            Layout::Bare => {}
            Layout::Unit => content.push(Piece::Unit),
            Layout::None => content.push(Piece::None),
            Layout::Some => content.open(Piece::Some),
            Layout::Newtype => content.open(Piece::Newtype),
            Layout::Positional => content.open(Piece::List),
            Layout::Entries | Layout::Indexed | Layout::Named => content.open(Piece::Map),
        }
    }
}

impl Schema {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn add(&mut self, form: Form) -> FormId {
        self.0.push(Arc::new(form));
        FormId(self.len() - 1)
    }

    pub fn add_scalar(&mut self, scalar: Scalar) -> FormId {
        self.add(Form::new(Kind::Scalar(scalar), "", vec![Variant::whole("", Layout::Bare, &[])]))
    }

    /// The form of every content, much like a JSON value.
    pub fn add_any(&mut self) -> FormId {
        let scalars = [
            ("Bool", Scalar::Bool),
            ("Integer", Scalar::AnyInteger),
            ("Text", Scalar::Text),
            ("Float", Scalar::F64),
            ("Bytes", Scalar::Bytes),
        ];
        let mut variants =
            Vec::from(scalars.map(|(name, scalar)| Variant::whole(name, Layout::Bare, &[self.add_scalar(scalar)])));
        let key = self.add(Form::new(Kind::Enum(Tagging::ByPiece), "AnyKey", variants[..3].to_vec()));
        let any = FormId(self.len() + 2);
        let list = self.add(Form::new(Kind::List, "", vec![Variant::whole("", Layout::Positional, &[any])]));
        let map = self.add(Form::new(
            Kind::Map(EntryOrder::Ignored),
            "",
            vec![Variant::whole("", Layout::Entries, &[key, any])],
        ));
        variants.insert(0, Variant::whole("Null", Layout::Unit, &[]));
        variants.extend([Variant::whole("List", Layout::Bare, &[list]), Variant::whole("Map", Layout::Bare, &[map])]);
        self.add(Form::new(Kind::Enum(Tagging::ByPiece), "Any", variants))
    }

    /// Whether each of its fields is known to have a value.
    pub fn can_fill(&self, variant: &Variant) -> bool {
        variant.is_whole && variant.fields.iter().all(|field| self[field.form].ending.is_some())
    }

    /// Gives an ending to each form from `first` on that can have one.
    pub fn find_endings(&mut self, first: usize) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for id in (first..self.len()).rev().map(FormId) {
                let form = &self[id];
                let ends = |variant| form.is_collection() || self.can_fill(variant);
                if form.ending.is_none()
                    && let Some(ending) = form.variants.iter().position(ends)
                {
                    (self[id].ending, has_changed) = (Some(ending), true);
                }
            }
        }
    }
}

impl Index<FormId> for Schema {
    type Output = Form;

    #[inline]
    fn index(&self, id: FormId) -> &Form {
        &self.0[id.0]
    }
}

impl IndexMut<FormId> for Schema {
    fn index_mut(&mut self, id: FormId) -> &mut Form {
        Arc::make_mut(&mut self.0[id.0])
    }
}
