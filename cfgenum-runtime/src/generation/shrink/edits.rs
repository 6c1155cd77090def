//! The edits that shrinking tries at one subtree. Each gives a valid derivation, so it stays inside
//! `range`, `len` and `values`.

use super::bisect::Bisection;
use crate::tuning::Tuning;

use super::weight::Weight;
use super::{Attempt, Replacement};
use crate::generation::Generator;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::basics::sorting::sort_by_key;
use cfgenum_numbering::grammar::derivation::{Token, leaf_tokens};
use cfgenum_numbering::grammar::outline::Outlined;
use cfgenum_numbering::grammar::{Len, NodeId, Shape};
use std::ops::Range;
use std::sync::Arc;

pub(super) struct Editor<'a> {
    pub generator: &'a Generator,
    pub whole: &'a Arc<Outlined>,
    /// In the outline.
    pub place: usize,
}

impl Editor<'_> {
    pub fn shape(&self, place: usize) -> &Shape {
        &self.generator.grammar[self.node(place)].shape
    }

    pub fn node(&self, place: usize) -> NodeId {
        self.whole.outline[place].node
    }

    pub fn span(&self, place: usize) -> Range<usize> {
        self.whole.outline[place].tokens.clone()
    }

    pub fn tokens(&self, place: usize) -> &[Token] {
        self.whole.tokens_at(place)
    }

    /// The places of the subtrees that equal this one, if there are several and it is the first. A fault may need
    /// them to stay equal.
    pub fn twins(&self) -> Option<Vec<usize>> {
        let (this, subtrees) = (&self.whole.outline[self.place], &self.whole.outline.0);
        let is_twin = |other: &usize| {
            let subtree = &subtrees[*other];
            subtree.nodes == this.nodes && subtree.node == this.node && self.tokens(*other) == self.tokens(self.place)
        };
        if (0..self.place).rev().any(|earlier| is_twin(&earlier)) {
            return None;
        }
        Some((self.place..subtrees.len()).filter(is_twin).collect::<Vec<_>>()).filter(|twins| twins.len() > 1)
    }

    /// Puts each of `parts` that is simpler here, and then in all twins at once.
    fn replacing(&self, mut parts: Vec<Vec<Token>>) -> Vec<Attempt> {
        let (grammar, node, old) = (&self.generator.grammar, self.node(self.place), self.tokens(self.place));
        parts.dedup();
        parts.retain(|part| part != old);
        if parts.iter().any(|part| part.len() >= old.len()) {
            let weight = Weight::of(grammar, node, old);
            parts.retain(|part| part.len() < old.len() || (Weight::of(grammar, node, part), &part[..]) < (weight, old));
        }
        let twins = if parts.is_empty() { None } else { self.twins() };
        let at = |places: &[usize], part: &Vec<Token>| {
            Attempt::Replace(
                places.iter().map(|place| Replacement { tokens: self.span(*place), with: part.clone() }).collect(),
            )
        };
        let together = twins.iter().flat_map(|twins| parts.iter().map(|part| at(twins, part)));
        parts.iter().map(|part| at(&[self.place], part)).chain(together).collect()
    }

    pub fn removals(&self) -> Vec<Attempt> {
        let (grammar, node, shape) = (&self.generator.grammar, self.node(self.place), self.shape(self.place));
        let mut parts = Vec::from_iter(self.generator.blank_and_named(node, grammar.smallest_derivation(node)));
        parts.extend(self.hoistable().into_iter().map(|inner| self.tokens(inner).to_vec()));
        let mut attempts = self.replacing(parts);
        // The part alone may fail. That tells its fault from one in what holds it.
        if self.place > 0 && shape.is_derived() && (node != grammar.root || self.whole.outline[self.place].nodes == 1) {
            let alone = self
                .generator
                .blank_and_named(grammar.root, self.generator.in_smallest_context(node, self.tokens(self.place)));
            attempts.splice(..0, alone.map(|with| Attempt::Replace(vec![Replacement { tokens: self.span(0), with }])));
        }
        if let Shape::List { .. } | Shape::Map { .. } = shape {
            attempts.extend(self.item_removals());
        }
        attempts
    }

    /// The places of the first few subtrees of this one's type inside `outer`, that no other there holds.
    fn outermost_within(&self, outer: usize) -> Vec<usize> {
        let (outline, node) = (&self.whole.outline, self.node(self.place));
        let next_from = |start: usize| (start..outer + outline[outer].nodes).find(|inner| outline[*inner].node == node);
        std::iter::successors(next_from(outer + 1), |inner| next_from(inner + outline[*inner].nodes))
            .take(Tuning::MANY_TRIES)
            .collect()
    }

    /// Descendants of this subtree's type: a few far down, the smallest first, and then all the nearest.
    fn hoistable(&self) -> Vec<usize> {
        let (outline, node) = (&self.whole.outline, self.node(self.place));
        let end = self.place + outline[self.place].nodes;
        let next_from = |start: usize| (start..end).find(|inner| outline[*inner].node == node);
        let distances = std::iter::successors(Some((end - self.place) / 2), |distance| Some(distance / 4));
        let far =
            distances.take_while(|distance| *distance > 1).filter_map(|distance| next_from(self.place + distance));
        let nearest = self.outermost_within(self.place);
        // A fault may need an even number of some node, such as a negation.
        let second_nearest = nearest.iter().take(2).filter_map(|inner| next_from(inner + 1));
        far.chain(nearest.iter().copied()).chain(second_nearest).collect()
    }

    /// The tokens of each item of a list, or each entry of a map.
    pub fn item_spans(&self) -> Vec<Range<usize>> {
        let width = self.shape(self.place).arity(1);
        let children: Vec<usize> = self.whole.outline.children(self.place).collect();
        children.chunks(width).map(|item| self.span(item[0]).start..self.span(item[width - 1]).end).collect()
    }

    fn item_removals(&self) -> Vec<Attempt> {
        let (items, head) = (Arc::new(self.item_spans()), self.span(self.place).start);
        let spare = items.len() - self.shape(self.place).len().min;
        let all = items.clone();
        let truncated =
            move |kept: &Natural| Some(without(head, &all, all.len() - spare + kept.saturating_usize()..all.len()));
        let mut attempts = vec![Attempt::Bisect(Bisection::new(self.whole, spare.into(), truncated).into())];
        // A fault may need the length alone.
        let blank = self.generator.grammar.smallest_derivation_from(self.node(self.place), items.len());
        attempts.extend(self.replacing(vec![blank]));
        let run_at = |start: usize, run: usize| &self.whole.tokens[items[start].start..items[start + run - 1].end];
        for run in run_lengths(spare) {
            if run == Tuning::SMALL_CASE / 4 && spare > Tuning::SMALL_CASE {
                attempts.push(Attempt::PlanSweep);
            }
            // Cuts of equal runs give equal lists.
            let starts = (0..=items.len() - run)
                .step_by(run)
                .filter(|&start| start == 0 || run_at(start, run) != run_at(start - run, run));
            attempts.extend(
                starts
                    .take(4 * Tuning::MANY_TRIES)
                    .map(|start| Attempt::Replace(without(head, &items, start..start + run))),
            );
        }
        attempts
    }

    pub fn rearrangements(&self) -> Vec<Attempt> {
        let mut parts = Vec::new();
        match self.shape(self.place) {
            Shape::Choice(choice) => {
                let others = choice.order.iter().flat_map(|&rule| self.as_rule(rule));
                parts.extend(others.flat_map(|other| self.generator.blank_and_named(self.node(self.place), other)))
            }
            Shape::List { item, len } => {
                parts.extend(self.joined_items(*item, *len).into_iter().chain(self.flattened(*len)))
            }
            _ => return Vec::new(),
        }
        parts.push(self.with_children_sorted());
        parts.extend(self.hoisted_with_lower_numbers());
        self.replacing(parts)
    }

    /// The subtree as another rule, with fields taken from its children where the types allow, starting at each in turn.
    fn as_rule(&self, rule: usize) -> Vec<Vec<Token>> {
        let (grammar, shape) = (&self.generator.grammar, self.shape(self.place));
        let children: Vec<usize> = self.whole.outline.children(self.place).collect();
        let rotations = (0..=children.len().min(4)).map(|turn| {
            let mut spare =
                if turn == 0 { Vec::new() } else { [&children[turn - 1..], &children[..turn - 1]].concat() };
            let mut tokens = vec![rule as Token];
            for field in shape.children(rule) {
                match spare.iter().position(|&child| self.node(child) == field) {
                    Some(found) => tokens.extend_from_slice(self.tokens(spare.remove(found))),
                    None => grammar.smallest().append(grammar, field, &mut tokens),
                }
            }
            tokens
        });
        rotations.collect()
    }

    /// A child of this subtree's type, with its numbers above 0, or above 1, lowered by one: taking a binder out of a
    /// term lowers the indices that pointed past it.
    fn hoisted_with_lower_numbers(&self) -> Vec<Vec<Token>> {
        let outline = &self.whole.outline;
        let children = outline.children(self.place).filter(|child| self.node(*child) == self.node(self.place)).take(4);
        let lowered = children.flat_map(|child| [0, 1].map(|cutoff| (child, cutoff))).filter_map(|(child, cutoff)| {
            let mut tokens = self.tokens(child).to_vec();
            for leaf in outline.places_in(child).filter(|inner| matches!(self.shape(*inner), Shape::Leaf(_))) {
                let token = &mut tokens[self.span(leaf).start - self.span(child).start];
                *token -= Token::from((cutoff + 1..Tuning::SMALL_CASE as Token).contains(token));
            }
            (tokens != self.tokens(child)).then_some(tokens)
        });
        lowered.collect()
    }

    /// With the children of each type in ascending order, for faults that need distinct items in any order.
    fn with_children_sorted(&self) -> Vec<Token> {
        let children: Vec<usize> = self.whole.outline.children(self.place).collect();
        let (mut by_type, mut by_value) = (Vec::from_iter(0..children.len()), children.clone());
        sort_by_key(&mut by_type, |position| self.node(children[*position]));
        sort_by_key(&mut by_value, |child| (self.node(*child), self.tokens(*child)));
        let mut sorted = children;
        by_type.into_iter().zip(by_value).for_each(|(position, child)| sorted[position] = child);
        let mut tokens = vec![self.tokens(self.place)[0]];
        sorted.into_iter().for_each(|child| tokens.extend_from_slice(self.tokens(child)));
        tokens
    }

    /// With an item replaced by the items of the lists like this one in it: a block's statements without the block.
    fn flattened(&self, len: Len) -> Vec<Vec<Token>> {
        let (outline, list) = (&self.whole.outline, self.span(self.place));
        let flattened = outline.children(self.place).take(Tuning::MANY_TRIES).filter_map(|item| {
            let inner_lists = self.outermost_within(item);
            let count =
                self.tokens(self.place)[0] - 1 + inner_lists.iter().map(|inner| self.tokens(*inner)[0]).sum::<Token>();
            (!inner_lists.is_empty() && len.allows(count as usize)).then(|| {
                let mut tokens = [&[count], &self.whole.tokens[list.start + 1..self.span(item).start]].concat();
                inner_lists.iter().for_each(|inner| tokens.extend_from_slice(&self.tokens(*inner)[1..]));
                [&tokens, &self.whole.tokens[self.span(item).end..list.end]].concat()
            })
        });
        flattened.collect()
    }

    /// With two neighbours made one, for faults that need a total: numbers by adding them, and lists by joining them.
    fn joined_items(&self, item: NodeId, len: Len) -> Vec<Vec<Token>> {
        let items: Vec<usize> = self.whole.outline.children(self.place).take(Tuning::MANY_TRIES).collect();
        let (list, count) = (self.span(self.place), self.tokens(self.place)[0]);
        let joined = items.windows(2).filter(|_| count as usize > len.min).filter_map(|pair| {
            let [first, second] = [pair[0], pair[1]].map(|place| self.tokens(place));
            let joined = match &self.generator.grammar[item].shape {
                Shape::Leaf(_) => leaf_tokens(&self.sum_of(pair[0], pair[1])?),
                Shape::List { len, .. } if len.allows((first[0] + second[0]) as usize) => {
                    [&[first[0] + second[0]], &first[1..], &second[1..]].concat()
                }
                _ => return None,
            };
            let [before, after] = [list.start + 1..self.span(pair[0]).start, self.span(pair[1]).end..list.end];
            Some([&[count - 1], &self.whole.tokens[before], &joined, &self.whole.tokens[after]].concat())
        });
        joined.collect()
    }
}

/// Takes a run of items out of the collection whose length is the token at `head`.
pub(super) fn without(head: usize, items: &[Range<usize>], cut: Range<usize>) -> Vec<Replacement> {
    vec![
        Replacement { tokens: head..head + 1, with: vec![(items.len() - cut.len()) as Token] },
        Replacement { tokens: items[cut.start].start..items[cut.end - 1].end, with: Vec::new() },
    ]
}

/// The powers of two up to `most`, the longest first.
pub(super) fn run_lengths(most: usize) -> impl Iterator<Item = usize> {
    (0..usize::BITS - most.leading_zeros()).rev().map(|power| 1 << power)
}
