//! Finds a pattern in a later case, and edits it away.
//!
//! A part of the pattern may lie any number of levels below the one that holds it: `Div(_, Lit(0))` is found in
//! `Div(X, Neg(Lit(0)))`. That is generous, since the edit then shows whether the match was the cause.

use super::pattern::{Like, Pattern};
use super::probe::filled;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::derivation::{Token, leaf_index};
use cfgenum_numbering::grammar::outline::Outlined;
use cfgenum_numbering::grammar::{CoreGrammar, Shape};
use std::ops::Range;

/// What takes the place of a match.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Edit {
    /// The largest part of its own type that it holds, where another fault may lie. Failing that, the cure.
    Hoist,
    Cure,
}

impl Pattern {
    pub fn is_in(&self, grammar: &CoreGrammar, case: &Outlined) -> bool {
        Matcher::new(grammar, self, case).find(self.core, 0..case.outline.0.len())
    }

    /// Whether dropping some parts of the case might leave a match.
    pub fn may_be_in(&self, grammar: &CoreGrammar, case: &Outlined) -> bool {
        let mut matcher = Matcher { checks_ties: false, ..Matcher::new(grammar, self, case) };
        matcher.find(self.core, 0..case.outline.0.len()) || matcher.steps_left == 0
    }

    /// The case with the last needed part of each match replaced. `None` if that changes nothing.
    pub fn edited_away(&self, grammar: &CoreGrammar, case: &Outlined, edit: Edit) -> Option<Vec<Token>> {
        let (last, mut matcher) = (self.last_need()?, Matcher::new(grammar, self, case));
        let smallest = grammar.smallest_derivation(self.case.outline[last].node);
        let cures = [self.need_at(last)?.cure.as_deref().unwrap_or(&smallest), self.case.tokens_at(last)];
        let is_tied = matches!(self.need_at(last)?.like, Like::Tied { .. });
        let (mut fills, mut end) = (Vec::new(), 0);
        for start in 0..case.outline.0.len() {
            matcher.ties.clear();
            if matcher.find(self.core, start..start + 1) && matcher.latest >= end {
                let (place, mut inside) = (matcher.latest, case.outline.places_in(matcher.latest));
                end = inside.end;
                inside.next();
                let alike =
                    inside.filter(|it| edit == Edit::Hoist && case.outline[*it].node == case.outline[place].node);
                let hoisted = alike.max_by_key(|inner| case.outline[*inner].nodes).map(|inner| case.tokens_at(inner));
                let cure = cures[..1 + usize::from(is_tied)].iter().copied().find(|it| *it != case.tokens_at(place));
                fills.extend(hoisted.or(cure).map(|fill| (place, fill)));
            }
        }
        (!fills.is_empty()).then(|| filled(case, &fills))
    }
}

struct Matcher<'a> {
    grammar: &'a CoreGrammar,
    pattern: &'a Pattern,
    case: &'a Outlined,
    checks_ties: bool,
    ties: Vec<Tie>,
    /// Where in the case the latest needed part was found.
    latest: usize,
    steps_left: usize,
}

/// The parts that are tied to the pattern's place `first` have the value at the case's `place`.
struct Tie {
    first: usize,
    place: usize,
}

impl<'a> Matcher<'a> {
    fn new(grammar: &'a CoreGrammar, pattern: &'a Pattern, case: &'a Outlined) -> Self {
        let steps_left = Tuning::MANY_TRIES * (pattern.parts.len() + case.outline.0.len());
        Self { grammar, pattern, case, checks_ties: true, ties: Vec::new(), latest: 0, steps_left }
    }

    /// Whether the pattern's subtree at `own` is at one of these places of the case.
    fn find(&mut self, own: usize, places: Range<usize>) -> bool {
        let Some(need) = self.pattern.need_at(own) else { return true };
        let (node, ties) = (self.pattern.case.outline[own].node, self.ties.len());
        for place in places {
            let Some(steps_left) = self.steps_left.checked_sub(1) else { break };
            self.steps_left = steps_left;
            if self.case.outline[place].node == node && with_stack_room(|| self.is_at(own, need.like, place)) {
                return true;
            }
            self.ties.truncate(ties);
        }
        false
    }

    fn is_at(&mut self, own: usize, like: Like, place: usize) -> bool {
        let (pattern, case) = (&self.pattern.case, self.case);
        let (wanted, found, node) = (pattern.tokens_at(own), case.tokens_at(place), case.outline[place].node);
        let (mut parts, mut children) = (pattern.outline.children(own), case.outline.children(place));
        let is_needed = {
            let pattern = self.pattern;
            move |part: usize| pattern.need_at(part).is_some()
        };
        let is_loose = self.pattern.is_hindered && pattern.outline.children(own).any(is_needed);
        self.latest = place;
        match (like, &self.grammar[node].shape) {
            (Like::Tied { first }, _) => self.keeps_tie(first, place),
            (Like::Blank, _) => self.grammar.char_leaf(node).is_some_and(|leaf| {
                found[1..].iter().all(|index| leaf.char_at(&Natural::Word(*index)).is_some_and(char::is_whitespace))
            }),
            (_, Shape::Leaf(leaf)) => like.has_leaf(leaf, &leaf_index(wanted), &leaf_index(found)),
            (_, Shape::Choice(_)) => {
                wanted[0] == found[0]
                    && parts.zip(children).all(|(part, child)| self.find(part, case.outline.places_in(child)))
            }
            _ if !is_loose && (wanted[0] == 0 || found[0] < wanted[0]) => found[0] == wanted[0],
            (_, Shape::List { .. }) => parts.all(|part| {
                is_loose && !is_needed(part) || children.any(|child| self.find(part, case.outline.places_in(child)))
            }),
            (_, Shape::Map { .. }) => parts.all(|part| self.find(part, place + 1..case.outline.places_in(place).end)),
        }
    }

    fn keeps_tie(&mut self, first: usize, place: usize) -> bool {
        let earlier = self.ties.iter().find(|tie| tie.first == first).map(|tie| self.case.tokens_at(tie.place));
        self.ties.push(Tie { first, place });
        !self.checks_ties || earlier.is_none_or(|earlier| earlier == self.case.tokens_at(place))
    }
}
