//! Finds the types, variants and fields that a user names.

use cfgenum_numbering::basics::error::{Error, ErrorKind};
use cfgenum_numbering::grammar::variants::{FieldId, Variant};
use cfgenum_numbering::grammar::{Choice, CoreGrammar, Len, NodeId, Origin, Rule, Shape, nearest_names, qualified};

/// How many names an unknown one is answered with.
const SUGGESTIONS: usize = 5;

/// Something that a user may name: with its type's generic arguments, or without them to mean each use of that type.
struct Named<T> {
    item: T,
    short: String,
    full: String,
}

fn derived_rules(grammar: &CoreGrammar) -> impl Iterator<Item = (Named<Variant>, &Rule)> {
    grammar.ids().flat_map(move |node| {
        let derived = match &grammar[node].shape {
            Shape::Choice(Choice { origin: Origin::Derived { ident, name }, rules, .. }) => Some((ident, name, rules)),
            _ => None,
        };
        derived.into_iter().flat_map(move |(ident, name, rules)| {
            rules.iter().enumerate().map(move |(place, rule)| {
                let (short, full) = (qualified(ident, &rule.name), qualified(name, &rule.name));
                (Named { item: Variant { node, rule: place }, short, full }, rule)
            })
        })
    })
}

fn find<T: Copy>(
    grammar: &CoreGrammar,
    kind: &str,
    name: &str,
    all: impl Iterator<Item = Named<T>>,
) -> Result<Vec<T>, Error> {
    let (mut items, mut spellings) = (Vec::new(), Vec::new());
    for Named { item, short, full } in all {
        items.push(item);
        spellings.push([short, full]);
    }
    Ok(places_of(grammar, kind, name, &spellings)?.into_iter().map(|place| items[place]).collect())
}

fn places_of(grammar: &CoreGrammar, kind: &str, name: &str, spellings: &[[String; 2]]) -> Result<Vec<usize>, Error> {
    let places_with = |is_meant: &dyn Fn(&String) -> bool| {
        Vec::from_iter((0..spellings.len()).filter(|place| spellings[*place].iter().any(is_meant)))
    };
    let mut found = places_with(&|own| own == name);
    if found.is_empty() && grammar.may_refuse() {
        // Serde's `rename_all` changes only the case, and the marks between words.
        let bare = |name: &str| name.replace(['_', '-'], "").to_lowercase();
        found = places_with(&|own| bare(own) == bare(name));
    }
    if !found.is_empty() {
        return Ok(found);
    }
    let nearest = match nearest_names(name, spellings.iter().map(|[short, _]| short.clone()), SUGGESTIONS) {
        names if names.is_empty() => "it has none".to_owned(),
        names => format!("the nearest are {names}"),
    };
    Err(Error::new(ErrorKind::InvalidSetting, format!("`{}` holds no {kind} `{name}`: {nearest}", grammar.name)))
}

pub(super) fn variants_named(grammar: &CoreGrammar, name: &str) -> Result<Vec<Variant>, Error> {
    find(grammar, "variant", name, derived_rules(grammar).map(|(named, _)| named))
}

/// The list, string, set or map that a field is, or has in an `Option`.
pub(super) fn collection_in(grammar: &CoreGrammar, node: NodeId) -> Option<NodeId> {
    match &grammar[node].shape {
        Shape::List { .. } | Shape::Map { .. } => Some(node),
        Shape::Choice(Choice { origin: Origin::Option, rules, .. }) => collection_in(grammar, rules[1].fields[0].node),
        _ => None,
    }
}

pub(super) fn collections_named(grammar: &CoreGrammar, name: &str) -> Result<Vec<FieldId>, Error> {
    fields_named(grammar, "list, string, set or map field", name, |node| collection_in(grammar, node).is_some())
}

/// `kind` says in words which fields suit.
pub(super) fn fields_named(
    grammar: &CoreGrammar,
    kind: &str,
    name: &str,
    suits: impl Fn(NodeId) -> bool,
) -> Result<Vec<FieldId>, Error> {
    let fields = derived_rules(grammar).flat_map(|(owner, rule)| {
        rule.fields.iter().enumerate().filter(|(_, field)| suits(field.node)).map(move |(place, field)| {
            let [short, full] = [&owner.short, &owner.full].map(|owner| format!("{owner}.{}", field.label));
            Named { item: FieldId { variant: owner.item, place }, short, full }
        })
    });
    find(grammar, kind, name, fields)
}

/// Derived types, numbers and other leaves, and `String`.
pub(super) fn types_named(grammar: &CoreGrammar, name: &str) -> Result<Vec<NodeId>, Error> {
    let types = grammar.ids().filter_map(|node| {
        let short = match &grammar[node].shape {
            Shape::Choice(Choice { origin: Origin::Derived { ident, .. }, .. }) => ident.to_string(),
            Shape::Leaf(leaf) => leaf.name.clone(),
            Shape::List { item, len: Len::ANY } if grammar.name_of(*item) == "char" => "String".to_owned(),
            _ => return None,
        };
        let full = grammar.name_of(node);
        Some(Named {
            item: node,
            short: if grammar.gaps.iter().any(|gap| gap.node == node) { full.clone() } else { short },
            full,
        })
    });
    find(grammar, "type", name, types)
}
