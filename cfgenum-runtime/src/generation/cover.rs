//! The covering set: a smallest value for each variant, and for each field with each variant that can fill it.

use super::Generator;
use super::contexts::{Slot, child, enclose, slots};
use super::sample::respell;
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::basics::sorting::sort_by_key;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::variants::VariantSet;
use cfgenum_numbering::grammar::{CoreGrammar, NodeId, Shape};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Gives the set one value at a time, since its size is the square of the number of variants. The values that first hold
/// some variant come ahead of the rest, and otherwise the shortest do. A value may come twice.
pub(crate) struct Cover {
    fields: Vec<Field>,
    /// The smallest part with each of a node's variants, shortest first.
    parts: QuickMap<NodeId, Vec<Vec<Token>>>,
    /// The next value of each field.
    queue: BinaryHeap<Reverse<Next>>,
    unseen: VariantSet,
}

struct Field {
    node: NodeId,
    /// From its innermost slot out to the root.
    path: Vec<Slot>,
    /// How many tokens the smallest value with this field has outside it.
    around: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Next {
    pass: Pass,
    len: usize,
    part: usize,
    field: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pass {
    /// Through the cheapest field of each node.
    NewVariants,
    AllFields,
}

impl Cover {
    pub fn new(generator: &Generator) -> Self {
        let (grammar, contexts) = (&*generator.grammar, &generator.contexts);
        let (fields, parts, queue) = Default::default();
        let mut cover = Self { fields, parts, queue, unseen: generator.variants.clone() };
        let mut pending: Vec<Vec<Slot>> = vec![Vec::new()];
        for node in contexts.reachable().filter(|node| grammar[*node].shape.is_derived()) {
            pending.extend(slots(grammar, node).map(|slot| [slot].into_iter().chain(contexts.path_to(node)).collect()));
        }
        while let Some(path) = pending.pop() {
            let node = path.first().map_or(grammar.root, |slot| child(grammar, *slot));
            if !grammar[node].shape.is_derived() && !grammar[node].shape.is_pattern() {
                pending.extend(slots(grammar, node).map(|slot| [&[slot][..], &path].concat()));
            }
            let (field, is_cheapest) = (cover.fields.len(), contexts.path_to(node).eq(path.iter().copied()));
            let around = enclose(grammar, path.iter().copied(), Vec::new()).len();
            cover.fields.push(Field { node, path, around });
            cover.parts.entry(node).or_insert_with(|| smallest_parts(grammar, node));
            cover.enqueue(Pass::AllFields, field, 0);
            if is_cheapest {
                cover.enqueue(Pass::NewVariants, field, 0);
            }
        }
        cover
    }

    fn enqueue(&mut self, pass: Pass, field: usize, part: usize) {
        let Field { node, around, .. } = &self.fields[field];
        let len = self.parts[node].get(part).map(|tokens| around + tokens.len());
        self.queue.extend(len.map(|len| Reverse(Next { pass, len, part, field })));
    }

    pub fn next(&mut self, generator: &Generator) -> Option<Vec<Token>> {
        loop {
            let (Reverse(Next { pass, part, field, .. }), grammar) = (self.queue.pop()?, &*generator.grammar);
            self.enqueue(pass, field, part + 1);
            let Field { node, path, .. } = &self.fields[field];
            let mut tokens = enclose(grammar, path.iter().copied(), self.parts[node][part].clone());
            generator.normalise(&mut tokens);
            respell(generator, &mut tokens, &mut Random::new(0, 0));
            if pass == Pass::AllFields || self.unseen.strike_out(grammar, &tokens) {
                return Some(tokens);
            }
        }
    }
}

fn smallest_parts(grammar: &CoreGrammar, node: NodeId) -> Vec<Vec<Token>> {
    let choices = match &grammar[node].shape {
        Shape::Choice(choice) => choice.order.clone(),
        _ => vec![grammar.smallest()[node].choice],
    };
    let mut parts: Vec<_> = choices.into_iter().map(|choice| grammar.smallest_derivation_from(node, choice)).collect();
    sort_by_key(&mut parts, Vec::len);
    parts
}
