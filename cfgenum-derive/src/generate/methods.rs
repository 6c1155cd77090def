//! The methods that convert a value: `build`, and here writing it out and updating it in place.

use super::build::build;
use super::codec::call;
use super::parts::{binding, built, fixed_field_written, may_be_copied, path};
use crate::attribute::Codec;
use crate::model::{Field, Model, Rule, Variant};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// All are `#[inline]`, so that no machine code is made for them until they are used.
pub fn generate(model: &Model<'_>) -> TokenStream {
    let variants = Literal::usize_unsuffixed(model.rules().count());
    let [build, write] = [build(model, &variants), write(model, &variants)];
    let has_fields = model.rules().any(|variant| !variant.fields.is_empty());
    let update = (has_fields && !model.is_packed()).then(|| update(model, &variants));
    quote!(#build #write #update)
}

fn pattern<'a>(variant: &Variant<'_>, fields: impl Iterator<Item = &'a Field<'a>>) -> TokenStream {
    let path = path(variant);
    let fields = fields.map(|field| {
        let (member, binding) = (&field.member, binding(field));
        quote!(#member: #binding)
    });
    quote!(#path { #(#fields,)* .. })
}

fn write(model: &Model<'_>, variants: &Literal) -> TokenStream {
    // A packed field cannot be borrowed, so it is copied out, as the derives of std do.
    let (matched, borrow) = if model.is_packed() { (quote!(*self), Some(quote!(&))) } else { (quote!(self), None) };
    let matched = if model.variants.is_empty() { quote!(*self) } else { matched };
    let arms = model.numbered_rules().map(|Rule { number, variant }| {
        let pattern =
            pattern(variant, variant.fields.iter().filter(|it| it.codec().is_some() || may_be_copied(model, it)));
        let fields = variant.fields.iter().map(|field| {
            let (Some(codec), binding) = (field.codec(), binding(field)) else {
                return fixed_field_written(model, field);
            };
            let write = call(&field.syntax.ty, codec, "write", quote!(#borrow #binding, __writer));
            let place = format!("field `{}` of `{}`", field.name(), model.name_of(variant));
            match codec {
                Codec::Own => quote!(#write;),
                _ => quote! {
                    __cfgenum::Writer::visit_field(__writer, #borrow #binding);
                    #write;
                    __cfgenum::Writer::locate(__writer, #place);
                },
            }
        });
        quote!(#pattern => { __cfgenum::Writer::choice(__writer, #number); #(#fields)* })
    });
    let skipped = model.variants.iter().filter(|variant| variant.attributes.skip.is_some()).map(|variant| {
        let (path, name) = (path(variant), format!("`{}`", model.name_of(variant)));
        quote!(#path { .. } => __cfgenum::Writer::skipped(__writer, #name),)
    });
    let copied = model.rules().flat_map(Variant::numbered_fields).filter(|_| model.is_packed()).map(|field| {
        let ty = &field.syntax.ty;
        quote!(__cfgenum::packed_field::<#ty>();)
    });
    let leave = (!model.variants.is_empty()).then(|| quote!(__cfgenum::Writer::leave(__writer);));
    quote! {
        #[inline]
        fn __write(&self, __writer: &mut __cfgenum::Writer) {
            #(#copied)*
            if !__cfgenum::Writer::enter::<Self>(__writer, #variants, self) {
                return __cfgenum::Writer::write_elsewhere(__writer, #variants, self);
            }
            match #matched {
                #(#arms)*
                #(#skipped)*
            }
            #leave
        }
    }
}

fn update(model: &Model<'_>, variants: &Literal) -> TokenStream {
    let arms = model.numbered_rules().map(|Rule { number, variant }| {
        let pattern = pattern(variant, variant.fields.iter());
        let fields = variant.fields.iter().map(|field| {
            let binding = binding(field);
            match field.codec() {
                Some(codec) => call(&field.syntax.ty, codec, "update", quote!(#binding, __reader)),
                // Made anew, since a visitor may have changed it through a cell.
                None => {
                    let value = built(model, field);
                    quote!(*#binding = #value)
                }
            }
        });
        quote!(#pattern if __cfgenum::Reader::keeps(__reader, #number) => { #(#fields;)* })
    });
    quote! {
        #[inline]
        fn __update(&mut self, __reader: &mut __cfgenum::Reader<'_>) {
            if !__cfgenum::Reader::has_room::<Self>(__reader, #variants) {
                return __cfgenum::Reader::update_on_new_stack(__reader, #variants, self);
            }
            match self {
                #(#arms)*
                _ => *self = <Self as __cfgenum::Enumerable>::__build(__reader),
            }
        }
    }
}
