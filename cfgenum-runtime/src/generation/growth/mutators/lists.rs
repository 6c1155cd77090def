//! The mutators that add and remove the items of a list, set or map.

use super::super::body::Body;
use super::super::features::NO_NEIGHBOUR;
use super::super::fragments::{Form, Topic};
use super::super::traits::Kind;
use super::Editor;
use super::arenas::Shift;
use super::supply::{Daring, Need};
use crate::tuning::Tuning;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::{NodeId, Shape};
use std::ops::Range;

/// New items, in place of up to two.
pub(super) fn insert(editor: &mut Editor<'_, '_>) -> Option<()> {
    let gap = editor.any_gap()?;
    let run = editor.new_run(&gap)?;
    let removed = editor.random.pick(&[0, 0, 0, 0, 1, 1, 2]).min(gap.items_after());
    editor.splice_and_file(&gap, removed, &run)
}

/// A run of items less: how lists shed what has become common.
pub(super) fn remove(editor: &mut Editor<'_, '_>) -> Option<()> {
    let gap = editor.any_gap()?;
    let removed = editor.run_len(gap.items_after());
    editor.splice_and_file(&gap, removed, &[])
}

/// A run of items that was accepted in such a place before: pushes and pops that balance.
pub(super) fn repeat(editor: &mut Editor<'_, '_>) -> Option<()> {
    let gap = editor.any_gap()?;
    let [before, after] =
        [gap.position.checked_sub(1), Some(gap.position)].map(|item| editor.label_of_item(&gap, item));
    let topic = editor.random.pick(&[
        Topic::After(before),
        Topic::After(before),
        Topic::Before(after),
        Topic::Before(after),
        Topic::InsteadOf(after),
        Topic::AnyRun,
    ]);
    let entry = editor.rarest_entry(gap.node, topic, |entry| entry.among(gap.node, [before, after]))?;
    let Form::Run { replaces } = entry.form else { return None };
    (replaces <= gap.items_after()).then(|| editor.splice_and_file(&gap, replaces, &entry.tokens))?
}

/// A collection, and a position among its items.
pub(super) struct Gap {
    pub list: usize,
    pub node: NodeId,
    /// The token that each item starts at, and then the end of the last.
    pub bounds: Vec<usize>,
    pub position: usize,
}

impl Gap {
    pub(super) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    fn items_after(&self) -> usize {
        self.len() - self.position
    }

    pub(super) fn tokens_of(&self, items: Range<usize>) -> Range<usize> {
        self.bounds[items.start]..self.bounds[items.end]
    }
}

