//! The first value with each key, found from the bottom up: a candidate's parts are only those that were kept.

use super::cells::{Cell, CellId, Mark, Slots};
use super::unrank::Output;
use super::{Part, Tables};
use crate::classes::keys::{Candidates, KeyPanic, KeySet};
use crate::generation::batch::Batch;
use crate::text::write_text;
use cfgenum_numbering::basics::error::{Error, ErrorKind};
use cfgenum_numbering::basics::number::{Natural, grouped};
use cfgenum_numbering::basics::progress::Progress;
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::maps::with_maps_normalised;
use cfgenum_numbering::grammar::narrowed::listed_values;
use cfgenum_numbering::grammar::{LeafSizing, NodeId, Shape};
use std::collections::HashMap;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// Long enough to be worth sharing among threads, and short enough to stay in the cache.
const BATCH_LEN: usize = 1 << 14;
/// One size may have this many candidates for each value that `Limits::kept` allows.
const CANDIDATES_PER_KEPT: usize = 32;
/// A token from this one up takes this byte and eight more.
const LONG_TOKEN: u8 = u8::MAX;

pub(super) struct Bank {
    keys: Box<dyn KeySet>,
    /// By size.
    shelves: Vec<Arc<Shelf>>,
    /// Of the next size. After an error the work starts again, and passes over these since their keys are known.
    unfinished: Shelf,
}

/// The kept values of one size, with a byte for most tokens.
#[derive(Default)]
pub(super) struct Shelf {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// The places, in the order of their bytes.
    sorted: OnceLock<Vec<usize>>,
}

impl Shelf {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    fn push(&mut self, tokens: &[Token]) {
        for &token in tokens {
            self.bytes.push(token.min(LONG_TOKEN.into()) as u8);
            if token >= LONG_TOKEN.into() {
                self.bytes.extend(token.to_le_bytes());
            }
        }
        self.ends.push(self.bytes.len());
    }

    #[inline]
    fn bytes_at(&self, place: usize) -> &[u8] {
        &self.bytes[place.checked_sub(1).map_or(0, |earlier| self.ends[earlier])..self.ends[place]]
    }

    #[inline]
    pub fn append(&self, place: usize, tokens: &mut Vec<Token>) {
        let mut bytes = self.bytes_at(place);
        while let [byte, rest @ ..] = bytes {
            let long = rest.split_first_chunk().filter(|_| *byte == LONG_TOKEN);
            tokens.push(long.map_or((*byte).into(), |(token, _)| Token::from_le_bytes(*token)));
            bytes = long.map_or(rest, |(_, rest)| rest);
        }
    }

    pub fn place_of(&self, tokens: &[Token]) -> Option<usize> {
        let sorted = self.sorted.get_or_init(|| {
            let mut places = Vec::from_iter(0..self.len());
            places.sort_unstable_by_key(|place| self.bytes_at(*place));
            places
        });
        let mut sought = Self::default();
        sought.push(tokens);
        sorted.binary_search_by_key(&&sought.bytes[..], |place| self.bytes_at(*place)).ok().map(|found| sorted[found])
    }
}

/// Lists the candidates of one size.
struct Listing {
    node: NodeId,
    /// What the candidate in hand still needs, last first.
    goals: Vec<Part>,
    output: Output,
    batch: Batch,
    progress: Progress,
}

/// Of the values of a node, if the kept ones are all that there will be.
#[derive(Clone, Copy)]
enum Extent {
    Endless,
    UpTo(usize),
}

impl Tables {
    pub(super) fn shelf(&mut self, node: NodeId, candidates: CellId, size: usize) -> Result<Arc<Shelf>, Error> {
        let key = &self.equivalence.keys[&self.engines.grammar.original(node)];
        let bank = self.banks.entry(node).or_insert_with(|| Bank {
            keys: key(),
            shelves: Vec::new(),
            unfinished: Shelf::default(),
        });
        for size in bank.shelves.len()..=size {
            let all = Part { cell: candidates, size, slots: Slots::NONE };
            let most = self.limits.kept.saturating_mul(CANDIDATES_PER_KEPT);
            if self.count_of(all)? > most.into() {
                return Err(
                    self.too_many(format!("try more than the limit of {} candidates", grouped(most as u64)), node)
                );
            }
            let (output, batch) = Default::default();
            let mut listing =
                Listing { node, goals: vec![all], output, batch, progress: Progress::after(Duration::from_secs(2)) };
            self.list(&mut listing)?;
            self.sift(&mut listing)?;
            let bank = self.bank(node);
            bank.shelves.push(Arc::new(std::mem::take(&mut bank.unfinished)));
        }
        Ok(self.banks[&node].shelves[size].clone())
    }

    fn bank(&mut self, node: NodeId) -> &mut Bank {
        self.banks.get_mut(&node).expect("it is being filled")
    }

    fn too_many(&self, excess: String, node: NodeId) -> Error {
        let message = format!(
            "`distinct_by` would {excess} to reach size {} of `{}`: use a smaller size, fewer variants or a coarser key, or raise \
             `Limits::kept` through `with_limits`",
            self.banks[&node].shelves.len(),
            self.engines.grammar.name_of(node)
        );
        Error::new(ErrorKind::SizeTooLarge, message)
    }

