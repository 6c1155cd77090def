//! The cells of a set or map: a binary trie over the places of its keys.

use super::super::cell::{Arm, Cell, CellId, Mark, Selector, Share, Side, TRIE_ARMS, UNIT};
use super::{Compiler, Meaning, nothing_or, only};
use crate::basics::error::{Error, ErrorKind};
use crate::basics::number::Natural;
use crate::grammar::{Len, NodeId};
use std::sync::Arc;

/// A `len` needs cells for each way to share the entries between two branches, at each depth of the trie.
const MOST_BOUNDED_CELLS: usize = 200_000;

/// What all the tries under one node of a trie have in common.
struct TrieNode {
    value: CellId,
    keys: KeySet,
}

/// The places that have keys.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum KeySet {
    /// This many from 0 on, or infinitely many.
    First(Option<Natural>),
    /// Ascending.
    At(Arc<[Natural]>),
}

impl KeySet {
    /// `None` if there are infinitely many.
    fn count(&self) -> Option<Natural> {
        match self {
            Self::First(count) => count.clone(),
            Self::At(places) => Some(places.len().into()),
        }
    }

    /// About how many different tries there are in its trie.
    fn tries(&self) -> usize {
        match self {
            Self::First(count) => count.as_ref().map_or(1, |count| 2 * count.bits() as usize),
            Self::At(places) => places.len() + places.last().map_or(0, |last| last.bits() as usize),
        }
    }

    fn has_root(&self) -> bool {
        !matches!(self, Self::At(places) if places.first() != Some(&Natural::ZERO))
    }

    fn branch(&self, side: Side) -> Self {
        match self {
            Self::First(count) => Self::First(count.clone().map(|count| (count + &Natural::ONE - &side.offset()) >> 1)),
            Self::At(places) => {
                let on_side = places.iter().filter(|place| Side::of(place) == Some(side));
                Self::At(on_side.map(|place| (place.clone() - &Natural::ONE) >> 1).collect())
            }
        }
    }
}

impl Compiler<'_> {
    /// All the maps of `node`, whose length is in `len`.
    pub(super) fn entries(&mut self, node: NodeId, value: CellId, keys: KeySet, len: Len) -> Result<CellId, Error> {
        let max = len.max.filter(|max| keys.count().is_none_or(|keys| keys > (*max).into()));
        let longest = max.unwrap_or(len.min);
        if longest.saturating_mul(longest).saturating_mul(keys.tries()) > MOST_BOUNDED_CELLS {
            let map = self.grammar.name_of(node);
            let message = format!(
                "size order cannot count `{map}`, whose `len` names too many entries: lower it, or leave its end open"
            );
            return Err(Error::new(ErrorKind::SizeTooLarge, message));
        }
        let trie = Arm::plain(self.trie(value, keys, Len { min: len.min.max(1), max }));
        Ok(self.add(len.min == 0, if len.min == 0 { nothing_or(trie) } else { only(trie) }))
    }

    /// `len` excludes 0.
    fn trie(&mut self, value: CellId, keys: KeySet, len: Len) -> CellId {
        self.once(Meaning::Trie { value, keys: keys.clone(), len }, false, |compiler, _| {
            if keys.count().is_some_and(|keys| keys < len.min.into()) {
                return Cell::Choice { arms: Vec::new(), selector: Selector::FirstEntry };
            }
            let node = &TrieNode { value, keys };
            let arms = TRIE_ARMS.map(|first_entry| match first_entry {
                None if !node.keys.has_root() => {
                    Arm::plain(compiler.trie(value, KeySet::First(Some(Natural::ZERO)), len))
                }
                None => {
                    let branches = compiler.branches(node, len.after(1), 0);
                    Arm { cell: compiler.product(value, branches, Share::First(1)), size: 1, mark: Mark::Entry }
                }
                Some(Side::Left) => Arm { size: 1, ..Arm::plain(compiler.branches(node, len, 1)) },
                Some(Side::Right) => Arm { size: 1, ..Arm::plain(compiler.branch(node, Side::Right, len)) },
            });
            Cell::Choice { arms: arms.into(), selector: Selector::FirstEntry }
        })
    }

    fn branch(&mut self, node: &TrieNode, side: Side, len: Len) -> CellId {
        if len.max == Some(0) {
            return UNIT;
        }
        let trie = self.trie(node.value, node.keys.branch(side), Len { min: len.min.max(1), ..len });
        self.once(Meaning::Branch { trie, side, may_be_empty: len.min == 0 }, len.min == 0, |_, _| {
            let arm = Arm { mark: Mark::Branch(side), ..Arm::plain(trie) };
            if len.min == 0 { nothing_or(arm) } else { only(arm) }
        })
    }

    /// Both branches, with `len` entries in all and at least `least_left` on the left. There is an arm for each number
    /// on the left, up to the one from which `len` holds whatever is on the right.
    fn branches(&mut self, node: &TrieNode, len: Len, least_left: usize) -> CellId {
        let last = len.max.unwrap_or(len.min).max(least_left);
        let arms = (least_left..=last).map(|on_left| {
            let is_open = on_left == last && len.max.is_none();
            let left = self.branch(node, Side::Left, Len { min: on_left, max: (!is_open).then_some(on_left) });
            let right = self.branch(node, Side::Right, len.after(on_left));
            Arm::plain(self.product(left, right, Share::LeftBranch))
        });
        match arms.collect::<Vec<Arm>>() {
            arms if arms.len() == 1 => arms[0].cell,
            arms => self.add(
                len.min == 0 && least_left == 0,
                Cell::Choice { arms, selector: Selector::OnLeft { least: least_left } },
            ),
        }
    }
}
