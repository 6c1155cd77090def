//! The macros of `cfgenum`. Depend on that crate instead: it re-exports them.

mod attribute;
mod bounds;
mod generate;
mod model;
mod problems;
mod property;
mod validate;

use proc_macro::TokenStream;
use syn::{DeriveInput, parse_macro_input};

/// Numbers every value of an enum or struct: variants are rules, and fields are their children.
///
/// | `#[enumerable(…)]` on | keys |
/// | --- | --- |
/// | a type | `crate = path`, `bound = "…"`, `split = "chain"`, `size = n` |
/// | a variant | `base`, `skip`, `size = n` |
/// | a field | `default`, `value = expr`, `values = [..]`, `range = a..b`, `len = a..=b`, `via = Type`, `each(..)`, `keys(..)`, `size = n` |
///
/// The page `cfgenum::manual::attributes` explains each.
///
/// ```
/// use cfgenum::Enumerable;
///
/// #[derive(Enumerable, Debug, PartialEq)]
/// enum Expr {
///     Var(#[enumerable(values = ["x", "y"])] String),
///     Sum(#[enumerable(len = 2..)] Vec<Expr>),
/// }
///
/// assert_eq!(Expr::from_int(2), Expr::Var("y".into()));
/// ```
#[proc_macro_derive(Enumerable, attributes(enumerable))]
pub fn derive_enumerable(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input as DeriveInput);
    let mut problems = problems::Problems::default();
    let model = model::Model::new(&input, &mut problems);
    validate::validate(&model, &mut problems);
    match problems.into_errors() {
        None => generate::implementation(&model),
        Some(errors) => generate::placeholder(&model, errors),
    }
    .into()
}

/// Makes a test that checks a function of `Enumerable + Debug` arguments, as `Check` does.
///
/// Its options are `Check`'s setters `cases`, `time`, `up_to_size`, `seed` and `replay`; `parallel`, with
/// the feature `rayon`; and `crate = path`.
///
/// ```
/// #[cfgenum::test(cases = 1_000)]
/// fn truncating_shortens(mut list: Vec<u8>, len: usize) -> bool {
///     list.truncate(len);
///     list.len() <= len
/// }
/// ```
#[proc_macro_attribute]
pub fn test(options: TokenStream, function: TokenStream) -> TokenStream {
    property::expand(options.into(), function.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}
