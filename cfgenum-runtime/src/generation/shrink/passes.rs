//! The shrink passes. Each answers one question: what is a smaller case, by a change at this subtree?
//!
//! To add one, write a function that gives its attempts, the boldest first, and give it a line in [`PASSES`].

use super::Attempt;
use super::edits::Editor;
use cfgenum_numbering::grammar::Shape;

type Attempts = fn(&Editor<'_>) -> Vec<Attempt>;

pub(crate) struct ShrinkPass {
    pub name: &'static str,
    pub(super) attempts: Attempts,
    /// Whether it tries a list again once that has lost its end.
    pub(super) repeats_after_a_cut: bool,
    /// Whether it brings in other variants, and so may slip to another fault.
    pub(super) changes_variants: bool,
}

const fn pass(name: &'static str, attempts: Attempts) -> ShrinkPass {
    ShrinkPass { name, attempts, repeats_after_a_cut: false, changes_variants: false }
}

pub(crate) const PASSES: &[ShrinkPass] = &[
    ShrinkPass { repeats_after_a_cut: true, ..pass("cut", cut) },
    pass("lower", lower),
    ShrinkPass { changes_variants: true, ..pass("rearrange", rearrange) },
    pass("relate", relate),
    pass("unwrap", unwrap),
];

fn is_at_a_leaf(editor: &Editor<'_>) -> bool {
    matches!(editor.shape(editor.place), Shape::Leaf(_))
}

/// Cuts parts out, and brings in nothing but smallest values. Nearly every case needs it.
fn cut(editor: &Editor<'_>) -> Vec<Attempt> {
    if is_at_a_leaf(editor) { Vec::new() } else { editor.removals() }
}

/// Lowers a number or a character: a fault that starts at some bound.
fn lower(editor: &Editor<'_>) -> Vec<Attempt> {
    if let Shape::Leaf(leaf) = editor.shape(editor.place) { editor.lowerings(leaf) } else { Vec::new() }
}

/// Changes variants, and reorders and joins parts: a fault that needs a total, or any two different items.
fn rearrange(editor: &Editor<'_>) -> Vec<Attempt> {
    editor.rearrangements()
}

/// Changes two numbers at once, or one in strides: a fault that needs a difference, or a remainder.
fn relate(editor: &Editor<'_>) -> Vec<Attempt> {
    if is_at_a_leaf(editor) { editor.related_changes() } else { Vec::new() }
}

/// Cuts out items that cannot go alone: a push and its drop, the two ends of a block, or an item that indices point past.
fn unwrap(editor: &Editor<'_>) -> Vec<Attempt> {
    match is_at_a_leaf(editor) {
        true => Vec::new(),
        false => editor.removals_of_indexed_items().into_iter().chain([Attempt::PlanSweep]).collect(),
    }
}
