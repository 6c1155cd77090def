//! Renumbers a case so that its integers ascend.
//!
//! Many preconditions want numbers that are sorted or distinct, which an edit of the structure nearly always breaks.

use super::super::body::Body;
use super::super::traits::Kind;
use super::compound::any_single;
use super::{Editor, subtrees};
use crate::generation::Generator;
use crate::generation::switches::is_on;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::{Token, single_token};
use cfgenum_numbering::grammar::{Leaf, LeafMeaning, Shape};

/// An edit, after which the integers ascend: search trees, and sorted or distinct keys.
pub(super) fn renumber(editor: &mut Editor<'_, '_>) -> Option<()> {
    let edit = if editor.random.one_in(Tuning::OFTEN) && is_on("pair") { subtrees::pair } else { any_single };
    (editor.draft.body.tokens.len() <= Tuning::USUAL_CASE).then(|| edit(editor))??;
    editor.contributions.clear();
    match with_ascending_integers(editor.draft.generator, &editor.draft.body, editor.random) {
        Some(tokens) => _ = editor.draft.replace_whole(&tokens),
        None => editor.draft.take_back(),
    }
    Some(())
}

/// `None` if the case has too few integers for their order to matter. Each is one or two above the one before.
fn with_ascending_integers(generator: &Generator, body: &Body, random: &mut Random) -> Option<Vec<Token>> {
    let (grammar, mut tokens) = (&*generator.grammar, body.tokens.clone());
    let (mut pending, mut number, mut integers) = (vec![0], 0u32, 0);
    let (traits, mut end_of_structure) = (generator.traits(), 0);
    while let Some(place) = pending.pop() {
        let node = body.node(place);
        if let Shape::Leaf(Leaf { meaning: LeafMeaning::Integer(scale), .. }) = &grammar[node].shape {
            // One that stands after the tree or list is likely to be looked up in it.
            let own =
                if (1..=place).contains(&end_of_structure) { random.below(number as usize + 1) as u32 } else { number };
            let index =
                scale.index_of(&own.into()).as_ref().and_then(single_token).filter(|_| body.len_at(place) == 1)?;
            tokens[place] = index;
            (number, integers) = (number + 1 + random.below(2) as u32, integers + 1);
        }
        if traits[node].is_recursive || traits[node].kind == Kind::Collection {
            end_of_structure = end_of_structure.max(body.end_of(place));
        }
        // In a binary tree a node's own numbers go between its subtrees, wherever they are declared.
        let mut children: Vec<usize> = body.children(place).collect();
        let mut subtrees = (0..children.len()).filter(|child| body.node(children[*child]) == node);
        if let (Some(left), Some(right)) = (subtrees.next(), subtrees.next()) {
            children[right..].rotate_left(1);
            children[..=left].rotate_right(1);
        }
        pending.extend(children.into_iter().rev());
    }
    (integers >= 3).then_some(tokens)
}
