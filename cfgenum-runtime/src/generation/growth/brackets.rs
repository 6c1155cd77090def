//! Finds the items that open and close blocks in flat code, such as `loop` and `end`, from the lists that were accepted.
//!
//! An item opens a block if another always comes after it, and that other never comes without one that it closes. Few
//! items pass both tests for long. An item such as `else` passes them too, but leaves the counts unequal.

use super::body::Body;
use super::features::Finder;
use crate::basics::hashes::ByHash;
use crate::grammar::NodeId;
use crate::grammar::derivation::Token;

/// An item is given a role once it has been in this many lists.
const ENOUGH_LISTS: u32 = 4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Opens,
    Divides,
    Closes,
}

pub(super) struct Bracket {
    pub list: NodeId,
    pub label: u64,
    pub role: Role,
    /// The label of the item that ends its block.
    pub closer: u64,
    /// The latest item with its label.
    pub tokens: Vec<Token>,
}

/// How one label occurs in one list.
struct Occurrence {
    label: u64,
    first: usize,
    last: usize,
    count: usize,
    tokens: Vec<Token>,
}

/// One list of an accepted value.
pub(super) struct Sighting {
    list: NodeId,
    occurrences: Vec<Occurrence>,
}

/// What has held of a label in every list so far.
struct Suspect {
    /// The labels that have always come after it.
    closers: Vec<u64>,
    may_close: bool,
    /// Whether a list with it has had as many closers as items to close.
    has_balanced: bool,
    lists: u32,
}

#[derive(Default)]
pub(super) struct Brackets {
    suspects: ByHash<Suspect>,
    known: Vec<Bracket>,
}

impl Brackets {
    #[inline]
    pub fn of_list(&self, list: NodeId) -> impl Iterator<Item = &Bracket> + Clone {
        self.known.iter().filter(move |bracket| bracket.list == list)
    }

    pub fn are_known(&self) -> bool {
        !self.known.is_empty()
    }

    #[inline]
    pub fn role_of(&self, label: u64) -> Option<Role> {
        self.known.iter().find(|bracket| bracket.label == label).map(|bracket| bracket.role)
    }

    fn is_cleared(&self, label: u64) -> bool {
        self.suspects.get(&label).is_some_and(|suspect| suspect.closers.is_empty() && !suspect.may_close)
    }

    /// The lists of a value that have something to teach.
    pub fn sightings(&self, finder: Finder<'_>, body: &Body) -> Vec<Sighting> {
        let mut sightings = Vec::new();
        for list in (0..body.tokens.len()).filter(|place| finder.is_code(*place)) {
            let mut occurrences: Vec<Occurrence> = Vec::new();
            for item in body.children(list) {
                let label = finder.label(item);
                if self.is_cleared(label) {
                    continue;
                }
                match occurrences.iter_mut().find(|earlier| earlier.label == label) {
                    Some(earlier) => (earlier.last, earlier.count) = (item, earlier.count + 1),
                    None => {
                        let tokens = body.tokens_at(item).to_vec();
                        occurrences.push(Occurrence { label, first: item, last: item, count: 1, tokens });
                    }
                }
            }
            sightings.extend((!occurrences.is_empty()).then(|| Sighting { list: body.node(list), occurrences }));
        }
        sightings
    }

    pub fn learn(&mut self, Sighting { list, occurrences }: Sighting) {
        for own in &occurrences {
            let later = occurrences.iter().filter(|other| other.last > own.last);
            let later: Vec<u64> = later
                .map(|other| other.label)
                .filter(|label| self.suspects.get(label).is_none_or(|suspect| suspect.may_close))
                .collect();
            let new = || Suspect { closers: later.clone(), may_close: true, has_balanced: false, lists: 0 };
            let suspect = self.suspects.entry(own.label).or_insert_with(new);
            suspect.closers.retain(|closer| later.contains(closer));
            suspect.lists = suspect.lists.saturating_add(1);
        }
        occurrences.iter().for_each(|closer| self.try_as_closer(closer, &occurrences));
        for Occurrence { label, tokens, .. } in occurrences {
            self.known.retain(|bracket| bracket.label != label);
            let suspect = &self.suspects[&label];
            let (role, closer) = match suspect.closers[..] {
                _ if suspect.lists < ENOUGH_LISTS => continue,
                [] if suspect.may_close => (Role::Closes, label),
                [closer] => (if suspect.has_balanced { Role::Opens } else { Role::Divides }, closer),
                _ => continue,
            };
            self.known.push(Bracket { list, label, role, closer, tokens });
        }
        let suspects = &self.suspects;
        self.known.retain(|bracket| suspects[&bracket.closer].may_close);
    }

    fn try_as_closer(&mut self, closer: &Occurrence, occurrences: &[Occurrence]) {
        let openers: Vec<&Occurrence> =
            occurrences.iter().filter(|other| self.suspects[&other.label].closers.contains(&closer.label)).collect();
        let opened: usize = openers.iter().map(|opener| opener.count).sum();
        if opened < closer.count || openers.iter().all(|opener| opener.first > closer.first) {
            self.suspects.entry(closer.label).and_modify(|suspect| suspect.may_close = false);
        } else if opened == closer.count {
            for opener in openers {
                self.suspects.entry(opener.label).and_modify(|suspect| suspect.has_balanced = true);
            }
        }
    }
}
