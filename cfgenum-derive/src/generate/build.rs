//! Building a value from a derivation.
//!
//! Mispredicted branches are most of its cost. So variants with like fields share the code that builds
//! them, and differ only in a tag, which the compiler can set without a branch.

use super::parts::{binding, built, path};
use crate::attribute::Codec;
use crate::model::{Model, Rule, Variant};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

struct Arm {
    rules: Vec<usize>,
    value: TokenStream,
}

/// Variants with no fields go first, since they need no look at the stack.
pub fn build(model: &Model<'_>, variants: &Literal) -> TokenStream {
    let (bare, others): (Vec<_>, Vec<_>) =
        model.numbered_rules().partition(|rule| rule.variant.fields.is_empty() && rule.number < 64);
    let bare_rules: u64 = bare.iter().map(|rule| 1 << rule.number).sum();
    let (has_bare, has_others) = (!bare.is_empty(), !others.is_empty());
    let [bare, others] = [bare, others].map(|rules| {
        let value = choose(alike(rules).iter().map(|group| build_group(model, group)).collect());
        quote!(let __rule = __cfgenum::Reader::choice(__reader); #value)
    });
    let shortcut =
        has_bare.then(|| quote!(if __cfgenum::Reader::is_next_in(__reader, #bare_rules) { return { #bare }; }));
    let guarded = quote! {
        #shortcut
        if !__cfgenum::Reader::has_room::<Self>(__reader, #variants) {
            return __cfgenum::Reader::build_on_new_stack(__reader, #variants);
        }
        #others
    };
    let body = if has_others { guarded } else { bare };
    quote! {
        #[inline]
        fn __build(__reader: &mut __cfgenum::Reader<'_>) -> Self { #body }
    }
}

/// The text of a variant's field types, if that alone says how they are built.
fn signature(variant: &Variant<'_>) -> Option<String> {
    let types = variant.fields.iter().map(|field| matches!(field.codec()?, Codec::Own).then_some(&field.syntax.ty));
    let types = types.collect::<Option<Vec<_>>>()?;
    // Two `$crate`s may be different crates.
    Some(quote!(#(#types,)*).to_string()).filter(|text| !text.contains('$'))
}

fn alike(rules: Vec<Rule<'_>>) -> Vec<Vec<Rule<'_>>> {
    let (mut groups, mut places) = (Vec::<Vec<_>>::new(), std::collections::HashMap::new());
    for rule in rules {
        let place = signature(rule.variant).map_or(groups.len(), |text| *places.entry(text).or_insert(groups.len()));
        match groups.get_mut(place) {
            Some(group) => group.push(rule),
            None => groups.push(vec![rule]),
        }
    }
    groups
}

fn build_group(model: &Model<'_>, group: &[Rule<'_>]) -> Arm {
    let literal = |variant: &Variant<'_>, values: Vec<TokenStream>| {
        let (path, members) = (path(variant), variant.fields.iter().map(|field| &field.member));
        quote!(#path { #(#members: #values),* })
    };
    let fields = &group[0].variant.fields;
    let values: Vec<_> = fields.iter().map(|field| built(model, field)).collect();
    let value = if let [only] = group {
        literal(only.variant, values)
    } else {
        let names: Vec<_> = fields.iter().map(binding).map(|name| quote!(#name)).collect();
        let arms =
            group.iter().map(|rule| Arm { rules: vec![rule.number], value: literal(rule.variant, names.clone()) });
        let tagged = choose(arms.collect());
        quote!({ #(let #names = #values;)* #tagged })
    };
    Arm { rules: group.iter().map(|rule| rule.number).collect(), value }
}

/// The last arm takes any rule, since one that panics would keep the branch.
fn choose(mut arms: Vec<Arm>) -> TokenStream {
    let last = arms.pop().map_or(quote!(__cfgenum::Reader::no_such_rule()), |arm| arm.value);
    if arms.is_empty() {
        return last;
    }
    let arms = arms.iter().map(|Arm { rules, value }| {
        let rules = rules.iter().copied().map(Literal::usize_unsuffixed);
        quote!(#(#rules)|* => #value,)
    });
    quote!(match __rule { #(#arms)* _ => #last })
}
