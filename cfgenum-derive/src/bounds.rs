//! Infers what a generic type's impl must ask of its parameters.
//!
//! Bounds go on the parameters that fields use, never on field types, which would send the compiler
//! round in circles on a recursive type.

use crate::attribute::{Codec, Treatment};
use crate::model::{Model, bare, last_segment, type_arguments};
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{GenericArgument, Ident, NamedArg, PathArguments, ReturnType, Type, TypeParamBound, TypePath};

/// The containers whose items are known to be numbered as themselves.
const STD_CONTAINERS: &[&str] = &[
    "Box",
    "Rc",
    "Arc",
    "Cell",
    "RefCell",
    "Cow",
    "Option",
    "Result",
    "Vec",
    "VecDeque",
    "BTreeSet",
    "BTreeMap",
    "HashSet",
    "HashMap",
    "LinkedList",
    "BinaryHeap",
];

#[derive(Default)]
pub struct Bounds {
    /// Parameters and associated types that must be `Enumerable`.
    pub enumerable: Vec<TokenStream>,
    /// What `default`, `values`, cells, sets and maps ask.
    pub other: Vec<TokenStream>,
    /// Whether each of `other` holds when every parameter is `Infallible`.
    pub suit_stand_in: bool,
}

struct Finder<'a> {
    model: &'a Model<'a>,
    bounds: Bounds,
    /// How many types from outside std enclose the type at hand.
    foreign_depth: usize,
    passed_on: Vec<Ident>,
    projected: Vec<Ident>,
}

impl Bounds {
    pub fn infer(model: &Model<'_>) -> Self {
        if let Some(predicates) = &model.attributes.bound {
            return Self { other: predicates.iter().map(ToTokens::to_token_stream).collect(), ..Self::default() };
        }
        let bounds = Self { suit_stand_in: true, ..Self::default() };
        let mut finder = Finder { model, bounds, foreign_depth: 0, passed_on: Vec::new(), projected: Vec::new() };
        if model.input.generics.type_params().next().is_none() {
            return finder.bounds;
        }
        for field in model.rules().flat_map(|variant| &variant.fields) {
            let ty = &field.syntax.ty;
            match &field.attributes.treatment {
                Treatment::Default => finder.require_of_field(ty, quote!(::core::default::Default)),
                Treatment::Value(_) => {}
                Treatment::Numbered(codec) => finder.visit_codec(ty, codec),
            }
        }
        // A parameter whose associated types are used names a family, such as a language. When it is
        // passed to another type of the AST, that is for its associated types again.
        for parameter in finder.passed_on.iter().filter(|parameter| !finder.projected.contains(parameter)) {
            push_new(&mut finder.bounds.enumerable, parameter.to_token_stream());
        }
        finder.bounds
    }
}

fn push_new(list: &mut Vec<TokenStream>, item: TokenStream) {
    if list.iter().all(|known| known.to_string() != item.to_string()) {
        list.push(item);
    }
}

pub fn mentions(tokens: TokenStream, is_sought: &impl Fn(&Ident) -> bool) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(ident) => is_sought(&ident),
        TokenTree::Group(group) => mentions(group.stream(), is_sought),
        _ => false,
    })
}

