//! Writes the impls. Nothing here can fail.
//!
//! The output must survive any scope, so it names everything by its full path, calls no method by
//! the dot where a path will do, and starts each of its own names with two underscores.

mod build;
mod codec;
mod describe;
mod first_value;
mod methods;
mod parts;
mod pattern;
mod ranges;

use crate::bounds::{Bounds, mentions};
use crate::model::Model;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Generics;

pub fn implementation(model: &Model<'_>) -> TokenStream {
    let bounds = Bounds::infer(model);
    let first_value::FirstValue { items, instantiated_check } = first_value::generate(model, &bounds);
    let describe = describe::generate(model, &instantiated_check);
    let methods = methods::generate(model);
    let ranges = ranges::generate(model);
    let enumerable = bounds.enumerable.iter().map(|ty| quote!(#ty: __cfgenum::Enumerable));
    let header = header(
        model,
        &model.input.generics,
        quote!(__cfgenum::Enumerable),
        enumerable.chain(bounds.other.iter().cloned()),
    );
    in_scope(
        model,
        quote! {
            #header {
                __cfgenum::required_methods!();
                #describe
                #methods
            }
            #items
            #ranges
        },
    )
}

/// The errors, with an impl that keeps each use of the type from adding its own.
pub fn placeholder(model: &Model<'_>, errors: TokenStream) -> TokenStream {
    let header = header(model, &model.input.generics, quote!(__cfgenum::Enumerable), []);
    let placeholder = in_scope(model, quote!(#header { __cfgenum::required_methods!(); }));
    quote!(#errors #placeholder)
}

fn header(
    model: &Model<'_>,
    generics: &Generics,
    of_trait: TokenStream,
    bounds: impl IntoIterator<Item = TokenStream>,
) -> TokenStream {
    let ident = &model.input.ident;
    let parameters = generics.split_for_impl().0;
    let arguments = model.input.generics.split_for_impl().1;
    let declared = model.input.generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    let bounds = bounds.into_iter();
    quote! {
        #[automatically_derived]
        impl #parameters #of_trait for #ident #arguments where #(#declared,)* #(#bounds,)*
    }
}

fn in_scope(model: &Model<'_>, items: TokenStream) -> TokenStream {
    let runtime = &model.attributes.runtime;
    // Only where it is needed, since a crate that forbids the lint could not allow it.
    let has_deprecated = mentions(model.input.to_token_stream(), &|ident| ident == "deprecated");
    let allow = has_deprecated.then(|| quote!(#[allow(deprecated)]));
    quote! {
        #allow
        const _: () = {
            use #runtime::__private as __cfgenum;
            #items
        };
    }
}