    /// Goes through every way to meet the goals, in the order of their ranks.
    fn list(&mut self, listing: &mut Listing) -> Result<(), Error> {
        let Some(goal) = listing.goals.pop() else {
            listing.batch.push(&listing.output.tokens);
            return if listing.batch.len() == BATCH_LEN { self.sift(listing) } else { Ok(()) };
        };
        let (start, goals) = (listing.output.tokens.len(), listing.goals.len());
        let go_on = |tables: &mut Self, listing: &mut Listing| {
            tables.list(listing)?;
            listing.output.tokens.truncate(start);
            listing.goals.truncate(goals);
            Ok::<(), Error>(())
        };
        match &*self.cell(goal.cell)? {
            Cell::Unit if goal.size == 0 => go_on(self, listing)?,
            Cell::Sum(arms) => {
                for arm in arms.iter().filter(|arm| arm.size <= goal.size) {
                    let inner = Part { cell: arm.cell, size: goal.size - arm.size, ..goal };
                    if !self.count_of(inner)?.is_zero() {
                        listing.output.tokens.extend(if let Mark::Rule(token) = arm.mark { Some(token) } else { None });
                        listing.goals.push(inner);
                        with_stack_room(|| go_on(self, listing))?;
                    }
                }
            }
            Cell::Product { .. } => {
                let mut splits = Vec::new();
                self.find_split(goal, |split| {
                    splits.push([split.right, split.left]);
                    false
                })?;
                for split in splits {
                    listing.goals.extend(split);
                    go_on(self, listing)?;
                }
            }
            Cell::Kept { node, candidates } => {
                let shelf = self.shelf(*node, *candidates, goal.size)?;
                for place in 0..shelf.len() {
                    shelf.append(place, &mut listing.output.tokens);
                    go_on(self, listing)?;
                }
            }
            _ => {
                for rank in 0..self.count_of(goal)?.saturating_usize() {
                    self.append(goal, rank.into(), &mut listing.output)?;
                    go_on(self, listing)?;
                }
            }
        }
        listing.goals.push(goal);
        Ok(())
    }

    /// Keeps those of the batch that have new keys.
    fn sift(&mut self, Listing { node, batch, progress, .. }: &mut Listing) -> Result<(), Error> {
        let (equivalence, source) = (&self.equivalence, self.sources[node.position()]);
        let (grammar, bank) = (&*equivalence.grammar, self.banks.get_mut(node).expect("it is being filled"));
        let new =
            bank.keys.add(&Candidates { grammar, node: source, batch }).map_err(|KeyPanic { place, words }| {
                let value =
                    write_text(grammar.whole(), grammar.original(source), &grammar.widened(source, batch.case(place)));
                Error::new(
                    ErrorKind::InvalidChecker,
                    format!(
                        "the key of `distinct_by` panicked on {value}: {words}\nmake it give a key for every value"
                    ),
                )
            })?;
        for candidate in new.into_iter().map(|place| batch.case(place)) {
            match equivalence.has_unordered() || grammar.has_maps {
                true => bank.unfinished.push(&with_maps_normalised(
                    grammar,
                    source,
                    &equivalence.sorted(source, candidate),
                    &|_, _| Vec::new(),
                )),
                false => bank.unfinished.push(candidate),
            }
        }
        batch.clear();
        let (size, kept) =
            (bank.shelves.len(), bank.unfinished.len() + bank.shelves.iter().map(|shelf| shelf.len()).sum::<usize>());
        progress.show(|| format!("{}: {} values kept, at size {size}", grammar.name_of(source), grouped(kept as u64)));
        if kept > self.limits.kept {
            return Err(self
                .too_many(format!("keep more than the limit of {} values", grouped(self.limits.kept as u64)), *node));
        }
        Ok(())
    }

    /// `None` unless every candidate that the kept values can make has been tried.
    pub(super) fn largest_of_all_kept(&self) -> Option<usize> {
        let known = &mut HashMap::new();
        let is_full = |(node, bank): (&NodeId, &Bank)| {
            self.largest_candidate(*node, known).is_some_and(|size| size < bank.shelves.len())
        };
        self.banks.iter().all(is_full).then(|| self.largest_value(self.engines.grammar.root, known))?
    }

    fn largest_value(&self, node: NodeId, known: &mut HashMap<NodeId, Extent>) -> Option<usize> {
        if let Some(bank) = self.banks.get(&node) {
            return Some(bank.shelves.iter().rposition(|shelf| shelf.len() > 0).unwrap_or(0));
        }
        if !known.contains_key(&node) {
            // It is endless if it is met again on the way down.
            known.insert(node, Extent::Endless);
            let largest = with_stack_room(|| self.largest_candidate(node, known));
            known.insert(node, largest.map_or(Extent::Endless, Extent::UpTo));
        }
        if let Extent::UpTo(size) = known[&node] { Some(size) } else { None }
    }

    fn largest_candidate(&self, node: NodeId, known: &mut HashMap<NodeId, Extent>) -> Option<usize> {
        let grammar = &*self.engines.grammar;
        match &grammar[node].shape {
            _ if grammar[node].count.is_zero() => Some(0),
            shape @ Shape::Leaf(leaf) => match listed_values(shape) {
                Some(values) => values.iter().map(|value| value.size).max(),
                None if leaf.sizing == LeafSizing::Free => Some(0),
                None => leaf.count.as_ref().map(Natural::log2).map(|size| size as usize),
            },
            Shape::Choice(choice) => choice.order.iter().try_fold(0, |largest: usize, &rule| {
                let mut sizes = choice.rules[rule]
                    .fields
                    .iter()
                    .map(|field| field.flat_size.or_else(|| self.largest_value(field.node, known)));
                Some(largest.max(sizes.try_fold(grammar.rule_size(choice, rule), |sum, size| sum.checked_add(size?))?))
            }),
            Shape::List { item, len } => {
                self.largest_value(*item, known)?.checked_add(grammar.item_surcharge(*item))?.checked_mul(len.max?)
            }
            Shape::Map { .. } => {
                crate::classes::equivalence::rooted_at(&self.engines.grammar, node).ok()?.size_order().ok()?.largest
            }
        }
    }
}
