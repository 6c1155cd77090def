//! `#[cfgenum::test]`: wraps a function in a test that checks it.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::parse::Parser;
use syn::{Expr, FnArg, ItemFn, Path};

pub fn expand(options: TokenStream, function: TokenStream) -> syn::Result<TokenStream> {
    let mut runtime = quote!(::cfgenum);
    let mut setters = TokenStream::new();
    let mut runner = quote!(run_test);
    let mut given = Vec::new();
    let parser = syn::meta::parser(|option| {
        let key = option.path.to_token_stream().to_string();
        let group = match key.as_str() {
            "cases" | "time" | "up_to_size" => "the budget".to_owned(),
            "seed" | "replay" | "parallel" | "crate" => format!("`{key}`"),
            _ => {
                return Err(option.error(
                    "unknown option: use `cases`, `time`, `up_to_size`, `seed`, `replay`, `parallel` or `crate`",
                ));
            }
        };
        if given.contains(&group) {
            return Err(option.error(format!("{group} is given twice: remove one")));
        }
        given.push(group);
        if key == "crate" {
            runtime = option.value()?.parse::<Path>()?.into_token_stream();
        } else if key == "parallel" {
            if !cfg!(feature = "rayon") {
                return Err(option.error("`parallel` needs cfgenum's feature `rayon`: turn that on in Cargo.toml"));
            }
            runner = quote!(run_test_parallel);
        } else {
            let (setter, value) = (&option.path, option.value()?.parse::<Expr>()?);
            setters.extend(quote!(.#setter(#value)));
        }
        Ok(())
    });
    parser.parse2(options)?;

    let mut function: ItemFn = syn::parse2(function)?;
    let signature = &function.sig;
    let types: Vec<_> = signature
        .inputs
        .iter()
        .filter_map(|input| if let FnArg::Typed(typed) = input { Some(typed.ty.clone()) } else { None })
        .collect();
    if types.is_empty()
        || types.len() < signature.inputs.len()
        || signature.asyncness.is_some()
        || !signature.generics.params.is_empty()
    {
        let message = "a property takes one or more `Enumerable` arguments, and no `self`, generics or `async`";
        return Err(syn::Error::new_spanned(signature, message));
    }
    let names: Vec<_> = (0..types.len()).map(|place| format_ident!("__argument{place}")).collect();
    let (pattern, ty) = if types.len() == 1 {
        (quote!(#(#names)*), quote!(#(#types)*))
    } else {
        (quote!((#(#names),*)), quote!((#(#types),*)))
    };
    let (name, attributes) = (signature.ident.clone(), std::mem::take(&mut function.attrs));
    Ok(quote! {
        #[::core::prelude::v1::test]
        #(#attributes)*
        fn #name() {
            #function
            #runtime::__private::#runner(&#runtime::Check::new() #setters, |#pattern: #ty| #name(#(#names),*));
        }
    })
}
