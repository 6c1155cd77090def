//! A bound on how many values of recursive types lie along a path.

use crate::lexicon::{Role, Spelt};
use cfgenum_numbering::basics::error::{Error, ErrorKind};
use cfgenum_numbering::grammar::derivation::{Token, head_len};
use cfgenum_numbering::grammar::narrowed::{NarrowedShapes, listed_values};
use cfgenum_numbering::grammar::outline::Outline;
use cfgenum_numbering::grammar::{Choice, CoreGrammar, NodeId, Origin, Rule, Shape, Split, fixpoint, nestings};
use std::collections::HashMap;
use std::sync::Arc;

const NEVER: usize = usize::MAX;

pub(super) struct Depth {
    pub most: usize,
    grammar: Arc<CoreGrammar>,
    /// By node of the whole type: 1 if it counts, and else 0.
    levels: Vec<usize>,
    /// By node.
    nodes: Vec<NodeDepth>,
}

#[derive(Clone, Default)]
struct NodeDepth {
    /// Whether any of its values has a depth.
    matters: bool,
    least: usize,
    /// That of each value, if a subset has listed them.
    listed: Vec<usize>,
}

/// The product of a grammar with a counter. Derivations are the same in both.
pub(super) struct Unrolled {
    pub grammar: CoreGrammar,
    /// By node: the one that it is a copy of.
    pub sources: Vec<NodeId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Bounded {
    node: NodeId,
    most: usize,
}

/// The depth of each subtree. `own` gives what a node with some token adds.
fn depths(outline: &Outline, tokens: &[Token], own: impl Fn(NodeId, Token) -> usize) -> Vec<usize> {
    let mut depths = vec![0; outline.0.len()];
    for (place, subtree) in outline.0.iter().enumerate().rev() {
        let below = outline.children(place).map(|child| depths[child]).max().unwrap_or(0);
        depths[place] = below + own(subtree.node, tokens[subtree.tokens.start]);
    }
    depths
}

impl Depth {
    pub fn new(grammar: &Arc<CoreGrammar>, most: usize) -> Result<Self, Error> {
        let (whole, nestings) = (grammar.whole(), nestings(grammar.whole()));
        let counts = |node: NodeId| {
            nestings[node.position()].is_recursive
                && whole[node].shape.is_derived()
                && whole.lexicon().is_none_or(|lexicon| lexicon.roles[node.position()] == Role::Rule)
        };
        let levels: Vec<usize> = whole.ids().map(|node| counts(node).into()).collect();
        let nodes = grammar.ids().map(|node| {
            let listed = listed_values(&grammar[node].shape).into_iter().flatten().map(|listed| {
                let tokens = listed.value.tokens();
                depths(&Outline::new(whole, grammar.original(node), tokens), tokens, |node, _| levels[node.position()])
                    [0]
            });
            NodeDepth { listed: listed.collect(), ..NodeDepth::default() }
        });
        let mut depth = Self { most, grammar: grammar.clone(), nodes: nodes.collect(), levels };
        let shapes = || grammar.nodes.iter().map(|node| &node.shape);
        let least = fixpoint(shapes(), NEVER, |node, known| {
            let depths = depth
                .first_tokens(node)
                .into_iter()
                .map(|token| depth.least_with(node, token, |child| known[child.position()]));
            depths.min().filter(|least| *least < known[node.position()])
        });
        let matters = fixpoint(shapes(), false, |node, known| {
            let shape = &grammar[node].shape;
            let matters = depth.levels[grammar.original(node).position()] > 0
                || depth.nodes[node.position()].listed.iter().any(|depth| *depth > 0)
                || shape
                    .ways_down()
                    .into_iter()
                    .flat_map(|way| shape.children(way))
                    .any(|child| known[child.position()]);
            (matters && !known[node.position()]).then_some(true)
        });
        for (place, node) in depth.nodes.iter_mut().enumerate() {
            (node.least, node.matters) = (least[place], matters[place]);
        }
        match least[grammar.root.position()] {
            least if least > most => Err(Error::new(
                ErrorKind::OutOfRange,
                format!(
                    "this subset of `{}` has no values of depth {most} or less: raise the depth to {least}",
                    grammar.name
                ),
            )),
            _ => Ok(depth),
        }
    }

    pub fn matters_in(&self, node: NodeId) -> bool {
        self.nodes[node.position()].matters
    }

    /// Those that the shallowest value may start with.
    fn first_tokens(&self, node: NodeId) -> Vec<usize> {
        match &self.grammar[node].shape {
            _ if self.grammar[node].count.is_zero() => Vec::new(),
            Shape::Choice(choice) => choice.order.clone(),
            Shape::Leaf(_) => (0..self.nodes[node.position()].listed.len().max(1)).collect(),
            shape => vec![shape.len().min],
        }
    }

    fn own(&self, node: NodeId, token: Token) -> usize {
        match &self.nodes[node.position()].listed[..] {
            [] => self.levels[self.grammar.original(node).position()],
            listed => listed[token as usize],
        }
    }

