//! Refuses an empty `range` or `len` whose ends are constants. Literals were checked when they were
//! read, and anything else is checked when the grammar is built.

use super::codec::near;
use crate::attribute::{Codec, empty_range, ungrouped};
use crate::bounds::mentions;
use crate::model::{Field, Model};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::{Expr, RangeLimits};

pub fn generate(model: &Model<'_>) -> TokenStream {
    let codecs = model.rules().flat_map(|variant| &variant.fields).filter_map(Field::codec);
    codecs.map(|codec| checks(model, codec)).collect()
}

fn checks(model: &Model<'_>, codec: &Codec) -> TokenStream {
    match codec {
        Codec::Own | Codec::Serde | Codec::Values(_) | Codec::Pattern(_) => TokenStream::new(),
        Codec::Range(range) => check(model, range, "range").unwrap_or_default(),
        Codec::Len { len, collection } => {
            check(model, len, "len").into_iter().chain([checks(model, collection)]).collect()
        }
        Codec::Each(inner) | Codec::Via { codec: inner, .. } => checks(model, inner),
        Codec::Map { key, value } => [key, value].map(|inner| checks(model, inner)).into_iter().collect(),
    }
}

fn check(model: &Model<'_>, range: &Expr, key: &str) -> Option<TokenStream> {
    let Expr::Range(range) = ungrouped(range) else { return None };
    let [start, end] = [range.start.as_deref()?, range.end.as_deref()?];
    let generics = &model.input.generics;
    let is_outer = |ident: &syn::Ident| {
        ident == "Self"
            || generics.const_params().any(|parameter| parameter.ident == *ident)
            || generics.type_params().any(|parameter| parameter.ident == *ident)
    };
    let is_named = matches!(ungrouped(start), Expr::Path(_)) || matches!(ungrouped(end), Expr::Path(_));
    if !is_named || !is_constant(start) || !is_constant(end) || mentions(range.to_token_stream(), &is_outer) {
        return None;
    }
    let before = match range.limits {
        RangeLimits::HalfOpen(_) => quote!(<),
        RangeLimits::Closed(_) => quote!(<=),
    };
    let message = empty_range(key);
    Some(quote_spanned! {near(range)=>
        const _: () = {
            let [__start, __end] = [#start, #end];
            ::core::assert!(__start #before __end, #message);
        };
    })
}

fn is_constant(expr: &Expr) -> bool {
    match ungrouped(expr) {
        Expr::Lit(_) | Expr::Path(_) => true,
        Expr::Unary(unary) => matches!(unary.op, syn::UnOp::Neg(_)) && is_constant(&unary.expr),
        Expr::Binary(binary) => is_constant(&binary.left) && is_constant(&binary.right),
        _ => false,
    }
}
