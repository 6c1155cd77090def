//! What a value shows. Most features depend only on a node and what is near it, so an edit changes few of them.

use super::body::Body;
use super::traits::{Kind, Traits};
use crate::generation::Generator;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::mixed;
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::NodeId;
use cfgenum_numbering::grammar::derivation::{Token, hash_of};
use std::ops::Range;

/// Stands for the neighbour of a list's first or last item.
pub(super) const NO_NEIGHBOUR: u64 = 0;

#[derive(Clone, Copy)]
pub(super) enum Feature {
    Plain(u64),
    /// How many times it occurs is a feature too.
    Counted(u64),
    /// Each two holders that share a name make a feature.
    Name {
        name: u64,
        holder: Holder,
    },
    /// The same for a name and what follows it, which is often its type.
    Typed {
        name: u64,
        holder: u64,
    },
}

/// Hashes of the variant and field that hold a node, wrappers aside, and of the next two out.
#[derive(Clone, Copy, Default)]
pub(super) struct Holder {
    pub near: u64,
    pub far: u64,
    pub farther: u64,
    /// The holder of the innermost block round it, alone and with that of the next block out. They are 0 outside any.
    pub block: u64,
    pub nesting: u64,
}

/// A node on the way down to an edit.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub place: usize,
    pub holder: Holder,
    /// The position among its children of the one that the way goes on in, and the place of the one before that.
    pub position: usize,
    pub previous: Option<usize>,
}

/// That a node has this rule, or this class of length or value.
#[inline(always)]
pub(super) fn head_feature(node: NodeId, head: u64) -> u64 {
    mixed(mixed(1, node.position() as u64), head)
}

/// That this holder has a child of that label.
#[inline(always)]
pub(super) fn child_feature(holder: Holder, label: u64) -> u64 {
    mixed(holder.near, label)
}

/// What a value shows of a name in some holder.
#[derive(Clone, Copy)]
pub(super) enum NameIs {
    There = 1,
    /// No other holder has it.
    Alone,
    /// Other holders have it, and all of those are uses.
    Declared,
}

pub(super) fn naming_feature(holder: u64, fact: NameIs) -> u64 {
    mixed(holder, fact as u64)
}

/// That two items of a list with these labels are neighbours.
#[inline(always)]
pub(super) fn items_feature(list: NodeId, first: u64, second: u64) -> u64 {
    mixed(mixed(head_feature(list, u64::MAX), first), second)
}

/// That these two holders have the same name.
#[inline(always)]
pub(super) fn sharing_feature(one: u64, other: u64) -> u64 {
    mixed(one.min(other), one.max(other).rotate_left(1))
}

/// Exact while it is small, and then in steps of about an eighth.
fn size_class(size: usize) -> u64 {
    let size = size.clamp(1, Tuning::LONGEST_FRAGMENT);
    let shift = size.ilog2().saturating_sub(3);
    (8 * shift as usize + (size >> shift)) as u64
}

#[derive(Clone, Copy)]
pub(super) struct Finder<'a> {
    traits: &'a Traits,
    body: &'a Body,
}

impl<'a> Finder<'a> {
    #[inline]
    pub fn new(generator: &'a Generator, body: &'a Body) -> Self {
        Self { traits: generator.traits(), body }
    }

    /// Whether the subtree is a list of variants, which may be flat code.
    #[inline]
    pub fn is_code(&self, place: usize) -> bool {
        self.traits[self.body.node(place)].is_code && self.body.len_at(place) > 1
    }

    #[inline(always)]
    pub fn head(&self, place: usize) -> u64 {
        let (node, token) = (self.body.node(place), self.body.tokens[place]);
        let class = match self.traits[node].kind {
            Kind::Text => (self.body.len_at(place) > 1).into(),
            Kind::Leaf if token > 2 && !self.traits[node].is_tag && !self.traits[node].has_few_values => {
                3 + u64::from(token.ilog2() / 16)
            }
            Kind::Collection if token > 3 => 2 + u64::from(token.ilog2()),
            _ => token,
        };
        head_feature(node, class)
    }

    /// Its head, and that of its first field where that says what it is: an operator, or the enum in a struct.
    #[inline]
    pub fn label(&self, mut place: usize) -> u64 {
        let mut label = self.head(place);
        for _ in 0..Tuning::EDIT_DEPTH {
            let own = &self.traits[self.body.node(place)];
            if own.kind != Kind::Choice || self.body.len_at(place) == 1 {
                break;
            }
            place += 1;
            let first = &self.traits[self.body.node(place)];
            if !(first.is_tag && !first.is_name || own.rules.len() == 1 && first.kind == Kind::Choice) {
                break;
            }
            label = mixed(label, self.head(place));
        }
        label
    }

    #[inline(always)]
    pub fn holder_in(&self, parent: usize, holder: Holder, position: usize) -> Holder {
        self.holder_of_field(self.body.node(parent), self.body.tokens[parent] as usize, holder, position)
    }

    #[inline(always)]
    pub fn holder_of_field(&self, parent: NodeId, rule: usize, holder: Holder, position: usize) -> Holder {
        match &self.traits[parent] {
            own if own.is_code && own.is_main && own.is_recursive => {
                Holder { block: holder.near, nesting: mixed(holder.near, holder.block), ..holder }
            }
            own if own.kind != Kind::Choice => holder,
            // An array may be long, and its items are alike.
            own if own.is_wrapper => Holder { near: holder.near.wrapping_add(position.min(3) as u64), ..holder },
            _ => Holder {
                near: mixed(head_feature(parent, rule as u64), position as u64 + 1),
                far: holder.near,
                farther: holder.far,
                ..holder
            },
        }
    }

