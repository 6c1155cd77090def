//! Which values are one, by the nodes of a grammar.

use super::depth::Depth;
use super::keys::Key;
use cfgenum_core::values::engines::Engines;
use cfgenum_numbering::basics::error::{Error, ErrorKind};
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::basics::sorting::sort_by;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::narrowed::{NarrowedShapes, listed_values, with_entries_sorted};
use cfgenum_numbering::grammar::variants::{FieldId, Variant};
use cfgenum_numbering::grammar::{Choice, CoreGrammar, EntryOrder, Field, NodeId, Origin, Shape};
use cfgenum_numbering::orders::size::SizeOrder;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, PoisonError};

/// The tables carry the uses of this many types of name. More are listed.
pub(super) const MOST_COUNTED_NAME_TYPES: usize = 4;

/// What the user has asked for, by the nodes of the whole type.
#[derive(Clone, Default)]
pub(crate) struct Wishes {
    pub depth: Option<usize>,
    pub unordered: BTreeMap<Variant, When>,
    /// Each is a list or an array, which may be in an `Option`.
    pub multisets: Vec<FieldId>,
    pub renamed: BTreeSet<NodeId>,
    pub keys: BTreeMap<NodeId, Key>,
}

#[derive(Clone)]
pub(crate) enum When {
    Always,
    /// The field at `place` starts with one of these tokens.
    Operator {
        place: usize,
        tokens: BTreeSet<Token>,
    },
}

impl Wishes {
    pub fn is_empty(&self) -> bool {
        self.depth.is_none()
            && self.unordered.is_empty()
            && self.multisets.is_empty()
            && self.renamed.is_empty()
            && self.keys.is_empty()
    }
}

#[derive(Clone)]
pub(super) struct Unordered {
    /// The places of the fields that may trade places.
    pub groups: Vec<Vec<usize>>,
    pub when: When,
}

#[derive(Clone)]
pub(super) struct Equivalence {
    /// Each multiset has a node of its own here. Derivations are as in the grammar that it was made from.
    pub grammar: Arc<CoreGrammar>,
    pub depth: Option<Arc<Depth>>,
    pub unordered: BTreeMap<Variant, Unordered>,
    pub multisets: BTreeSet<NodeId>,
    pub names: Vec<Arc<Names>>,
    /// By the node of the whole type.
    pub keys: BTreeMap<NodeId, Key>,
    /// Whether names stand in parts that have no order, so that no name is used first.
    pub needs_labelling: bool,
}

/// The values of a type that is renamed, in size order.
pub(super) struct Names {
    pub node: NodeId,
    pub order: Arc<SizeOrder>,
    known: Mutex<Vec<Arc<Name>>>,
}

pub(super) struct Name {
    pub tokens: Vec<Token>,
    pub size: usize,
}

impl Names {
    pub fn get(&self, number: usize) -> Result<Arc<Name>, Error> {
        let (mut known, limits) = (self.known.lock().unwrap_or_else(PoisonError::into_inner), Limits::new());
        for next in known.len()..=number {
            let tokens = with_entries_sorted(&self.order.grammar, self.order.derivation_at(next.into(), &limits)?);
            known.push(Arc::new(Name { size: self.order.size_of(&tokens, &limits)?, tokens }));
        }
        Ok(known[number].clone())
    }

    pub fn has(&self, number: usize) -> bool {
        self.order.grammar.count().has(&number.into())
    }

    /// How much larger than the first name any other may be.
    pub fn spread(&self) -> usize {
        self.order.largest.zip(self.get(0).ok()).map_or(usize::MAX, |(largest, first)| largest - first.size)
    }
}

pub(crate) fn rooted_at(grammar: &Arc<CoreGrammar>, node: NodeId) -> Result<Arc<Engines>, Error> {
    let mut shapes = NarrowedShapes::default();
    shapes.include(grammar);
    Ok(Engines::new(shapes.finish(grammar.shared_whole(), node)?))
}

/// The places of the fields of one type, for each type that has several.
pub(crate) fn groups_of(grammar: &CoreGrammar, variant: Variant) -> Vec<Vec<usize>> {
    let mut by_type = BTreeMap::<_, Vec<usize>>::new();
    for (place, field) in fields_of(grammar, variant).iter().enumerate() {
        by_type.entry((grammar.original(field.node), field.flat_size)).or_default().push(place);
    }
    let mut groups: Vec<Vec<usize>> = by_type.into_values().filter(|places| places.len() > 1).collect();
    sort_by(&mut groups, Ord::cmp);
    groups
}

