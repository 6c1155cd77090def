//! The options in the parentheses of `#[cfgenum::test]`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use std::collections::BTreeMap;
use syn::meta::ParseNestedMeta;
use syn::parse::Parser;
use syn::{Expr, Ident, Path, parse_quote};

const FLAGS: [&str; 3] = ["keep_going", "isolate", "parallel"];
const VALUED: [&str; 10] =
    ["cases", "time", "up_to_size", "seed", "replay", "shrink_time", "timeout", "save", "runtime", "crate"];

pub struct Options {
    pub crate_path: Path,
    pub async_runtime: Option<Expr>,
    pub is_parallel: bool,
    /// The others, by key. A flag is `true`.
    given: BTreeMap<String, Expr>,
}

impl Options {
    pub fn parse(tokens: TokenStream) -> syn::Result<Self> {
        let mut options = Self {
            crate_path: parse_quote!(::cfgenum),
            async_runtime: None,
            is_parallel: false,
            given: BTreeMap::new(),
        };
        syn::meta::parser(|option| options.add(&option)).parse2(tokens)?;
        options.async_runtime = options.given.remove("runtime");
        Ok(options)
    }

    fn add(&mut self, option: &ParseNestedMeta<'_>) -> syn::Result<()> {
        let key = option.path.to_token_stream().to_string();
        let has = |other: &str| self.given.contains_key(other);
        if !FLAGS.contains(&&*key) && !VALUED.contains(&&*key) {
            let known: Vec<String> = VALUED.iter().chain(&FLAGS).map(|key| format!("`{key}`")).collect();
            return Err(option.error(format!("unknown option: use one of {}", known.join(", "))));
        }
        if has(&key) {
            return Err(option.error(format!("`{key}` is given twice: remove one")));
        }
        if key == "up_to_size" && (has("cases") || has("time"))
            || (key == "cases" || key == "time") && has("up_to_size")
        {
            return Err(option.error("the budget is given twice: remove one"));
        }
        let mut value = parse_quote!(true);
        match key.as_str() {
            "crate" => self.crate_path = option.value()?.parse()?,
            "parallel" if !cfg!(feature = "rayon") => {
                return Err(option.error("`parallel` needs cfgenum's feature `rayon`: turn that on in Cargo.toml"));
            }
            "parallel" => self.is_parallel = true,
            flag if FLAGS.contains(&flag) && !option.input.peek(syn::Token![=]) => {}
            _ => value = option.value()?.parse()?,
        }
        self.given.insert(key, value);
        Ok(())
    }

    /// The runtime's description of the test.
    pub fn test(&self, name: &Ident, should_panic: bool, subsets: TokenStream) -> TokenStream {
        let (cfgenum, get) = (&self.crate_path, |key: &str| self.given.get(key));
        let budget = match (get("cases"), get("time")) {
            (Some(cases), Some(time)) => quote!(.cases_within(#cases, #time)),
            (Some(cases), None) => quote!(.cases(#cases)),
            (None, Some(time)) => quote!(.time(#time)),
            (None, None) => quote!(),
        };
        let setters = ["up_to_size", "seed", "replay", "shrink_time"].into_iter().filter_map(|key| {
            let (setter, value) = (quote::format_ident!("{key}"), get(key)?);
            Some(quote!(.#setter(#value)))
        });
        let or = |key: &str, default: bool| get(key).map_or(quote!(#default), ToTokens::to_token_stream);
        let [keep_going, isolate, save] = [or("keep_going", false), or("isolate", false), or("save", !should_panic)];
        let timeout = get("timeout").map_or(quote!(None), |timeout| quote!(Some(#timeout)));
        let name = name.to_string();
        quote! {
            #cfgenum::__private::Test {
                check: #cfgenum::Check::new() #budget #(#setters)*,
                path: ::core::concat!(::core::module_path!(), "::", #name),
                package_name: ::core::option_env!("CARGO_PKG_NAME"),
                package_folder: ::core::option_env!("CARGO_MANIFEST_DIR"),
                should_panic: #should_panic,
                keep_going: #keep_going,
                isolate: #isolate,
                timeout: ::core::option::Option::#timeout,
                save: #save,
                subsets: #subsets,
            }
        }
    }
}
