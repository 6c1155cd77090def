//! Renumbers a case so that its integers ascend.
//!
//! Many preconditions want numbers that are sorted or distinct, which an edit of the structure nearly always breaks.

use crate::basics::random::Random;
use crate::grammar::derivation::{Token, single_token};
use crate::grammar::outline::Outlined;
use crate::grammar::{CoreGrammar, Leaf, LeafMeaning, Shape};

/// `None` if the case has too few integers for their order to matter. Each is one or two above the one before.
pub(super) fn with_ascending_integers(
    grammar: &CoreGrammar,
    case: &Outlined,
    random: &mut Random,
) -> Option<Vec<Token>> {
    let (outline, mut tokens) = (&case.outline, case.tokens.clone());
    let (mut pending, mut number, mut integers) = (vec![0], 0u32, 0);
    while let Some(place) = pending.pop() {
        let subtree = &outline[place];
        if let Shape::Leaf(Leaf { meaning: LeafMeaning::Integer(scale), .. }) = &grammar[subtree.node].shape {
            let index =
                scale.index_of(&number.into()).as_ref().and_then(single_token).filter(|_| subtree.tokens.len() == 1)?;
            tokens[subtree.tokens.start] = index;
            (number, integers) = (number + 1 + random.below(2) as u32, integers + 1);
        }
        // In a binary tree a node's own numbers go between its subtrees, wherever they are declared.
        let mut children: Vec<usize> = outline.children(place).collect();
        let mut subtrees = (0..children.len()).filter(|child| outline[children[*child]].node == subtree.node);
        if let (Some(left), Some(right)) = (subtrees.next(), subtrees.next()) {
            children[right..].rotate_left(1);
            children[..=left].rotate_right(1);
        }
        pending.extend(children.into_iter().rev());
    }
    (integers >= 3).then_some(tokens)
}
