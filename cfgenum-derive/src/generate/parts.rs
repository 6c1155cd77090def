//! How the methods spell a variant, a field's binding and a field's new value.

use super::codec::{call, converted};
use crate::attribute::{Codec, Treatment};
use crate::bounds::mentions;
use crate::model::{Field, Model, Variant};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::Ident;

pub fn path(variant: &Variant<'_>) -> TokenStream {
    variant.ident.map_or(quote!(Self), |ident| quote!(Self::#ident))
}

pub fn binding(field: &Field<'_>) -> Ident {
    format_ident!("__field{}", field.place)
}

pub fn built(model: &Model<'_>, field: &Field<'_>) -> TokenStream {
    let ty = &field.syntax.ty;
    match usual(field) {
        Err(codec) => call(ty, codec, "build", quote!(__reader)),
        Ok(usual) if may_be_copied(model, field) => quote! {
            match __cfgenum::Reader::fixed_field::<#ty>(__reader) {
                ::core::option::Option::Some(__given) => __given,
                ::core::option::Option::None => #usual,
            }
        },
        Ok(usual) => quote!({ __cfgenum::Reader::skip_fixed_field(__reader); #usual }),
    }
}

/// The value of a fixed field, or the codec of a numbered one.
fn usual<'a>(field: &'a Field<'_>) -> Result<TokenStream, &'a Codec> {
    let ty = &field.syntax.ty;
    match &field.attributes.treatment {
        Treatment::Default => Ok(quote!(<#ty as ::core::default::Default>::default())),
        Treatment::Value(value) => Ok(converted(value)),
        Treatment::Numbered(codec) => Err(codec),
    }
}

/// A copy is kept with its type erased, so the type must be `'static` whatever the generic arguments are.
pub fn may_be_copied(model: &Model<'_>, field: &Field<'_>) -> bool {
    let generics = &model.input.generics;
    let is_parameter = |ident: &Ident| {
        ident == "Self" && !generics.params.is_empty()
            || generics.type_params().any(|parameter| parameter.ident == *ident)
            || generics.lifetimes().any(|parameter| parameter.lifetime.ident == *ident)
    };
    !model.is_packed() && !mentions(field.syntax.ty.to_token_stream(), &is_parameter)
}

pub fn fixed_field_written(model: &Model<'_>, field: &Field<'_>) -> TokenStream {
    let (ty, binding) = (&field.syntax.ty, binding(field));
    let copy = match usual(field) {
        Ok(usual) if may_be_copied(model, field) => quote! {{
            use __cfgenum::copies::*;
            let __fixed = __cfgenum::Fixed::<#ty>(#binding);
            if (&__fixed).__is_usual(|| -> #ty { #usual }) { __cfgenum::FieldCopy::USUAL } else { (&__fixed).__copy() }
        }},
        _ => quote!(__cfgenum::FieldCopy::none::<#ty>()),
    };
    quote!(__cfgenum::Writer::fixed_field(__writer, || #copy);)
}
