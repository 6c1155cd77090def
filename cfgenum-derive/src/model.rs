//! The type being derived on, with its attributes read. Nodes keep their syntax, for spans.

use crate::attribute::{Codec, FieldAttributes, Treatment, TypeAttributes, VariantAttributes};
use crate::problems::Problems;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Fields, GenericArgument, Ident, Member, PathArguments, PathSegment, Type};

pub struct Model<'a> {
    pub input: &'a DeriveInput,
    pub attributes: TypeAttributes,
    /// A struct has one.
    pub variants: Vec<Variant<'a>>,
    /// Whether every attribute was understood, so that conclusions may be drawn from them.
    pub is_understood: bool,
}

pub struct Variant<'a> {
    /// `None` for a struct.
    pub ident: Option<&'a Ident>,
    pub attributes: VariantAttributes,
    pub fields: Vec<Field<'a>>,
}

/// A variant that is not skipped, with the number that a derivation names it by.
#[derive(Clone, Copy)]
pub struct Rule<'a> {
    pub number: usize,
    pub variant: &'a Variant<'a>,
}

pub struct Field<'a> {
    pub syntax: &'a syn::Field,
    pub member: Member,
    pub place: usize,
    pub attributes: FieldAttributes,
}

impl<'a> Model<'a> {
    pub fn new(input: &'a DeriveInput, problems: &mut Problems) -> Self {
        let attributes = TypeAttributes::new(&input.attrs, problems);
        let variants = match &input.data {
            Data::Struct(data) => vec![Variant::new(None, VariantAttributes::default(), &data.fields, problems)],
            Data::Enum(data) => {
                let variants = data.variants.iter().map(|variant| {
                    let attributes = VariantAttributes::new(&variant.attrs, problems);
                    Variant::new(Some(&variant.ident), attributes, &variant.fields, problems)
                });
                variants.collect()
            }
            Data::Union(_) => Vec::new(),
        };
        Self { input, attributes, variants, is_understood: problems.count() == 0 }
    }

    pub fn name(&self) -> String {
        self.input.ident.unraw().to_string()
    }

    /// `Type::Variant`, or `Type` for a struct.
    pub fn name_of(&self, variant: &Variant<'_>) -> String {
        variant.ident.map_or_else(|| self.name(), |ident| format!("{}::{}", self.name(), ident.unraw()))
    }

    /// The variants that are not skipped.
    pub fn rules(&self) -> impl Iterator<Item = &Variant<'a>> {
        self.variants.iter().filter(|variant| variant.attributes.skip.is_none())
    }

    pub fn numbered_rules(&self) -> impl Iterator<Item = Rule<'_>> {
        self.rules().enumerate().map(|(number, variant)| Rule { number, variant })
    }

    pub fn is_packed(&self) -> bool {
        let reprs = self.input.attrs.iter().filter(|attribute| attribute.path().is_ident("repr"));
        reprs.map(|repr| repr.meta.to_token_stream().to_string()).any(|repr| repr.contains("packed"))
    }

    /// Whether the variant is seen, from its spelling alone, to hold the type itself directly.
    pub fn spells_itself(&self, variant: &Variant<'_>) -> bool {
        variant
            .numbered_fields()
            .any(|field| field.codec().is_some_and(|codec| self.holds_itself(&field.syntax.ty, codec)))
    }

    fn holds_itself(&self, ty: &Type, codec: &Codec) -> bool {
        let holds_in = |names: &[&str]| {
            let container = last_segment(ty).filter(|segment| names.iter().any(|name| segment.ident == name));
            container
                .and_then(|segment| type_arguments(segment).next())
                .is_some_and(|item| self.holds_itself(item, &Codec::Own))
        };
        match (codec, bare(ty)) {
            (Codec::Via { proxy, codec, .. }, _) => self.holds_itself(proxy, codec),
            _ if codec.needs_an_item() => holds_in(&["Vec", "VecDeque"]),
            (Codec::Own, Type::Tuple(tuple)) => tuple.elems.iter().any(|part| self.holds_itself(part, codec)),
            (Codec::Own, _) => self.is_itself(ty) || holds_in(&["Box", "Rc", "Arc"]),
            _ => false,
        }
    }

    pub fn is_itself(&self, ty: &Type) -> bool {
        let own_name = &self.input.ident;
        let own_arguments = self.input.generics.split_for_impl().1;
        let spelled = bare(ty).to_token_stream().to_string().replace(' ', "");
        spelled == "Self" || spelled == quote::quote!(#own_name #own_arguments).to_string().replace(' ', "")
    }
}

impl<'a> Variant<'a> {
    fn new(
        ident: Option<&'a Ident>,
        attributes: VariantAttributes,
        fields: &'a Fields,
        problems: &mut Problems,
    ) -> Self {
        let fields = fields.iter().zip(fields.members()).enumerate();
        let fields = fields.map(|(place, (syntax, member))| Field {
            syntax,
            member,
            place,
            attributes: FieldAttributes::new(&syntax.attrs, problems),
        });
        Self { ident, attributes, fields: fields.collect() }
    }

    /// The fields that are in the grammar: all but the fixed ones.
    pub fn numbered_fields(&self) -> impl Iterator<Item = &Field<'a>> {
        self.fields.iter().filter(|field| field.codec().is_some())
    }
}

impl Rule<'_> {
    pub fn is_terminal(&self) -> bool {
        self.variant.numbered_fields().next().is_none()
    }
}

impl Field<'_> {
    pub fn codec(&self) -> Option<&Codec> {
        match &self.attributes.treatment {
            Treatment::Numbered(codec) => Some(codec),
            Treatment::Default | Treatment::Value(_) => None,
        }
    }

    pub fn name(&self) -> String {
        match &self.member {
            Member::Named(ident) => ident.unraw().to_string(),
            Member::Unnamed(index) => index.index.to_string(),
        }
    }
}

/// Looks through parentheses, and the invisible groups of `macro_rules!`.
pub fn bare(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => bare(&group.elem),
        Type::Paren(paren) => bare(&paren.elem),
        _ => ty,
    }
}

pub fn last_segment(ty: &Type) -> Option<&PathSegment> {
    let Type::Path(path) = bare(ty) else { return None };
    path.path.segments.last()
}

pub fn type_arguments(segment: &PathSegment) -> impl Iterator<Item = &Type> {
    let arguments = match &segment.arguments {
        PathArguments::AngleBracketed(arguments) => Some(&arguments.args),
        _ => None,
    };
    arguments.into_iter().flatten().filter_map(|argument| match argument {
        GenericArgument::Type(ty) => Some(ty),
        _ => None,
    })
}
