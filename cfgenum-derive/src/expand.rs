//! The three steps of the derive.

use crate::generate::{implementation, placeholder};
use crate::model::Model;
use crate::problems::Problems;
use crate::validate::validate;
use proc_macro2::TokenStream;
use syn::{DeriveInput, Path};

/// Reads and validates a type, and writes its impls or its errors. They name `usual_path`, unless `crate` gives another.
pub fn derive(input: &DeriveInput, usual_path: Path) -> TokenStream {
    let mut problems = Problems::default();
    let mut model = Model::new(input, &mut problems);
    model.attributes.runtime.get_or_insert(usual_path);
    validate(&model, &mut problems);
    match problems.into_errors() {
        None => implementation(&model),
        Some(errors) => placeholder(&model, errors),
    }
}
