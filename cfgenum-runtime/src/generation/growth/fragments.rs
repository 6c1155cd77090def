//! Parts and edits that were accepted, kept for use in other values.

use super::features::items_feature;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::{QuickHasher, QuickMap, mixed};
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::NodeId;
use cfgenum_numbering::grammar::derivation::Token;
use std::hash::{BuildHasher, BuildHasherDefault};

/// What an entry takes beside its tokens.
const OVERHEAD: usize = 6;

/// What a bucket holds, among the parts of one node or the runs of one list.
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

/// It is no hash, since an entry from another bucket would be of the wrong type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct BucketId {
    node: NodeId,
    topic: Topic,
}

impl BucketId {
    pub fn new(node: NodeId, topic: Topic) -> Self {
        Self { node, topic }
    }

    /// Gives the hash of an entry here. Entries that differ only in their numbers and names have the same.
    pub fn hasher(self) -> impl Fn(&Fragment) -> u64 {
        let bucket = BuildHasherDefault::<QuickHasher>::new().hash_one(self);
        move |Fragment { tokens, labels: [first, last], .. }| {
            mixed(bucket.wrapping_add(tokens.len() as u64), first ^ last.rotate_left(1))
        }
    }
}

#[derive(Clone)]
pub(super) struct Fragment {
    pub tokens: Box<[Token]>,
    pub form: Form,
    /// Of its first and its last subtree.
    pub labels: [u64; 2],
}

impl Fragment {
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

pub(super) struct Contribution {
    pub bucket: BucketId,
    pub entry: Fragment,
}

#[derive(Default)]
pub(super) struct FragmentPool {
    buckets: QuickMap<BucketId, Vec<Fragment>>,
    tokens: usize,
}

impl FragmentPool {
    pub fn file(&mut self, Contribution { bucket, entry }: Contribution, random: &mut Random) {
        let is_full = self.tokens > Tuning::FRAGMENT_TOKENS;
        let bucket = match self.buckets.get_mut(&bucket) {
            Some(bucket) if bucket.iter().any(|known| entry.repeats(known)) => return,
            Some(bucket) => bucket,
            None if is_full => return,
            None => self.buckets.entry(bucket).or_default(),
        };
        self.tokens += entry.tokens.len() + OVERHEAD;
        if is_full || bucket.len() == Tuning::FRAGMENTS_PER_TOPIC {
            // Of two, the longer goes. Short parts fit in more places.
            let [first, second] = [(); 2].map(|()| random.below(bucket.len()));
            let gone = bucket.swap_remove(std::cmp::max_by_key(first, second, |place| bucket[*place].tokens.len()));
            self.tokens -= gone.tokens.len() + OVERHEAD;
        }
        bucket.push(entry);
    }

    pub fn get(&self, bucket: BucketId) -> &[Fragment] {
        self.buckets.get(&bucket).map_or(&[], |entries| entries)
    }

    pub fn pick(&self, node: NodeId, topic: Topic, random: &mut Random) -> Option<&Fragment> {
        random.any(self.get(BucketId::new(node, topic)))
    }
}