impl<'b> Editor<'_, 'b> {
    pub(super) fn shape(&self, node: NodeId) -> &'b Shape {
        &self.draft.generator.grammar[node].shape
    }

    pub(super) fn can_have_items(&self, collection: NodeId) -> bool {
        self.shape(collection).children(1).all(|part| !self.draft.generator.grammar[part].count.is_zero())
    }

    pub(super) fn bounds_in(&self, body: &Body, list: usize) -> Vec<usize> {
        body.children(list).step_by(self.shape(body.node(list)).arity(1)).chain([body.end_of(list)]).collect()
    }

    /// Beside an item, or anywhere in a collection that is drawn itself, as an empty one must be.
    pub(super) fn any_gap(&mut self) -> Option<Gap> {
        let traits = Some(self.draft.generator.traits()).filter(|traits| traits.has_collections)?;
        (0..4).find_map(|_| {
            let (place, body) = (self.any_place(|_, _| true)?, &self.draft.body);
            let is_collection = |place: &usize| traits[body.node(*place)].kind == Kind::Collection;
            let path = self.draft.path_to(place);
            // The outer lists have few tokens of their own, so a new function would seldom be tried.
            let outer = self.random.one_in(6).then(|| path.places().find(is_collection)).flatten();
            let list =
                outer.or(Some(place).filter(is_collection)).or_else(|| path.places().last().filter(is_collection))?;
            let (node, bounds) = (body.node(list), self.bounds_in(body, list));
            let position = if list == place {
                self.random.below(bounds.len())
            } else {
                bounds.partition_point(|start| *start <= place) - self.random.below(2)
            };
            Some(Gap { list, node, bounds, position })
        })
    }

    /// One or two mostly, but now and then many.
    pub(super) fn run_len(&mut self, most: usize) -> usize {
        let bound = 2 << self.random.word().trailing_zeros().min(5);
        most.min(1 + self.random.below(bound))
    }

    pub(super) fn label_of_item(&self, gap: &Gap, position: Option<usize>) -> u64 {
        position
            .filter(|position| *position < gap.len())
            .map_or(NO_NEIGHBOUR, |position| self.draft.finder().label(gap.bounds[position]))
    }

    /// An item for the list at `list`: of this rule, or else of any.
    pub fn new_item(&mut self, list: usize, rule: Option<usize>) -> Option<Vec<Token>> {
        let (node, holder) =
            (self.shape(self.draft.body.node(list)).child(1, 0), self.draft.holder(&self.draft.path_to(list)));
        let (rule, mut item) = (rule.or_else(|| self.rare_rule(node, holder))?, Vec::new());
        self.append_rule(Need { node, holder, depth_left: Tuning::EDIT_DEPTH }, rule, &mut Vec::new(), &mut item);
        Some(item)
    }

    /// A new item, or a run of those that the value or an accepted edit has.
    fn append_items(&mut self, gap: &Gap, run: &mut Vec<Token>) -> Option<()> {
        let shape = self.can_have_items(gap.node).then(|| self.shape(gap.node))?;
        let choice = if self.daring == Daring::Unseen { 2 } else { self.random.below(8) };
        if let (0, Some(list)) = (choice, (choice == 0).then(|| self.own_part(gap.node)).flatten()) {
            let body = self.donor.unwrap_or(&self.draft.body);
            let bounds = self.bounds_in(body, list);
            let first = self.random.below(bounds.len() - 1);
            let tokens = bounds[first]..bounds[first + self.run_len(bounds.len() - 1 - first)];
            run.extend_from_slice(&self.donor.unwrap_or(&self.draft.body).tokens[tokens]);
        } else if let (1, Some(entry)) = (choice, self.statistics.fragments.pick(gap.node, Topic::AnyRun, self.random))
        {
            run.extend_from_slice(&entry.tokens);
        } else {
            let holder = self.draft.holder(&self.draft.path_to(gap.list));
            for need in shape.children(1).map(|node| Need { node, holder, depth_left: Tuning::EDIT_DEPTH }) {
                if choice < 5 && self.donor.is_none() && self.append_rare(need, run).is_some() {
                    continue;
                }
                self.append_part(need, run);
            }
        }
        Some(())
    }

    /// One new item, often with up to three others, since a push needs its pop.
    fn new_run(&mut self, gap: &Gap) -> Option<Vec<Token>> {
        let mut run = Vec::new();
        (0..self.random.pick(&[1, 1, 1, 2, 2, 3, 3, 4])).try_for_each(|_| self.append_items(gap, &mut run))?;
        Some(run)
    }

    /// The items in `run`, and the token that each ends at.
    fn items_in(&self, node: NodeId, run: &[Token]) -> (Body, Vec<usize>) {
        let (mut body, mut ends) = (Body::default(), Vec::new());
        while body.tokens.len() < run.len() {
            self.shape(node)
                .children(1)
                .for_each(|part| _ = body.append(self.draft.generator, part, &run[body.tokens.len()..]));
            ends.push(body.tokens.len());
        }
        (body, ends)
    }

    /// Puts `run` in place of the next `removed` items.
    pub(super) fn splice_items(&mut self, gap: &Gap, removed: usize, run: &[Token]) -> Option<()> {
        let ((with, ends), tokens) =
            (self.items_in(gap.node, run), gap.tokens_of(gap.position..gap.position + removed));
        let len = Some(self.draft.body.tokens[gap.list] as usize + ends.len() - removed)
            .filter(|len| self.shape(gap.node).len().allows(*len))?;
        self.last_place = tokens.start;
        let [removed, added] = [removed, ends.len()].map(|len| gap.position..gap.position + len);
        self.shift = Some(Shift { list: gap.list, removed, added });
        self.draft.splice(&self.draft.path_into(gap.list, tokens.start), tokens, with, Some(len)).then_some(())
    }

    /// Like `splice_items`, and remembers the edit. A run that could go from a place could be put in at such a place too.
    fn splice_and_file(&mut self, gap: &Gap, removed: usize, run: &[Token]) -> Option<()> {
        let [before, first, last, after] =
            [0, 1, removed, removed + 1].map(|offset| self.label_of_item(gap, (gap.position + offset).checked_sub(1)));
        let (start, old) = (
            gap.bounds[gap.position],
            self.draft.body.tokens[gap.tokens_of(gap.position..gap.position + removed)].to_vec(),
        );
        self.splice_items(gap, removed, run)?;
        if run.is_empty() {
            [Topic::After(before), Topic::Before(after), Topic::AnyRun]
                .into_iter()
                .for_each(|topic| self.file(gap.node, topic, &old, [first, last], Form::Run { replaces: 0 }));
            return Some(());
        }
        let items: Vec<usize> =
            self.draft.body.siblings(start..start + run.len()).step_by(self.shape(gap.node).arity(1)).collect();
        let labels = [items[0], items[items.len() - 1]].map(|item| self.draft.finder().label(item));
        if removed > 0 {
            self.file(gap.node, Topic::InsteadOf(first), run, labels, Form::Run { replaces: removed });
            if items.len() > 1 || removed > 1 {
                self.file(
                    gap.node,
                    Topic::InsteadOf(labels[0]),
                    &old,
                    [first, last],
                    Form::Run { replaces: items.len() },
                );
            }
            return Some(());
        }
        [Topic::After(before), Topic::Before(after), Topic::AnyRun]
            .into_iter()
            .for_each(|topic| self.file(gap.node, topic, run, labels, Form::Run { replaces: 0 }));

        Some(())
    }
}
