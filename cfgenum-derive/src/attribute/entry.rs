//! Cuts an attribute into its keys, and refuses those that are unknown, repeated or misplaced.

use crate::problems::Problems;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Attribute, Expr, Ident, Lit, LitInt, Meta, Token, Type};

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Type,
    Variant,
    Field,
    /// Inside `each(..)` or `keys(..)`.
    Inside,
}

impl Place {
    fn phrase(self) -> &'static str {
        match self {
            Self::Type => "on a type",
            Self::Variant => "on a variant",
            Self::Field => "on a field",
            Self::Inside => "inside `each` or `keys`",
        }
    }
}

struct Key {
    name: &'static str,
    example: &'static str,
    places: &'static [Place],
}

const CODEC: &[Place] = &[Place::Field, Place::Inside];
const KEYS: &[Key] = &[
    Key { name: "crate", example: "crate = path::to::cfgenum", places: &[Place::Type] },
    Key { name: "bound", example: "bound = \"T: Enumerable\"", places: &[Place::Type] },
    Key { name: "split", example: "split = \"chain\"", places: &[Place::Type] },
    Key { name: "base", example: "base", places: &[Place::Variant] },
    Key { name: "skip", example: "skip", places: &[Place::Variant] },
    Key { name: "weight", example: "weight = 5", places: &[Place::Variant] },
    Key { name: "default", example: "default", places: &[Place::Field] },
    Key { name: "value", example: "value = Span::empty()", places: &[Place::Field] },
    Key { name: "values", example: "values = [\"x\", \"y\"]", places: CODEC },
    Key { name: "range", example: "range = 0..10", places: CODEC },
    Key { name: "len", example: "len = 1..=3", places: CODEC },
    Key { name: "via", example: "via = Vec<Expr>", places: CODEC },
    Key { name: "from", example: "from = |number| Odd(2 * number + 1)", places: CODEC },
    Key { name: "into", example: "into = |odd: &Odd| Some(odd.0 / 2)", places: CODEC },
    Key { name: "regex", example: "regex = \"[a-z_][a-z0-9_]*\"", places: CODEC },
    Key { name: "serde", example: "serde", places: CODEC },
    Key { name: "each", example: "each(range = 0..10)", places: CODEC },
    Key { name: "keys", example: "keys(range = 0..10)", places: CODEC },
    Key { name: "size", example: "size = 2", places: &[Place::Type, Place::Variant, Place::Field] },
];

/// A key, and all that follows it up to its comma.
pub struct Entry {
    pub key: Ident,
    rest: TokenStream,
}

pub fn entries_of(attributes: &[Attribute], place: Place, problems: &mut Problems) -> Vec<Entry> {
    let mut entries = Vec::new();
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("enumerable")) {
        match &attribute.meta {
            Meta::List(list) if !list.tokens.is_empty() => cut(list.tokens.clone(), place, &mut entries, problems),
            other => problems.at(other, format!("this needs keys in parentheses: {}", keys_at(place))),
        }
    }
    entries
}

fn keys_at(place: Place) -> String {
    let names: Vec<String> =
        KEYS.iter().filter(|key| key.places.contains(&place)).map(|key| format!("`{}`", key.name)).collect();
    format!("{}, use {}", place.phrase(), names.join(", "))
}

fn cut(tokens: TokenStream, place: Place, entries: &mut Vec<Entry>, problems: &mut Problems) {
    let parser = |input: ParseStream<'_>| {
        while !input.is_empty() {
            let first: TokenTree = input.parse()?;
            let rest = up_to_comma(input, &first)?;
            input.parse::<Option<Token![,]>>()?;
            let known = KEYS.iter().find(|key| first.to_string() == key.name);
            match (known, Ident::parse_any.parse2(first.to_token_stream())) {
                (Some(known), Ok(key)) if !known.places.contains(&place) => {
                    let places: Vec<&str> = known.places.iter().map(|place| place.phrase()).collect();
                    problems
                        .at(&key, format!("`{key}` does not go {}: put it {}", place.phrase(), places.join(" or ")));
                }
                (Some(_), Ok(key)) if entries.iter().any(|entry| entry.key == key) => {
                    problems.at(&key, format!("`{key}` is given twice: remove one"));
                }
                (Some(_), Ok(key)) => entries.push(Entry { key, rest }),
                _ => problems.at(&first, format!("unknown key `{first}`: {}", keys_at(place))),
            }
        }
        Ok(())
    };
    let result = parser.parse2(tokens);
    problems.keep(result);
}

/// A comma may be part of a type or an expression, as in `Map<K, V>`, so those are parsed to find their end.
fn up_to_comma(input: ParseStream<'_>, key: &TokenTree) -> syn::Result<TokenStream> {
    let ahead = input.fork();
    let is_parsed = ahead.parse::<Token![=]>().is_ok()
        && if key.to_string() == "via" { ahead.parse::<Type>().is_ok() } else { ahead.parse::<Expr>().is_ok() };
    let mut tokens = TokenStream::new();
    while !input.is_empty() && (!input.peek(Token![,]) || is_parsed && input.cursor() < ahead.cursor()) {
        tokens.extend([input.parse::<TokenTree>()?]);
    }
    Ok(tokens)
}

impl Entry {
    pub fn misuse(&self) -> syn::Error {
        let Self { key, rest } = self;
        let example = KEYS.iter().find(|known| key == known.name).map_or("", |known| known.example);
        syn::Error::new_spanned(quote!(#key #rest), format!("`{key}` is written like this: `{example}`"))
    }

    pub fn flag(&self) -> syn::Result<Ident> {
        if self.rest.is_empty() { Ok(self.key.clone()) } else { Err(self.misuse()) }
    }

    pub fn value<T: Parse>(&self) -> syn::Result<T> {
        let parser = |input: ParseStream<'_>| input.parse::<Token![=]>().and_then(|_| input.parse());
        parser.parse2(self.rest.clone()).map_err(|_| self.misuse())
    }

    /// Within 32 bits, so that it means the same on every platform.
    pub fn size(&self) -> syn::Result<usize> {
        self.value::<LitInt>()?.base10_parse::<u32>().map(|size| size as usize).map_err(|_| self.misuse())
    }

    /// A number that is 0 or more.
    pub fn factor(&self) -> syn::Result<f64> {
        let factor = match self.value::<Lit>()? {
            Lit::Int(integer) => integer.base10_parse::<f64>().ok(),
            Lit::Float(float) => float.base10_parse::<f64>().ok(),
            _ => None,
        };
        factor.filter(|factor| (0.0..1e30).contains(factor)).ok_or_else(|| self.misuse())
    }

    /// The entries in its parentheses.
    pub fn nested(&self, problems: &mut Problems) -> Vec<Self> {
        let mut entries = Vec::new();
        match Vec::from_iter(self.rest.clone()).as_slice() {
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis && !group.stream().is_empty() => {
                cut(group.stream(), Place::Inside, &mut entries, problems);
            }
            _ => drop(problems.keep::<()>(Err(self.misuse()))),
        }
        entries
    }
}
