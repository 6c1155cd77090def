//! The attributes of a field.

use super::entry::{Entry, Place, entries_of};
use super::literal::{empty_range, excludes_zero, is_empty_range, ungrouped};
use crate::pattern::Automaton;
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
    Serde,
    Values(Vec<Expr>),
    Range(Box<Expr>),
    Len { len: Box<Expr>, collection: Box<Codec> },
    Pattern(Automaton),
    Each(Box<Codec>),
    Map { key: Box<Codec>, value: Box<Codec> },
    Via { proxy: Box<Type>, codec: Box<Codec>, conversions: Option<Box<Conversions>> },
}

pub struct Conversions {
    pub from: Expr,
    pub into: Expr,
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
    let reaches_inside = |key| ["each", "keys", "len"].contains(&key);
    has("size")
        || (has("via") || has("from") || has("into")) && !is_fixed
        || reaches_inside(first) && reaches_inside(second)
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
        matches!(self, Self::Len { len, collection } if matches!(**collection, Self::Own) && excludes_zero(len))
    }

    /// Whether it has a `via`, at any depth.
    pub fn converts(&self) -> bool {
        match self {
            Self::Own | Self::Serde | Self::Values(_) | Self::Range(_) | Self::Pattern(_) => false,
            Self::Len { collection: inner, .. } | Self::Each(inner) => inner.converts(),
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
        let inside = match key {
            Some(key) => Self::Map { key, value: item.unwrap_or(Box::new(Self::Own)) },
            None => item.map_or(Self::Own, Self::Each),
        };
        let codec = if let Some(entry) = find("values") {
            Some(Self::Values(values(entry, problems)))
        } else if let Some(entry) = find("serde") {
            if !cfg!(feature = "serde") {
                problems.at(&entry.key, "`serde` needs the feature `serde` of cfgenum: turn it on");
            }
            problems.keep(entry.flag()).map(|_| Self::Serde)
        } else if let Some(entry) = find("range") {
            problems.keep(range(entry)).map(Self::Range)
        } else if let Some(entry) = find("regex") {
            problems.keep(entry.value().and_then(|pattern| Automaton::new(&pattern))).map(Self::Pattern)
        } else if let Some(entry) = find("len") {
            problems.keep(range(entry)).map(|len| Self::Len { len, collection: Box::new(inside) })
        } else {
            Some(inside)
        };
        let codec = codec.unwrap_or(Self::Own);
        let conversions = match ["via", "from", "into"].map(find) {
            [Some(_), Some(from), Some(into)] => problems.keep(from.value()).zip(problems.keep(into.value())),
            [_, Some(lone), _] | [_, _, Some(lone)] => {
                problems.at(
                    &lone.key,
                    "`via`, `from` and `into` go together: `via = u8, from = |n| Id(n), into = |id: &Id| Some(id.0)`",
                );
                None
            }
            _ => None,
        };
        let conversions = conversions.map(|(from, into)| Box::new(Conversions { from, into }));
        match find("via").and_then(|entry| problems.keep(entry.value())) {
            Some(proxy) => Self::Via { proxy, codec: Box::new(codec), conversions },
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
