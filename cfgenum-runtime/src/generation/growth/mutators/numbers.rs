//! The mutators that change a number.

use super::super::traits::Kind;
use super::Editor;
use super::supply::Need;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::number::{Natural, Number};
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::{Token, leaf_index, push_leaf};
use cfgenum_numbering::grammar::{Leaf, Shape};

/// A number near the old one or near another, or a small one: indices, and faults that are off by one.
pub(super) fn nudge(editor: &mut Editor<'_, '_>) -> Option<()> {
    let place = editor.any_place(|own, _| own.kind == Kind::Leaf)?;
    editor.replace(place, |editor, _, need, part| {
        if editor.random.one_in(3) {
            editor.append_part(need, part);
            return Some(());
        }
        let near = editor.random.one_in(2).then(|| editor.own_part(need.node)).flatten();
        let near = editor.draft.body.tokens_at(near.filter(|_| editor.donor.is_none()).unwrap_or(place));
        let Shape::Leaf(leaf) = editor.shape(need.node) else { return None };
        append_neighbour(leaf, &leaf_index(near), editor.random, part);
        Some(())
    })
}

/// Appends a leaf near `other`, for faults that are off by one. Signs alternate, so the next number may be two indices on.
fn append_neighbour(leaf: &Leaf, other: &Natural, random: &mut Random, tokens: &mut Vec<Token>) {
    let step = Natural::Word(random.pick(&[1, 1, 1, 2, 2, 2, 4, 16]));
    let above = Some(other.clone() + &step).filter(|above| leaf.is_usable(above) && random.one_in(2));
    push_leaf(tokens, &above.unwrap_or_else(|| other.clone().saturating_sub(&step)));
}

/// A number and the length of a list near it: a count, or the rows of a matrix.
pub(super) fn resize(editor: &mut Editor<'_, '_>) -> Option<()> {
    nudge(editor)?;
    editor.stays_near = true;
    resize_list(editor).or(Some(()))
}

/// At its end, and often by as many items as a number near it says.
fn resize_list(editor: &mut Editor<'_, '_>) -> Option<()> {
    let mut gap = editor.any_gap()?;
    let number = editor
        .any_place(|own, len| own.kind == Kind::Leaf && len == 1)
        .map(|place| editor.draft.body.tokens[place] as usize);
    let change = number
        .filter(|number| (1..=Tuning::SMALL_CASE).contains(number) && editor.random.one_in(2))
        .unwrap_or_else(|| 1 + editor.random.below(gap.len().clamp(4, Tuning::SMALL_CASE)));
    gap.position = gap.len();
    if editor.random.one_in(3) {
        gap.position = gap.len().checked_sub(change)?;
        return editor.splice_items(&gap, change, &[]);
    }
    let (mut run, holder) = (Vec::new(), editor.draft.holder(&editor.draft.path_to(gap.list)));
    let shape = editor.can_have_items(gap.node).then(|| editor.shape(gap.node))?;
    shape.children(change).for_each(|node| editor.append_part(Need { node, holder, depth_left: 1 }, &mut run));
    editor.splice_items(&gap, 0, &run)
}
