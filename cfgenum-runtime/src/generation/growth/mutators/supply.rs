//! Where the new parts of an edit come from.

use super::super::features::{Holder, child_feature, head_feature};
use super::super::fragments::Topic;
use super::super::statistics::{BIT, Score};
use super::super::traits::Kind;
use super::Editor;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::mixed;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::{NodeId, Shape};

/// How an edit picks its new variants. It picks them all in one way, since some are only accepted together.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Daring {
    /// By the user's weights alone.
    Even,
    /// The least accepted of a few.
    Rare,
    /// One that was all but never accepted, if there is any.
    Unseen,
}

/// A field that needs a part.
#[derive(Clone, Copy)]
pub(super) struct Need {
    pub node: NodeId,
    pub holder: Holder,
    pub depth_left: usize,
}

impl Editor<'_, '_> {
    /// The place of a subtree of this type in the value itself. This is how names come to agree.
    pub(super) fn own_part(&mut self, node: NodeId) -> Option<usize> {
        let body = self.donor.unwrap_or(&self.draft.body);
        let (len, start) = (body.tokens.len(), self.random.below(body.tokens.len()));
        // Places that follow a long gap would be favoured, so a few are drawn first.
        let drawn = (0..8).map(|_| self.random.below(len));
        drawn
            .chain((start..len).chain(0..start).take(Tuning::LARGE_CASE))
            .find(|place| body.node(*place) == node && body.len_at(*place) > 0)
    }

    pub(super) fn append_own(&mut self, node: NodeId, part: &mut Vec<Token>) -> Option<()> {
        let place = self.own_part(node)?;
        part.extend_from_slice(self.donor.unwrap_or(&self.draft.body).tokens_at(place));
        Some(())
    }

    /// Of some of the value's names, mostly one from a holder whose names have been accepted in this one.
    pub(super) fn append_own_name(&mut self, Need { node, holder, .. }: Need, part: &mut Vec<Token>) -> Option<()> {
        if self.donor.is_some() {
            return self.append_own(node, part);
        }
        let rivals = (0..Tuning::MANY_RIVALS).map_while(|_| {
            let place = self.own_part(node)?;
            let source = self
                .statistics
                .slot_of(mixed(holder.near, self.draft.holder(&self.draft.path_to(place)).near.rotate_left(1)));
            Some((place, source, self.statistics.reliability(source) + self.random.below(4 * BIT as usize) as Score))
        });
        let (place, source, _) = rivals.max_by_key(|(.., promise)| *promise)?;
        self.entries.push(source);
        part.extend_from_slice(self.draft.body.tokens_at(place));
        Some(())
    }

    /// One that was accepted in the same field, or else anywhere.
    pub(super) fn append_fragment(&mut self, Need { node, holder, .. }: Need, part: &mut Vec<Token>) -> Option<()> {
        let topic = if self.random.one_in(2) {
            Topic::Holder(holder.near)
        } else {
            Topic::Rule(self.accepted_rule(node, holder).unwrap_or(0))
        };
        part.extend_from_slice(&self.statistics.fragments.pick(node, topic, self.random)?.tokens);
        Some(())
    }

    pub(super) fn append_sample(&mut self, node: NodeId, part: &mut Vec<Token>) {
        let budget = self.random.below(4);
        part.extend_from_slice(self.sampler.part(self.draft.generator, node, budget, self.random));
    }

    fn accepted_rule(&mut self, node: NodeId, holder: Holder) -> Option<usize> {
        let statistics = self.statistics;
        (0..Tuning::FEW_RIVALS).find_map(|_| {
            self.rare_rule(node, holder).filter(|rule| statistics.seen_of(head_feature(node, *rule as u64)) > 0)
        })
    }

