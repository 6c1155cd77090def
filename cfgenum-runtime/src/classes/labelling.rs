//! The representative of a value whose names stand in parts that have no order.
//!
//! Renaming changes the order of such parts, and sorting changes which name comes first. It is the canonical labelling of a
//! graph, and is done as McKay's nauty does it. Each name has a colour, which is refined by where the name is used. Where
//! names still tie, each is singled out in turn, and the least outcome wins.

use super::equivalence::Equivalence;
use super::renaming::Uses;
use super::sorting::Freedom;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::{Hashes, mixed};
use cfgenum_numbering::basics::sorting::sort_by_key;
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::derivation::{Token, hash_of, head_len};

/// By name. A colour depends on the value's class alone, never on how its names are spelt.
#[derive(Clone)]
struct Colours(Vec<u64>);

/// What a colouring with no ties gives.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Outcome {
    tokens: Vec<Token>,
    /// Ascending. If these are equal too, a symmetry takes the names that were singled out to each other.
    colours: Vec<u64>,
}

/// How a subtree stands in its parent.
#[derive(Clone, Copy, Default)]
struct Stand {
    parent: usize,
    /// The same for the children that may trade places.
    role: u64,
    /// The other half of its entry, in a map. Otherwise it is the subtree itself.
    partner: usize,
}

struct Labeller<'a> {
    uses: Uses<'a>,
    /// By place.
    stands: Vec<Stand>,
}

pub(super) fn relabelled(equivalence: &Equivalence, tokens: &[Token]) -> Vec<Token> {
    let labeller = Labeller::new(Uses::new(equivalence, tokens));
    let start = Colours(labeller.uses.types.iter().map(|name_type| mixed(0, *name_type as u64)).collect());
    let mut tokens = labeller.least(labeller.refined(start)).tokens;
    // For the reader's sake, the names then come in order, as far as the sorting lets them.
    for _ in 0..Tuning::TRIES {
        let next =
            equivalence.sorted(equivalence.grammar.root, &Uses::new(equivalence, &tokens).in_order_of_first_use());
        if std::mem::replace(&mut tokens, next) == tokens {
            break;
        }
    }
    tokens
}

impl Colours {
    fn count(&self) -> usize {
        self.0.iter().copied().collect::<Hashes>().len()
    }

    fn names_in_order(&self) -> Vec<usize> {
        let mut names = Vec::from_iter(0..self.0.len());
        sort_by_key(&mut names, |name| self.0[*name]);
        names
    }

    /// The names of the first colour that several have.
    fn tie(&self) -> Option<Vec<usize>> {
        self.names_in_order()
            .chunk_by(|one, other| self.0[*one] == self.0[*other])
            .find(|names| names.len() > 1)
            .map(<[_]>::to_vec)
    }

    fn singling_out(&self, names: &[usize]) -> Self {
        let mut colours = self.clone();
        (1..).zip(names).for_each(|(mark, name)| colours.0[*name] = mixed(colours.0[*name], mark));
        colours
    }
}

impl<'a> Labeller<'a> {
    fn new(uses: Uses<'a>) -> Self {
        let mut stands = vec![Stand::default(); uses.outline.0.len()];
        for parent in 0..stands.len() {
            let (freedom, children) = (
                uses.equivalence.freedom(&uses.outline, uses.tokens, parent),
                Vec::from_iter(uses.outline.children(parent)),
            );
            for (position, &child) in children.iter().enumerate() {
                let role = match freedom {
                    Freedom::None => position,
                    Freedom::Items => 0,
                    Freedom::Entries => position % 2,
                    Freedom::Groups(groups) => {
                        groups.iter().find(|group| group.contains(&position)).map_or(position, |group| group[0])
                    }
                };
                let partner = if let Freedom::Entries = freedom { children[position ^ 1] } else { child };
                stands[child] = Stand { parent, role: mixed(1, role as u64), partner };
            }
        }
        Self { uses, stands }
    }

    fn refined(&self, mut colours: Colours) -> Colours {
        loop {
            let next = self.recoloured(&colours);
            if next.count() <= std::mem::replace(&mut colours, next.clone()).count() {
                return colours;
            }
        }
    }

    /// By all that is around each use.
    fn recoloured(&self, colours: &Colours) -> Colours {
        let Uses { outline, tokens, uses, .. } = &self.uses;
        let (mut insides, mut later_uses) = (vec![0u64; self.stands.len()], uses.iter().rev().peekable());
        let as_child = |insides: &[u64], place: usize| {
            mixed(mixed(self.stands[place].role, insides[place]), insides[self.stands[place].partner])
        };
        for place in (0..insides.len()).rev() {
            let own = &tokens[outline[place].tokens.start..];
            insides[place] = match later_uses.next_if(|it| it.place == place) {
                Some(it) => colours.0[it.name],
                None => mixed(
                    hash_of(&own[..head_len(own)]),
                    outline.children(place).fold(0u64, |sum, child| sum.wrapping_add(as_child(&insides, child))),
                ),
            };
        }
        let mut contexts = insides.clone();
        (1..insides.len()).for_each(|place| {
            contexts[place] = mixed(contexts[self.stands[place].parent].rotate_left(1), as_child(&insides, place))
        });
        let mut next: Vec<u64> = colours.0.iter().map(|colour| mixed(*colour, 0)).collect();
        uses.iter().for_each(|it| next[it.name] = next[it.name].wrapping_add(contexts[it.place]));
        Colours(next)
    }

    fn outcome(&self, colours: &Colours) -> Outcome {
        let (names, equivalence) = (colours.names_in_order(), self.uses.equivalence);
        let tokens = equivalence.sorted(equivalence.grammar.root, &self.uses.renamed(names.iter().copied()));
        Outcome { tokens, colours: names.iter().map(|name| colours.0[*name]).collect() }
    }

    /// Whether any permutation of the tied names gives the same value. A swap and a rotation make all the others.
    fn are_interchangeable(&self, colours: &Colours, tie: &[usize]) -> bool {
        let (mut swapped, mut rotated, outcome) =
            (tie.to_vec(), tie.to_vec(), |names| self.outcome(&colours.singling_out(names)));
        swapped.swap(0, 1);
        rotated.rotate_left(1);
        let first = outcome(tie);
        first == outcome(&swapped) && first == outcome(&rotated)
    }

    fn any_outcome(&self, mut colours: Colours) -> Outcome {
        while let Some(tie) = colours.tie() {
            colours = self.refined(colours.singling_out(&tie[..1]));
        }
        self.outcome(&colours)
    }

    fn least(&self, colours: Colours) -> Outcome {
        let Some(tie) = colours.tie() else { return self.outcome(&colours) };
        if self.are_interchangeable(&colours, &tie) {
            return with_stack_room(|| self.least(self.refined(colours.singling_out(&tie))));
        }
        let mut met = std::collections::BTreeSet::new();
        let branches = tie.iter().map(|name| self.refined(colours.singling_out(&[*name])));
        let different = branches.filter(|branch| met.insert(self.any_outcome(branch.clone())));
        different.map(|branch| with_stack_room(|| self.least(branch))).min().expect("the first branch is new")
    }
}
