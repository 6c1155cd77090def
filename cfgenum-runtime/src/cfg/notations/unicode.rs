//! Unicode's named properties.

use crate::lexicon::characters::CharSet;
use regex_syntax::hir::{Class, HirKind};

/// The characters of a category, script or property, such as `Lu`, `Greek` or `XID_START`.
pub(super) fn property(name: &str) -> Option<CharSet> {
    let pattern = regex_syntax::parse(&format!("[\\p{{{name}}}]")).ok().filter(|_| !name.contains('}'))?;
    match pattern.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            Some(CharSet::new(class.iter().map(|range| range.start().into()..=range.end().into())))
        }
        HirKind::Literal(only) => {
            std::str::from_utf8(&only.0).ok()?.chars().next().map(|only| CharSet::between(only, only))
        }
        _ => None,
    }
}
