//! Compact order: an index as long as its value. It needs no tables, so it suits naming a large value that you have.
//!
//! An index is one `IntegerizedStack`, and each choice in the value is a digit that `modpop` takes from it. Only the
//! last infinite part is different, since it must use up the number: its finite values take the first numbers. With
//! `enum E { X, Y, Neg(..), Add(..) }` and the index 15:
//!
//! 1. The root is the last part. `X` and `Y` take 0 and 1, which leaves 13. Its digit in base 2 is 1, for `Add`, and 6 remains.
//! 2. The left field is not the last. Its digit in base 4 is 2, for `Neg`, and 1 remains. The next is 1, for `Y`.
//! 3. The right field is the last, and 0 remains, which is `X`. So the value is `Add(Neg(Y), X)`.
//!
//! `decode` and `encode` mirror each other, function by function. `digits` keeps a long index from taking quadratic time.

use crate::basics::number::{Count, Natural, Number};
use crate::grammar::{CoreGrammar, EntryOrder, Node, NodeId, Shape};
use crate::orders::index::IndexOrder;
use crate::orders::key_codes::KeyCodes;
use std::sync::Arc;

mod decode;
mod digits;
mod encode;

/// The base of the digits that an endless leaf is a list of.
const LEAF_BASE: Natural = Natural::Word(256);
/// The base of the digit that says whether a list goes on.
const NIL_OR_CONS: Natural = Natural::Word(2);
/// A finite rule such as `Class(BTreeSet<char>)` cannot take the first numbers, or every other rule's index would have a
/// million bits. From 2 to this power of values on, it takes every other number instead.
const HUGE_LOG2: u64 = 512;

pub struct CompactOrder {
    /// It numbers the parts that are one digit.
    index_order: Arc<IndexOrder>,
    /// By node. Only those of infinite choices say anything.
    rules: Vec<RulesByCount>,
}

/// Each group is in variant order.
#[derive(Default)]
struct RulesByCount {
    finite: Vec<FiniteRule>,
    /// Those finite rules that have at least 2^[`HUGE_LOG2`] values.
    huge: Vec<FiniteRule>,
    infinite: Vec<usize>,
}

struct FiniteRule {
    rule: usize,
    count: Count,
}

/// Whose number it is, of those that a huge rule shares with the rules after it.
enum Allotment {
    Own(Natural),
    Later(Natural),
}

impl FiniteRule {
    /// A huge rule takes the even numbers, for as long as it has values.
    fn allotment_of(&self, number: Natural) -> Allotment {
        match number.clone() >> 1 {
            half if !self.count.has(&half) => Allotment::Later(number - exactly(&self.count)),
            half if number.trailing_ones() == 0 => Allotment::Own(half),
            half => Allotment::Later(half),
        }
    }

    fn number_of(&self, share: Allotment) -> Natural {
        match share {
            Allotment::Own(index) => index << 1,
            Allotment::Later(number) if self.count.has(&number) => (number << 1) + &Natural::ONE,
            Allotment::Later(number) => number + exactly(&self.count),
        }
    }
}

/// Whether an infinite part is yet to come after this one.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Inner,
    Last,
}

impl Position {
    fn if_final(self, is_final: bool) -> Self {
        if is_final { self } else { Self::Inner }
    }
}

impl CompactOrder {
    pub fn new(index_order: Arc<IndexOrder>) -> Self {
        let grammar = &index_order.grammar;
        let rules = grammar.nodes.iter().map(|node| {
            let mut rules = RulesByCount::default();
            let Shape::Choice(choice) = &node.shape else { return rules };
            for &rule in &choice.order {
                match Count::product(&node.shape.children(rule).map(|field| &grammar[field].count).collect::<Vec<_>>())
                {
                    Count::Infinite => rules.infinite.push(rule),
                    count if count.least_log2() >= HUGE_LOG2 => rules.huge.push(FiniteRule { rule, count }),
                    count => rules.finite.push(FiniteRule { rule, count }),
                }
            }
            rules
        });
        Self { rules: rules.collect(), index_order }
    }

    fn grammar(&self) -> &CoreGrammar {
        &self.index_order.grammar
    }

    fn is_infinite(&self, node: NodeId) -> bool {
        self.grammar()[node].count.is_infinite()
    }

    /// The base of the one digit that `node` is, if it is a finite leaf or has under 2^64 values.
    fn base_of(&self, node: NodeId) -> Option<&Natural> {
        let Node { shape, count } = &self.grammar()[node];
        if let Shape::Leaf(_) = shape {
            count.finite()
        } else {
            count.seen_from(0).filter(|count| count.word().is_some())
        }
    }

    /// Whether it takes a whole number in index order: it is finite, or a map that is infinite only by being vast.
    fn is_in_index_order(&self, node: NodeId) -> bool {
        match self.grammar()[node].shape {
            Shape::Map { key, value, .. } if !self.is_infinite(key) && !self.is_infinite(value) => true,
            _ => !self.is_infinite(node),
        }
    }

    /// The base of a key's code, after `taken` entries. It leaves keys for those that must follow. `None` if it is endless.
    fn key_base(&self, map: NodeId, codes: &KeyCodes, taken: usize) -> Option<Natural> {
        let Shape::Map { key, len, order, .. } = self.grammar()[map].shape else { unreachable!("only a map has keys") };
        let reserved = if order == EntryOrder::Ignored { len.min.saturating_sub(taken + 1) } else { 0 };
        Some(self.grammar()[key].count.finite()?.saturating_sub(&(codes.spent() + &reserved.into())))
    }

    /// Whether a collection can have another item after `taken`.
    fn has_room(&self, node: NodeId, codes: &KeyCodes, taken: usize) -> bool {
        let shape = &self.grammar()[node].shape;
        shape.len().max != Some(taken)
            && (shape.arity(1) == 1 || self.key_base(node, codes, taken) != Some(Natural::ZERO))
    }
}

fn exactly(count: &Count) -> &Natural {
    count.finite().expect("the part is finite")
}
