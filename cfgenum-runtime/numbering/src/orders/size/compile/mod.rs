//! Rewrites a grammar as cells.

mod trie;

use super::cell::{Arm, Cell, CellId, Keys, Mark, Numbered, Product, Selector, Share, Side, UNIT};
use crate::basics::error::Error;
use crate::basics::number::Natural;
use crate::basics::stack::with_stack_room;
use crate::grammar::derivation::Token;
use crate::grammar::{
    Choice, CoreGrammar, EntryOrder, Field, Leaf, LeafMeaning, LeafSizing, Len, NodeId, Shape, qualified,
};
use std::collections::HashMap;
use trie::KeySet;

pub(super) struct Cells {
    pub cells: Vec<Cell>,
    /// Whether each cell has a value of size 0.
    pub can_be_free: Vec<bool>,
    pub root: Numbered,
    pub of_node: HashMap<NodeId, CellId>,
    pub exact_up_to: Option<usize>,
}

/// What a cell stands for. Each is made once, and so counted once.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Meaning {
    Product(Product),
    Flat {
        node: NodeId,
        size: usize,
    },
    Totals(CellId),
    Item(NodeId),
    Exactly {
        item: CellId,
        len: usize,
    },
    AtMost {
        item: CellId,
        len: Option<usize>,
    },
    Branch {
        trie: CellId,
        side: Side,
        may_be_empty: bool,
    },
    /// The non-empty maps over these keys.
    Trie {
        value: CellId,
        keys: KeySet,
        len: Len,
    },
}

struct Compiler<'a> {
    grammar: &'a CoreGrammar,
    cells: Vec<Cell>,
    can_be_free: Vec<bool>,
    made: HashMap<Meaning, CellId>,
    of_node: HashMap<NodeId, CellId>,
    waiting: Vec<NodeId>,
    exact_up_to: Option<usize>,
}

pub(super) fn compile(grammar: &CoreGrammar) -> Result<Cells, Error> {
    let mut compiler = Compiler {
        grammar,
        cells: vec![Cell::Unit],
        can_be_free: vec![true],
        made: HashMap::new(),
        of_node: HashMap::new(),
        waiting: Vec::new(),
        exact_up_to: None,
    };
    let root = compiler.numbered(grammar.root);
    while let Some(node) = compiler.waiting.pop() {
        let id = compiler.of_node[&node];
        compiler.cells[id] = compiler.define(node)?;
    }
    let Compiler { cells, can_be_free, of_node, exact_up_to, .. } = compiler;
    Ok(Cells { cells, can_be_free, root, of_node, exact_up_to })
}

fn only(arm: Arm) -> Cell {
    Cell::Choice { arms: vec![arm], selector: Selector::Only }
}

fn nothing_or(arm: Arm) -> Cell {
    Cell::Choice { arms: vec![Arm::plain(UNIT), arm], selector: Selector::AtMost(0) }
}

