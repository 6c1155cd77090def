//! How the methods spell a variant, a field's binding and a field's new value.

use super::codec::{call, converted};
use crate::attribute::Treatment;
use crate::model::{Field, Variant};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Ident;

pub fn path(variant: &Variant<'_>) -> TokenStream {
    variant.ident.map_or(quote!(Self), |ident| quote!(Self::#ident))
}

pub fn binding(field: &Field<'_>) -> Ident {
    format_ident!("__field{}", field.place)
}

pub fn built(field: &Field<'_>) -> TokenStream {
    let ty = &field.syntax.ty;
    match &field.attributes.treatment {
        Treatment::Default => quote!(<#ty as ::core::default::Default>::default()),
        Treatment::Value(value) => converted(value),
        Treatment::Numbered(codec) => call(ty, codec, "build", quote!(__reader)),
    }
}
