//! Some items that may take the place of a literal, or come between two others.

use super::item::Item;
use cfgenum_core::basics::hashes::mixed;
use cfgenum_core::grammar::NodeId;

/// Where a rewrite applies.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Site {
    /// In place of a literal with this pattern.
    Literal(u64),
    /// Before any item of this type.
    Gap(NodeId),
}

impl Site {
    pub fn of(literal: Option<&Item>, node: NodeId) -> Self {
        literal.map_or(Self::Gap(node), |literal| Self::Literal(literal.pattern))
    }

    pub fn fits(self, item: &Item) -> bool {
        self == Self::Literal(item.pattern) || self == Self::Gap(item.node)
    }

    pub fn hash(self) -> u64 {
        match self {
            Self::Literal(pattern) => pattern,
            Self::Gap(node) => mixed(1, node.position() as u64),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RewriteKind {
    /// The same item with other numbers and strings. If any will do, it is a literal.
    Data,
    /// Literals, and then the head: `1 2 add`.
    Plain,
    /// The head opens it: `1 if 2 else 3 end`.
    Block,
    /// A plain one that only works in a block: `block 1 break end`.
    Jump,
}

#[derive(Clone)]
pub(in super::super) struct Rewrite {
    pub(super) site: Site,
    pub(super) kind: RewriteKind,
    pub(super) items: Vec<Item>,
    /// The place of the item that it is there for. The others are literals and brackets.
    pub(super) head: usize,
    /// Of those with one key, one is kept.
    pub(super) key: u64,
}

impl Rewrite {
    pub(super) fn new(site: Site, kind: RewriteKind, items: Vec<Item>, head: usize) -> Self {
        let of_head = mixed(mixed(site.hash(), kind as u64), items[head].label);
        let key = match kind {
            RewriteKind::Data => site.hash(),
            RewriteKind::Plain => mixed(of_head, items[..head].last().map_or(0, |operand| operand.pattern)),
            RewriteKind::Block => mixed(of_head, items.len() as u64),
            // It leaves any operands behind, so they would only multiply its rewrites.
            RewriteKind::Jump => of_head,
        };
        Self { site, kind, items, head, key }
    }

    pub(super) fn of_data(item: Item) -> Self {
        Self::new(Site::Literal(item.pattern), RewriteKind::Data, vec![item], 0)
    }

    pub(super) fn plain(site: Site, items: Vec<Item>) -> Self {
        let head = items.len() - 1;
        Self::new(site, RewriteKind::Plain, items, head)
    }

    pub(super) fn head(&self) -> &Item {
        &self.items[self.head]
    }

    pub(super) fn with_head(&self, head: Item) -> Self {
        let mut items = self.items.clone();
        items[self.head] = head;
        Self::new(self.site, self.kind, items, self.head)
    }

    /// This plain one between the brackets of `block`.
    pub(super) fn inside(mut self, block: &Self) -> Self {
        self.items.insert(0, block.head().clone());
        self.items.extend(block.items.last().cloned());
        Self::new(self.site, RewriteKind::Jump, self.items, self.head + 1)
    }

    /// A jump only borrows its brackets. If their block is lost, they have to be guessed again.
    pub(super) fn own_items(&self) -> &[Item] {
        if self.kind == RewriteKind::Jump { &self.items[1..=self.head] } else { &self.items }
    }

    /// Undoes `inside`.
    pub(super) fn without_its_block(&self) -> Option<Self> {
        (self.kind == RewriteKind::Jump).then(|| Self::plain(self.site, self.own_items().to_vec()))
    }

    /// What is of use alone is no bracket. A push and a pop may have passed for the ends of a block.
    pub(super) fn disproves(&self, block: &Self) -> bool {
        let is_an_end =
            |label| [Some(block.head()), block.items.last()].into_iter().flatten().any(|end| end.label == label);
        block.kind == RewriteKind::Block && self.kind != RewriteKind::Block && is_an_end(self.head().label)
    }

    /// Of a block.
    pub(super) fn divider(&self) -> Option<&Item> {
        self.items[self.head + 1..self.items.len() - 1].iter().find(|item| self.site != Site::Literal(item.pattern))
    }

    /// `items`, with this applied at each of `places`, which ascend.
    pub(super) fn applied<'a>(&'a self, items: &[&'a Item], places: &[usize]) -> Vec<&'a Item> {
        let (mut applied, replaced) = (items.to_vec(), usize::from(matches!(self.site, Site::Literal(_))));
        places.iter().rev().for_each(|&place| _ = applied.splice(place..place + replaced, &self.items));
        applied
    }
}
