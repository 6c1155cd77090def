//! The three steps of the derive.

use crate::generate::{implementation, placeholder};
use crate::model::Model;
use crate::problems::Problems;
use crate::validate::validate;
use proc_macro2::TokenStream;
use syn::DeriveInput;

/// Reads and validates a type, and writes its impls or its errors.
pub fn derive(input: &DeriveInput) -> TokenStream {
    let mut problems = Problems::default();
    let model = Model::new(input, &mut problems);
    validate(&model, &mut problems);
    match problems.into_errors() {
        None => implementation(&model),
        Some(errors) => placeholder(&model, errors),
    }
}
