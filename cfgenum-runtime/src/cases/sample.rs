//! Balanced samples: each variant that fits the budget is as likely as any other.

use crate::derivation::{Token, push_leaf, with_headroom};
use crate::grammar::{Grammar, Leaf, LeafSizing, Len, NodeId, Shape};
use crate::number::Natural;
use crate::random::Random;
use std::ops::Range;

/// The most nodes that a sample may have beyond the type's fewest.
const MAX_BUDGET: u64 = 200;

struct Sampler<'a> {
    grammar: &'a Grammar,
    random: Random,
    tokens: Vec<Token>,
    finished: Vec<Finished>,
    /// Out of 8, how often a number is small. It varies by sample, so that some are all small and some all wild.
    tameness: usize,
    small_bits: u64,
    /// Seeds which variants this sample favours. Even over all samples, but lopsided in half, as in swarm testing.
    taste: u64,
}

struct Finished {
    node: NodeId,
    tokens: Range<usize>,
}

pub(crate) fn sample(grammar: &Grammar, seed: u64, case: u64) -> Vec<Token> {
    let mut random = Random::new(seed, case);
    let ceiling = (8 + case / 4).min(MAX_BUDGET) as usize;
    // Mostly modest, since a large value is slow and seldom meets a precondition.
    let ceiling = ceiling >> [0, 1, 2, 3, 3, 3, 4, 4][random.below(8)];
    let budget = 3 + ceiling / 4 + random.below(ceiling);
    let tameness = [2, 6, 8, 8][random.below(4)];
    let small_bits = [1, 1, 2, 4, 7][random.below(5)];
    let taste = random.word();
    let mut sampler =
        Sampler { grammar, random, tokens: Vec::new(), finished: Vec::new(), tameness, small_bits, taste };
    sampler.node(grammar.root, budget);
    sampler.tokens
}

impl Sampler<'_> {
    /// `budget` is in nodes, beyond the fewest.
    fn node(&mut self, node: NodeId, budget: usize) {
        let start = self.tokens.len();
        if !self.repeat(node, budget) {
            with_headroom(|| self.fresh(node, budget));
        }
        self.finished.push(Finished { node, tokens: start..self.tokens.len() });
    }

    fn repeat(&mut self, node: NodeId, budget: usize) -> bool {
        if !self.random.one_in(8) {
            return false;
        }
        let room = 2 * budget + self.grammar.smallest()[node].cost.nodes + 3;
        let recent = self.finished.iter().rev().take(64);
        let earlier: Vec<&Finished> =
            recent.filter(|earlier| earlier.node == node && earlier.tokens.len() <= room).collect();
        let copied = earlier.get(self.random.below(earlier.len()));
        copied.map(|earlier| self.tokens.extend_from_within(earlier.tokens.clone())).is_some()
    }

    fn fresh(&mut self, node: NodeId, budget: usize) {
        let (grammar, smallest) = (self.grammar, self.grammar.smallest());
        let shape = &grammar[node].shape;
        let extra = |choice| smallest.cost_of(shape, choice).nodes.saturating_sub(smallest[node].cost.nodes);
        let choice = match shape {
            Shape::Leaf(leaf) => {
                let index = self.leaf(leaf);
                return push_leaf(&mut self.tokens, &index);
            }
            Shape::Choice(choice) => {
                // Variants with a little plain data cost nothing to speak of, and must stay likely at the fringe.
                let is_flat = |rule: usize| shape.children(rule).all(|child| !grammar[child].count.is_infinite());
                let fits = |rule: &usize| {
                    *rule == smallest[node].choice || extra(*rule) < budget || is_flat(*rule) && extra(*rule) <= 4
                };
                let mut rules: Vec<usize> = choice.order.iter().copied().filter(fits).collect();
                if budget > 4 && !self.random.one_in(8) && !rules.iter().all(|rule| is_flat(*rule)) {
                    rules.retain(|rule| !is_flat(*rule));
                }
                let liking = |rule: &usize| Random::new(self.taste ^ node.position() as u64, *rule as u64).word();
                let [one, other] = [(); 2].map(|()| rules[self.random.below(rules.len())]);
                if self.taste.is_multiple_of(2) { one } else { std::cmp::max_by_key(one, other, liking) }
            }
            _ if grammar[node].count.is_one() => smallest[node].choice,
            Shape::List { len, .. } => self.length(*len, budget / extra(len.min + 1).max(1)),
            Shape::Map { .. } => self.length(Len::ANY, budget / extra(1).max(1)),
        };
        self.tokens.push(choice as Token);
        let mut left = budget.saturating_sub(extra(choice).max(1));
        let can_grow =
            |child: &NodeId| !matches!(grammar[*child].shape, Shape::Leaf(_)) && grammar[*child].count.least_log2() > 0;
        let is_hungry = |child: &NodeId| can_grow(child) && grammar[*child].count.is_infinite();
        let mut hungry = shape.children(choice).filter(is_hungry).count();
        for child in shape.children(choice) {
            let mut share = budget;
            if is_hungry(&child) {
                share = if hungry == 1 { left } else { self.random.below(2 * left / hungry + 1).min(left) };
                // Some samples keep a type small beside its siblings, such as the types in terms.
                let is_slighted = Random::new(self.taste, child.position() as u64).one_in(2);
                if hungry > 1 && child != node && is_slighted {
                    share = share.min(self.random.below(4));
                }
                left -= share;
                hungry -= 1;
            } else if can_grow(&child) {
                share = budget / shape.arity(choice) + 4;
            }
            self.node(child, share);
        }
    }

    fn length(&mut self, len: Len, affordable: usize) -> usize {
        let most = affordable.min(len.max.map_or(usize::MAX, |max| max - len.min));
        let most = if self.random.one_in(2) { most.min(4) } else { most };
        len.min + self.random.below(most + 1)
    }

    fn leaf(&mut self, leaf: &Leaf) -> Natural {
        let count = leaf.count.clone().unwrap_or_else(|| Natural::power_of_two(192));
        let bits = if leaf.sizing == LeafSizing::Free {
            count.bits()
        } else if self.random.below(8) < self.tameness {
            self.small_bits
        } else if self.random.one_in(2) {
            let last = count.clone() - &(1 + self.random.below(count.saturating_usize().min(3))).into();
            return leaf.edges.get(self.random.below(2 * leaf.edges.len())).cloned().unwrap_or(last);
        } else {
            1 + self.random.below(count.bits() as usize) as u64
        };
        self.random.natural_below(&count.min(Natural::power_of_two(bits)))
    }
}
