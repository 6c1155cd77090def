//! The features that take a pass over the whole value. They are not near one place, so no edit keeps track of them.

use super::body::Body;
use super::features::{Finder, child_feature};
use super::statistics::Statistics;
use super::traits::Kind;
use crate::generation::Generator;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::mixed;

/// Each variant in its field, and how named items use each other.
pub(super) fn coarse_features(generator: &Generator, statistics: &Statistics, body: &Body) -> Vec<u64> {
    let (finder, traits) = (Finder::new(generator, body), generator.traits());
    // The type of a lambda that is called is hard to come by, and that of any other is not. But recursion makes many such
    // features, which without exemplars would take turns from the links.
    let counts_the_outer_holder = statistics.keeps_details || traits.has_few_variants && !traits.has_recursion;
    let (mut coarse, mut items, mut names) = (Vec::new(), Vec::new(), Vec::new());
    finder.each_subtree(None, body.span(0), |place, holder| {
        let own = &traits[body.node(place)];
        if own.kind == Kind::Choice && !own.is_fixed {
            let child = child_feature(holder, finder.label(place));
            coarse.push(child);
            coarse.extend(counts_the_outer_holder.then(|| mixed(child, holder.far)));
        } else if own.is_code {
            let is_a_struct = |item: &usize| traits[body.node(*item)].rules.len() == 1 && body.len_at(*item) > 1;
            items.extend(
                body.children(place).take(Tuning::NEARBY).filter(is_a_struct).filter(|item| finder.is_name(item + 1)),
            );
        } else if finder.is_name(place) && names.len() < Tuning::MANY_TRIES {
            names.push((place, holder.near));
        }
    });
    let links = Vec::from_iter(names.into_iter().filter_map(|(name, holder)| {
        let user = *items.iter().rfind(|item| (**item + 2..body.end_of(**item)).contains(&name))?;
        let declares =
            |item: &&usize| body.node(**item) == body.node(user) && body.tokens_at(**item + 1) == body.tokens_at(name);
        Some(Link { holder, user, used: *items.iter().find(declares)? })
    }));
    coarse.extend(links.iter().map(|&Link { holder, user, used }| {
        let is_mutual = links.contains(&Link { holder, user: used, used: user });
        mixed(mixed(holder, user.cmp(&used) as u64), is_mutual.into())
    }));
    coarse
}

/// An item has the name of another, as a function that calls one does.
#[derive(PartialEq)]
struct Link {
    holder: u64,
    user: usize,
    used: usize,
}

#[derive(Default)]
pub(super) struct Details {
    pub features: Vec<u64>,
    /// Its variants and collections, and the bits of its numbers.
    pub size: usize,
}

/// Each variant with up to three above it. In each small term, also each two variants of which one is below the other, or
/// that lie in different parts: a fault of substitution needs one thing in a function and another in its argument.
pub(super) fn details(generator: &Generator, body: &Body) -> Details {
    let (finder, traits) = (Finder::new(generator, body), generator.traits());
    let (mut features, mut size) = (Vec::with_capacity(16 * body.tokens.len()), 0);
    // Each set has a bit for each of the `kinds` that are within its subtree.
    let (mut kinds, mut sets) = (Vec::new(), vec![0u128; body.tokens.len()]);
    finder.each_subtree(None, body.span(0), |place, holder| {
        let kind = traits[body.node(place)].kind;
        size += if kind == Kind::Leaf { body.tokens[place].saturating_add(1).ilog2() as usize } else { 1 };
        if kind == Kind::Choice {
            // A variant with a small number, such as a de Bruijn index, counts as one for each.
            let number = if body.len_at(place) == 2 { body.tokens[place + 1].min(2) } else { 0 };
            let own = mixed(child_feature(holder, finder.label(place)), number);
            features.extend([own, mixed(own, holder.far), mixed(mixed(own, holder.far), holder.farther)]);
            let known = kinds.iter().position(|known| *known == own);
            sets[place] = 1u128.unbounded_shl(known.unwrap_or(kinds.len()) as u32);
            kinds.extend(known.is_none().then_some(own));
        }
    });
    for place in body.span(0).rev().filter(|place| (2..=Tuning::SMALL_CASE).contains(&body.len_at(*place))) {
        let (own, below) = (sets[place], body.children(place).fold(0, |set, child| set | sets[child]));
        let mut add_pairs = |relation: u64, [first, second]: [u128; 2]| {
            for one in members(first).map(|one| mixed(relation, kinds[one])) {
                features.extend(members(second).map(|other| mixed(one, kinds[other])));
            }
        };
        add_pairs(0, [own, below]);
        let mut parts = body.children(place).map(|child| sets[child]).filter(|set| *set != 0);
        if let (Some(first), Some(second), true) = (parts.next(), parts.next(), traits[body.node(place)].is_main) {
            add_pairs(finder.head(place), [first, second]);
        }
        sets[place] |= below;
    }
    Details { features, size }
}

fn members(set: u128) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|rest| *rest != 0).map(|rest| rest.trailing_zeros() as usize)
}
