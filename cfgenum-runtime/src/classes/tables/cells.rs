//! Rewrites a grammar as cells. Each is defined when it is first needed, since there is no end to some kinds.

use super::multisets::Multisets;
use super::{Row, Tables};
use crate::classes::equivalence::{MOST_COUNTED_NAME_TYPES, Unordered, When, fields_of, rooted_at};
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::narrowed::listed_values;
use cfgenum_numbering::grammar::variants::Variant;
use cfgenum_numbering::grammar::{Field, LeafSizing, Len, NodeId, Shape};
use cfgenum_numbering::orders::size::SizeOrder;
use std::collections::BTreeSet;
use std::ops::{Add, RangeInclusive};
use std::sync::Arc;

pub(super) type CellId = usize;

/// How many names of each type a shape has room for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Slots(u128);

impl Slots {
    pub const NONE: Self = Self(0);
    const BITS: usize = u128::BITS as usize / MOST_COUNTED_NAME_TYPES;

    pub fn one(name_type: usize) -> Self {
        Self(1 << (Self::BITS * name_type))
    }

    pub fn of_type(self, name_type: usize) -> usize {
        (self.0 >> (Self::BITS * name_type) & ((1 << Self::BITS) - 1)) as usize
    }

    pub fn checked_sub(self, other: Self) -> Option<Self> {
        (0..MOST_COUNTED_NAME_TYPES).all(|it| other.of_type(it) <= self.of_type(it)).then(|| Self(self.0 - other.0))
    }
}

impl Add for Slots {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

/// A cell's values are runs of subtrees: one for a node, and any number for fields or items.
pub(super) enum Cell {
    Unit,
    /// Value i has size ⌊log2(i + 1)⌋. `count` is `None` if infinite.
    Leaf {
        count: Option<Natural>,
    },
    /// Every value of a node at one size, in index order.
    Flat {
        node: NodeId,
        count: Natural,
    },
    Map(Arc<SizeOrder>),
    Slot {
        name_type: usize,
    },
    Sum(Vec<Arm>),
    /// The left side has the first `share` subtrees.
    Product {
        left: CellId,
        right: CellId,
        share: usize,
    },
    /// The fields of a rule, which `inner` has in the order of `places`.
    Arranged {
        inner: CellId,
        variant: Variant,
        places: Vec<usize>,
    },
    /// A list of these items.
    List(CellId),
    Multiset(Multisets),
    Kept {
        node: NodeId,
        candidates: CellId,
    },
    /// A shape, and names for its slots.
    Filled {
        shape: CellId,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Arm {
    pub cell: CellId,
    /// Added to the size of the cell's values.
    pub size: usize,
    pub mark: Mark,
}

#[derive(Clone, Copy)]
pub(super) enum Mark {
    None,
    /// The cell has the rule's fields.
    Rule(Token),
    /// The next slot has the name with this number, and the cell has the later ones.
    Name(usize),
}

/// What a cell stands for. Each is made once, and so counted once.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    Unit,
    Node(NodeId),
    /// All the values of a node, whether it has a key or not.
    Candidates(NodeId),
    Flat {
        node: NodeId,
        size: usize,
    },
    Slot {
        name_type: usize,
        size: usize,
    },
    /// The values of a field that start with one of these tokens, or with none of them.
    Operator {
        field: CellId,
        tokens: BTreeSet<Token>,
        is_among: bool,
    },
    Product {
        left: CellId,
        right: CellId,
        share: usize,
    },
    Arranged {
        inner: CellId,
        variant: Variant,
        places: Vec<usize>,
    },
    Item(NodeId),
    Items {
        item: CellId,
        len: Len,
    },
    Multiset(Multisets),
    /// The ways to fill this many slots, after so many different names were used.
    Names {
        name_type: usize,
        slots: usize,
        used: usize,
    },
    Filled,
}

pub(super) struct Entry {
    meaning: Meaning,
    cell: Option<Arc<Cell>>,
    /// No value has another size.
    pub sizes: RangeInclusive<usize>,
    /// By size.
    pub rows: Vec<Option<Row>>,
}

/// A cell for some of a rule's fields.
struct Run {
    cell: CellId,
    places: Vec<usize>,
}

impl Tables {
    pub(super) fn root(&mut self) -> CellId {
        self.id(if self.equivalence.names.is_empty() {
            Meaning::Node(self.engines.grammar.root)
        } else {
            Meaning::Filled
        })
    }

    /// The ways to fill these slots, one type of name after another.
    pub(super) fn fillings(&mut self, slots: Slots) -> CellId {
        let runs = (0..self.equivalence.names.len()).map(|name_type| {
            let slots = slots.of_type(name_type);
            (self.id(Meaning::Names { name_type, slots, used: 0 }), slots)
        });
        let runs: Vec<_> = runs.collect();
        self.sequence(&runs)
    }

