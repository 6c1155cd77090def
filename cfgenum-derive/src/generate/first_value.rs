//! Has the compiler check the paper's assumption (ii). The runtime's module of this name says how.

use super::codec::near;
use super::header;
use crate::attribute::Codec;
use crate::bounds::Bounds;
use crate::model::{Model, Rule};
use crate::validate::no_finite_value;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use std::hash::{DefaultHasher, Hash, Hasher};
use syn::{GenericParam, Generics, Type, parse_quote};

/// An alias may hide that a variant holds its own type, and then the next is first. Each variant
/// tried costs compile time, and one nearly always does.
const MAX_CANDIDATES: usize = 3;

pub struct FirstValue {
    pub items: TokenStream,
    /// A statement for a method's body, if the type can be checked only once its arguments are known.
    pub instantiated_check: TokenStream,
}

/// The variants that may be first, with their rules.
enum Candidates<'a> {
    /// A `base` or field-less variant, or a struct.
    Sure(Rule<'a>),
    FirstIndirect(Vec<Rule<'a>>),
}

pub fn generate<'a>(model: &'a Model<'a>, bounds: &Bounds) -> FirstValue {
    let rules = || model.numbered_rules();
    let base = rules().find(|candidate| candidate.variant.attributes.base.is_some());
    let candidates = match base
        .or_else(|| rules().find(Rule::is_terminal))
        .or_else(|| rules().next().filter(|_| rules().count() == 1))
    {
        Some(sure) => Candidates::Sure(sure),
        None => {
            Candidates::FirstIndirect(rules().filter(|candidate| !model.spells_itself(candidate.variant)).collect())
        }
    };
    let impls = impls(model, bounds, &candidates);
    let assertions = |ty: TokenStream| assertions(model, &candidates, &ty);
    let stand_in = stand_in(model, bounds).map(assertions).filter(|assertions| !assertions.is_empty());
    let defined_check = stand_in.map(|assertions| quote!(const _: () = { #assertions };));
    let is_generic =
        model.input.generics.params.iter().any(|parameter| !matches!(parameter, GenericParam::Lifetime(_)));
    let instantiated_check = if is_generic {
        let assertions = assertions(quote!(Self));
        quote!(const { use __cfgenum::first_value_checks::*; #assertions })
    } else {
        TokenStream::new()
    };
    FirstValue { items: quote!(#impls #defined_check), instantiated_check }
}

fn impls(model: &Model<'_>, bounds: &Bounds, candidates: &Candidates<'_>) -> TokenStream {
    let generics = &model.input.generics;
    let mut with_fuel: Generics = parse_quote!(#generics);
    with_fuel.params.push(parse_quote!(__Fuel: __cfgenum::Fuel));
    let descend = || bounds.enumerable.iter().map(|ty| quote!(#ty: __cfgenum::Descends));
    let descends = header(model, generics, quote!(__cfgenum::Descends), descend());
    let expands = header(model, &with_fuel, quote!(__cfgenum::Expands<__Fuel>), descend());

    let mut hasher = DefaultHasher::new();
    model.name().hash(&mut hasher);
    let name = hasher.finish();
    let own_id = quote!(__cfgenum::mix_text(#name, ::core::module_path!()));
    let id =
        bounds.enumerable.iter().fold(own_id, |id, ty| quote!(__cfgenum::mix(#id, <#ty as __cfgenum::Descends>::ID)));

    let descent = match candidates {
        Candidates::Sure(sure) => descent(*sure, quote!(through)),
        Candidates::FirstIndirect(all) => {
            let is_all_tried = (1..=MAX_CANDIDATES).contains(&all.len());
            let last = if is_all_tried { quote!(HoldsItself) } else { quote!(Unknown) };
            all.iter().take(MAX_CANDIDATES).rfold(quote!(__cfgenum::Descent::#last), |next, candidate| {
                let descent = descent(*candidate, quote!(unless_direct));
                quote!(match #descent { __cfgenum::Descent::HoldsItself => #next, __descent => __descent })
            })
        }
    };
    quote! {
        #descends {
            const ID: ::core::primitive::u64 = #id;
            type First<__Fuel: __cfgenum::Fuel> = <__Fuel as __cfgenum::Fuel>::Ask<Self>;
        }
        #expands {
            const DESCENT: __cfgenum::Descent = { use __cfgenum::first_value_checks::*; #descent };
        }
    }
}

fn descent(candidate: Rule<'_>, constructor: TokenStream) -> TokenStream {
    let rule = candidate.number;
    let fields = candidate.variant.fields.iter().filter_map(|field| probed(&field.syntax.ty, field.codec()?));
    quote! {
        __cfgenum::Descent::#constructor(<Self as __cfgenum::Descends>::ID, #rule, &[
            #(__cfgenum::descent(__cfgenum::Probe::<#fields, __Fuel>::__CFGENUM_FACT)),*
        ])
    }
}

/// A type whose value 0 is like the field's, unless that is sure to end or cannot be followed.
fn probed(ty: &Type, codec: &Codec) -> Option<TokenStream> {
    match codec {
        Codec::Own => Some(quote!(#ty)),
        Codec::Via { proxy, codec, .. } => probed(proxy, codec),
        _ if codec.needs_an_item() => Some(quote!(__cfgenum::NonEmpty<#ty>)),
        _ => None,
    }
}

/// The type to check where it is defined. What never ends with uninhabited arguments, which the walk
/// takes as unknown, never ends with any.
fn stand_in(model: &Model<'_>, bounds: &Bounds) -> Option<TokenStream> {
    let generics = &model.input.generics;
    let arguments = generics.params.iter().map(|parameter| match parameter {
        GenericParam::Lifetime(_) => Some(quote!('static)),
        GenericParam::Type(parameter)
            if parameter.bounds.is_empty() && generics.where_clause.is_none() && bounds.suit_stand_in =>
        {
            Some(quote!(::core::convert::Infallible))
        }
        _ => None,
    });
    let (ident, arguments) = (&model.input.ident, arguments.collect::<Option<Vec<_>>>()?);
    Some(quote!(#ident<#(#arguments),*>))
}

fn assertions(model: &Model<'_>, candidates: &Candidates<'_>, ty: &TokenStream) -> TokenStream {
    let name = model.name();
    let check = quote!(__cfgenum::Probe::<#ty, ()>::__CFGENUM_CHECK);
    let refuse = |ident: &syn::Ident, pattern: TokenStream, message: String| {
        let panic = quote_spanned!(near(ident)=> ::core::panic!(#message));
        quote!(if let __cfgenum::FirstValueCheck::#pattern = #check { #panic })
    };
    let tried = match candidates {
        Candidates::Sure(sure) => std::slice::from_ref(sure),
        Candidates::FirstIndirect(all) => &all[..all.len().min(MAX_CANDIDATES)],
    };
    let tried = tried.iter().filter(|candidate| !candidate.is_terminal());
    let loops = tried.map(|&Rule { number: rule, variant }| {
        let full_name = model.name_of(variant);
        let message = match (variant.ident, &variant.attributes.base) {
            (None, _) => format!(
                "following first variants never ends: `{name}` leads back to `{name}`. In an enum on that cycle, mark a \
                 variant that does end with `#[enumerable(base)]`, or put a field in an `Option` or a `Vec`"
            ),
            (_, Some(_)) => format!(
                "following first variants never ends: `{full_name}` leads back to `{name}`. Move `#[enumerable(base)]` to a \
                 variant that does end, here or in another enum on that cycle"
            ),
            (_, None) => format!(
                "following first variants never ends: `{full_name}` leads back to `{name}`. Mark a variant that does end \
                 with `#[enumerable(base)]`, here or in another enum on that cycle"
            ),
        };
        refuse(variant.ident.unwrap_or(&model.input.ident), quote!(LoopsThrough(#rule)), message)
    });
    let may_all_hold_itself = matches!(candidates, Candidates::FirstIndirect(all) if !all.is_empty());
    let no_value =
        may_all_hold_itself.then(|| refuse(&model.input.ident, quote!(NoFiniteValue), no_finite_value(&name)));
    loops.chain(no_value).collect()
}