    /// A rule that has seldom been accepted, anywhere or in this field.
    pub(super) fn rare_rule(&mut self, node: NodeId, holder: Holder) -> Option<usize> {
        let (generator, statistics) = (self.draft.generator, self.statistics);
        let (Shape::Choice(choice), rules) = (&generator.grammar[node].shape, &generator.traits()[node].rules) else {
            return None;
        };
        let weight = |rule: usize| choice.rules[rule].weight.factor();
        match self.daring {
            _ if rules.is_empty() => None,
            Daring::Even => Some(rules.draw(self.random)),
            Daring::Rare => {
                let is_by_field = self.random.one_in(2);
                let commonness = |rule: usize| {
                    let head = head_feature(node, rule as u64);
                    f64::from(statistics.seen_of(if is_by_field { child_feature(holder, head) } else { head }) + 1)
                        / weight(rule)
                };
                let candidates = (0..Tuning::FEW_RIVALS.min(rules.len()))
                    .map(|_| rules.draw(self.random))
                    .map(|rule| (rule, commonness(rule)));
                candidates.min_by(|left, right| left.1.total_cmp(&right.1)).map(|(rule, _)| rule)
            }
            Daring::Unseen => {
                let (start, len) =
                    (self.random.below(choice.order.len()), choice.order.len().min(Tuning::MANY_VARIANTS));
                let candidates = choice.order.iter().copied().cycle().skip(start).take(len);
                let is_unseen = |rule: &usize| weight(*rule) > 0.0 && statistics.is_barely_seen(node, *rule);
                let unseen: Vec<usize> = candidates.filter(is_unseen).collect();
                self.has_introduced |= !unseen.is_empty();
                Some(if unseen.is_empty() { rules.draw(self.random) } else { self.random.pick(&unseen) })
            }
        }
    }

    pub(super) fn append_part(&mut self, need: Need, part: &mut Vec<Token>) {
        let (grammar, node) = (&*self.draft.generator.grammar, need.node);
        let own = &self.draft.generator.traits()[node];
        let smallest = |part: &mut Vec<Token>| {
            grammar.smallest().append(grammar, node, part);
            Some(())
        };
        let found = match (own.kind, self.random.below(16)) {
            _ if own.is_fixed => smallest(part),
            (_, draw) if own.is_name && draw < 10 => self.append_own_name(need, part),
            (_, draw) if own.is_name && draw < 13 => self.append_fragment(need, part),
            // An index into a scope must be small.
            (Kind::Leaf, 0..6) if !own.is_tag => {
                let small = self.random.pick(&[0, 0, 0, 1, 1, 2, 3]);
                grammar[node].count.has(&Natural::Word(small)).then(|| part.push(small))
            }
            (Kind::Leaf, 6..9) => self.append_own(node, part),
            (Kind::Leaf, 9..11) => self.append_fragment(need, part),
            (Kind::Leaf | Kind::Text, _) => None,
            (Kind::Choice, _)
                if need.depth_left > 0 && (own.is_tag || own.rules.len() == 1 && self.random.one_in(2)) =>
            {
                self.append_rare(need, part)
            }
            (Kind::Choice, draw) if self.is_plain && need.depth_left < Tuning::EDIT_DEPTH => match draw {
                0..5 => self.append_short_own(node, part),
                _ => self.append_fringe(need, part),
            },

            (_, 0..4) => self.append_own(node, part),
            (_, 4..9) => self.append_fragment(need, part),
            (_, 9..11) => smallest(part),
            (Kind::Choice, 11..15) if need.depth_left > 0 => self.append_rare(need, part),
            (Kind::Collection, 11..15) if need.depth_left > 0 => self.append_few_items(need, part),
            _ => None,
        };
        if found.is_none() {
            self.append_sample(node, part);
        }
    }

    fn append_short_own(&mut self, node: NodeId, part: &mut Vec<Token>) -> Option<()> {
        let (places, body) = ([(); 2].map(|()| self.own_part(node)), self.donor.unwrap_or(&self.draft.body));
        part.extend_from_slice(body.tokens_at(places.into_iter().flatten().min_by_key(|place| body.len_at(*place))?));
        Some(())
    }

    /// A variant that ends the recursion, such as a literal or a variable.
    fn append_fringe(&mut self, need: Need, part: &mut Vec<Token>) -> Option<()> {
        let rule = self.draft.generator.tables.fringe_rule(need.node, self.random);
        need.depth_left.checked_sub(1).map(|_| self.append_rule(need, rule, &mut Vec::new(), part)).or_else(|| {
            part.extend_from_slice(self.sampler.part(self.draft.generator, need.node, 0, self.random));
            Some(())
        })
    }

    pub(super) fn append_rare(&mut self, need: Need, part: &mut Vec<Token>) -> Option<()> {
        let rule = self.rare_rule(need.node, need.holder)?;
        self.append_rule(need, rule, &mut Vec::new(), part);
        Some(())
    }