    fn id(&mut self, meaning: Meaning) -> CellId {
        if let Some(id) = self.ids.get(&meaning) {
            return *id;
        }
        self.entries.push(Entry {
            sizes: self.sizes_of(&meaning),
            meaning: meaning.clone(),
            cell: None,
            rows: Vec::new(),
        });
        *self.ids.entry(meaning).or_insert(self.entries.len() - 1)
    }

    fn sizes_of(&self, meaning: &Meaning) -> RangeInclusive<usize> {
        let (grammar, sizes) = (&self.engines.grammar, |cell: &CellId| self.entries[*cell].sizes.clone());
        match meaning {
            Meaning::Unit => 0..=0,
            Meaning::Flat { size, .. } | Meaning::Slot { size, .. } => *size..=*size,
            Meaning::Node(node) | Meaning::Candidates(node) => grammar.least_size(*node)..=usize::MAX,
            Meaning::Item(node) => grammar.least_size(*node).max(1)..=usize::MAX,
            Meaning::Operator { field: inner, .. } | Meaning::Arranged { inner, .. } => sizes(inner),
            Meaning::Product { left, right, .. } => {
                let [left, right] = [left, right].map(sizes);
                left.start().saturating_add(*right.start())..=left.end().saturating_add(*right.end())
            }
            Meaning::Items { item, len } | Meaning::Multiset(Multisets { item, len, .. }) => {
                sizes(item).start().saturating_mul(len.min)..=usize::MAX
            }
            Meaning::Names { name_type, slots, .. } => {
                0..=self.equivalence.names[*name_type].spread().saturating_mul(*slots)
            }
            Meaning::Filled => 0..=usize::MAX,
        }
    }

    pub(super) fn cell(&mut self, id: CellId) -> Result<Arc<Cell>, Error> {
        if let Some(cell) = &self.entries[id].cell {
            return Ok(cell.clone());
        }
        let cell = Arc::new(self.define(self.entries[id].meaning.clone())?);
        Ok(self.entries[id].cell.insert(cell).clone())
    }

    fn arm(&mut self, meaning: Meaning, size: usize, mark: Mark) -> Arm {
        Arm { cell: self.id(meaning), size, mark }
    }

    fn define(&mut self, meaning: Meaning) -> Result<Cell, Error> {
        let grammar = self.engines.grammar.clone();
        Ok(match meaning {
            Meaning::Unit => Cell::Unit,
            Meaning::Node(node) => match self.equivalence.name_type(self.sources[node.position()]) {
                Some(name_type) => {
                    let size = self.equivalence.names[name_type].get(0)?.size;
                    Cell::Sum(vec![self.arm(Meaning::Slot { name_type, size }, 0, Mark::None)])
                }
                None if self.equivalence.keys.contains_key(&grammar.original(node)) => {
                    Cell::Kept { node, candidates: self.id(Meaning::Candidates(node)) }
                }
                None => self.define_node(node)?,
            },
            Meaning::Candidates(node) => self.define_node(node)?,
            Meaning::Flat { node, .. } => {
                Cell::Flat { node, count: grammar[node].count.finite().expect("size order has checked it").clone() }
            }
            Meaning::Slot { name_type, .. } => Cell::Slot { name_type },
            Meaning::Operator { field, tokens, is_among } => {
                let Cell::Sum(arms) = &*self.cell(field)? else { unreachable!("an operator is a choice") };
                let is_wanted =
                    |arm: &&Arm| matches!(arm.mark, Mark::Rule(token) if tokens.contains(&token)) == is_among;
                Cell::Sum(arms.iter().filter(is_wanted).copied().collect())
            }
            Meaning::Product { left, right, share } => Cell::Product { left, right, share },
            Meaning::Arranged { inner, variant, places } => Cell::Arranged { inner, variant, places },
            Meaning::Item(node) => {
                Cell::Sum(vec![self.arm(Meaning::Node(node), grammar.item_surcharge(node), Mark::None)])
            }
            Meaning::Items { item, len } => {
                let empty = (len.min == 0).then(|| self.arm(Meaning::Unit, 0, Mark::None));
                let rest = (len.max != Some(0)).then(|| self.id(Meaning::Items { item, len: len.after(1) }));
                let longer =
                    rest.map(|right| self.arm(Meaning::Product { left: item, right, share: 1 }, 0, Mark::None));
                Cell::Sum(empty.into_iter().chain(longer).collect())
            }
            Meaning::Multiset(multisets) => Cell::Multiset(multisets),
            Meaning::Names { slots: 0, .. } => Cell::Sum(vec![self.arm(Meaning::Unit, 0, Mark::None)]),
            Meaning::Names { name_type, slots, used } => {
                let names = self.equivalence.names[name_type].clone();
                let arms = (0..=used).filter(|number| names.has(*number)).map(|number| {
                    let rest = Meaning::Names { name_type, slots: slots - 1, used: used.max(number + 1) };
                    Ok(self.arm(rest, names.get(number)?.size - names.get(0)?.size, Mark::Name(number)))
                });
                Cell::Sum(arms.collect::<Result<_, Error>>()?)
            }
            Meaning::Filled => Cell::Filled { shape: self.id(Meaning::Node(grammar.root)) },
        })
    }

