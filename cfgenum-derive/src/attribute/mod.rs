//! Reads `#[enumerable(..)]`. A mistake in one key does not hide those in the next.

mod entry;
mod field;
mod literal;

pub use field::{Codec, Conversions, FieldAttributes, Treatment};
pub use literal::{empty_range, ungrouped};

use crate::problems::Problems;
use entry::{Place, entries_of};
use syn::punctuated::Punctuated;
use syn::{Attribute, Ident, LitStr, Path, Token, WherePredicate};

#[derive(Default)]
pub struct TypeAttributes {
    pub runtime: Option<Path>,
    pub bound: Option<Vec<WherePredicate>>,
    pub split: Split,
    pub size: Option<usize>,
}

#[derive(Default)]
pub enum Split {
    #[default]
    Halves,
    Chain,
}

impl TypeAttributes {
    pub fn new(attributes: &[Attribute], problems: &mut Problems) -> Self {
        let mut read = Self::default();
        for entry in entries_of(attributes, Place::Type, problems) {
            match entry.key.to_string().as_str() {
                "crate" => read.runtime = problems.keep(entry.value()),
                "size" => read.size = problems.keep(entry.size()),
                "bound" => {
                    let parser = Punctuated::<WherePredicate, Token![,]>::parse_terminated;
                    let predicates =
                        entry.value().and_then(|text: LitStr| text.parse_with(parser).map_err(|_| entry.misuse()));
                    read.bound = problems.keep(predicates).map(Vec::from_iter);
                }
                _ => match problems.keep(entry.value::<LitStr>()) {
                    Some(text) if text.value() == "chain" => read.split = Split::Chain,
                    Some(text) => problems
                        .at(text, "the only `split` is \"chain\": write that, or remove `split` to split by halves"),
                    None => {}
                },
            }
        }
        read
    }
}

#[derive(Default)]
pub struct VariantAttributes {
    pub base: Option<Ident>,
    pub skip: Option<Ident>,
    pub weight: Option<f64>,
    pub size: Option<usize>,
}

impl VariantAttributes {
    pub fn new(attributes: &[Attribute], problems: &mut Problems) -> Self {
        let mut read = Self::default();
        let entries = entries_of(attributes, Place::Variant, problems);
        let is_skipped = entries.iter().any(|entry| entry.key == "skip");
        for entry in entries {
            match entry.key.to_string().as_str() {
                "skip" => read.skip = problems.keep(entry.flag()),
                key if is_skipped => problems.at(&entry.key, format!("`{key}` conflicts with `skip`: remove one")),
                "weight" => read.weight = problems.keep(entry.factor()),
                "base" => read.base = problems.keep(entry.flag()),
                _ => read.size = problems.keep(entry.size()),
            }
        }
        read
    }
}