impl Compiler<'_> {
    fn add(&mut self, can_be_free: bool, cell: Cell) -> CellId {
        self.cells.push(cell);
        self.can_be_free.push(can_be_free);
        self.cells.len() - 1
    }

    /// The cell has its place before `define` runs, so that it may refer to itself.
    fn once(
        &mut self,
        meaning: Meaning,
        can_be_free: bool,
        define: impl FnOnce(&mut Self, CellId) -> Cell + Send,
    ) -> CellId {
        if let Some(&id) = self.made.get(&meaning) {
            return id;
        }
        let id = self.add(can_be_free, Cell::Unit);
        self.made.insert(meaning, id);
        self.cells[id] = with_stack_room(|| define(self, id));
        id
    }

    fn node(&mut self, node: NodeId) -> CellId {
        if let Some(&id) = self.of_node.get(&node) {
            return id;
        }
        let id = self.add(self.grammar.least_size(node) == 0, Cell::Unit);
        self.of_node.insert(node, id);
        self.waiting.push(node);
        id
    }

    fn numbered(&mut self, node: NodeId) -> Numbered {
        let cell = self.node(node);
        let totals = self.once(Meaning::Totals(cell), self.can_be_free[cell], |_, totals| Cell::Choice {
            arms: vec![Arm::plain(cell), Arm { size: 1, ..Arm::plain(totals) }],
            selector: Selector::Only,
        });
        Numbered { cell, totals }
    }

    fn define(&mut self, node: NodeId) -> Result<Cell, Error> {
        let grammar = self.grammar;
        let is_empty = |node: &NodeId| grammar[*node].count.is_zero();
        Ok(match &grammar[node].shape {
            _ if is_empty(&node) => Cell::Choice { arms: Vec::new(), selector: Selector::Rule },
            Shape::Leaf(Leaf { meaning: LeafMeaning::Listed(values), .. }) => {
                let arms = (0..).zip(values.iter()).map(|(place, value)| Arm {
                    cell: UNIT,
                    size: value.size,
                    mark: Mark::Rule(place),
                });
                Cell::Choice { arms: arms.collect(), selector: Selector::Rule }
            }
            Shape::Leaf(leaf) => match (leaf.sizing, leaf.count.clone()) {
                (LeafSizing::Free, Some(count)) => Cell::Flat { node, size: 0, count },
                (_, count) => Cell::Leaf { node, count },
            },
            Shape::Choice(choice) => {
                let arms = choice.order.iter().map(|&rule| self.rule(node, choice, rule));
                Cell::Choice { arms: arms.collect::<Result<_, _>>()?, selector: Selector::Rule }
            }
            Shape::List { .. } | Shape::Map { .. }
                if grammar[node].count.is_one() && grammar.smallest()[node].choice == 0 =>
            {
                Cell::Flat { node, size: 0, count: Natural::ONE }
            }
            Shape::List { item, len } => only(Arm { mark: Mark::List, ..Arm::plain(self.items(*item, *len)) }),
            // How many ways there are to order the entries depends on their number, which no cell keeps track of.
            Shape::Map { order: EntryOrder::Kept, .. } => {
                let cell = self.add(true, Cell::Leaf { node, count: grammar[node].count.seen_from(0).cloned() });
                only(Arm { size: grammar.least_size(node), ..Arm::plain(cell) })
            }
            Shape::Map { key, value, len, .. } => {
                let all = KeySet::First(grammar[*key].count.seen_from(0).cloned());
                let (keys, set) = match grammar.key_places(*key) {
                    Some(places) => {
                        // A larger map may hold any key, and the rest of a value is no smaller than that of the smallest.
                        let rest = grammar.least_size(grammar.root).saturating_sub(grammar.least_size(node));
                        self.exact_up_to =
                            self.exact_up_to.into_iter().chain(places.complete_up_to.map(|size| size + rest)).min();
                        (Keys::Placed(*key), KeySet::At(places.keys.iter().map(|key| key.place.clone()).collect()))
                    }
                    None if grammar.holds_a_map(*key) => (Keys::ByIndex(*key), all),
                    None => (Keys::BySize(self.numbered(*key)), all),
                };
                let value = self.node(*value);
                let entries = self.entries(node, value, set, *len)?;
                only(Arm { mark: Mark::Map(keys), ..Arm::plain(entries) })
            }
        })
    }

    fn rule(&mut self, node: NodeId, choice: &Choice, rule: usize) -> Result<Arm, Error> {
        let fields = choice.rules[rule].fields.iter().map(|field| {
            self.field(field).ok_or_else(|| {
                Error::invalid_grammar(format!(
                    "`size = n` is on a field of `{}` whose type, `{}`, has infinitely many values, and a size can \
                     hold only finitely many: remove `size`, or bound the field with `values` or `len`",
                    qualified(&self.grammar.name_of(node), &choice.rules[rule].name),
                    self.grammar.name_of(field.node),
                ))
            })
        });
        let fields: Vec<CellId> = fields.collect::<Result<_, _>>()?;
        let size = self.grammar.rule_size(choice, rule);
        Ok(Arm { cell: self.sequence(&fields), size, mark: Mark::Rule(rule as Token) })
    }

    fn field(&mut self, field: &Field) -> Option<CellId> {
        let node = field.node;
        let Some(size) = field.flat_size else { return Some(self.node(node)) };
        let count = self.grammar[node].count.finite()?.clone();
        Some(self.once(Meaning::Flat { node, size }, size == 0, |_, _| Cell::Flat { node, size, count }))
    }

    fn product(&mut self, left: CellId, right: CellId, share: Share) -> CellId {
        if left == UNIT || right == UNIT {
            return left.max(right);
        }
        let product = Product { left, right, share };
        self.once(Meaning::Product(product), self.can_be_free[left] && self.can_be_free[right], |_, _| {
            Cell::Product(product)
        })
    }

    /// By halves, so that an array takes a logarithmic number of cells.
    fn sequence(&mut self, parts: &[CellId]) -> CellId {
        match parts {
            [] => UNIT,
            [only] => *only,
            _ => {
                let (first, rest) = parts.split_at(parts.len() / 2);
                let [left, right] = [first, rest].map(|half| self.sequence(half));
                self.product(left, right, Share::First(first.len()))
            }
        }
    }

    fn items(&mut self, node: NodeId, len: Len) -> CellId {
        let arm = Arm { cell: self.node(node), size: self.grammar.item_surcharge(node), mark: Mark::Item };
        let item = self.once(Meaning::Item(node), false, |_, _| only(arm));
        let required = self.exactly(item, len.min);
        let optional = self.at_most(item, len.max.map(|max| max - len.min));
        self.product(required, optional, Share::First(len.min))
    }

    fn exactly(&mut self, item: CellId, len: usize) -> CellId {
        match len {
            0 => UNIT,
            1 => item,
            _ => self.once(Meaning::Exactly { item, len }, false, |compiler, _| {
                let [left, right] = [len / 2, len.div_ceil(2)].map(|half| compiler.exactly(item, half));
                Cell::Product(Product { left, right, share: Share::First(len / 2) })
            }),
        }
    }

    /// A bounded list is either short, or long with a short rest: a logarithmic number of cells.
    fn at_most(&mut self, item: CellId, len: Option<usize>) -> CellId {
        if len == Some(0) {
            return UNIT;
        }
        self.once(Meaning::AtMost { item, len }, true, |compiler, itself| {
            let Some(len) = len else {
                return nothing_or(Arm::plain(compiler.product(item, itself, Share::First(1))));
            };
            let short = len / 2;
            let front = compiler.exactly(item, short + 1);
            let rest = compiler.at_most(item, Some(len - short - 1));
            let arms = [compiler.at_most(item, Some(short)), compiler.product(front, rest, Share::First(short + 1))];
            Cell::Choice { arms: arms.map(Arm::plain).into(), selector: Selector::AtMost(short) }
        })
    }
}
