//! Learns which integers are positions in which lists, as the ids of an arena are.
//!
//! When a kind of integer is first met, each list in its scope is a guess. An accepted value in which it is past the end
//! of that list refutes the guess. A literal soon refutes them all. Of the guesses that stand, the shortest list wins.

use super::body::Body;
use super::features::Finder;
use super::traits::Kind;
use crate::generation::Generator;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::{ByHash, mixed};
use cfgenum_numbering::grammar::Shape;
use std::ops::Range;

/// The lists and the integers of one value.
pub(super) struct Census {
    lists: Vec<List>,
    pub integers: Vec<Integer>,
}

pub(super) struct List {
    pub place: usize,
    /// A hash of its type and the field that holds it.
    kind: u64,
    /// The tokens of the outermost struct that holds it with no enum or list between, such as its function.
    scope: Range<usize>,
    /// The token that each item starts at, and then the end of the last.
    pub bounds: Vec<usize>,
}

pub(super) struct Integer {
    pub place: usize,
    /// A hash of its newtype, or else of the field that holds it.
    kind: u64,
    pub position: usize,
}

impl List {
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The position of the item that holds this token.
    pub fn item_at(&self, place: usize) -> Option<usize> {
        self.bounds.partition_point(|start| *start <= place).checked_sub(1).filter(|item| *item < self.len())
    }
}

impl Census {
    pub fn new(generator: &Generator, body: &Body) -> Self {
        let (traits, mut ancestors) = (generator.traits(), Vec::<usize>::new());
        let mut census = Self { lists: Vec::new(), integers: Vec::new() };
        Finder::new(generator, body).each_subtree(None, body.span(0), |place, holder| {
            while ancestors.pop_if(|ancestor| body.end_of(*ancestor) <= place).is_some() {}
            let (node, is_a_struct) = (body.node(place), |place: &&usize| traits[body.node(**place)].rules.len() == 1);
            let kind = mixed(holder.near, node.position() as u64);
            if let Some(scale) = traits[node].id_scale {
                let is_a_newtype = |parent: &&usize| {
                    is_a_struct(parent)
                        && body.len_at(**parent) == 1 + body.len_at(place)
                        && generator.grammar[body.node(**parent)].shape.is_derived()
                };
                let kind = ancestors
                    .last()
                    .filter(is_a_newtype)
                    .map_or(kind, |parent| mixed(0, body.node(*parent).position() as u64));
                census.integers.push(Integer { place, kind, position: scale.position(body.tokens[place]) });
            } else if traits[node].kind == Kind::Collection
                && matches!(generator.grammar[node].shape, Shape::List { .. })
            {
                let scope = body.span(*ancestors.iter().rev().take_while(is_a_struct).last().unwrap_or(&place));
                census.lists.push(List {
                    place,
                    kind,
                    scope,
                    bounds: body.children(place).chain([body.end_of(place)]).collect(),
                });
            }
            ancestors.push(place);
        });
        census
    }

    /// Innermost first.
    fn lists_round(&self, place: usize) -> impl Iterator<Item = &List> {
        self.lists.iter().rev().filter(move |list| list.scope.contains(&place))
    }
}

struct Guess {
    list: u64,
    /// Of the lengths that the list had at each sighting.
    sum_of_lengths: u64,
    /// Whether, in an item of that list, it has only pointed at earlier ones.
    points_back: bool,
    /// Whether it has been in such an item.
    is_inner: bool,
}

#[derive(Default)]
pub(super) struct References {
    /// By the kind of integer.
    guesses: ByHash<Vec<Guess>>,
    standing: usize,
    /// Whether the items of some list point back at each other.
    pub has_an_arena: bool,
}

/// What an integer points into.
pub(super) struct Target<'a> {
    pub list: &'a List,
    /// It may point at any item before this one.
    pub end: usize,
}

impl References {
    pub fn is_empty(&self) -> bool {
        self.standing == 0
    }

    pub fn learn(&mut self, census: &Census) {
        for &Integer { place, kind, position } in &census.integers {
            let guesses = self.guesses.entry(kind).or_insert_with(|| {
                let lists = census.lists_round(place).take(Tuning::SMALL_CASE);
                let guesses = Vec::from_iter(lists.map(|list| Guess {
                    list: list.kind,
                    sum_of_lengths: 0,
                    points_back: true,
                    is_inner: false,
                }));
                self.standing += guesses.len();
                guesses
            });
            self.standing -= guesses.len();
            guesses.retain_mut(|guess| {
                let Some(list) = census.lists_round(place).find(|list| list.kind == guess.list) else { return false };
                guess.sum_of_lengths += list.len() as u64;
                guess.points_back &= list.item_at(place).is_none_or(|own| position < own);
                guess.is_inner |= list.item_at(place).is_some();
                position < list.len()
            });
            self.standing += guesses.len();
        }
        self.has_an_arena =
            self.standing > 0 && self.guesses.values().flatten().any(|guess| guess.is_inner && guess.points_back);
    }

    /// The links of the longest chain of items that starts from outside their list, or else from its last item, added up
    /// over the lists. Without a reward for it, nearly all of an arena is dead code.
    pub fn depth_of(&self, generator: &Generator, body: &Body) -> usize {
        if !self.has_an_arena || body.tokens.len() > Tuning::LARGE_CASE {
            return 0;
        }
        let census = Census::new(generator, body);
        let known = census.integers.iter().filter(|integer| self.guesses.contains_key(&integer.kind));
        let edges: Vec<_> =
            known.filter_map(|integer| Some((integer, self.target(&census, integer, |_| 0)?.list))).collect();
        let depth_in = |list: &List| {
            let (mut depths, mut roots) = (vec![1usize; list.len()], Vec::new());
            for (integer, _) in
                edges.iter().filter(|(integer, target)| target.place == list.place && integer.position < list.len())
            {
                match list.item_at(integer.place) {
                    Some(own) if integer.position < own => depths[own] = depths[own].max(depths[integer.position] + 1),
                    Some(_) => {}
                    None => roots.push(integer.position),
                }
            }
            roots.iter().map(|root| depths[*root]).max().or(depths.last().copied()).unwrap_or(0)
        };
        census.lists.iter().map(|list| depth_in(list).saturating_sub(1).min(Tuning::NEARBY)).sum()
    }

    /// A kind that was never accepted is taken to be like the kind that `hunch` picks, if that is a reference.
    pub fn target<'a>(
        &self,
        census: &'a Census,
        integer: &Integer,
        hunch: impl FnOnce(usize) -> usize,
    ) -> Option<Target<'a>> {
        let guesses = self
            .guesses
            .get(&integer.kind)
            .or_else(|| self.guesses.get(&census.integers[hunch(census.integers.len())].kind))?;
        let guess = guesses.iter().min_by_key(|guess| guess.sum_of_lengths)?;
        let list = census.lists_round(integer.place).find(|list| list.kind == guess.list)?;
        Some(Target { list, end: list.item_at(integer.place).filter(|_| guess.points_back).unwrap_or(list.len()) })
    }
}
