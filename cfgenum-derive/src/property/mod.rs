//! `#[cfgenum::test]`: wraps a function in a test that checks it.

mod argument;
mod options;

use argument::Argument;
use options::Options;
use proc_macro2::TokenStream;
use quote::quote;
use syn::{FnArg, ItemFn, Path};

pub fn expand(options: TokenStream, function: TokenStream) -> syn::Result<TokenStream> {
    let (given, options) = (options.clone(), Options::parse(options)?);
    let mut function: ItemFn = syn::parse2(function)?;
    if let Some(both) = with_and_without_a_conditional_argument(&function, &options.crate_path, &given) {
        return Ok(both);
    }
    let signature = &mut function.sig;
    let is_generic = signature.generics.lifetimes().count() < signature.generics.params.len();
    if signature.inputs.is_empty() || signature.receiver().is_some() || is_generic {
        let message = "a property takes one or more `Enumerable` arguments, and no `self` or generics";
        return Err(syn::Error::new_spanned(signature, message));
    }
    if let (Some(runtime), None) = (&options.async_runtime, &signature.asyncness) {
        return Err(syn::Error::new_spanned(
            runtime,
            "`runtime` is for an `async fn`: make the function `async`, or remove it",
        ));
    }
    let cfgenum = &options.crate_path;
    let typed = signature
        .inputs
        .iter_mut()
        .filter_map(|input| if let FnArg::Typed(typed) = input { Some(typed) } else { None });
    let arguments = typed
        .enumerate()
        .map(|(place, typed)| Argument::new(place, typed, cfgenum))
        .collect::<syn::Result<Vec<_>>>()?;

    let each = |part: fn(&Argument) -> &TokenStream| arguments.iter().map(part).collect::<Vec<_>>();
    let [wrappers, patterns, types, passed] =
        [each(|it| &it.wrapper), each(|it| &it.pattern), each(|it| &it.owned_type), each(|it| &it.passed)];
    // A lone argument is not in a tuple. Replay tokens depend on that.
    let parameter = match arguments.len() {
        1 => quote!(#(#patterns)*: #(#types)*),
        _ => quote!((#(#patterns),*): (#(#types),*)),
    };
    let (name, attributes) = (signature.ident.clone(), std::mem::take(&mut function.attrs));
    let mut call = quote!(#name(#(#passed),*));
    let mut runtime = None;
    if function.sig.asyncness.is_some() {
        let made =
            options.async_runtime.as_ref().map_or(quote!(#cfgenum::__private::ThisThread), |runtime| quote!(#runtime));
        (runtime, call) = (Some(quote!(let __runtime = #made;)), quote!(__runtime.block_on(#call)));
    }
    // A failure that is expected is not worth keeping.
    let should_panic = attributes.iter().any(|attribute| attribute.path().is_ident("should_panic"));
    let test = options.test(&name, should_panic, subsets(&arguments, cfgenum));
    let shown = arguments.iter().filter_map(|argument| argument.shown.as_ref());
    let run = if options.is_parallel { quote!(run_parallel) } else { quote!(run) };
    Ok(quote! {
        #[::core::prelude::v1::test]
        #(#attributes)*
        fn #name() {
            #function
            #(#wrappers)*
            #runtime
            let __show = |#parameter| {
                let __texts: #cfgenum::__private::Vec<#cfgenum::__private::String> = ::core::convert::From::from([#(#shown),*]);
                let _ = (#(#passed,)*);
                __texts
            };
            #cfgenum::__private::Test::#run(&#test, |#parameter| #call, &__show);
        }
    })
}

/// A macro cannot tell whether a `cfg` holds. So the test is written for each answer, and the compiler keeps one.
fn with_and_without_a_conditional_argument(
    function: &ItemFn,
    cfgenum: &Path,
    options: &TokenStream,
) -> Option<TokenStream> {
    let mut with = function.clone();
    let (place, condition) = with.sig.inputs.iter_mut().enumerate().find_map(|(place, input)| {
        let FnArg::Typed(typed) = input else { return None };
        let position = typed.attrs.iter().position(|attribute| attribute.path().is_ident("cfg"))?;
        let condition = typed.attrs[position].meta.require_list().ok()?.tokens.clone();
        typed.attrs.remove(position);
        Some((place, condition))
    })?;
    let mut without = function.clone();
    let others = function.sig.inputs.iter().enumerate().filter(|(other, _)| *other != place);
    without.sig.inputs = others.map(|(_, input)| input.clone()).collect();
    Some(quote! {
        #[cfg(#condition)]
        #[#cfgenum::test(#options)]
        #with
        #[cfg(not(#condition))]
        #[#cfgenum::test(#options)]
        #without
    })
}

/// A subset for each argument, if any has one.
fn subsets(arguments: &[Argument], cfgenum: &Path) -> TokenStream {
    let has_any = arguments.iter().any(|argument| argument.subset.is_some());
    let domains = arguments.iter().filter(|_| has_any).map(|Argument { owned_type, subset, .. }| {
        let subset = subset.as_ref().map_or(quote!(#cfgenum::Subset::<#owned_type>::new()), |subset| quote!(#subset));
        quote!(#cfgenum::__private::argument_domain::<#owned_type>(#subset))
    });
    quote!(::core::convert::From::from([#(#domains),*]))
}
