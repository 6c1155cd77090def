//! The four shapes that a node of a grammar can have.

use super::leaf::Leaf;
use std::borrow::Cow;
use std::ops::{Bound, RangeBounds};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    pub fn new(position: usize) -> Self {
        Self(u32::try_from(position).expect("a grammar has fewer than 2^32 nodes"))
    }

    #[inline(always)]
    pub fn position(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    Leaf(Leaf),
    Choice(Choice),
    List {
        item: NodeId,
        len: Len,
    },
    /// A set is a map to `()`.
    Map {
        key: NodeId,
        value: NodeId,
        len: Len,
        order: EntryOrder,
        /// Whether each value is a list of its key's further copies, as in a heap.
        is_multiset: bool,
    },
}

/// Whether two maps that have the same entries in another order are one value or two.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum EntryOrder {
    Ignored,
    Kept,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Choice {
    pub origin: Origin,
    pub split: Split,
    /// As declared. A derivation names a rule by its place here.
    pub rules: Vec<Rule>,
    /// The inhabited rules, in variant order.
    pub order: Vec<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A derived type, or a nonterminal of a grammar built at run time. `name` has generic arguments.
    Derived {
        ident: Name,
        name: String,
    },
    Option,
    Result,
    /// A state of the automaton of a `regex`. Each rule is the end of the string, or a character and the next state.
    Pattern {
        pattern: &'static str,
    },
    /// Arrays too.
    Tuple,
}

impl Choice {
    /// Whether it is the struct that `#[cfgenum::test]` puts round an argument to give it attributes. Users never
    /// wrote it, so nothing that they read names it.
    pub fn wraps_argument(&self) -> bool {
        matches!(&self.origin, Origin::Derived { ident, .. } if ident.starts_with("__Argument"))
    }
}

/// How an index is shared among more than three fields.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Split {
    Halves,
    Chain,
}

pub type Name = Cow<'static, str>;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Rule {
    /// Empty for a struct or tuple.
    pub name: Name,
    pub is_base: bool,
    pub size: usize,
    /// Left out by a subset. It keeps its place, so that derivations mean the same.
    pub is_skipped: bool,
    pub weight: RuleWeight,
    pub fields: Vec<Field>,
    /// Only a grammar built at run time has any. No order looks at them.
    pub terminals: Vec<Terminal>,
}

/// How often samples choose a rule, where 1 is as usual. No order looks at it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RuleWeight {
    bits: u64,
}

impl RuleWeight {
    pub fn new(factor: f64) -> Self {
        Self { bits: factor.to_bits() }
    }

    pub fn factor(self) -> f64 {
        f64::from_bits(self.bits)
    }
}

