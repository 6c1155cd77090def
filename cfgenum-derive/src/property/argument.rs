//! One argument of a property: the type that is generated for it, and how that is passed.

use crate::expand::derive;
use crate::model::bare;
use proc_macro2::TokenStream;
use proc_macro2::TokenTree;
use quote::{ToTokens, format_ident, quote};
use syn::Meta;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, Expr, MetaNameValue, Pat, PatType, Path, Token, Type, parse_quote};

pub struct Argument {
    /// A struct that carries the argument's attributes, if it has any.
    pub wrapper: TokenStream,
    pub owned_type: TokenStream,
    /// Binds a value of `owned_type`.
    pub pattern: TokenStream,
    /// What the function is called with.
    pub passed: TokenStream,
    pub subset: Option<Expr>,
    /// Its text in a report, if it has a `show`.
    pub shown: Option<TokenStream>,
}

impl Argument {
    /// Takes our attributes off `typed`, since the compiler does not know them there.
    pub fn new(place: usize, typed: &mut PatType, cfgenum: &Path) -> syn::Result<Self> {
        let mut attributes: Vec<Attribute> =
            typed.attrs.extract_if(.., |attribute| attribute.path().is_ident("enumerable")).collect();
        let show = take_show(&mut attributes)?;
        let subset = subset_in(&attributes)?;
        let binding = format_ident!("__argument{place}");
        let shown = show.map(|show| {
            let name = if let Pat::Ident(named) = &*typed.pat {
                named.ident.to_string()
            } else {
                format!("argument {}", place + 1)
            };
            let shown_type = match bare(&typed.ty) {
                Type::Reference(reference) => &*reference.elem,
                owned => owned,
            };
            quote!(#cfgenum::__private::shown::<#shown_type, _>(#name, &#binding, #show))
        });
        let mut argument = Self {
            wrapper: TokenStream::new(),
            owned_type: typed.ty.to_token_stream(),
            pattern: quote!(#binding),
            passed: quote!(#binding),
            subset,
            shown,
        };
        // A `&'static` cannot borrow from a case, but can come from `values`.
        if let Type::Reference(reference) = bare(&typed.ty)
            && reference.lifetime.as_ref().is_none_or(|lifetime| lifetime.ident != "static")
        {
            let mutability = &reference.mutability;
            argument.owned_type = owned(&reference.elem, cfgenum);
            (argument.pattern, argument.passed) = (quote!(#mutability #binding), quote!(&#mutability #binding));
        }
        if attributes.is_empty() || argument.subset.is_some() {
            return Ok(argument);
        }
        let Self { owned_type, pattern, passed, shown, .. } = argument;
        let wrapper_type = format_ident!("__Argument{place}");
        let field = if let Pat::Ident(named) = &*typed.pat { named.ident.clone() } else { binding };
        let derived = derive(
            &parse_quote!(#[enumerable(size = 0)] struct #wrapper_type { #(#attributes)* #field: #owned_type }),
            cfgenum.clone(),
        );
        let wrapper = quote! {
            struct #wrapper_type { #field: #owned_type }
            #derived
            impl ::core::fmt::Debug for #wrapper_type {
                fn fmt(&self, __formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    ::core::fmt::Debug::fmt(&self.#field, __formatter)
                }
            }
        };
        Ok(Self {
            wrapper,
            owned_type: quote!(#wrapper_type),
            pattern: quote!(#wrapper_type { #field: #pattern }),
            passed,
            subset: None,
            shown,
        })
    }
}

/// Removes `show = ..`, which goes with any other keys, and gives its value.
fn take_show(attributes: &mut Vec<Attribute>) -> syn::Result<Option<Expr>> {
    let mut show = None;
    let mut other_keys = |input: ParseStream<'_>| {
        let (mut kept, mut is_at_key) = (TokenStream::new(), true);
        while !input.is_empty() {
            let token: TokenTree = input.parse()?;
            if !is_at_key || token.to_string() != "show" {
                is_at_key = token.to_string() == ",";
                kept.extend([token]);
                continue;
            }
            let value = input.parse::<Token![=]>().and_then(|_| input.parse());
            let misuse = |_| syn::Error::new_spanned(&token, "`show` is written like this: `show = to_source`");
            if show.replace(value.map_err(misuse)?).is_some() {
                return Err(syn::Error::new_spanned(token, "`show` is given twice: remove one"));
            }
            input.parse::<Option<Token![,]>>()?;
        }
        Ok(kept)
    };
    for mut attribute in std::mem::take(attributes) {
        if let Meta::List(list) = &mut attribute.meta
            && !list.tokens.is_empty()
        {
            list.tokens = (&mut other_keys).parse2(list.tokens.clone())?;
            if list.tokens.is_empty() {
                continue;
            }
        }
        attributes.push(attribute);
    }
    Ok(show)
}

/// The value of `subset = ..`, which must be the only key.
fn subset_in(attributes: &[Attribute]) -> syn::Result<Option<Expr>> {
    let has_key = |attribute: &&Attribute| {
        let tokens = attribute.meta.require_list().map(|list| Vec::from_iter(list.tokens.clone())).unwrap_or_default();
        tokens.windows(2).any(|pair| pair[0].to_string() == "subset" && pair[1].to_string() == "=")
    };
    let Some(attribute) = attributes.iter().find(has_key) else { return Ok(None) };
    match attribute.parse_args_with(Punctuated::<MetaNameValue, Token![,]>::parse_terminated) {
        Ok(keys) if keys.len() == 1 && attributes.len() == 1 => Ok(Some(keys[0].value.clone())),
        _ => Err(syn::Error::new_spanned(
            &attribute.meta,
            "`subset` goes alone on an argument: narrow the subset itself, with `len` or `values`",
        )),
    }
}

fn owned(borrowed: &Type, cfgenum: &Path) -> TokenStream {
    match bare(borrowed) {
        Type::Path(path) if path.path.is_ident("str") => quote!(#cfgenum::__private::String),
        Type::Slice(slice) => {
            let item = &slice.elem;
            quote!(#cfgenum::__private::Vec<#item>)
        }
        other => other.to_token_stream(),
    }
}
