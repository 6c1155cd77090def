//! The edits that make blocks in flat code, once its brackets are known.

use super::super::brackets::{Bracket, Role};
use super::super::features::{NO_NEIGHBOUR, items_feature};
use super::super::kinds::EditKind;
use super::super::shelves::{Form, Topic};
use super::Editor;
use super::lists::Gap;
use super::parts::{DEPTH, Daring, Need};
use crate::grammar::NodeId;
use crate::grammar::derivation::{Token, hash_of};
use std::ops::Range;

/// A new block has at most this many items, unless it holds a whole list.
const LONGEST_BLOCK: usize = 48;

impl<'a> Editor<'a, '_> {
    fn any_bracket(&mut self, list: NodeId, fits: impl Fn(&Bracket) -> bool) -> Option<&'a Bracket> {
        let knowledge = self.knowledge;
        let fitting = || knowledge.brackets.of_list(list).filter(|bracket| fits(bracket));
        fitting().nth(self.random.below(fitting().count()))
    }

    fn role_at(&self, gap: &Gap, position: usize) -> Option<Role> {
        self.knowledge.brackets.role_of(self.label_of_item(gap, Some(position)))
    }

    /// Items that may stand alone: the first has started a list before, and each block among them is whole.
    fn whole_run(&mut self, gap: &Gap) -> Range<usize> {
        let can_start = |position: &usize| {
            self.knowledge.seen_of(items_feature(gap.node, NO_NEIGHBOUR, self.label_of_item(gap, Some(*position)))) > 0
        };
        let start = (0..=gap.position).rev().find(can_start).unwrap_or(0);
        let least =
            if self.random.one_in(2) { self.random.below(LONGEST_BLOCK / 3) } else { self.run_len(LONGEST_BLOCK) };
        let (mut end, mut depth) = (start, 0);
        for position in (start..gap.len()).take(LONGEST_BLOCK) {
            match self.role_at(gap, position) {
                Some(Role::Opens) => depth += 1,
                Some(_) if depth == 0 => break,
                Some(Role::Closes) => depth -= 1,
                _ => {}
            }
            if depth == 0 {
                end = position + 1;
                if end - start >= least {
                    break;
                }
            }
        }
        start..end
    }

    /// An opener, perhaps after an item that gives it an operand.
    fn new_opening(&mut self, gap: &Gap, closer: u64) -> Option<Vec<Token>> {
        let operand =
            self.knowledge.shelves.pick(gap.node, Topic::Openers, self.random).filter(|_| self.random.one_in(2));
        let mut opening = operand.map_or(Vec::new(), |operand| operand.tokens.to_vec());
        let opener = self.any_bracket(gap.node, |bracket| bracket.role == Role::Opens && bracket.closer == closer)?;
        let (node, holder) = (self.shape(gap.node).child(1, 0), self.draft.holder(&self.draft.path_to(gap.list)));
        let need = Need { node, holder, depth_left: DEPTH };
        match self.draft.generator.traits()[node].rules.len() {
            _ if self.daring == Daring::Unseen => self.append_rare(need, &mut opening)?,
            1 => opening.extend_from_slice(&opener.tokens),
            _ => self.append_rule(need, opener.tokens[0] as usize, &mut Vec::new(), &mut opening),
        }
        Some(opening)
    }

    /// A hash of what tells best what the items give, and so which opener they need: the last item, or the fields of the
    /// opener that it closes.
    fn outcome_of(&self, gap: &Gap, items: Range<usize>) -> u64 {
        let mut depth = 0;
        for position in items.rev() {
            match self.role_at(gap, position) {
                Some(Role::Closes) => depth += 1,
                Some(Role::Opens) if depth == 1 => {
                    return hash_of(&self.draft.body.tokens_at(gap.bounds[position])[1..]);
                }
                Some(Role::Opens) => depth -= 1,
                _ if depth == 0 => return self.label_of_item(gap, Some(position)),
                _ => {}
            }
        }
        NO_NEIGHBOUR
    }

    /// Puts some items in a block. If that is divided, both sides get them, so that they leave the same.
    pub(super) fn make_block(&mut self, kind: EditKind) -> Option<()> {
        let mut gap = self.knowledge.brackets.are_known().then(|| self.any_gap())??;
        let closer = self.any_bracket(gap.node, |bracket| bracket.role == Role::Closes)?;
        let inside = if kind == EditKind::Nest && !self.random.one_in(3) { 0..gap.len() } else { self.whole_run(&gap) };
        let topics = [self.outcome_of(&gap, inside.clone()), NO_NEIGHBOUR].map(Topic::Opening);
        let known = self.knowledge.shelves.pick(gap.node, topics[usize::from(self.random.one_in(4))], self.random);
        let (opening, is_divided) = match known.filter(|_| self.daring != Daring::Unseen && !self.random.one_in(4)) {
            Some(entry) => (entry.tokens.to_vec(), entry.form == Form::Opening { is_divided: true }),
            None => (self.new_opening(&gap, closer.label)?, self.random.one_in(3)),
        };
        let mut closing = Vec::new();
        if is_divided {
            (inside.len() <= 2 * LONGEST_BLOCK).then_some(())?;
            let divider =
                self.any_bracket(gap.node, |bracket| bracket.role == Role::Divides && bracket.closer == closer.label)?;
            closing.extend_from_slice(&divider.tokens);
            closing.extend_from_slice(&self.draft.body.tokens[gap.tokens_of(inside.clone())]);
        }
        closing.extend_from_slice(&closer.tokens);
        gap.position = inside.end;
        self.splice_items(&gap, 0, &closing)?;
        gap.position = inside.start;
        self.splice_items(&gap, 0, &opening)?;
        let start = gap.bounds[inside.start];
        let items = self.draft.body.siblings(start..start + opening.len());
        let labels = [items.clone().count() as u64, hash_of(self.draft.body.tokens_at(items.last()?))];
        topics.into_iter().for_each(|topic| self.file(gap.node, topic, &opening, labels, Form::Opening { is_divided }));
        Some(())
    }
}