impl Default for RuleWeight {
    fn default() -> Self {
        Self::new(1.0)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Terminal {
    pub fields_before: usize,
    pub text: String,
}

pub enum RulePart<'a> {
    /// The place of a field.
    Field(usize),
    Terminal(&'a str),
}

impl Rule {
    /// Its fields and terminals, as they were written.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = RulePart<'_>> {
        (0..=self.fields.len()).flat_map(move |place| {
            let terminals = self.terminals.iter().filter(move |terminal| terminal.fields_before == place);
            let field = (place < self.fields.len()).then_some(RulePart::Field(place));
            terminals.map(|terminal| RulePart::Terminal(&terminal.text)).chain(field)
        })
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Field {
    /// Empty if the field is known by its place.
    pub name: &'static str,
    /// Its name, or its place as it was declared, which counts fixed fields too.
    pub label: &'static str,
    pub node: NodeId,
    /// The size of each of its values, if `size = n` sets one.
    pub flat_size: Option<usize>,
    /// Whether building it runs a `via` conversion.
    pub is_converted: bool,
}

impl Field {
    pub fn unnamed(node: NodeId) -> Self {
        Self { name: "", label: "", node, flat_size: None, is_converted: false }
    }
}

/// The lengths that a list may have.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Len {
    pub min: usize,
    pub max: Option<usize>,
}

impl Len {
    pub const ANY: Self = Self { min: 0, max: None };

    /// `None` if the range is empty.
    pub fn of_range(range: impl RangeBounds<usize>) -> Option<Self> {
        let min = match range.start_bound() {
            Bound::Included(min) => *min,
            Bound::Excluded(below) => below.checked_add(1)?,
            Bound::Unbounded => 0,
        };
        let max = match range.end_bound() {
            Bound::Included(max) => Some(*max),
            Bound::Excluded(above) => Some(above.checked_sub(1)?),
            Bound::Unbounded => None,
        };
        Self::ANY.intersection(Self { min, max })
    }

    /// `None` if no length is in both.
    pub fn intersection(self, other: Self) -> Option<Self> {
        let both = Self { min: self.min.max(other.min), max: self.max.into_iter().chain(other.max).min() };
        both.allows(both.min).then_some(both)
    }

    /// The lengths that are left once `taken` items have gone elsewhere.
    pub fn after(self, taken: usize) -> Self {
        Self { min: self.min.saturating_sub(taken), max: self.max.map(|max| max - taken) }
    }

    pub fn allows(self, len: usize) -> bool {
        self.min <= len && self.max.is_none_or(|max| len <= max)
    }
}

impl Shape {
    pub fn tuple(parts: &[NodeId]) -> Self {
        let rules = vec![Rule { fields: parts.iter().copied().map(Field::unnamed).collect(), ..Rule::default() }];
        Self::Choice(Choice { origin: Origin::Tuple, split: Split::Halves, rules, order: Vec::new() })
    }

    /// How many children follow a node whose token is `choice`.
    #[inline(always)]
    pub fn arity(&self, choice: usize) -> usize {
        match self {
            Self::Leaf(_) => 0,
            Self::Choice(Choice { rules, .. }) => rules[choice].fields.len(),
            Self::List { .. } => choice,
            Self::Map { .. } => choice.saturating_mul(2),
        }
    }

    #[inline(always)]
    pub fn child(&self, choice: usize, place: usize) -> NodeId {
        match self {
            Self::Leaf(_) => unreachable!("a leaf has no children"),
            Self::Choice(Choice { rules, .. }) => rules[choice].fields[place].node,
            Self::List { item, .. } => *item,
            Self::Map { key, value, .. } => [*key, *value][place % 2],
        }
    }

    #[inline(always)]
    pub fn children(&self, choice: usize) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone {
        (0..self.arity(choice)).map(move |place| self.child(choice, place))
    }

    /// The same shape, with other nodes in place of those that it mentions.
    pub fn with_children(&self, mut replace: impl FnMut(NodeId) -> NodeId) -> Self {
        let mut shape = self.clone();
        match &mut shape {
            Self::Leaf(_) => {}
            Self::Choice(choice) => {
                choice
                    .rules
                    .iter_mut()
                    .flat_map(|rule| &mut rule.fields)
                    .for_each(|field| field.node = replace(field.node));
            }
            Self::List { item, .. } => *item = replace(*item),
            Self::Map { key, value, .. } => (*key, *value) = (replace(*key), replace(*value)),
        }
        shape
    }

    /// The rules of a choice, or the length 1 of a collection, that have values.
    pub fn ways_down(&self) -> Vec<usize> {
        match self {
            Self::Choice(choice) => choice.order.clone(),
            Self::Leaf(_) => Vec::new(),
            _ => Vec::from_iter((self.len().max != Some(0)).then_some(1)),
        }
    }

    /// The lengths that a list or map may have.
    pub fn len(&self) -> Len {
        if let Self::List { len, .. } | Self::Map { len, .. } = self { *len } else { Len::ANY }
    }

    /// A list keeps the order of its items.
    pub fn entry_order(&self) -> EntryOrder {
        if let Self::Map { order, .. } = self { *order } else { EntryOrder::Kept }
    }

    /// Whether it is a state of a `regex`.
    pub fn is_pattern(&self) -> bool {
        matches!(self, Self::Choice(Choice { origin: Origin::Pattern { .. }, .. }))
    }

    /// Only these count as a level of depth; all recursion but that of a `regex` passes through one.
    #[inline(always)]
    pub fn is_derived(&self) -> bool {
        matches!(self, Self::Choice(Choice { origin: Origin::Derived { .. }, .. }))
    }
}
