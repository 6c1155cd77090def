//! Takes items out of a list that integers point into, and renumbers those.
//!
//! Nothing says which integers they are. Those of one *kind* share a newtype, or else a field. A kind may point into the
//! list if none of it is past the end. Each likely set of such kinds is tried.

use super::edits::{Editor, run_lengths, without};
use super::{Attempt, Replacement};
use crate::generation::ids::IdScale;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::basics::sorting::sort_by_key;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::{NodeId, Shape};
use std::collections::BTreeMap;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Kind {
    owner: NodeId,
    rule: Token,
    field: usize,
}

struct Id {
    /// The place of the innermost variant that holds it and has a sibling.
    user: usize,
    token: usize,
    position: usize,
    scale: IdScale,
}

/// Where a reference to an item that goes is to point.
#[derive(Clone, Copy)]
enum Heir {
    /// At what that item's reference of this rank does, so that an operand takes the place of its operation.
    Operand(usize),
    Previous,
    Next,
}

impl Editor<'_> {
    fn kinds_of_ids(&self, len: usize) -> Vec<Vec<Id>> {
        let (outline, mut by_kind) = (&self.whole.outline, BTreeMap::<Kind, Vec<Id>>::new());
        let (mut kinds, mut users, mut scales) =
            (vec![None; outline.0.len()], vec![0; outline.0.len()], QuickMap::default());
        for place in 0..outline.0.len() {
            let (node, token) = (self.node(place), self.span(place).start);
            for (field, child) in outline.children(place).enumerate() {
                users[child] = if matches!(self.shape(place), Shape::Choice(choice) if choice.order.len() > 1) {
                    place
                } else {
                    users[place]
                };
                let own = Kind { owner: node, rule: self.whole.tokens[token], field };
                kinds[child] = Some(kinds[place].filter(|_| !self.shape(place).is_derived()).unwrap_or(own));
            }
            if let (Some(scale), Some(kind)) =
                (*scales.entry(node).or_insert_with(|| IdScale::of(self.shape(place))), kinds[place])
            {
                by_kind.entry(kind).or_default().push(Id {
                    user: users[place],
                    token,
                    position: scale.position(self.whole.tokens[token]),
                    scale,
                });
            }
        }
        // Among many numbers, lowering is not yet done, and each attempt would be long.
        by_kind
            .into_values()
            .filter(|ids| ids.len() <= Tuning::MANY_TRIES && ids.iter().all(|id| id.position < len))
            .collect()
    }

    /// The list loses its one item, and what pointed at it becomes another variant: an input of that type, a literal.
    fn without_users(&self, ids: &[Id], emptied: &[Replacement]) -> Vec<Attempt> {
        let (node, mut users) = (self.node(ids[0].user), Vec::from_iter(ids.iter().map(|id| id.user)));
        users.dedup();
        let rules =
            self.shape(users[0]).ways_down().into_iter().filter(|_| users.iter().all(|user| self.node(*user) == node));
        let attempts = rules.take(Tuning::ALTERNATIVES).filter_map(|rule| {
            let with = self.generator.grammar.smallest_derivation_from(node, rule);
            let changes = users.iter().map(|user| Replacement { tokens: self.span(*user), with: with.clone() });
            let mut replacements: Vec<_> = changes.chain(emptied.iter().cloned()).collect();
            sort_by_key(&mut replacements, |replacement| replacement.tokens.start);
            replacements
                .windows(2)
                .all(|pair| pair[0].tokens.end <= pair[1].tokens.start)
                .then_some(Attempt::Replace(replacements))
        });
        attempts.collect()
    }

    pub fn removals_of_indexed_items(&self) -> Vec<Attempt> {
        let Shape::List { len, .. } = self.shape(self.place) else { return Vec::new() };
        let (items, head) = (self.item_spans(), self.span(self.place).start);
        if items.len() == len.min || self.generator.grammar.is_text(self.node(self.place)) {
            return Vec::new();
        }
        let (kinds, mut attempts) = (self.kinds_of_ids(items.len()), Vec::new());
        let emptied = without(head, &items, 0..items.len());
        attempts.extend(
            kinds.iter().filter(|_| len.min == 0 && items.len() == 1).flat_map(|ids| self.without_users(ids, &emptied)),
        );
        for run in run_lengths(items.len() - len.min.max(1)).filter(|_| !kinds.is_empty()) {
            for cut in (0..=items.len() - run).step_by(run).take(Tuning::MANY_TRIES).map(|start| start..start + run) {
                let gone = items[cut.start].start..items[cut.end - 1].end;
                let is_moved = |id: &Id| id.position >= cut.start && !gone.contains(&id.token);
                let moved: Vec<&Vec<Id>> = kinds.iter().filter(|ids| ids.iter().any(is_moved)).collect();
                let mut operands: Vec<&Id> =
                    kinds.iter().flatten().filter(|id| gone.contains(&id.token) && id.position < cut.start).collect();
                sort_by_key(&mut operands, |id| id.token);
                let mut tried = Vec::new();
                for chosen in likely_sets(moved.len()) {
                    let heirs = (0..operands.len().min(Tuning::FEW_FIELDS))
                        .map(Heir::Operand)
                        .chain([Heir::Previous, Heir::Next]);
                    for heir in heirs {
                        let ids = chosen.iter().flat_map(|kind| moved[*kind]).filter(|id| is_moved(id));
                        let changes = Vec::from_iter(ids.filter_map(|id| {
                            Some([id.token as Token, id.scale.token(renumbered(id.position, &cut, heir, &operands)?)?])
                        }));
                        if !changes.is_empty() && !tried.contains(&changes) {
                            let renumber = |&[token, with]: &[Token; 2]| Replacement {
                                tokens: token as usize..token as usize + 1,
                                with: vec![with],
                            };
                            let mut replacements: Vec<_> =
                                changes.iter().map(renumber).chain(without(head, &items, cut.clone())).collect();
                            sort_by_key(&mut replacements, |replacement| replacement.tokens.start);
                            attempts.push(Attempt::Replace(replacements));
                            tried.push(changes);
                        }
                    }
                }
            }
        }
        attempts
    }
}

fn renumbered(position: usize, cut: &Range<usize>, heir: Heir, operands: &[&Id]) -> Option<usize> {
    match heir {
        _ if position >= cut.end => Some(position - cut.len()),
        Heir::Operand(rank) => Some(operands[rank].position),
        Heir::Previous => cut.start.checked_sub(1),
        Heir::Next => Some(cut.start),
    }
}

/// Of a few kinds, every set. Of more, all of them, all but one, and each alone.
fn likely_sets(kinds: usize) -> Vec<Vec<usize>> {
    let of = |is_in: &dyn Fn(usize) -> bool| (0..kinds).filter(|kind| is_in(*kind)).collect();
    if kinds <= Tuning::FEW_RIVALS {
        return (1..1usize << kinds).rev().map(|bits| of(&|kind| bits >> kind & 1 == 1)).collect();
    }
    let others = (0..kinds.min(Tuning::NEARBY)).flat_map(|one| [of(&|kind| kind != one), vec![one]]);
    [of(&|_| true)].into_iter().chain(others).collect()
}