    fn define_node(&mut self, node: NodeId) -> Result<Cell, Error> {
        let (grammar, source) = (self.engines.grammar.clone(), self.sources[node.position()]);
        Ok(match &grammar[node].shape {
            _ if grammar[node].count.is_zero() => Cell::Sum(Vec::new()),
            shape @ Shape::Leaf(leaf) => match listed_values(shape) {
                Some(values) => Cell::Sum(
                    (0..)
                        .zip(values)
                        .map(|(token, value)| self.arm(Meaning::Unit, value.size, Mark::Rule(token)))
                        .collect(),
                ),
                None if leaf.sizing == LeafSizing::Free => {
                    Cell::Sum(vec![self.arm(Meaning::Flat { node, size: 0 }, 0, Mark::None)])
                }
                None => Cell::Leaf { count: leaf.count.clone() },
            },
            Shape::Choice(choice) => {
                let arms = choice.order.iter().flat_map(|&rule| {
                    let (size, mark) = (grammar.rule_size(choice, rule), Mark::Rule(rule as Token));
                    self.forms_of(Variant { node, rule }).into_iter().map(move |cell| Arm { cell, size, mark })
                });
                Cell::Sum(arms.collect())
            }
            &Shape::List { item, len } => {
                let item = self.id(Meaning::Item(item));
                let is_multiset = self.equivalence.multisets.contains(&source);
                Cell::List(self.id(if is_multiset {
                    Meaning::Multiset(Multisets::new(item, len))
                } else {
                    Meaning::Items { item, len }
                }))
            }
            Shape::Map { .. } => Cell::Map(rooted_at(&grammar, node)?.size_order()?.clone()),
        })
    }

    fn field(&mut self, &Field { node, flat_size, .. }: &Field) -> CellId {
        self.id(match (flat_size, self.equivalence.name_type(self.sources[node.position()])) {
            (Some(size), Some(name_type)) => Meaning::Slot { name_type, size },
            (Some(size), None) => Meaning::Flat { node, size },
            (None, _) => Meaning::Node(node),
        })
    }

    /// The cells of a rule's fields: one, or two if an operator says whether they have an order.
    fn forms_of(&mut self, variant: Variant) -> Vec<CellId> {
        let grammar = self.engines.grammar.clone();
        let fields: Vec<CellId> = fields_of(&grammar, variant).iter().map(|field| self.field(field)).collect();
        match self
            .equivalence
            .unordered
            .get(&Variant { node: self.sources[variant.node.position()], ..variant })
            .cloned()
        {
            None => vec![self.arranged(variant, &fields, &[], None)],
            Some(Unordered { groups, when: When::Always }) => vec![self.arranged(variant, &fields, &groups, None)],
            Some(Unordered { groups, when: When::Operator { place, tokens } }) => {
                let form = |(is_among, groups)| {
                    let cell = self.id(Meaning::Operator { field: fields[place], tokens: tokens.clone(), is_among });
                    self.arranged(variant, &fields, groups, Some(Run { cell, places: vec![place] }))
                };
                [(true, &groups[..]), (false, &[])].map(form).into()
            }
        }
    }

    /// The operator comes first, so that ranking sees at once which form a value has.
    fn arranged(
        &mut self,
        variant: Variant,
        fields: &[CellId],
        groups: &[Vec<usize>],
        operator: Option<Run>,
    ) -> CellId {
        let mut runs = Vec::from_iter(operator);
        for (place, &field) in fields.iter().enumerate() {
            match groups.iter().find(|group| group.contains(&place)) {
                Some(group) if group[0] == place => {
                    let multisets = Multisets::new(field, Len { min: group.len(), max: Some(group.len()) });
                    runs.push(Run { cell: self.id(Meaning::Multiset(multisets)), places: group.clone() });
                }
                None if runs.first().is_none_or(|operator| operator.places != [place]) => {
                    runs.push(Run { cell: field, places: vec![place] })
                }
                _ => {}
            }
        }
        let inner = self.sequence(&Vec::from_iter(runs.iter().map(|run| (run.cell, run.places.len()))));
        let places: Vec<usize> = runs.into_iter().flat_map(|run| run.places).collect();
        if places.is_sorted() { inner } else { self.id(Meaning::Arranged { inner, variant, places }) }
    }

    /// By halves, as in size order. Each cell comes with its number of subtrees.
    fn sequence(&mut self, runs: &[(CellId, usize)]) -> CellId {
        match runs {
            [] => self.id(Meaning::Unit),
            [(only, _)] => *only,
            _ => {
                let (front, back) = runs.split_at(runs.len() / 2);
                let [left, right] = [front, back].map(|half| self.sequence(half));
                self.id(Meaning::Product { left, right, share: front.iter().map(|(_, len)| len).sum() })
            }
        }
    }
}
