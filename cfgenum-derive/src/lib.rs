//! The macros of `cfgenum`. Depend on that crate instead: it re-exports them.

mod attribute;
mod bounds;
mod expand;
mod generate;
mod model;
mod pattern;
mod problems;
#[cfg(feature = "test")]
mod property;
mod validate;

use proc_macro::TokenStream;
use syn::{DeriveInput, parse_macro_input, parse_quote};

/// Numbers every value of an enum or struct: variants are rules, and fields are their children.
///
/// | `#[enumerable(…)]` on | keys |
/// | --- | --- |
/// | a type | `crate = path`, `bound = "…"`, `split = "chain"`, `size = n` |
/// | a variant | `base`, `skip`, `size = n`, `weight = n` |
/// | a field | `default`, `value = expr`, `values = [..]`, `range = a..b`, `len = a..=b`, `regex = "…"`, `via = Type`, `from = f`, `into = f`, `each(..)`, `keys(..)`, `size = n` |
///
/// The page `cfgenum::manual::attributes` explains each.
#[proc_macro_derive(Enumerable, attributes(enumerable))]
pub fn derive_enumerable(input: TokenStream) -> TokenStream {
    expand::derive(&parse_macro_input!(input as DeriveInput), parse_quote!(::cfgenum)).into()
}

/// The same derive, for a crate that depends on `cfgenum-core`, which exports it as `Enumerable`.
#[proc_macro_derive(CoreEnumerable, attributes(enumerable))]
pub fn derive_core_enumerable(input: TokenStream) -> TokenStream {
    expand::derive(&parse_macro_input!(input as DeriveInput), parse_quote!(::cfgenum_core)).into()
}

/// Makes a test that checks a function of `Enumerable + Debug` arguments, as `Check` does.
///
/// An argument may be a reference, and may have a field's `#[enumerable(..)]`. The function may be `async`.
///
/// | option | meaning |
/// | --- | --- |
/// | `cases`, `time`, `up_to_size`, `seed`, `replay`, `shrink_time` | as the setters of `Check`; `cases` and `time` together bound both |
/// | `keep_going` | reports each distinct fault, as `Check::run_all` does |
/// | `isolate`, `timeout = duration` | runs the cases in a child process, so that a crash or a hang is shrunk too |
/// | `save = false` | neither saves failures nor runs saved ones |
/// | `parallel` | runs on rayon's threads; needs the feature `rayon` |
/// | `runtime = expr` | the value whose `block_on` runs an `async fn` |
/// | `crate = path` | where cfgenum is, if it is renamed |
///
/// The page `cfgenum::manual::testing` explains each.
#[cfg(feature = "test")]
#[proc_macro_attribute]
pub fn test(options: TokenStream, function: TokenStream) -> TokenStream {
    property::expand(options.into(), function.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}