    fn append_few_items(&mut self, need: Need, part: &mut Vec<Token>) -> Option<()> {
        let grammar = &*self.draft.generator.grammar;
        let (shape, len) = (&grammar[need.node].shape, self.random.pick(&[0, 1, 1, 2, 2, 3]));
        (shape.len().allows(len) && self.can_have_items(need.node)).then(|| part.push(len as Token))?;
        shape.children(len).for_each(|node| self.append_part(Need { node, ..need }, part));
        Some(())
    }

    /// Each of the subtrees in `spare` goes into a field that can hold it, if there is one.
    pub(super) fn append_rule(&mut self, need: Need, rule: usize, spare: &mut Vec<usize>, part: &mut Vec<Token>) {
        let grammar = &*self.draft.generator.grammar;
        let fields = grammar[need.node].shape.children(rule);
        let is_optional = |field: NodeId| {
            grammar.smallest()[field].cost.nodes == 1
                && !grammar.is_text(field)
                && !matches!(grammar[field].shape, Shape::Leaf(_))
        };
        let options = fields.clone().filter(|field| is_optional(*field)).count();
        part.push(rule as Token);
        for (position, field) in fields.clone().enumerate() {
            let holder = self.draft.finder().holder_of_field(need.node, rule, need.holder, position);
            let inner = Need { node: field, holder, depth_left: need.depth_left.saturating_sub(1) };
            let found =
                spare.iter().position(|old| self.can_hold(field, self.draft.body.node(*old), Tuning::EDIT_DEPTH));
            let rivals = |old: usize| {
                fields
                    .clone()
                    .skip(position)
                    .take(8)
                    .filter(|later| self.can_hold(*later, self.draft.body.node(old), Tuning::EDIT_DEPTH))
                    .count()
            };
            match found.map(|found| (found, if spare.len() > 1 { 1 } else { rivals(spare[found]) })) {
                Some((found, rivals)) if self.random.one_in(rivals) => {
                    self.append_holding(inner, spare.remove(found), Tuning::EDIT_DEPTH, part)
                }
                _ if options > Tuning::FEW_FIELDS && is_optional(field) && self.random.below(options) > 1 => {
                    grammar.smallest().append(grammar, field, part)
                }
                _ => self.append_part(inner, part),
            }
        }
    }

    /// The rule or length with which `outer` has parts, if it has no other.
    fn only_way_in(&self, outer: NodeId) -> Option<usize> {
        let (grammar, traits) = (&*self.draft.generator.grammar, self.draft.generator.traits());
        match &grammar[outer].shape {
            _ if traits[outer].kind == Kind::Text => None,
            Shape::Choice(choice) if choice.order.len() == 1 || traits[outer].is_wrapper => {
                choice.order.last().copied()
            }
            Shape::List { len, .. } if len.allows(1) && self.can_have_items(outer) => Some(1),
            _ => None,
        }
    }

    /// Whether `outer` is `inner`, or holds it through lists, options and structs.
    pub(super) fn can_hold(&self, outer: NodeId, inner: NodeId, depth: usize) -> bool {
        let shape = &self.draft.generator.grammar[outer].shape;
        outer == inner
            || depth > 0
                && self
                    .only_way_in(outer)
                    .is_some_and(|way| shape.children(way).take(8).any(|child| self.can_hold(child, inner, depth - 1)))
    }

    fn append_holding(&mut self, need: Need, old: usize, depth: usize, part: &mut Vec<Token>) {
        let inner = self.draft.body.node(old);
        let Some(way) = self.only_way_in(need.node).filter(|_| need.node != inner) else {
            return part.extend_from_slice(self.draft.body.tokens_at(old));
        };
        let (grammar, mut is_placed) = (&*self.draft.generator.grammar, false);
        part.push(way as Token);
        for (position, node) in grammar[need.node].shape.children(way).enumerate() {
            let need = Need {
                node,
                holder: self.draft.finder().holder_of_field(need.node, way, need.holder, position),
                depth_left: 0,
            };
            if !is_placed && self.can_hold(node, inner, depth - 1) {
                is_placed = true;
                self.append_holding(need, old, depth - 1, part);
            } else if self.random.one_in(2) {
                grammar.smallest().append(grammar, node, part);
            } else {
                self.append_part(need, part);
            }
        }
    }
}