/// There are none if a subset has listed the type's values.
pub(super) fn fields_of(grammar: &CoreGrammar, Variant { node, rule }: Variant) -> &[Field] {
    if let Shape::Choice(choice) = &grammar[node].shape { &choice.rules[rule].fields } else { &[] }
}

/// A copy of `node`, whose list or array is noted in `copies`.
fn with_own_collection(shapes: &mut NarrowedShapes, node: NodeId, copies: &mut Vec<NodeId>) -> NodeId {
    let shape = shapes.shapes[node.position()].clone();
    if let Shape::Choice(Choice { origin: Origin::Option, .. }) = shape {
        let shape = shape.with_children(|inner| with_own_collection(shapes, inner, copies));
        return shapes.add_narrowing(node, shape);
    }
    copies.push(shapes.add_narrowing(node, shape));
    copies[copies.len() - 1]
}

fn unfit(message: String) -> Error {
    Error::new(ErrorKind::InvalidSetting, message)
}

impl Equivalence {
    pub fn new(plain: &Arc<CoreGrammar>, wishes: &Wishes) -> Result<Self, Error> {
        let (mut shapes, mut copies) = (NarrowedShapes::default(), Vec::new());
        shapes.include(plain);
        for FieldId { variant, place } in &wishes.multisets {
            let Some(field) = fields_of(plain, *variant).get(*place) else { continue };
            shapes.rule_mut(*variant).fields[*place].node = with_own_collection(&mut shapes, field.node, &mut copies);
        }
        let grammar = Arc::new(shapes.finish(plain.shared_whole(), plain.root)?);
        let (multisets, arrays): (BTreeSet<_>, _) =
            copies.into_iter().partition(|copy| matches!(grammar[*copy].shape, Shape::List { .. }));
        let arrays = arrays.into_iter().map(|node| (Variant { node, rule: 0 }, When::Always));
        let unordered = wishes.unordered.clone().into_iter().chain(arrays).map(|(variant, when)| {
            let mut groups = groups_of(&grammar, variant);
            let when = match when {
                When::Operator { place, tokens } if !groups.is_empty() => {
                    groups.retain(|group| !group.contains(&place));
                    When::Operator {
                        place,
                        tokens: own_tokens(&grammar[fields_of(&grammar, variant)[place].node].shape, tokens),
                    }
                }
                _ => When::Always,
            };
            (variant, Unordered { groups, when })
        });
        let names = wishes.renamed.iter().filter(|node| !grammar[**node].count.is_zero()).map(|&node| {
            Ok(Arc::new(Names {
                node,
                order: rooted_at(&grammar, node)?.size_order()?.clone(),
                known: Mutex::default(),
            }))
        });
        let mut equivalence = Self {
            depth: wishes.depth.map(|most| Depth::new(&grammar, most).map(Arc::new)).transpose()?,
            unordered: unordered.filter(|(_, unordered)| !unordered.groups.is_empty()).collect(),
            names: names.collect::<Result<_, Error>>()?,
            keys: wishes.keys.clone(),
            multisets,
            needs_labelling: false,
            grammar,
        };
        equivalence.check_groups()?;
        equivalence.check_names()?;
        equivalence.needs_labelling = !equivalence.names.is_empty()
            && (equivalence.has_unordered() || equivalence.is_in_a_map(|node| equivalence.name_type(node).is_some()));
        Ok(equivalence)
    }

    pub fn has_unordered(&self) -> bool {
        !self.unordered.is_empty() || !self.multisets.is_empty()
    }

    /// A place in `names`.
    pub fn name_type(&self, node: NodeId) -> Option<usize> {
        self.names.iter().position(|names| names.node == node)
    }

    fn is_unordered(&self, node: NodeId) -> bool {
        self.multisets.contains(&node) || self.unordered.keys().any(|variant| variant.node == node)
    }

    fn is_alike(&self, one: NodeId, other: NodeId) -> bool {
        let [left, right] = [one, other].map(|node| &self.grammar[node].shape);
        let values =
            |shape| listed_values(shape).map(|values| Vec::from_iter(values.iter().map(|it| it.value.tokens())));
        one == other
            || self.is_unordered(one) == self.is_unordered(other)
                && left.len() == right.len()
                && values(left) == values(right)
                && left.ways_down() == right.ways_down()
                && left.ways_down().into_iter().all(|way| {
                    left.children(way).zip(right.children(way)).all(|(one, other)| self.is_alike(one, other))
                })
    }

