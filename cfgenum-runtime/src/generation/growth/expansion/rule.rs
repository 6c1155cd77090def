//! What is learnt of one instruction or one block: what it takes from the stack, and what it leaves there.

use super::item::Item;
use cfgenum_numbering::basics::hashes::mixed;
use cfgenum_numbering::grammar::derivation::hash_of;

/// A type of the values on the stack. Sorts are numbered as they are found.
pub(super) type Sort = usize;

/// What some code leaves on the stack. A statement leaves nothing.
pub(super) type Effect = Option<Sort>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RuleKind {
    /// Its items follow its operands: `1 2 add`, or `1 dup add`.
    Operator,
    /// An operator that takes any numbers and strings, as a literal does.
    AnyData,
    /// An operator after which nothing runs, so it is the last in its block: `1 return`.
    Exit,
    /// Between each two of its items is a body, with the effect of the whole: `1 if 2 else 3 end`.
    Block,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    /// What is outside all blocks.
    Outermost,
    /// A block of the rule with this key.
    Block(u64),
}

#[derive(Clone)]
pub(super) struct Rule {
    pub kind: RuleKind,
    pub operands: Vec<Sort>,
    pub items: Vec<Item>,
    pub effect: Effect,
    /// A jump has one. Its integers say how many blocks are in between.
    pub target: Option<Target>,
}

impl Rule {
    pub fn operator(operands: Vec<Sort>, item: Item, effect: Effect) -> Self {
        Self { kind: RuleKind::Operator, operands, items: vec![item], effect, target: None }
    }

    pub fn head(&self) -> &Item {
        &self.items[0]
    }

    pub fn is_a_block(&self) -> bool {
        self.kind == RuleKind::Block
    }

    /// Whether it may stand anywhere, and anything may follow it.
    pub fn is_plain(&self) -> bool {
        self.kind != RuleKind::Exit && self.target.is_none()
    }

    pub fn is_a_leaf(&self) -> bool {
        self.is_plain() && !self.is_a_block() && self.operands.is_empty()
    }

    /// Rules that are tried with the same code have the same key.
    pub fn key(&self) -> u64 {
        let target = self.target.map_or(0, |target| if let Target::Block(key) = target { key } else { 1 });
        let sorts = self.operands.iter().map(|sort| Some(*sort)).chain([self.effect]);
        let words = sorts.map(|sort| sort.map_or(0, |sort| sort as u64 + 1));
        words
            .chain(self.items.iter().map(|item| hash_of(&item.tokens)))
            .fold(mixed(target, self.is_a_block().into()), mixed)
    }
}
