//! Keeps references right as an edit changes a list, and the mutators that change where they point.

use super::super::references::{Census, Target};
use super::Editor;
use super::lists::Gap;
use crate::generation::switches::is_on;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::random::Random;
use std::ops::Range;

/// An edit of a list's items.
pub(super) struct Shift {
    pub list: usize,
    /// The positions of the items that went, and of those that came.
    pub removed: Range<usize>,
    pub added: Range<usize>,
}

/// Mostly a recent item, since that makes long chains.
fn any_item(end: usize, random: &mut Random) -> usize {
    if random.one_in(2) { end.saturating_sub(1 + random.word().trailing_zeros() as usize) } else { random.below(end) }
}

/// A reference to another item: how an operand comes to have the right type, and dead code comes to life.
pub(super) fn repoint(editor: &mut Editor<'_, '_>) -> Option<()> {
    let census = editor.census()?;
    let integer = editor.random.any(&census.integers)?;
    let Target { end, .. } = editor.statistics.references.target(&census, integer, |len| editor.random.below(len))?;
    let position = any_item(end, editor.random);
    editor.point(integer.place, position)
}

/// A new item between one and its user. It is to an arena what `wrap` is to a tree.
pub(super) fn interpose(editor: &mut Editor<'_, '_>) -> Option<()> {
    let census = editor.census()?;
    let drawn = (0..Tuning::MANY_RIVALS).filter_map(|_| {
        let integer = editor.random.any(&census.integers)?;
        Some((integer, editor.statistics.references.target(&census, integer, |len| editor.random.below(len))?.list))
    });
    // What is used from outside the list is sure to be live.
    let (integer, list) = drawn.min_by_key(|(integer, list)| list.item_at(integer.place).is_some())?;
    let position = Some(integer.position.saturating_add(1)).filter(|position| *position <= list.len())?;
    let gap = Gap { list: list.place, node: editor.draft.body.node(list.place), bounds: list.bounds.clone(), position };
    let item = editor.new_item(list.place, None)?;
    editor.splice_items(&gap, 0, &item)
}

impl Editor<'_, '_> {
    fn census(&self) -> Option<Census> {
        let is_of_use = !self.statistics.references.is_empty() && self.draft.body.tokens.len() <= Tuning::LARGE_CASE;
        is_of_use.then(|| Census::new(self.draft.generator, &self.draft.body))
    }

    fn point(&mut self, place: usize, position: usize) -> Option<()> {
        let token = self.draft.generator.traits()[self.draft.body.node(place)].id_scale?.token(position)?;
        self.put(&self.draft.path_to(place), place, &[token])
    }

    /// Renumbers the references that follow a shift, and points those that dangle or are new at an item. New items are
    /// mostly put into a chain: each uses the one before it, and the users of that one go to the last.
    pub(super) fn mend_references(&mut self) {
        // A wrong guess could never be refuted if every edit kept to it.
        let is_wanted =
            !self.statistics.references.is_empty() && is_on("references") && !self.random.one_in(Tuning::SELDOM);
        let (shift, Some(census)) = (self.shift.take(), is_wanted.then(|| self.census()).flatten()) else { return };
        let (is_chained, mut chained_item, mut changes) = (!self.random.one_in(Tuning::SELDOM), None, Vec::new());
        for integer in &census.integers {
            let Some(Target { list, end }) =
                self.statistics.references.target(&census, integer, |len| self.random.below(len))
            else {
                continue;
            };
            let (old, own_item) = (integer.position, list.item_at(integer.place));
            let new = match shift.as_ref().filter(|shift| shift.list == list.place) {
                Some(Shift { added, .. }) if own_item.is_some_and(|item| added.contains(&item)) => {
                    let is_first = std::mem::replace(&mut chained_item, own_item) != own_item;
                    own_item.and_then(|item| item.checked_sub(1)).filter(|_| is_chained && is_first)
                }
                Some(Shift { removed, added, .. }) if old >= removed.end => {
                    Some((old - removed.end).saturating_add(added.end))
                }
                Some(Shift { removed, added, .. })
                    if old >= removed.start || is_chained && old + 1 == removed.start =>
                {
                    added.end.checked_sub(1)
                }
                _ => Some(old),
            };
            let new = new.filter(|new| *new < end).unwrap_or_else(|| any_item(end, self.random));
            changes.extend((new != old).then_some((integer.place, new)));
        }
        changes.into_iter().rev().for_each(|(place, position)| _ = self.point(place, position));
    }
}