    fn check_groups(&self) -> Result<(), Error> {
        for (variant, Unordered { groups, .. }) in &self.unordered {
            let fields = fields_of(&self.grammar, *variant);
            if groups
                .iter()
                .any(|group| group.iter().any(|place| !self.is_alike(fields[*place].node, fields[group[0]].node)))
            {
                return Err(unfit(format!(
                    "the fields of `{}` are `unordered`, and the subset treats them differently: give each the same `len` and \
                     `unordered`",
                    variant.name(&self.grammar)
                )));
            }
        }
        Ok(())
    }

    fn check_names(&self) -> Result<(), Error> {
        let grammar = &*self.grammar;
        for node in self.names.iter().map(|names| names.node) {
            let hides_it = |other: NodeId| {
                let is_listed = listed_values(&grammar[other].shape).is_some();
                grammar.original(other) == node
                    || is_listed && grammar.whole().reaches(grammar.original(other), |inner| inner == node)
            };
            let problem = if grammar
                .reaches(node, |inner| self.is_unordered(inner) || inner != node && self.name_type(inner).is_some())
            {
                "holds something that is renamed or `unordered` itself: name only the outer type"
            } else if grammar.reaches(grammar.root, |other| other != node && hides_it(other)) {
                "has other values in some places, by a `len` or by the `values` of a type that holds it: give `values` of \
                 the renamed type instead"
            } else {
                continue;
            };
            return Err(unfit(format!("`{}` cannot be renamed, since it {problem}", grammar.name_of(node))));
        }
        Ok(())
    }

    fn is_in_a_map(&self, is_sought: impl Fn(NodeId) -> bool) -> bool {
        let grammar = &*self.grammar;
        grammar.ids().any(|node| matches!(grammar[node].shape, Shape::Map { .. }) && grammar.reaches(node, &is_sought))
    }

    /// The nodes of the fields with `size = n`.
    fn flat_nodes(&self) -> impl Iterator<Item = NodeId> {
        let rules = self
            .grammar
            .nodes
            .iter()
            .flat_map(|node| if let Shape::Choice(choice) = &node.shape { &choice.rules[..] } else { &[] });
        rules.flat_map(|rule| &rule.fields).filter(|field| field.flat_size.is_some()).map(|field| field.node)
    }

    /// Whether the tables have the operator's variants apart.
    fn can_split_by(&self, variant: Variant, when: &When) -> bool {
        let When::Operator { place, .. } = when else { return true };
        let Field { node, flat_size, .. } = fields_of(&self.grammar, variant)[*place];
        flat_size.is_none() && !self.keys.contains_key(&self.grammar.original(node))
    }

    /// As much of it as tables can count, and whether that is all. They take a map, and a field with a size of its own, as
    /// it is.
    pub fn countable_part(&self) -> (Self, bool) {
        let (grammar, mut part) = (&*self.grammar, self.clone());
        let (is_unordered, is_name) = (|node| self.is_unordered(node), |node| self.name_type(node).is_some());
        let hides_order = self.unordered.iter().any(|(variant, it)| !self.can_split_by(*variant, &it.when))
            || self.is_in_a_map(is_unordered)
            || self.flat_nodes().any(|node| grammar.reaches(node, is_unordered));
        if hides_order {
            (part.unordered, part.multisets) = Default::default();
        }
        let is_plain_name = |node| self.name_type(node).is_some_and(|place| self.names[place].spread() == 0);
        let hides_names = self.needs_labelling
            || self.names.len() > MOST_COUNTED_NAME_TYPES
            || self.flat_nodes().any(|node| !is_plain_name(node) && grammar.reaches(node, is_name));
        if hides_names {
            part.names.clear();
        }
        // The size of such a map follows from the numbering of its parts, which a bound on their depth would change.
        let hides_depth = self.depth.as_ref().is_some_and(|depth| {
            grammar.ids().any(|node| match grammar[node].shape {
                Shape::Map { order: EntryOrder::Kept, .. } => depth.matters_in(node),
                Shape::Map { key, .. } => depth.matters_in(key),
                _ => false,
            })
        });
        part.depth.take_if(|_| hides_depth);
        (part, !(hides_order || hides_names || hides_depth))
    }
}

/// The first tokens of the values of `shape` that have one of these rules.
fn own_tokens(shape: &Shape, rules: BTreeSet<Token>) -> BTreeSet<Token> {
    let Some(values) = listed_values(shape) else { return rules };
    (0..).zip(values).filter(|(_, listed)| rules.contains(&listed.value.tokens()[0])).map(|(token, _)| token).collect()
}
