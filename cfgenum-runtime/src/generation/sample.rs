//! Balanced samples: a size budget is spent from the root down, on variants chosen evenly among those it can buy.

use super::Generator;
use super::candidates::{Candidate, Candidates, NodeCandidates};
use crate::basics::number::{Natural, Number};
use crate::basics::random::Random;
use crate::basics::recursion::with_stack_room;
use crate::grammar::derivation::{Token, leaf_index, push_leaf};
use crate::grammar::{CoreGrammar, Leaf, LeafMeaning, LeafSizing, Len, NodeId, Shape};
use std::cmp::max_by_key;
use std::ops::Range;

/// A budget is from this to twice this, and is then doubled a few times at most.
const LEAST_BUDGET: usize = 6;
const MAX_DOUBLINGS: u32 = 5;
/// What a variant that ends the recursion may cost beyond the budget, so that the fringe varies too.
const FRINGE_SLACK: usize = 4;
/// A rule with more fields to grow than this is wide. Split evenly, a budget would buy nothing in any of them.
const FEW_FIELDS: usize = 3;
/// Allowances nest, so in some grammars they could multiply. This far past what the type needs, every
/// part is its smallest.
const SPARE_TOKENS: usize = 5_000;
/// How far back a subtree may be repeated from.
const RECENT: usize = 32;

/// Holds buffers, to be reused from one sample to the next.
pub(crate) struct Sampler<'a> {
    grammar: &'a CoreGrammar,
    candidates: &'a Candidates,
    max_tokens: usize,
    random: Random,
    style: Style,
    tokens: Vec<Token>,
    finished: Vec<Finished>,
}

/// Varies by sample, as in swarm testing: a fault often needs many choices to lean the same way.
#[derive(Default)]
struct Style {
    /// Out of 8, how often a number is small.
    tameness: usize,
    small_bits: u64,
    leaning: Leaning,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Leaning {
    /// Recursion may end with budget to spare, and fields of every level share in the budget.
    #[default]
    Fair,
    /// To variants with fields, which have more to try, and to filling many fields of a wide rule.
    Fields,
    /// To the variants that this seed favours.
    Taste(u64),
}

/// What a subtree may spend.
#[derive(Clone, Copy)]
struct Allowance {
    budget: usize,
    /// For its first choice alone, so that it cannot multiply.
    bonus: usize,
}

struct Finished {
    node: NodeId,
    tokens: Range<usize>,
}

impl Style {
    fn new(random: &mut Random) -> Self {
        Self {
            tameness: random.pick(&[2, 6, 8, 8]),
            small_bits: random.pick(&[1, 1, 2, 4, 7]),
            leaning: match random.below(8) {
                ..2 => Leaning::Fair,
                2..5 => Leaning::Fields,
                _ => Leaning::Taste(random.word()),
            },
        }
    }
}

impl<'a> Sampler<'a> {
    pub fn new(generator: &'a Generator) -> Self {
        let (grammar, candidates) = (&*generator.grammar, &generator.candidates);
        let (random, style) = (Random::new(0, 0), Style::default());
        // A big leaf takes a few tokens.
        let max_tokens = 4 * grammar.smallest()[grammar.root].cost.nodes + SPARE_TOKENS;
        Self { grammar, candidates, max_tokens, random, style, tokens: Vec::new(), finished: Vec::new() }
    }

    /// Depends on its arguments alone.
    pub fn sample(&mut self, seed: u64, case: u64) -> &[Token] {
        self.random = Random::new(seed, case);
        // Mostly modest, since a large value is slow and seldom meets a precondition.
        let most = MAX_DOUBLINGS.min(case.saturating_add(2).ilog2());
        let doublings = (0..most).take_while(|_| self.random.below(5) < 2).count();
        let least = LEAST_BUDGET << doublings;
        let budget = least + self.random.below(least);
        self.sample_with_budget(budget)
    }

