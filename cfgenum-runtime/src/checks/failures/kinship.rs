//! What a pattern is but for its operands. Patterns that agree in that nearly always have one cause, and share a report.

use super::pattern::Pattern;
use cfgenum_numbering::basics::hashes::mixed;
use cfgenum_numbering::grammar::derivation::hash_of;
use cfgenum_numbering::grammar::outline::Outlined;
use cfgenum_numbering::grammar::{CoreGrammar, NodeId, Shape, nestings};
use std::collections::HashMap;

/// Each part is a hash.
pub(super) struct Kinship {
    /// The core's variant, with its fields but for its operands. `None` if it has no operand.
    operator: Option<u64>,
    /// Each such operator within, if it has several items in a list. Its fault may show only in a later statement.
    plural_operators: Vec<u64>,
    /// The statements that fail together, if no one operator does.
    sequence: Option<u64>,
}

impl Kinship {
    pub fn new(grammar: &CoreGrammar, pattern: &Pattern) -> Self {
        let (case, outline, core) = (Case { grammar, whole: &pattern.case }, &pattern.case.outline, pattern.core);
        let operator = case.operator_at(core);
        let plural = outline.places_in(core).filter(|place| case.is_plural(*place));
        let holds_last_need =
            |list: &usize| pattern.last_need().is_some_and(|last| outline.places_in(*list).contains(&last));
        let sequence = outline.places_in(core).find(|place| case.is_sequence(*place));
        Self {
            operator,
            plural_operators: plural.filter_map(|place| case.operator_at(place)).collect(),
            sequence: sequence
                .filter(|list| operator.is_none() && holds_last_need(list))
                .map(|list| case.sequence_at(core, list)),
        }
    }

    pub fn is_with(&self, later: &Self) -> bool {
        self.operator.is_some_and(|own| later.operator == Some(own) || later.plural_operators.contains(&own))
            || self.sequence.is_some() && self.sequence == later.sequence
    }

    pub fn has_its_operator_in(&self, grammar: &CoreGrammar, whole: &Outlined) -> bool {
        let case = Case { grammar, whole };
        self.operator.is_some() && (0..whole.outline.0.len()).any(|place| case.operator_at(place) == self.operator)
    }
}

struct Case<'a> {
    grammar: &'a CoreGrammar,
    whole: &'a Outlined,
}

impl Case<'_> {
    fn node(&self, place: usize) -> NodeId {
        self.whole.outline[place].node
    }

    fn shape(&self, place: usize) -> &Shape {
        &self.grammar[self.node(place)].shape
    }

    fn variant_at(&self, place: usize) -> u64 {
        hash_of(&[self.node(place).position() as u64, self.whole.tokens_at(place)[0]])
    }

    /// The type of the items, if `node` is a list and no text.
    fn item_of(&self, node: NodeId) -> Option<NodeId> {
        match self.grammar[node].shape {
            Shape::List { item, .. } if !self.grammar.is_text(node) => Some(item),
            _ => None,
        }
    }

    /// Whether the variant has several items in a list, as `x, y = y, x` has. A body does not count, since it holds
    /// any fault at all: that is a list of the enum itself, or one that no other variant has, as in a function.
    fn is_plural(&self, place: usize) -> bool {
        let Shape::Choice(choice) = self.shape(place) else { return false };
        let holders = |item: NodeId| {
            let holds =
                |rule: &&usize| self.shape(place).children(**rule).any(|field| self.item_of(field) == Some(item));
            choice.order.iter().filter(holds).count()
        };
        self.whole.outline.children(place).any(|field| {
            self.item_of(self.node(field))
                .is_some_and(|item| item != self.node(place) && self.whole.tokens_at(field)[0] > 1 && holders(item) > 1)
        })
    }

    /// An operand is a field that holds the subtree's own type and is no list, or a list of a plural variant.
    fn operator_at(&self, place: usize) -> Option<u64> {
        if !self.shape(place).is_derived() {
            return None;
        }
        let (node, is_plural) = (self.node(place), self.is_plural(place));
        let is_operand = |field: &usize| match self.shape(*field) {
            Shape::Choice(_) => self.whole.outline.places_in(*field).take(2).any(|inner| self.node(inner) == node),
            _ => is_plural && self.item_of(self.node(*field)).is_some_and(|item| item != node),
        };
        let data = self.whole.outline.children(place).filter(|field| !is_operand(field));
        let hash = data.fold(self.variant_at(place), |hash, field| mixed(hash, hash_of(self.whole.tokens_at(field))));
        self.whole.outline.children(place).any(|field| is_operand(&field)).then_some(hash)
    }

    fn is_sequence(&self, place: usize) -> bool {
        let is_enum =
            |item: NodeId| matches!(&self.grammar[item].shape, Shape::Choice(choice) if choice.order.len() > 1);
        self.item_of(self.node(place)).is_some_and(is_enum) && self.whole.tokens_at(place)[0] > 1
    }

    /// Of the items' variants and data, and of the operators within. Data that two items share is taken for a name, and
    /// left out. So `const x = 0; for x in z { f(x) }` is like `const y = 0; for y in [0] { return y }`, and
    /// `let x = 1; f(x / 0)` is not like `let x = 1; f(x << 64)`.
    fn sequence_at(&self, core: usize, list: usize) -> u64 {
        let nestings = nestings(self.grammar);
        let items = || self.whole.outline.children(list);
        let data_of = |item: usize| {
            let data =
                self.whole.outline.children(item).filter(|field| !nestings[self.node(*field).position()].is_recursive);
            data.map(|field| mixed(self.node(field).position() as u64, hash_of(self.whole.tokens_at(field))))
        };
        let mut times: HashMap<u64, usize> = HashMap::new();
        for data in items().flat_map(data_of) {
            *times.entry(data).or_default() += 1;
        }
        let is_unshared = |data: &u64| times[data] == 1;
        let heads = items().map(|item| data_of(item).filter(is_unshared).fold(self.variant_at(item), mixed));
        let operators = self.whole.outline.places_in(list).filter_map(|place| self.operator_at(place));
        let holders = (core..list).filter(|place| self.shape(*place).is_derived()).map(|place| self.variant_at(place));
        holders.chain(heads).chain(operators).fold(0, mixed)
    }
}
