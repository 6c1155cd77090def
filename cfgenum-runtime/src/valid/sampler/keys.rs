//! Integers that have a chance deep in a search tree, where few fit.
//!
//! A node's key must lie in one of the two gaps that its ancestors' keys leave beside its parent's. So one of those
//! gaps is chosen, and the roundest number in it: below 64 comes 32, and above that 48. The same contexts then recur,
//! and what was learnt in them is used again.

use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::{Leaf, LeafMeaning, Shape};
use std::cmp::Ordering;

/// The outermost key of a small value and of a large one. Each halving leaves room for one more level.
const FIRST_KEYS: [i64; 2] = [32, 4_096];
const SMALL_BUDGET: usize = 12;

/// Which integer of which checker's skeletons a key is.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct KeyField {
    pub skeletons: usize,
    pub place: usize,
}

/// How a leaf's indices stand for integers, as far as their order goes.
#[derive(Clone, Copy)]
pub(super) struct KeyScale {
    is_signed: bool,
    count: u64,
}

impl KeyScale {
    /// `None` unless it is a leaf of many integers.
    pub fn of(shape: &Shape) -> Option<Self> {
        let Shape::Leaf(Leaf { meaning: LeafMeaning::Integer(scale), count, .. }) = shape else { return None };
        let count = count.as_ref().and_then(Natural::word).unwrap_or(u64::MAX).min(1 << 40);
        (count >= 8)
            .then(|| Self { is_signed: scale.number_at(&Natural::Word(2)) < scale.number_at(&Natural::ZERO), count })
    }

    fn key_at(self, index: Token) -> i64 {
        let index = index.min(self.count) as i64;
        if !self.is_signed {
            index
        } else if index % 2 == 1 {
            (index + 1) / 2
        } else {
            -index / 2
        }
    }

    fn index_of(self, key: i64) -> Option<Token> {
        let index = if self.is_signed { 2 * key.abs() - i64::from(key > 0) } else { key };
        Token::try_from(index).ok().filter(|index| *index < self.count)
    }
}

/// The integers in the nodes that are being made, outermost first.
#[derive(Default)]
pub(super) struct EnclosingKeys(Vec<(KeyField, i64)>);

impl EnclosingKeys {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    pub fn push(&mut self, field: KeyField, scale: KeyScale, index: Token) {
        self.0.push((field, scale.key_at(index)));
    }

    /// The index of a key in the gap on this side of the parent's. `None` if the leaf has none there.
    pub fn in_gap(&self, field: KeyField, scale: KeyScale, side: Ordering, budget: usize) -> Option<Token> {
        let keys = || self.0.iter().filter(|(of, _)| *of == field).map(|(_, key)| *key);
        let Some(parent) = keys().next_back() else {
            let widest = 1 << (scale.count.ilog2() - 1 - u32::from(scale.is_signed));
            return scale.index_of(FIRST_KEYS[usize::from(budget > SMALL_BUDGET)].min(widest));
        };
        let beyond = keys().filter(|key| key.cmp(&parent) == side).min_by_key(|key| key.abs_diff(parent));
        let Some(beyond) = beyond else {
            let step = if parent % 2 == 0 && parent != 0 { 1 << (parent.trailing_zeros() - 1) } else { FIRST_KEYS[0] };
            return [step, 1].into_iter().find_map(|step| scale.index_of(parent + step * side as i64));
        };
        let (low, high) = (parent.min(beyond), parent.max(beyond));
        let roundest =
            (0..(high - low).ilog2() + 1).rev().map(|bits| (high - 1) >> bits << bits).find(|key| *key > low);
        scale.index_of(roundest?)
    }
}