    fn least_with(&self, node: NodeId, token: usize, least: impl Fn(NodeId) -> usize) -> usize {
        self.grammar[node]
            .shape
            .children(token)
            .map(least)
            .max()
            .unwrap_or(0)
            .saturating_add(self.own(node, token as Token))
    }

    fn fits(&self, node: NodeId, token: usize, most: usize) -> bool {
        self.least_with(node, token, |child| self.nodes[child.position()].least) <= most
    }

    pub fn allows(&self, tokens: &[Token]) -> bool {
        depths(&Outline::new(&self.grammar, self.grammar.root, tokens), tokens, |node, token| self.own(node, token))[0]
            <= self.most
    }

    /// No value of this size or less is too deep.
    pub fn harmless_size(&self) -> usize {
        let counted = || self.grammar.whole().ids().filter(|node| self.levels[node.position()] > 0);
        let has_a_free_rule = |node| matches!(&self.grammar.whole()[node].shape, Shape::Choice(choice) if choice.rules.iter().any(|rule| rule.size == 0));
        // No cycle is free, so each unit of size pays for at most one level of each type.
        (self.most / (1 + counted().filter(|node| has_a_free_rule(*node)).count())).saturating_sub(1)
    }

    /// Cuts off what is too deep. A part of it takes its place if one fits, so that the leaves still vary. `None` if
    /// nothing is.
    pub fn trimmed(&self, tokens: &[Token]) -> Option<Vec<Token>> {
        let outline = Outline::new(&self.grammar, self.grammar.root, tokens);
        let depths = depths(&outline, tokens, |node, token| self.own(node, token));
        let (mut trimmed, mut pending) = (Vec::new(), vec![(0, Some(self.most).filter(|most| depths[0] > *most)?)]);
        while let Some((place, most)) = pending.pop() {
            let (node, own) = (outline[place].node, &tokens[outline[place].tokens.clone()]);
            if depths[place] <= most {
                trimmed.extend_from_slice(own);
            } else if self.fits(node, own[0] as usize, most) {
                trimmed.extend_from_slice(&own[..head_len(own)]);
                let first = pending.len();
                pending.extend(outline.children(place).map(|child| (child, most - self.own(node, own[0]))));
                pending[first..].reverse();
            } else if let Some(part) =
                outline.places_in(place).find(|part| outline[*part].node == node && depths[*part] <= most)
            {
                pending.push((part, most));
            } else {
                self.append_small(Bounded { node, most }, &mut trimmed);
            }
        }
        Some(trimmed)
    }

    fn append_small(&self, start: Bounded, tokens: &mut Vec<Token>) {
        let mut pending = vec![start];
        while let Some(Bounded { node, most }) = pending.pop() {
            let (shape, fitting) = (
                &self.grammar[node].shape,
                self.first_tokens(node).into_iter().filter(|token| self.fits(node, *token, most)),
            );
            let token =
                fitting.min_by_key(|token| self.grammar.smallest().cost_of(shape, *token)).expect("its parent fits");
            tokens.push(token as Token);
            pending.extend(
                shape
                    .children(token)
                    .rev()
                    .map(|child| Bounded { node: child, most: most - self.own(node, token as Token) }),
            );
        }
    }

    pub fn unrolled(&self) -> Result<Unrolled, Error> {
        let (grammar, mut shapes) = (&*self.grammar, NarrowedShapes::default());
        shapes.include(grammar);
        let (mut sources, mut copies, mut waiting) = (Vec::from_iter(grammar.ids()), HashMap::new(), Vec::new());
        let mut copy_of =
            |bounded: Bounded, shapes: &mut NarrowedShapes, waiting: &mut Vec<_>| match self.matters_in(bounded.node) {
                false => bounded.node,
                true => *copies.entry(bounded).or_insert_with(|| {
                    let copy = shapes.add_narrowing(bounded.node, Shape::tuple(&[]));
                    sources.push(bounded.node);
                    waiting.push((copy, bounded));
                    copy
                }),
            };
        let root = copy_of(Bounded { node: grammar.root, most: self.most }, &mut shapes, &mut waiting);
        while let Some((copy, Bounded { node, most })) = waiting.pop() {
            let choice =
                |rules| Shape::Choice(Choice { origin: Origin::Tuple, split: Split::Halves, rules, order: Vec::new() });
            shapes.shapes[copy.position()] = match listed_values(&grammar[node].shape) {
                Some(values) => {
                    let rules = values.iter().zip(&self.nodes[node.position()].listed);
                    choice(
                        rules
                            .map(|(value, depth)| Rule {
                                size: value.size,
                                is_skipped: *depth > most,
                                ..Rule::default()
                            })
                            .collect(),
                    )
                }
                None => match most.checked_sub(self.own(node, 0)) {
                    Some(most) => grammar[node]
                        .shape
                        .with_children(|node| copy_of(Bounded { node, most }, &mut shapes, &mut waiting)),
                    None => choice(Vec::new()),
                },
            };
        }
        Ok(Unrolled { grammar: shapes.finish(self.grammar.shared_whole(), root)?, sources })
    }
}
