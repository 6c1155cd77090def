//! The features that take a pass over the whole value. They are not near one place, so no edit keeps track of them.

use super::body::Body;
use super::features::{Finder, child_feature};
use super::traits::Kind;
use crate::generation::Generator;
use crate::tuning::Tuning;
use cfgenum_core::basics::hashes::mixed;

/// Each variant in its field, and how named items use each other.
pub(super) fn coarse_features(generator: &Generator, body: &Body) -> Vec<u64> {
    let (finder, traits) = (Finder::new(generator, body), generator.traits());
    let (mut coarse, mut items, mut names) = (Vec::new(), Vec::new(), Vec::new());
    finder.each_subtree(None, body.span(0), |place, holder| {
        let own = &traits[body.node(place)];
        if own.kind == Kind::Choice && !own.is_fixed {
            coarse.push(child_feature(holder, finder.label(place)));
        } else if own.is_code {
            let is_a_struct = |item: &usize| traits[body.node(*item)].rules.len() == 1 && body.len_at(*item) > 1;
            items.extend(
                body.children(place).take(Tuning::NEARBY).filter(is_a_struct).filter(|item| finder.is_name(item + 1)),
            );
        } else if finder.is_name(place) && names.len() < Tuning::MANY_TRIES {
            names.push(Name { place, holder: holder.near });
        }
    });
    add_uses_of_items(body, &items, &names, &mut coarse);
    coarse
}

struct Name {
    place: usize,
    holder: u64,
}

/// `items` are the places of the structs in lists that start with a name.
fn add_uses_of_items(body: &Body, items: &[usize], names: &[Name], coarse: &mut Vec<u64>) {
    let declaration_of = |name: usize, suits: &dyn Fn(usize) -> bool| {
        items
            .iter()
            .copied()
            .find(|item| item + 1 != name && suits(*item) && body.tokens_at(item + 1) == body.tokens_at(name))
    };
    let links = Vec::from_iter(names.iter().filter_map(|&Name { place: name, holder }| {
        let user = *items.iter().rfind(|item| (**item + 2..body.end_of(**item)).contains(&name))?;
        Some(Link { holder, user, used: declaration_of(name, &|item| body.node(item) == body.node(user))? })
    }));
    coarse.extend(links.iter().map(|&Link { holder, user, used }| {
        let is_mutual = links.contains(&Link { holder, user: used, used: user });
        mixed(mixed(holder, user.cmp(&used) as u64), is_mutual.into())
    }));
    // The steps to `a.b.c`: a struct that holds a struct with parts, a value of it, and a use of that field.
    let has_parts = |item: usize| body.len_at(item) > body.len_at(item + 1) + 2;
    let depth = |item: usize| {
        u64::from(has_parts(item))
            + u64::from(links.iter().any(|link| link.user == item && link.used != item && has_parts(link.used)))
    };
    for (at, &Name { place: name, holder }) in names.iter().enumerate() {
        let Some(item) = declaration_of(name, &|item| !body.span(item).contains(&name)) else { continue };
        let named = mixed(mixed(holder, body.node(item).position() as u64), depth(item));
        coarse.push(named);
        // The name just before has this one as its type. Names are few, so it counts only if it is declared once.
        let Some(&Name { place: typed, holder: declarer }) =
            names[..at].last().filter(|typed| body.end_of(typed.place) + 1 == name)
        else {
            continue;
        };
        let namesakes =
            names.iter().filter(|other| other.place != typed && body.tokens_at(other.place) == body.tokens_at(typed));
        if namesakes.clone().all(|other| other.holder != declarer) {
            coarse.extend(namesakes.map(|other| mixed(mixed(other.holder, declarer), named)));
        }
    }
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
    let (mut features, mut size, mut sets) = (Vec::new(), 0, vec![0u128; body.tokens.len()]);
    finder.each_subtree(None, body.span(0), |place, holder| {
        let kind = traits[body.node(place)].kind;
        size += if kind == Kind::Leaf { body.tokens[place].saturating_add(1).ilog2() as usize } else { 1 };
        if kind == Kind::Choice {
            // A variant with a small number, such as a de Bruijn index, counts as one for each.
            let number = if body.len_at(place) == 2 { body.tokens[place + 1].min(2) } else { 0 };
            let own = mixed(child_feature(holder, finder.label(place)), number);
            features.extend([own, mixed(own, holder.far), mixed(mixed(own, holder.far), holder.farther)]);
            sets[place] = 1 << (own % u64::from(u128::BITS));
        }
    });
    for place in body.span(0).rev().filter(|place| (2..=Tuning::SMALL_CASE).contains(&body.len_at(*place))) {
        let (own, below) = (sets[place], body.children(place).fold(0, |set, child| set | sets[child]));
        let mut add_pairs = |kind: u64, [first, second]: [u128; 2]| {
            members(first).for_each(|one| features.extend(members(second).map(|other| mixed(kind, one << 8 | other))))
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

fn members(set: u128) -> impl Iterator<Item = u64> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|rest| *rest != 0).map(|rest| rest.trailing_zeros().into())
}
