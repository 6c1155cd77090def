//! The description of a type: a constant table of its rules and their fields.

use super::codec::call;
use crate::attribute::{Codec, Split};
use crate::model::{Field, Model, Variant};
use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;

pub fn generate(model: &Model<'_>, instantiated_check: &TokenStream) -> TokenStream {
    let ident = model.name();
    let split = match model.attributes.split {
        Split::Halves => quote!(Halves),
        Split::Chain => quote!(Chain),
    };
    let variants = model.rules().map(|rule| variant(model, rule));
    quote! {
        #[inline]
        fn __describe(__describer: &mut __cfgenum::Describer) -> __cfgenum::NodeId {
            #instantiated_check
            __cfgenum::Describer::derived::<Self>(__describer, const {
                &__cfgenum::TypeSpec { ident: #ident, split: __cfgenum::Split::#split, variants: &[#(#variants),*] }
            })
        }
    }
}

fn variant(model: &Model<'_>, variant: &Variant<'_>) -> TokenStream {
    let name = variant.ident.map_or_else(String::new, |ident| ident.unraw().to_string());
    let is_base = variant.attributes.base.is_some();
    let weight = variant.attributes.weight.unwrap_or(1.0);
    let fixed_sizes =
        variant.fields.iter().filter(|field| field.codec().is_none()).filter_map(|field| field.attributes.size);
    let size = variant.attributes.size.or(model.attributes.size).unwrap_or(1) + fixed_sizes.sum::<usize>();
    let fields = variant.fields.iter().filter_map(field);
    quote!(__cfgenum::VariantSpec { name: #name, is_base: #is_base, weight: #weight, size: #size, fields: &[#(#fields),*] })
}

fn field(field: &Field<'_>) -> Option<TokenStream> {
    let name = field.name();
    let ty = &field.syntax.ty;
    let size = match field.attributes.size {
        Some(size) => quote!(Some(#size)),
        None => quote!(None),
    };
    let describe = match field.codec()? {
        Codec::Own => quote!(<#ty as __cfgenum::Enumerable>::__describe),
        codec => {
            let call = call(ty, codec, "describe", quote!(__describer));
            quote!(|__describer| #call)
        }
    };
    let is_converted = field.codec()?.converts();
    Some(quote! {
        __cfgenum::FieldSpec { name: #name, size: ::core::option::Option::#size, is_converted: #is_converted, describe: #describe }
    })
}
