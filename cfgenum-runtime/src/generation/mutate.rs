//! Random edits that keep a derivation valid. Learning and fuzzing both make their cases with them.

use super::Generator;
use super::sample::Sampler;
use crate::basics::number::{Natural, Number};
use crate::basics::random::Random;
use crate::grammar::derivation::{Token, leaf_index, push_leaf};
use crate::grammar::outline::Outlined;
use crate::grammar::variants::Variant;
use crate::grammar::{NodeId, Shape};
use std::ops::Range;

/// Where the new parts of an edit come from, if they are not sampled.
pub(crate) trait Parts {
    fn pick(&self, node: NodeId, random: &mut Random) -> Option<&[Token]>;
}

/// A value gives its own subtrees.
impl Parts for Outlined {
    fn pick(&self, node: NodeId, random: &mut Random) -> Option<&[Token]> {
        let (nodes, start) = (self.outline.0.len(), random.below(self.outline.0.len()));
        (start..nodes)
            .chain(0..start)
            .find(|place| self.outline[*place].node == node)
            .map(|place| self.tokens_at(place))
    }
}

/// Makes one edit of `original`.
pub(crate) struct Mutation<'a> {
    pub generator: &'a Generator,
    pub original: &'a Outlined,
    pub parts: &'a dyn Parts,
    pub sampler: &'a mut Sampler,
    pub random: &'a mut Random,
}

