//! The mistakes that involve more than one attribute.

use crate::model::Model;
use crate::problems::Problems;
use syn::Data;

pub fn validate(model: &Model<'_>, problems: &mut Problems) {
    let name = model.name();
    if let Data::Union(union) = &model.input.data {
        let message = format!(
            "`{name}` is a union, which does not record which field it holds: make it an enum, or implement `Enumerable` by hand"
        );
        problems.at(quote::ToTokens::to_token_stream(&union.union_token), message);
    }
    for base in model.rules().filter_map(|variant| variant.attributes.base.as_ref()).skip(1) {
        problems.at(base, format!("`{name}` has a `base` variant already, and only one can be first: remove one"));
    }
    for variant in model.variants.iter().filter(|variant| variant.attributes.skip.is_some()) {
        let attributes = variant.fields.iter().flat_map(|field| &field.syntax.attrs);
        for attribute in attributes.filter(|attribute| attribute.path().is_ident("enumerable")) {
            problems.at(
                &attribute.meta,
                format!("this has no effect, since `{}` is marked `skip`: remove one", model.name_of(variant)),
            );
        }
    }
    if model.is_understood {
        check_some_value_ends(model, problems);
    }
}

/// The cases of assumption (ii) that the spelling of one type shows. The compiler follows the rest.
fn check_some_value_ends(model: &Model<'_>, problems: &mut Problems) {
    let name = model.name();
    if model.rules().next().is_some() && model.rules().all(|variant| model.spells_itself(variant)) {
        problems.at(&model.input.ident, no_finite_value(&name));
        return;
    }
    for variant in model.rules().filter(|variant| model.spells_itself(variant)) {
        if let Some(base) = &variant.attributes.base {
            let variant = model.name_of(variant);
            problems.at(base, format!("`{variant}` holds another `{name}`, so as the first variant it would never end: move `base` to a variant that does end"));
        }
    }
}

pub fn no_finite_value(name: &str) -> String {
    format!(
        "`{name}` has no finite value, since each holds another `{name}`: add a variant that does not, or put the inner one in an `Option` or a `Vec`"
    )
}