    pub fn is_name(&self, place: usize) -> bool {
        let own = &self.traits[self.body.node(place)];
        own.is_name && (own.kind == Kind::Leaf || self.body.len_at(place) > 1)
    }

    /// Those that follow from its label.
    pub fn own(&self, place: usize, holder: Holder, found: &mut Vec<Feature>) {
        let (body, own) = (self.body, &self.traits[self.body.node(place)]);
        if own.is_fixed {
            return;
        }
        let (head, child) = (self.head(place), child_feature(holder, self.label(place)));
        found.push(Feature::Plain(head));
        found.push(Feature::Plain(child));
        if self.traits.has_few_variants && own.kind == Kind::Choice && (own.is_main || own.is_recursive) {
            found.push(Feature::Plain(mixed(child, holder.far)));
            found.extend((holder.block != 0).then(|| Feature::Plain(mixed(mixed(child, holder.far), holder.nesting))));
        }
        // How many arguments a call has is no part of its label, so the list has to say where it is.
        if self.traits.has_few_variants && own.kind == Kind::Collection && own.is_recursive {
            let within = mixed(child, holder.far);
            found.extend([within, mixed(mixed(within, holder.farther), holder.nesting)].map(Feature::Plain));
        }
        if own.is_code && (4..=Tuning::NEARBY as Token).contains(&body.tokens[place]) {
            found.push(Feature::Plain(mixed(head, body.tokens[place])));
        }
        if self.is_name(place) {
            found.push(Feature::Name { name: hash_of(body.tokens_at(place)), holder });
        }
    }

    /// Those of a node with two subtrees. Such features make a balanced tree grow step by step.
    pub fn sizes(&self, place: usize, found: &mut Vec<Feature>) {
        let (body, node) = (self.body, self.body.node(place));
        if self.traits[node].is_main && self.traits[node].is_recursive && self.traits[node].kind == Kind::Choice {
            let mut sizes = body
                .children(place)
                .take(8)
                .filter(|child| body.node(*child) == node)
                .map(|child| size_class(body.len_at(child)));
            if let (Some(left), Some(right)) = (sizes.next(), sizes.next()) {
                found.push(Feature::Plain(mixed(mixed(self.head(place), left), right)));
                found.push(Feature::Counted(mixed(self.head(place), 0)));
            }
        }
    }

    /// Those of each two neighbours among the children of `step`, from its `previous` one to the first at or past `end`.
    pub fn neighbours(&self, step: &Step, end: usize, found: &mut Vec<Feature>) {
        let (body, node) = (self.body, self.body.node(step.place));
        let (is_list, parent_end) = (self.traits[node].kind == Kind::Collection, body.end_of(step.place));

        let (mut position, mut previous) = (step.position, step.previous.map(|place| self.label(place)));
        let mut before = step.previous;
        for child in body.siblings(step.previous.map_or(step.place + 1, |place| body.end_of(place))..parent_end) {
            let label = self.label(child);
            match previous {
                _ if is_list => {
                    found.push(Feature::Plain(items_feature(node, previous.unwrap_or(NO_NEIGHBOUR), label)))
                }
                Some(previous) => found
                    .push(Feature::Plain(mixed(mixed(mixed(self.head(step.place), previous), label), position as u64))),
                None => {}
            }
            if let Some(name) =
                before.filter(|name| !is_list && self.is_name(*name) && !self.traits[body.node(child)].is_name)
            {
                let holder = mixed(self.holder_in(step.place, step.holder, position - 1).near, label);
                found.push(Feature::Typed { name: hash_of(body.tokens_at(name)), holder });
            }
            before = Some(child);
            if child >= end {
                return;
            }
            (position, previous) = (position + 1, Some(label));
        }
        if is_list {
            found.push(Feature::Plain(items_feature(node, previous.unwrap_or(NO_NEIGHBOUR), NO_NEIGHBOUR)));
        }
    }

    /// Shows `visit` each subtree within `tokens`, with its holder. They are the children of `parent`, or the root.
    pub fn each_subtree(&self, parent: Option<&Step>, tokens: Range<usize>, mut visit: impl FnMut(usize, Holder)) {
        for (offset, place) in self.body.siblings(tokens).enumerate() {
            let holder = parent
                .map_or(Holder::default(), |step| self.holder_in(step.place, step.holder, step.position + offset));
            self.descend(place, holder, 0, &mut visit);
        }
    }

    fn descend(&self, place: usize, holder: Holder, depth: usize, visit: &mut impl FnMut(usize, Holder)) {
        visit(place, holder);
        for (position, child) in self.body.children(place).enumerate() {
            let mut descend = || self.descend(child, self.holder_in(place, holder, position), depth + 1, visit);
            if depth % 32 == 31 { with_stack_room(descend) } else { descend() }
        }
    }

    pub fn all(&self) -> Vec<Feature> {
        let mut features = Vec::with_capacity(4 * self.body.tokens.len());
        self.within(None, self.body.span(0), &mut features);
        features
    }

    /// All those of the subtrees within `tokens`.
    pub fn within(&self, parent: Option<&Step>, tokens: Range<usize>, found: &mut Vec<Feature>) {
        self.each_subtree(parent, tokens, |place, holder| {
            self.own(place, holder, found);
            self.sizes(place, found);
            let kind = self.traits[self.body.node(place)].kind;
            if kind == Kind::Collection || kind == Kind::Choice && self.body.len_at(place) > 2 {
                self.neighbours(&Step { place, holder, position: 0, previous: None }, usize::MAX, found);
            }
        });
    }
}
