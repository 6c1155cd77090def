//! The calls that describe, build, write and update one field.

use crate::attribute::{Codec, Conversions, ungrouped};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Lit, Type};

/// Calls the operation of this name. Whichever it is, an error in it points at the same tokens in the
/// same words, so the compiler shows it once.
pub fn call(ty: &Type, codec: &Codec, operation: &str, arguments: TokenStream) -> TokenStream {
    if let Codec::Own = codec {
        let method = format_ident!("__{operation}");
        return quote!(<#ty as __cfgenum::Enumerable>::#method(#arguments));
    }
    let method = format_ident!("{operation}");
    let codec = expression(&ty.to_token_stream(), codec);
    quote_spanned!(near(ty)=> __cfgenum::Codec::<#ty>::#method(&#codec, #arguments))
}

/// Points at the user's tokens, while lints still know that a macro wrote it.
pub fn near(tokens: &impl Spanned) -> Span {
    Span::call_site().located_at(tokens.span())
}

fn expression(ty: &TokenStream, codec: &Codec) -> TokenStream {
    let span = near(ty);
    match codec {
        Codec::Own => quote_spanned!(span=> __cfgenum::Own),
        Codec::Serde => quote_spanned!(span=> __cfgenum::BySerde),
        Codec::Range(range) => quote_spanned!(span=> __cfgenum::InRange(#range)),
        Codec::Values(values) => listed_values(ty, values),
        Codec::Pattern(automaton) => super::pattern::expression(automaton, span),
        Codec::Len { len, collection } => {
            let collection = expression(ty, collection);
            quote_spanned!(span=> __cfgenum::WithLen::new(#len, #collection))
        }
        Codec::Each(item) => {
            let item = expression(&quote_spanned!(span=> <#ty as __cfgenum::Container>::Item), item);
            quote_spanned!(span=> __cfgenum::Each(#item))
        }
        Codec::Map { key, value } => {
            let key = expression(&quote_spanned!(span=> <#ty as __cfgenum::Map>::Key), key);
            let value = expression(&quote_spanned!(span=> <#ty as __cfgenum::Map>::Value), value);
            quote_spanned!(span=> __cfgenum::Entries { key: #key, value: #value })
        }
        Codec::Via { proxy, codec, conversions } => {
            let codec = expression(&proxy.to_token_stream(), codec);
            if let Some(Conversions { from, into }) = conversions.as_deref() {
                return quote_spanned!(near(proxy)=> __cfgenum::Converted::<#ty, #proxy, _>::new(#codec, #from, #into));
            }

            quote_spanned! {near(proxy)=> {
                use __cfgenum::routes::*;
                (&&&__cfgenum::Route::<#ty, #proxy>::NEW).__cfgenum_via(#codec)
            }}
        }
    }
}

fn listed_values(ty: &TokenStream, values: &[Expr]) -> TokenStream {
    let texts = values.iter().map(|value| text(value.to_token_stream()));
    let places = (0..values.len()).map(proc_macro2::Literal::usize_unsuffixed);
    let values = values.iter().map(converted);
    quote_spanned! {near(ty)=>
        __cfgenum::Values::<#ty> {
            texts: &[#(#texts),*],
            at: |__place| match __place {
                #(#places => #values,)*
                _ => __cfgenum::Reader::no_such_rule(),
            },
            same: {
                use __cfgenum::comparisons::*;
                (&&&__cfgenum::Compare::<#ty>::NEW).__cfgenum_same()
            },
        }
    }
}

/// A string literal is converted, so that it serves for a `String` or any name type made from one.
pub fn converted(value: &Expr) -> TokenStream {
    match ungrouped(value) {
        Expr::Lit(literal) if matches!(literal.lit, Lit::Str(_)) => {
            quote_spanned!(near(value)=> ::core::convert::From::from(#value))
        }
        _ => value.to_token_stream(),
    }
}

/// With no spaces between tokens: replay tokens depend on it, and compilers differ in their spacing.
fn text(tokens: TokenStream) -> String {
    let texts = tokens.into_iter().map(|token| match token {
        TokenTree::Group(group) => match (group.delimiter(), text(group.stream())) {
            (Delimiter::Parenthesis, inner) => format!("({inner})"),
            (Delimiter::Brace, inner) => format!("{{{inner}}}"),
            (Delimiter::Bracket, inner) => format!("[{inner}]"),
            (Delimiter::None, inner) => inner,
        },
        token => token.to_string(),
    });
    texts.collect()
}
