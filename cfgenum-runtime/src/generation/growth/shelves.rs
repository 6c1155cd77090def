//! Parts and edits that were accepted, kept for use in other values.

use super::features::items_feature;
use cfgenum_core::basics::hashes::{QuickHasher, QuickMap, mixed};
use cfgenum_core::basics::random::Random;
use cfgenum_core::grammar::NodeId;
use cfgenum_core::grammar::derivation::Token;
use std::hash::{BuildHasher, BuildHasherDefault};

pub(super) const LONGEST_SHELVED: usize = 96;
const SHELF_LEN: usize = 64;
/// Bounds the memory, at about 32 MB. Past it a shelf only exchanges what it holds.
const MOST_TOKENS: usize = 1 << 22;
/// What an entry takes beside its tokens.
const OVERHEAD: usize = 6;

/// What a shelf holds, among the parts of one node or the runs of one list.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Topic {
    /// Parts with this rule.
    Rule(usize),
    /// Parts that this holder had.
    Holder(u64),
    /// Parts or runs that took the place of one with this label.
    InsteadOf(u64),
    /// Runs that were put in after an item with this label.
    After(u64),
    Before(u64),
    AnyRun,
}

/// It is no hash, since an entry from another shelf would be of the wrong type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ShelfId {
    node: NodeId,
    topic: Topic,
}

impl ShelfId {
    pub fn new(node: NodeId, topic: Topic) -> Self {
        Self { node, topic }
    }

    /// Gives the hash of an entry here. Entries that differ only in their numbers and names have the same.
    pub fn hasher(self) -> impl Fn(&Shelved) -> u64 {
        let shelf = BuildHasherDefault::<QuickHasher>::new().hash_one(self);
        move |Shelved { tokens, labels: [first, last], .. }| {
            mixed(shelf.wrapping_add(tokens.len() as u64), first ^ last.rotate_left(1))
        }
    }
}

#[derive(Clone)]
pub(super) struct Shelved {
    pub tokens: Box<[Token]>,
    pub form: Form,
    /// Of its first and its last subtree.
    pub labels: [u64; 2],
}

impl Shelved {
    fn repeats(&self, known: &Self) -> bool {
        self.labels == known.labels && self.form == known.form && self.tokens == known.tokens
    }

    /// Its features between two items of a list that have these labels.
    pub fn among(&self, list: NodeId, [before, after]: [u64; 2]) -> [u64; 2] {
        [items_feature(list, before, self.labels[0]), items_feature(list, self.labels[1], after)]
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Part,
    /// Items of a list, which took the place of this many.
    Run {
        replaces: usize,
    },
}

pub(super) struct Filing {
    pub shelf: ShelfId,
    pub entry: Shelved,
}

#[derive(Default)]
pub(super) struct Shelves {
    shelves: QuickMap<ShelfId, Vec<Shelved>>,
    tokens: usize,
}

impl Shelves {
    pub fn file(&mut self, Filing { shelf, entry }: Filing, random: &mut Random) {
        let is_full = self.tokens > MOST_TOKENS;
        let shelf = match self.shelves.get_mut(&shelf) {
            Some(shelf) if shelf.iter().any(|known| entry.repeats(known)) => return,
            Some(shelf) => shelf,
            None if is_full => return,
            None => self.shelves.entry(shelf).or_default(),
        };
        self.tokens += entry.tokens.len() + OVERHEAD;
        if is_full || shelf.len() == SHELF_LEN {
            // Of two, the longer goes. Short parts fit in more places.
            let [first, second] = [(); 2].map(|()| random.below(shelf.len()));
            let gone = shelf.swap_remove(std::cmp::max_by_key(first, second, |place| shelf[*place].tokens.len()));
            self.tokens -= gone.tokens.len() + OVERHEAD;
        }
        shelf.push(entry);
    }

    pub fn get(&self, shelf: ShelfId) -> &[Shelved] {
        self.shelves.get(&shelf).map_or(&[], |entries| entries)
    }

    pub fn pick(&self, node: NodeId, topic: Topic, random: &mut Random) -> Option<&Shelved> {
        random.any(self.get(ShelfId::new(node, topic)))
    }
}