impl Finder<'_> {
    fn is_parameter(&self, ident: &Ident) -> bool {
        self.model.input.generics.type_params().any(|parameter| parameter.ident == *ident)
    }

    fn is_generic(&self, ty: &Type) -> bool {
        mentions(ty.to_token_stream(), &|ident| self.is_parameter(ident))
    }

    fn require(&mut self, ty: &Type, bound: TokenStream) {
        if self.is_generic(ty) {
            push_new(&mut self.bounds.other, quote!(#ty: #bound));
            let is_bare_parameter = last_segment(ty).is_some_and(|segment| self.is_parameter(&segment.ident));
            self.bounds.suit_stand_in &= is_bare_parameter;
        }
    }

    fn require_of_field(&mut self, ty: &Type, bound: TokenStream) {
        self.require(ty, bound);
        self.bounds.suit_stand_in &= !self.is_generic(ty);
    }

    fn visit_codec(&mut self, ty: &Type, codec: &Codec) {
        match codec {
            Codec::Values(_) => self.require_of_field(ty, quote!(::core::cmp::PartialEq)),
            Codec::Serde => self.require_of_field(ty, quote!(__cfgenum::HasSerde)),
            Codec::Range(_) | Codec::Pattern(_) => {}
            Codec::Via { proxy, codec, .. } => self.visit_codec(proxy, codec),
            Codec::Each(item) if matches!(**item, Codec::Serde) => self.visit_codec(ty, item),
            Codec::Own | Codec::Len { .. } | Codec::Each(_) | Codec::Map { .. } => self.visit_type(ty),
        }
    }

    /// syn's own visitor would add a tenth to its build.
    fn visit_type(&mut self, ty: &Type) {
        match bare(ty) {
            _ if self.model.is_itself(ty) => {}
            Type::Path(path) => self.visit_type_path(path),
            Type::Array(array) => self.visit_type(&array.elem),
            Type::Slice(slice) => self.visit_type(&slice.elem),
            Type::Reference(reference) => self.visit_type(&reference.elem),
            Type::Ptr(pointer) => self.visit_type(&pointer.elem),
            Type::Tuple(tuple) => tuple.elems.iter().for_each(|part| self.visit_type(part)),
            Type::FnPtr(function) => self.visit_signature(function.inputs.iter(), &function.output),
            Type::TraitObject(object) => object.bounds.iter().for_each(|bound| self.visit_bound(bound)),
            _ => {}
        }
    }

    fn visit_signature<'a>(&mut self, inputs: impl Iterator<Item = &'a NamedArg>, output: &ReturnType) {
        inputs.for_each(|input| self.visit_type(&input.ty));
        if let ReturnType::Type(_, ty) = output {
            self.visit_type(ty);
        }
    }

    fn visit_bound(&mut self, bound: &TypeParamBound) {
        let TypeParamBound::Trait(bound) = bound else { return };
        match bound.path.segments.last().map(|last| &last.arguments) {
            Some(PathArguments::Parenthesized(call)) => self.visit_signature(call.inputs.iter(), &call.output),
            Some(PathArguments::AngleBracketed(list)) => list.args.iter().for_each(|argument| match argument {
                GenericArgument::Type(ty) => self.visit_type(ty),
                GenericArgument::AssocType(binding) => self.visit_type(&binding.ty),
                _ => {}
            }),
            _ => {}
        }
    }

    fn visit_type_path(&mut self, ty: &TypePath) {
        let (Some(first), Some(last)) = (ty.path.segments.first(), ty.path.segments.last()) else { return };
        let owner = match &ty.qself {
            Some(qself) => last_segment(bare(&qself.ty)).map(|segment| &segment.ident),
            None => ty.path.leading_colon.is_none().then_some(&first.ident),
        };
        if let Some(parameter) = owner.filter(|owner| self.is_parameter(owner)) {
            let is_projection = ty.qself.is_some() || ty.path.segments.len() > 1;
            if is_projection {
                self.projected.push(parameter.clone());
            }
            if is_projection || self.foreign_depth == 0 {
                push_new(&mut self.bounds.enumerable, ty.to_token_stream());
            } else {
                self.passed_on.push(parameter.clone());
            }
            return;
        }
        let name = last.ident.to_string();
        let arguments: Vec<&Type> = type_arguments(last).collect();
        let (numbered, asked) = match name.as_str() {
            "PhantomData" => return,
            "BTreeSet" | "BTreeMap" | "BinaryHeap" => (2, Some(quote!(::core::cmp::Ord))),
            "HashSet" | "IndexSet" => (1, Some(quote!(::core::hash::Hash + ::core::cmp::Eq))),
            "HashMap" | "IndexMap" => (2, Some(quote!(::core::hash::Hash + ::core::cmp::Eq))),
            "Cell" => (1, Some(quote!(::core::marker::Copy))),
            _ => (arguments.len(), None),
        };
        if let (Some(first), Some(asked)) = (arguments.first(), asked) {
            self.require(first, asked);
        }
        let is_foreign = usize::from(!STD_CONTAINERS.contains(&name.as_str()));
        self.foreign_depth += is_foreign;
        for (place, argument) in arguments.into_iter().enumerate() {
            if place < numbered {
                self.visit_type(argument);
            } else {
                self.require_of_field(argument, quote!(::core::hash::BuildHasher + ::core::default::Default));
            }
        }
        self.foreign_depth -= is_foreign;
    }
}
