//! The derivations of small indices, kept once worked out.
//!
//! Indices shrink fast on the way down a tree, so most nodes of any value lie in a subtree with a small one.

use crate::Limits;
use crate::derivation::Token;
use crate::grammar::{Grammar, NodeId};
use crate::index_order::Decoder;
use std::sync::OnceLock;

/// These three bound a grammar's memo at about a megabyte, however many types it has.
const MAX_ENTRIES: usize = 1 << 14;
const MAX_ENTRIES_PER_NODE: usize = 1 << 10;
const MAX_TOKENS: usize = 16;

/// `None` if the derivation is too long to keep.
type Entry = OnceLock<Option<Known>>;

/// A short derivation. No leaf in it is wide, so it has as many nodes as tokens.
#[derive(Clone)]
pub(in crate::index_order) struct Known {
    tokens: [u16; MAX_TOKENS],
    len: u8,
}

impl Known {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len.into()
    }

    #[inline(always)]
    pub fn append_to(&self, tokens: &mut Vec<Token>) {
        // A copy of fixed length has no branch to mispredict.
        let end = tokens.len() + self.len();
        tokens.extend(self.tokens.iter().map(|token| Token::from(*token)));
        tokens.truncate(end);
    }
}

pub(in crate::index_order) struct Memo {
    per_node: usize,
    nodes: Vec<OnceLock<Box<[Entry]>>>,
}

impl Memo {
    pub fn new(nodes: usize) -> Self {
        Self { per_node: (MAX_ENTRIES / nodes).min(MAX_ENTRIES_PER_NODE), nodes: vec![OnceLock::new(); nodes] }
    }

    #[inline(always)]
    pub fn get(&self, grammar: &Grammar, node: NodeId, index: u64) -> Option<&Known> {
        let index = usize::try_from(index).ok().filter(|index| *index < self.per_node)?;
        let entries = self.nodes[node.position()].get_or_init(|| vec![Entry::new(); self.per_node].into());
        entries[index].get_or_init(|| work_out(grammar, node, index)).as_ref()
    }
}

#[cold]
fn work_out(grammar: &Grammar, node: NodeId, index: usize) -> Option<Known> {
    let (mut decoder, mut tokens) = (Decoder::default(), Vec::new());
    decoder.start(node, index.into(), &Limits::new().nodes(MAX_TOKENS)).ok()?;
    while !decoder.pending.is_empty() {
        decoder.expand(grammar, &mut tokens).ok()?;
    }
    let mut known = Known { tokens: [0; MAX_TOKENS], len: tokens.len() as u8 };
    for (kept, token) in known.tokens.iter_mut().zip(tokens) {
        *kept = token.try_into().ok()?;
    }
    Some(known)
}
