//! The mutators that are made of others.

use super::supply::Daring;
use super::{COMPOUND, Editor, MUTATORS, Mutate, lists, subtrees};
use crate::generation::switches::is_on;

pub(super) fn any_single(editor: &mut Editor<'_, '_>) -> Option<()> {
    (0..4).find_map(|_| {
        let mutator = editor.random.any(&MUTATORS[..MUTATORS.len() - COMPOUND]).filter(|it| is_on(it.name))?;
        (mutator.mutate)(editor)
    })
}

/// Two edits at once, for what must change together.
pub(super) fn double(editor: &mut Editor<'_, '_>) -> Option<()> {
    any_single(editor)?;
    editor.stays_near = !editor.random.one_in(3);
    any_single(editor);
    // Neither edit may work alone.
    editor.contributions.clear();
    Some(())
}

/// A variant that was never accepted: the rare clauses of a large grammar.
pub(super) fn introduce(editor: &mut Editor<'_, '_>) -> Option<()> {
    const WAYS: [Mutate; 6] =
        [subtrees::vary, subtrees::vary, lists::insert, lists::insert, lists::insert, subtrees::wrap];
    editor.daring = Daring::Unseen;
    (0..4).find_map(|_| editor.random.pick(&WAYS)(editor));
    if !editor.has_introduced {
        editor.draft.take_back();
    }
    Some(())
}
