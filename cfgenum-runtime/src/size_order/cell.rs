//! The few forms that counting, stepping and ranking have to know.

use crate::derivation::Token;
use crate::grammar::NodeId;
use crate::number::Natural;

pub(super) type CellId = usize;

/// The cell with one value, of size 0 and no tokens.
pub(super) const UNIT: CellId = 0;

pub(super) enum Cell {
    Unit,
    /// Value i has size ⌊log2(i + 1)⌋. `count` is `None` if infinite.
    Leaf {
        count: Option<Natural>,
    },
    /// Every value of a finite node at one size, in index order.
    Flat {
        node: NodeId,
        size: usize,
        count: Natural,
    },
    Choice {
        arms: Vec<Arm>,
        selector: Selector,
    },
    /// Ordered by the left side's size, then by the left side, then by the right.
    Product(Product),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Product {
    pub left: CellId,
    pub right: CellId,
    pub share: Share,
}

#[derive(Clone, Copy)]
pub(super) struct Arm {
    pub cell: CellId,
    /// Added to the size of the cell's values.
    pub size: usize,
    pub mark: Mark,
}

impl Arm {
    pub fn plain(cell: CellId) -> Self {
        Self { cell, size: 0, mark: Mark::None }
    }
}

/// What taking an arm means for the derivation.
#[derive(Clone, Copy)]
pub(super) enum Mark {
    None,
    Rule(Token),
    /// Opens a list, whose length its items count up.
    List,
    Item,
    /// Opens a map. It is a binary trie over its keys' places: place 0 is the root,
    /// and places 2j + 1 and 2j + 2 are place j of its left and right branches.
    Map(Keys),
    Branch(Side),
    /// The key at this point of the trie is in the map.
    Entry,
}

/// The order that gives a map's keys their places.
#[derive(Clone, Copy)]
pub(super) enum Keys {
    BySize(Numbered),
    /// For keys that hold maps. They may hold this one, and by size a map could then be its own key.
    ByIndex(NodeId),
}

/// A cell that is numbered by itself: the root, or a map's key.
#[derive(Clone, Copy)]
pub(crate) struct Numbered {
    pub(super) cell: CellId,
    /// Counts the values of `cell` up to each size.
    pub(super) totals: CellId,
}

/// Its number is how far past 2j the place is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Side {
    Left = 1,
    Right = 2,
}

/// How to tell from a derivation which arm it took.
#[derive(Clone, Copy)]
pub(super) enum Selector {
    Only,
    Rule,
    /// The first arm if there are at most this many items or entries, else the second.
    AtMost(usize),
    /// Whether the first entry is here, to the left or to the right.
    FirstEntry,
}

/// Which of a product's fields, items or entries are its left side's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Share {
    First(usize),
    LeftBranch,
}
