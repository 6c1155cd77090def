//! The fourth layer: test cases beyond enumeration. It makes a covering set, balanced samples, and smaller versions
//! of a derivation. It knows no Rust type and no property.

mod candidates;
mod contexts;
mod cover;
pub(crate) mod sample;
pub(crate) mod shrink;

use crate::grammar::derivation::Token;
use crate::grammar::variants::VariantSet;
use crate::grammar::{CoreGrammar, NodeId};
use candidates::Candidates;
use contexts::Contexts;
use std::sync::{Arc, OnceLock};

/// What generation works out from a grammar once.
pub(crate) struct Generator {
    pub grammar: Arc<CoreGrammar>,
    /// All that a value of the root can hold.
    pub variants: VariantSet,
    candidates: Candidates,
    contexts: Contexts,
    cover: OnceLock<Vec<Vec<Token>>>,
}

impl Generator {
    pub fn new(grammar: Arc<CoreGrammar>) -> Self {
        let contexts = Contexts::new(&grammar);
        let variants = VariantSet::of_nodes(&grammar, contexts.reachable());
        Self { variants, candidates: Candidates::new(&grammar), contexts, cover: OnceLock::new(), grammar }
    }

    /// The covering set. The values that first hold some variant come ahead of the rest, since a budget may end early.
    pub fn cover(&self) -> &[Vec<Token>] {
        self.cover.get_or_init(|| {
            let (grammar, mut unseen) = (&*self.grammar, self.variants.clone());
            let cover = cover::cover(grammar, &self.contexts).into_iter();
            let (first, rest): (Vec<_>, Vec<_>) = cover.partition(|tokens| unseen.strike_out(grammar, tokens));
            first.into_iter().chain(rest).collect()
        })
    }

    /// The smallest whole value that holds `part`, which is a derivation of `node`.
    pub fn in_smallest_context(&self, node: NodeId, part: &[Token]) -> Vec<Token> {
        contexts::enclose(&self.grammar, self.contexts.path_to(node), part.to_vec())
    }
}
