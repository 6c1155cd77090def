//! The attributes of a field.

use super::entry::{Entry, Place, entries_of};
use super::literal::{empty_range, excludes_zero, is_empty_range, ungrouped};
use crate::problems::Problems;
use quote::ToTokens;
use syn::{Attribute, Expr, Type};

pub struct FieldAttributes {
    pub treatment: Treatment,
    pub size: Option<usize>,
}

pub enum Treatment {
    Default,
    Value(Box<Expr>),
    Numbered(Codec),
}

/// How the values of a field, or of its items, are numbered.
pub enum Codec {
    Own,
    Values(Vec<Expr>),
    Range(Box<Expr>),
    List { len: Box<Expr>, item: Box<Codec> },
    Each(Box<Codec>),
    Map { key: Box<Codec>, value: Box<Codec> },
    Via { proxy: Box<Type>, codec: Box<Codec> },
}

impl FieldAttributes {
    pub fn new(attributes: &[Attribute], problems: &mut Problems) -> Self {
        let entries = without_conflicts(entries_of(attributes, Place::Field, problems), problems);
        let find = |key: &str| entries.iter().find(|entry| entry.key == key);
        let size = find("size").and_then(|entry| problems.keep(entry.size()));
        let treatment = if let Some(entry) = find("default") {
            problems.keep(entry.flag());
            Treatment::Default
        } else if let Some(entry) = find("value") {
            problems.keep(entry.value()).map_or(Treatment::Default, Treatment::Value)
        } else {
            Treatment::Numbered(Codec::new(&entries, problems))
        };
        Self { treatment, size }
    }
}

/// `first` and `second` differ.
fn can_combine(first: &str, second: &str) -> bool {
    let has = |key| first == key || second == key;
    let is_fixed = has("default") || has("value");
    has("size") || has("via") && !is_fixed || has("each") && (has("len") || has("keys"))
}

fn without_conflicts(entries: Vec<Entry>, problems: &mut Problems) -> Vec<Entry> {
    let mut kept: Vec<Entry> = Vec::new();
    for entry in entries {
        let key = entry.key.to_string();
        match kept.iter().find(|earlier| !can_combine(&earlier.key.to_string(), &key)) {
            Some(earlier) => problems.at(&entry.key, format!("`{key}` conflicts with `{}`: remove one", earlier.key)),
            None => kept.push(entry),
        }
    }
    kept
}

impl Codec {
    /// Whether it is seen to be a list that always holds an item, numbered as itself.
    pub fn needs_an_item(&self) -> bool {
        matches!(self, Self::List { len, item } if matches!(**item, Self::Own) && excludes_zero(len))
    }

    /// Whether it has a `via`, at any depth.
    pub fn converts(&self) -> bool {
        match self {
            Self::Own | Self::Values(_) | Self::Range(_) => false,
            Self::List { item, .. } | Self::Each(item) => item.converts(),
            Self::Map { key, value } => key.converts() || value.converts(),
            Self::Via { .. } => true,
        }
    }

    fn new(entries: &[Entry], problems: &mut Problems) -> Self {
        let find = |key: &str| entries.iter().find(|entry| entry.key == key);
        let [item, key] = ["each", "keys"].map(|key| {
            let entries = without_conflicts(find(key)?.nested(problems), problems);
            Some(Box::new(Self::new(&entries, problems)))
        });
        let or_own = |codec: Option<Box<Self>>| codec.unwrap_or(Box::new(Self::Own));
        let codec = if let Some(entry) = find("values") {
            Some(Self::Values(values(entry, problems)))
        } else if let Some(entry) = find("range") {
            problems.keep(range(entry)).map(Self::Range)
        } else if let Some(entry) = find("len") {
            problems.keep(range(entry)).map(|len| Self::List { len, item: or_own(item) })
        } else if let Some(key) = key {
            Some(Self::Map { key, value: or_own(item) })
        } else {
            item.map(Self::Each)
        };
        let codec = codec.unwrap_or(Self::Own);
        match find("via").and_then(|entry| problems.keep(entry.value())) {
            Some(proxy) => Self::Via { proxy, codec: Box::new(codec) },
            None => codec,
        }
    }
}

fn values(entry: &Entry, problems: &mut Problems) -> Vec<Expr> {
    let Some(array) = problems.keep(entry.value::<syn::ExprArray>()) else { return Vec::new() };
    if array.elems.is_empty() {
        problems.at(&array, "`values` is empty: list at least one, or mark the variant `skip`");
    }
    let mut seen = std::collections::HashSet::new();
    for value in &array.elems {
        if matches!(ungrouped(value), Expr::Lit(_)) && !seen.insert(value.to_token_stream().to_string()) {
            problems.at(value, "this value is listed twice: remove one");
        }
    }
    array.elems.into_iter().collect()
}

fn range(entry: &Entry) -> syn::Result<Box<Expr>> {
    let range: Box<Expr> = entry.value()?;
    match ungrouped(&range) {
        Expr::Lit(_) | Expr::Array(_) | Expr::Unary(_) => Err(entry.misuse()),
        Expr::Range(bounds) if is_empty_range(bounds, (entry.key == "len").then_some(0)) => {
            Err(syn::Error::new_spanned(&range, empty_range(&entry.key)))
        }
        _ => Ok(range),
    }
}
