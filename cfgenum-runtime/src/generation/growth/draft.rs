//! The value that a walk is on, with the edit that is on trial: its splices, and the features that they change.

use super::body::{Body, Splice};
use super::features::{Feature, Finder, Holder, Step};
use crate::generation::Generator;
use crate::tuning::Tuning;
use cfgenum_numbering::grammar::Shape;
use cfgenum_numbering::grammar::derivation::Token;
use std::ops::Range;

#[derive(Default)]
pub(super) struct Change {
    pub removed: Vec<Feature>,
    pub added: Vec<Feature>,
}

pub(super) struct Draft<'a> {
    pub generator: &'a Generator,
    pub body: Body,
    /// `None` if nothing is scored.
    pub change: Option<Change>,
    /// What takes the edit back, in the order that it was made.
    undo: Vec<Splice>,
    has_touched_a_map: bool,
}

/// The way from the root to some children of a node.
pub(super) struct Path(Vec<Step>);

impl Path {
    /// Outermost first.
    pub fn places(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|step| step.place)
    }

    pub fn parent(&self) -> Option<&Step> {
        self.0.last()
    }
}

impl<'a> Draft<'a> {
    pub fn new(generator: &'a Generator, tokens: &[Token], change: Option<Change>) -> Self {
        Self { generator, body: Body::new(generator, tokens), change, undo: Vec::new(), has_touched_a_map: false }
    }

    #[inline]
    pub fn finder(&self) -> Finder<'_> {
        Finder::new(self.generator, &self.body)
    }

    /// To the subtree at `place`.
    pub fn path_to(&self, place: usize) -> Path {
        let (mut path, mut at) = (Path(Vec::new()), 0);
        while at != place {
            at = self.descend(&mut path, at, place);
        }
        path
    }

    /// To the items of the collection at `list` from the token `start` on, which may be its end.
    pub fn path_into(&self, list: usize, start: usize) -> Path {
        let mut path = self.path_to(list);
        self.descend(&mut path, list, start);
        path
    }

    /// Adds the step from `parent` to its child that holds the token `goal`, and returns that child's place.
    fn descend(&self, path: &mut Path, parent: usize, goal: usize) -> usize {
        let (mut step, mut child) =
            (Step { place: parent, holder: self.holder(path), position: 0, previous: None }, parent + 1);
        while child < goal && self.body.end_of(child) <= goal {
            (step.position, step.previous, child) = (step.position + 1, Some(child), self.body.end_of(child));
        }
        path.0.push(step);
        child
    }

    /// Of the subtree that the path leads to.
    pub fn holder(&self, path: &Path) -> Holder {
        path.parent().map_or(Holder::default(), |step| self.finder().holder_in(step.place, step.holder, step.position))
    }

    /// `items` is the new length, if it changes those of the collection at the end of the path. Says whether anything changed.
    pub fn splice(&mut self, path: &Path, tokens: Range<usize>, with: Body, items: Option<usize>) -> bool {
        let most_added = if path.0.len() > Tuning::DEEPEST { 0 } else { Tuning::HUGE_CASE };
        with.tokens.len() <= tokens.len() + most_added && self.splice_of_any_size(path, tokens, with, items)
    }

    fn splice_of_any_size(&mut self, path: &Path, tokens: Range<usize>, with: Body, items: Option<usize>) -> bool {
        let (old_len, new_len) = (tokens.len(), with.tokens.len());
        if self.body.tokens[tokens.clone()] == with.tokens {
            return false;
        }
        let grammar = &*self.generator.grammar;
        if grammar.has_maps {
            let added = (0..new_len).map(|place| with.node(place));
            let mut nodes = path.0.iter().map(|step| self.body.node(step.place)).chain(added);
            self.has_touched_a_map |= nodes.any(|node| matches!(grammar[node].shape, Shape::Map { .. }));
        }
        let (start, ancestors) = (tokens.start, path.places().collect());
        let splice = Splice { ancestors, tokens: tokens.clone(), with, items: items.map(|items| items as Token) };
        let Some(change) = &mut self.change else {
            self.undo.push(self.body.splice(splice));
            return true;
        };
        let is_small =
            |step: &&Step| self.body.len_at(step.place) - old_len + old_len.min(new_len) <= Tuning::LONGEST_FRAGMENT;
        let reach = Reach {
            first_changed: path.parent().filter(|_| items.is_some()).map_or(start, |list| list.place),
            resized: if old_len == new_len { 0 } else { 1 + path.0.iter().rev().take_while(is_small).count() },
        };
        around(Finder::new(self.generator, &self.body), path, reach, tokens, &mut change.removed);
        self.undo.push(self.body.splice(splice));
        around(Finder::new(self.generator, &self.body), path, reach, start..start + new_len, &mut change.added);
        true
    }

    /// It is never refused for its size: a map that has lost a key must be filled again, whatever that adds.
    pub fn replace_whole(&mut self, tokens: &[Token]) -> bool {
        tokens != self.body.tokens
            && self.splice_of_any_size(&Path(Vec::new()), self.body.span(0), Body::new(self.generator, tokens), None)
    }

    pub fn has_changed(&self) -> bool {
        !self.undo.is_empty()
    }

    /// Ends an edit, and says whether it has changed anything.
    pub fn seal(&mut self) -> bool {
        if self.has_touched_a_map || self.generator.has_classes() && !self.undo.is_empty() {
            self.replace_whole(&self.generator.normalised(self.body.tokens.clone()));
            self.has_touched_a_map = false;
        }
        !self.undo.is_empty()
    }

    pub fn keep(&mut self) {
        self.undo.clear();
        if let Some(Change { removed, added }) = &mut self.change {
            removed.clear();
            added.clear();
        }
    }

    pub fn take_back(&mut self) {
        while let Some(splice) = self.undo.pop() {
            self.body.splice(splice);
        }
        self.keep();
    }
}

/// How far up a splice can change features.
#[derive(Clone, Copy)]
struct Reach {
    /// A label is made of the few tokens from its node on.
    first_changed: usize,
    /// How many ancestors may have a child in another class of size.
    resized: usize,
}

/// The features of the subtrees within `tokens`, and those of their ancestors that depend on them.
fn around(finder: Finder<'_>, path: &Path, reach: Reach, tokens: Range<usize>, found: &mut Vec<Feature>) {
    finder.within(path.parent(), tokens.clone(), found);
    let mut end = tokens.end;
    for step in path.0.iter().rev() {
        finder.neighbours(step, end, found);
        if step.place + Tuning::EDIT_DEPTH < reach.first_changed {
            break;
        }
        finder.own(step.place, step.holder, found);
        end = step.place + 1;
    }
    path.0.iter().rev().take(reach.resized).for_each(|step| finder.sizes(step.place, found));
}
