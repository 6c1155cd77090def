//! How types and variants are named in messages.

use super::{Choice, CoreGrammar, Len, NodeId, Origin, Shape};
use crate::basics::sorting::{sort_by, sort_by_key};
use std::fmt;

/// Drops the module paths from a `std::any::type_name`.
pub fn short_type_name(full: &str) -> String {
    let is_in_path = |c: char| c.is_alphanumeric() || "_:{}".contains(c);
    let parts = full.split_inclusive(|c| !is_in_path(c));
    parts.map(|part| part.rsplit("::").next().unwrap_or(part)).collect()
}

/// `Type::Variant`, or `Type` for a struct.
pub fn qualified(owner: &str, rule: &str) -> String {
    if rule.is_empty() { owner.to_owned() } else { format!("{owner}::{rule}") }
}

impl CoreGrammar {
    /// Whether the name of some derived type, variant or field is sought.
    pub fn has_name_with(&self, is_sought: impl Fn(&str) -> bool) -> bool {
        self.nodes.iter().any(|node| match &node.shape {
            Shape::Choice(Choice { origin: Origin::Derived { ident, .. }, rules, .. }) => {
                is_sought(ident)
                    || rules
                        .iter()
                        .any(|rule| is_sought(&rule.name) || rule.fields.iter().any(|field| is_sought(field.name)))
            }
            _ => false,
        })
    }

    /// Wrappers are not in the grammar, so `Box<T>` is named `T`, and every list `[T]`.
    pub fn name_of(&self, id: NodeId) -> String {
        match &self[id].shape {
            Shape::Leaf(leaf) => leaf.name.clone(),
            Shape::List { item, len: Len::ANY } => format!("[{}]", self.name_of(*item)),
            Shape::List { item, len } => format!("[{}; {len}]", self.name_of(*item)),
            Shape::Map { key, value, len, .. } => {
                let value = Some(self.name_of(*value)).filter(|value| value != "()").map(|value| format!(": {value}"));
                let len = (*len != Len::ANY).then(|| format!("; {len}"));
                format!("{{{}{}{}}}", self.name_of(*key), value.unwrap_or_default(), len.unwrap_or_default())
            }
            Shape::Choice(choice) => {
                let parts: Vec<NodeId> =
                    choice.rules.iter().flat_map(|rule| &rule.fields).map(|field| field.node).collect();
                let listed = || parts.iter().map(|part| self.name_of(*part)).collect::<Vec<_>>().join(", ");
                match &choice.origin {
                    Origin::Derived { name, .. } => name.clone(),
                    Origin::Pattern { pattern } => format!("regex {pattern:?}"),
                    Origin::Option => format!("Option<{}>", listed()),
                    Origin::Result => format!("Result<{}>", listed()),
                    Origin::Tuple if parts.len() > 3 && parts.iter().all(|part| *part == parts[0]) => {
                        format!("[{}; {}]", self.name_of(parts[0]), parts.len())
                    }
                    Origin::Tuple => format!("({})", listed()),
                }
            }
        }
    }
}

impl fmt::Display for Len {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.max {
            Some(max) => write!(f, "{}..={max}", self.min),
            None => write!(f, "{}..", self.min),
        }
    }
}

/// The few `names` that are fewest edits away from `wanted`, each in backquotes.
pub fn nearest_names(wanted: &str, names: impl Iterator<Item = String>, most: usize) -> String {
    let mut names: Vec<String> = names.collect();
    sort_by(&mut names, Ord::cmp);
    names.dedup();
    sort_by_key(&mut names, |name| edit_distance(&wanted.to_lowercase(), &name.to_lowercase()));
    names.iter().take(most).map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

/// Of the first hundred characters.
fn edit_distance(first: &str, second: &str) -> usize {
    let second: Vec<char> = second.chars().take(100).collect();
    let mut row: Vec<usize> = (0..=second.len()).collect();
    for (done, character) in first.chars().take(100).enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], done + 1);
        for (place, other) in second.iter().enumerate() {
            let best = (diagonal + usize::from(character != *other)).min(row[place] + 1).min(row[place + 1] + 1);
            diagonal = std::mem::replace(&mut row[place + 1], best);
        }
    }
    row[second.len()]
}