    /// A sample whose budget is anything up to `most`.
    #[cfg(feature = "quickcheck")]
    pub fn sample_within(&mut self, seed: u64, most: usize) -> &[Token] {
        self.random = Random::new(seed, 0);
        let budget = most - self.random.below(most / 2 + 1);
        self.sample_with_budget(budget)
    }

    fn sample_with_budget(&mut self, budget: usize) -> &[Token] {
        self.style = Style::new(&mut self.random);
        self.tokens.clear();
        self.finished.clear();
        self.node(self.grammar.root, Allowance { budget, bonus: 0 });
        &self.tokens
    }

    fn node(&mut self, node: NodeId, allowance: Allowance) {
        let start = self.tokens.len();
        if start > self.max_tokens {
            return self.grammar.smallest().append(self.grammar, node, &mut self.tokens);
        }
        match self.earlier(node, allowance.budget) {
            Some(earlier) if self.is_integer(node) && self.random.one_in(3) => self.near_copy(node, earlier),
            Some(earlier) => self.tokens.extend_from_within(earlier),
            None => self.fresh(node, allowance),
        }
        self.finished.push(Finished { node, tokens: start..self.tokens.len() });
    }

    fn is_integer(&self, node: NodeId) -> bool {
        matches!(self.grammar[node].shape, Shape::Leaf(Leaf { meaning: LeafMeaning::Integer(_), .. }))
    }

    /// A number next to an earlier one, for faults that are off by one. Signs alternate, so that may be two indices on.
    fn near_copy(&mut self, node: NodeId, earlier: Range<usize>) {
        let (index, step) = (leaf_index(&self.tokens[earlier]), Natural::Word(self.random.pick(&[1, 2])));
        let above =
            Some(index.clone() + &step).filter(|above| self.grammar[node].count.has(above) && self.random.one_in(2));
        push_leaf(&mut self.tokens, &above.unwrap_or_else(|| index.saturating_sub(&step)));
    }

    /// Now and then, a subtree to repeat.
    fn earlier(&mut self, node: NodeId, budget: usize) -> Option<Range<usize>> {
        if !self.random.one_in(8) {
            return None;
        }
        let room = 2 * (budget + FRINGE_SLACK) + self.grammar.smallest()[node].cost.nodes;
        let recent = self.finished.iter().rev().take(RECENT);
        let mut fitting = recent.filter(|earlier| earlier.node == node && earlier.tokens.len() <= room);
        let place = self.random.below(fitting.clone().count());
        fitting.nth(place).map(|earlier| earlier.tokens.clone())
    }

    fn fresh(&mut self, node: NodeId, Allowance { budget, bonus }: Allowance) {
        let (shape, options) = (&self.grammar[node].shape, &self.candidates[node]);
        let Candidate { choice, extra_size } = match shape {
            Shape::Leaf(leaf) => {
                let index = self.leaf(leaf);
                return push_leaf(&mut self.tokens, &index);
            }
            Shape::Choice(_) => self.rule(node, options, budget + bonus),
            _ if !options.can_grow => Candidate { choice: self.grammar.smallest()[node].choice, extra_size: 0 },
            Shape::List { len, .. } => self.length(*len, options, budget + bonus),
            Shape::Map { .. } => self.length(Len::ANY, options, budget + bonus),
        };
        self.tokens.push(choice as Token);
        if shape.arity(choice) > 0 {
            with_stack_room(|| self.children(shape, choice, options.nesting.level, budget.saturating_sub(extra_size)));
        }
    }

