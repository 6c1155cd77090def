//! The derivations of small indices, kept once worked out.
//!
//! Indices shrink fast on the way down a tree, so most nodes of any value lie in a subtree with a small one.

use crate::grammar::NodeId;
use crate::grammar::derivation::Token;
use std::sync::OnceLock;

/// These three bound a grammar's memo at about a megabyte, however many types it has.
const MAX_ENTRIES: usize = 1 << 14;
const MAX_ENTRIES_PER_NODE: usize = 1 << 10;
const MAX_TOKENS: usize = 16;

/// `None` if the derivation is too long to keep.
type Entry = OnceLock<Option<Known>>;

/// A short derivation. No leaf in it is big, so it has as many nodes as tokens.
#[derive(Clone)]
pub(super) struct Known {
    tokens: [u16; MAX_TOKENS],
    len: u8,
}

impl Known {
    fn new(tokens: &[Token]) -> Option<Self> {
        let mut known = Self { tokens: [0; MAX_TOKENS], len: tokens.len() as u8 };
        for (kept, token) in known.tokens.iter_mut().zip(tokens) {
            *kept = (*token).try_into().ok()?;
        }
        Some(known)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len.into()
    }

    #[inline(always)]
    pub fn append_to(&self, tokens: &mut Vec<Token>) {
        // A copy of fixed length has no branch to mispredict.
        let end = tokens.len() + self.len();
        tokens.extend(self.tokens.iter().map(|token| *token as Token));
        tokens.truncate(end);
    }
}

pub(super) struct Memo {
    per_node: usize,
    nodes: Vec<OnceLock<Box<[Entry]>>>,
}

impl Memo {
    /// Keeps nothing.
    pub const NONE: Self = Self { per_node: 0, nodes: Vec::new() };

    pub fn new(nodes: usize) -> Self {
        Self { per_node: (MAX_ENTRIES / nodes).min(MAX_ENTRIES_PER_NODE), nodes: vec![OnceLock::new(); nodes] }
    }

    /// `decode` gives the derivation, unless it has more nodes than the number that it is given.
    #[inline(always)]
    pub fn get(&self, node: NodeId, index: u64, decode: impl FnOnce(usize) -> Option<Vec<Token>>) -> Option<&Known> {
        if index >= self.per_node as u64 {
            return None;
        }
        let entries = self.nodes[node.position()].get_or_init(|| vec![Entry::new(); self.per_node].into());
        entries[index as usize].get_or_init(|| Known::new(&decode(MAX_TOKENS)?)).as_ref()
    }
}
