//! The types that a subset ignores. A value that the user brings may have anything there.

use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::grammar::derivation::{Token, head_len};
use cfgenum_numbering::grammar::outline::Outline;
use cfgenum_numbering::grammar::{CoreGrammar, NodeId};

/// The one value of each, by the node of the whole type.
#[derive(Clone, Default)]
pub(crate) struct Ignored(pub QuickMap<NodeId, Vec<Token>>);

impl Ignored {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// `tokens` are a derivation of `root` in `whole`.
    pub fn reset(&self, whole: &CoreGrammar, root: NodeId, tokens: &[Token]) -> Vec<Token> {
        let (outline, mut reset, mut place) = (Outline::new(whole, root, tokens), Vec::new(), 0);
        while let Some(subtree) = outline.0.get(place) {
            let (fixed, own) = (self.0.get(&subtree.node), &tokens[subtree.tokens.clone()]);
            reset.extend_from_slice(fixed.map_or(&own[..head_len(own)], Vec::as_slice));
            place += fixed.map_or(1, |_| subtree.nodes);
        }
        reset
    }
}