    fn rule(&mut self, node: NodeId, options: &NodeCandidates, budget: usize) -> Candidate {
        let within = |rules: &[Candidate], most| rules.partition_point(|candidate| candidate.extra_size <= most);
        let growing = &options.growing[..within(&options.growing, budget)];
        let mut ending = &options.ending[..within(&options.ending, budget + FRINGE_SLACK)];
        let can_recur = options.nesting.is_recursive && growing.last().is_some_and(|largest| largest.extra_size > 0);
        // Where many variants end the recursion, an even choice would leave most of the budget unspent.
        if can_recur
            && 3 * ending.len() > growing.len()
            && (self.style.leaning != Leaning::Fair || self.random.one_in(2))
        {
            ending = &[];
        }
        let mut draw = || {
            let place = self.random.below(growing.len() + ending.len());
            growing.get(place).copied().unwrap_or_else(|| ending[place - growing.len()])
        };
        match self.style.leaning {
            Leaning::Fair => draw(),
            Leaning::Fields => {
                max_by_key(draw(), draw(), |candidate| self.grammar[node].shape.arity(candidate.choice) > 0)
            }
            Leaning::Taste(seed) => max_by_key(draw(), draw(), |candidate| {
                Random::new(seed ^ node.position() as u64, candidate.choice as u64).word()
            }),
        }
    }

    fn length(&mut self, len: Len, options: &NodeCandidates, budget: usize) -> Candidate {
        let most = (budget / options.item_size).min(len.max.map_or(usize::MAX, |max| max - len.min));
        let most = if self.random.one_in(2) { most.min(4) } else { most };
        let extra = self.random.below(most + 1);
        Candidate { choice: len.min + extra, extra_size: extra * options.item_size }
    }

    /// Children from lower levels, such as the types and names in terms, get a small allowance of their own.
    /// Of many children, only a few get a share of the budget.
    fn children(&mut self, shape: &Shape, choice: usize, nesting: usize, mut left: usize) {
        let candidates = self.candidates;
        let growers = shape.children(choice).map(|child| &candidates[child]).filter(|options| options.can_grow);
        let lowest = if self.style.leaning == Leaning::Fair {
            0
        } else {
            growers.clone().map(|options| options.nesting.level).max().unwrap_or(0)
        };
        let is_wide = growers.clone().count() > FEW_FIELDS;
        let gives_bonuses = is_wide && left > 0 && self.style.leaning == Leaning::Fields;
        let mut growable_left = growers.filter(|options| options.nesting.level >= lowest).count();
        let mut shares = growable_left.min(FEW_FIELDS + left / (4 * FRINGE_SLACK));
        for child in shape.children(choice) {
            let options = &candidates[child];
            let mut allowance =
                Allowance { budget: 0, bonus: if gives_bonuses && self.random.one_in(2) { FRINGE_SLACK } else { 0 } };
            if options.can_grow && options.nesting.level >= lowest {
                if shares == growable_left || self.random.below(growable_left) < shares {
                    allowance.budget = if shares == 1 { left } else { self.random.below(2 * left / shares + 1) };
                    left -= allowance.budget;
                    shares -= 1;
                }
                growable_left -= 1;
            }
            if options.can_grow && options.nesting.level < nesting {
                allowance.budget += self.random.pick(&[0, 0, 0, 1, 2, 2, 3, 4]);
            }
            self.node(child, allowance);
        }
    }

    fn leaf(&mut self, leaf: &Leaf) -> Natural {
        let endless;
        let count = match &leaf.count {
            Some(count) => count,
            None => {
                endless = Natural::power_of_two(192);
                &endless
            }
        };
        let bits = if leaf.sizing == LeafSizing::Free {
            count.bits()
        } else if self.random.below(8) < self.style.tameness {
            self.style.small_bits.min(1 + self.random.below(2 * self.style.small_bits as usize) as u64)
        } else if self.random.one_in(2) {
            let last = count.clone() - &(1 + self.random.below(count.saturating_usize().min(3))).into();
            return leaf.edges.get(self.random.below(2 * leaf.edges.len())).cloned().unwrap_or(last);
        } else {
            1 + self.random.below(count.bits() as usize) as u64
        };
        self.random.natural_below(count.min(&Natural::power_of_two(bits)))
    }
}
