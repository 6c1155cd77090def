//! The few forms that counting, stepping and ranking have to know.

use crate::basics::number::Natural;
use crate::basics::stack::with_stack_room;
use crate::grammar::NodeId;
use crate::grammar::derivation::Token;

pub(super) type CellId = usize;

/// The cell with one value, of size 0 and no tokens.
pub(super) const UNIT: CellId = 0;

pub(super) enum Cell {
    Unit,
    /// Value i of the node's index order has size ⌊log2(i + 1)⌋. `count` is `None` if infinite.
    Leaf {
        node: NodeId,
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
    /// As in the whole type, for keys that a subset has narrowed.
    Placed(NodeId),
}

/// A cell that is numbered by itself: the root, or a map's key.
#[derive(Clone, Copy)]
pub(super) struct Numbered {
    pub cell: CellId,
    /// Counts the values of `cell` up to each size.
    pub totals: CellId,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Side {
    Left,
    Right,
}

impl Side {
    /// `None` for the root.
    pub fn of(place: &Natural) -> Option<Self> {
        (!place.is_zero()).then(|| if place.trailing_ones() > 0 { Self::Left } else { Self::Right })
    }

    /// Place j of this branch is place 2j plus this.
    pub fn offset(self) -> Natural {
        Natural::Word(if self == Self::Left { 1 } else { 2 })
    }
}

/// The arms of a trie's cell, by where its first entry is: here, or on a side.
pub(super) const TRIE_ARMS: [Option<Side>; 3] = [None, Some(Side::Left), Some(Side::Right)];

/// How to tell from a derivation which arm it took.
#[derive(Clone, Copy)]
pub(super) enum Selector {
    Only,
    Rule,
    /// The first arm if there are at most this many items or entries, else the second.
    AtMost(usize),
    /// By [`TRIE_ARMS`].
    FirstEntry,
    /// By how many entries are in the left branch, from `least` up. The last arm takes any more.
    OnLeft {
        least: usize,
    },
}

/// Which of a product's fields, items or entries are its left side's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Share {
    First(usize),
    LeftBranch,
}

/// An upper bound on the size of a finite cell's values.
pub(super) fn largest(cells: &[Cell], cell: CellId, known: &mut [Option<usize>]) -> usize {
    if let Some(size) = known[cell] {
        return size;
    }
    let mut of = |cell| with_stack_room(|| largest(cells, cell, known));
    let size = match &cells[cell] {
        Cell::Unit => 0,
        Cell::Leaf { count, .. } => count.as_ref().map_or(usize::MAX, |count| count.log2() as usize),
        Cell::Flat { size, .. } => *size,
        Cell::Choice { arms, .. } => arms.iter().map(|arm| of(arm.cell).saturating_add(arm.size)).max().unwrap_or(0),
        Cell::Product(product) => of(product.left).saturating_add(of(product.right)),
    };
    known[cell] = Some(size);
    size
}