impl Mutation<'_> {
    /// With the subtree at `place` changed in some way. It may by chance be the same.
    pub fn edit(&mut self, place: usize) -> Vec<Token> {
        let (grammar, node) = (&*self.generator.grammar, self.original.outline[place].node);
        let mut part = Vec::new();
        match (&grammar[node].shape, self.random.below(16)) {
            (Shape::Leaf(_), 0..6) => self.append_neighbour(place, &mut part),
            (Shape::Leaf(_), 6..13) | (_, 0) => self.append_sample(node, 2, &mut part),
            (Shape::Choice(choice), 1..10) if choice.order.len() > 1 => {
                let rule = self.generator.tables.any_rule(node, self.random);
                return self.edit_to_rule(place, rule);
            }
            (Shape::Choice(_), 10..13) => self.append_wrapped(place, &mut part),
            (Shape::List { .. } | Shape::Map { .. }, 1..13) => self.append_with_other_items(place, &mut part),
            (_, 13) => part.extend_from_slice(self.original.pick(node, self.random).unwrap_or_default()),
            _ => self.append_part(node, &mut part),
        }
        self.replaced(self.original.outline[place].tokens.clone(), &part)
    }

    /// With another variant at `place`. Its fields are the old one's where the types allow, or else other parts.
    pub fn edit_to_rule(&mut self, place: usize, rule: usize) -> Vec<Token> {
        let (original, node) = (self.original, self.original.outline[place].node);
        let mut part = Vec::new();
        if self.random.one_in(4) {
            let budget = self.random.below(6);
            part.extend_from_slice(self.sampler.part_with_rule(
                self.generator,
                Variant { node, rule },
                budget,
                self.random,
            ));
        } else {
            let mut spare: Vec<usize> = original.outline.children(place).filter(|_| self.random.one_in(2)).collect();
            self.append_rule(Variant { node, rule }, &mut spare, &mut part);
        }
        self.replaced(original.outline[place].tokens.clone(), &part)
    }

    /// With one of the parts in place of the subtree at `place`, or added to it if it is a list.
    #[cfg(feature = "arbitrary")]
    pub fn graft(&mut self, place: usize) -> Vec<Token> {
        let (node, mut part) = (self.original.outline[place].node, Vec::new());
        match (&self.generator.grammar[node].shape, self.parts.pick(node, self.random)) {
            (Shape::List { .. } | Shape::Map { .. }, _) if self.random.one_in(2) => {
                self.append_with_other_items(place, &mut part)
            }
            (_, Some(picked)) => part.extend_from_slice(picked),
            (_, None) => return self.edit(place),
        }
        self.replaced(self.original.outline[place].tokens.clone(), &part)
    }

    fn replaced(&self, span: Range<usize>, part: &[Token]) -> Vec<Token> {
        let mut tokens = [&self.original.tokens[..span.start], part, &self.original.tokens[span.end..]].concat();
        self.generator.normalise(&mut tokens);
        tokens
    }

    /// Each of the subtrees in `spare` goes into a field of its type, if there is one.
    fn append_rule(&mut self, Variant { node, rule }: Variant, spare: &mut Vec<usize>, part: &mut Vec<Token>) {
        let (grammar, original) = (&*self.generator.grammar, self.original);
        let fields = grammar[node].shape.children(rule);
        // Optional clauses seldom go together, so a wide rule gets few of them.
        let optional = fields.clone().filter(|field| grammar.smallest()[*field].cost.nodes == 1).count();
        part.push(rule as Token);
        for (place, field) in fields.clone().enumerate() {
            let rivals = || fields.clone().skip(place).filter(|later| *later == field).count();
            match spare.iter().position(|child| original.outline[*child].node == field) {
                Some(found) if spare.len() > 1 || self.random.one_in(rivals()) => {
                    part.extend_from_slice(original.tokens_at(spare.remove(found)))
                }
                _ if optional > 3
                    && grammar.smallest()[field].cost.nodes == 1
                    && self.random.below(optional) > 1
                    && grammar.char_leaf(field).is_none() =>
                {
                    grammar.smallest().append(grammar, field, part);
                }
                _ => self.append_part(field, part),
            }
        }
    }

    /// A variant that holds the subtree at `place`, if a few draws find one.
    fn append_wrapped(&mut self, place: usize, part: &mut Vec<Token>) {
        let (generator, node) = (self.generator, self.original.outline[place].node);
        let mut rules = (0..8).map(|_| generator.tables.any_rule(node, self.random));
        match rules.find(|rule| generator.grammar[node].shape.children(*rule).any(|field| field == node)) {
            Some(rule) => self.append_rule(Variant { node, rule }, &mut vec![place], part),
            None => self.append_part(node, part),
        }
    }

    /// The collection at `place`, with an item added or taken out.
    fn append_with_other_items(&mut self, place: usize, part: &mut Vec<Token>) {
        let (original, node) = (self.original, self.original.outline[place].node);
        let (grammar, span) = (&*self.generator.grammar, original.outline[place].tokens.clone());
        let (shape, len) = (&grammar[node].shape, original.tokens[span.start] as usize);
        let start_of = |item: usize| {
            original
                .outline
                .children(place)
                .nth(item * shape.arity(1))
                .map_or(span.end, |child| original.outline[child].tokens.start)
        };
        let has_items = shape.children(1).all(|item| !grammar[item].count.is_zero());
        let grows = has_items && shape.len().allows(len + 1) && (len == shape.len().min || !self.random.one_in(4));
        if grammar.char_leaf(node).is_some() && !self.random.one_in(4) || !grows && len == shape.len().min {
            return self.append_sample(node, 4, part);
        }
        let item = self.random.below(len + usize::from(grows));
        part.push(if grows { len + 1 } else { len - 1 } as Token);
        part.extend_from_slice(&original.tokens[span.start + 1..start_of(item)]);
        if grows {
            shape.children(1).for_each(|child| self.append_part(child, part));
        }
        part.extend_from_slice(&original.tokens[start_of(item + usize::from(!grows))..span.end]);
    }

    /// A leaf near that at `place`, or near another of its type.
    fn append_neighbour(&mut self, place: usize, part: &mut Vec<Token>) {
        let (original, node) = (self.original, self.original.outline[place].node);
        let other = self.random.one_in(3).then(|| original.pick(node, self.random)).flatten();
        let index = leaf_index(other.unwrap_or(original.tokens_at(place)));
        let step = Natural::Word(self.random.pick(&[1, 1, 1, 2, 2, 4, 6, 16]));
        let above = Some(index.clone() + &step).filter(|above| {
            matches!(&self.generator.grammar[node].shape, Shape::Leaf(leaf) if leaf.is_usable(above))
                && self.random.one_in(2)
        });
        push_leaf(part, &above.unwrap_or_else(|| index.saturating_sub(&step)));
    }

    fn append_part(&mut self, node: NodeId, part: &mut Vec<Token>) {
        let is_leaf = matches!(self.generator.grammar[node].shape, Shape::Leaf(_));
        match (!self.random.one_in(if is_leaf { 2 } else { 8 })).then(|| self.parts.pick(node, self.random)).flatten() {
            Some(picked) => part.extend_from_slice(picked),
            None => self.append_sample(node, 3, part),
        }
    }

    fn append_sample(&mut self, node: NodeId, most_budget: usize, part: &mut Vec<Token>) {
        let budget = self.random.below(most_budget + 1);
        part.extend_from_slice(self.sampler.part(self.generator, node, budget, self.random));
    }
}
