//! Balanced samples: a size budget is spent from the root down, on variants chosen evenly among those it can buy.

use super::menu::{Menu, Menus, Offer};
use crate::derivation::{Token, push_leaf, with_headroom};
use crate::grammar::{Grammar, Leaf, LeafSizing, Len, NodeId, Shape};
use crate::number::Natural;
use crate::random::Random;
use std::cmp::max_by_key;
use std::ops::Range;

/// A budget is from this to twice this, and is then doubled a few times at most.
const LEAST_BUDGET: usize = 6;
const MAX_DOUBLINGS: u32 = 5;
/// What a variant that ends the recursion may cost beyond the budget, so that the fringe varies too.
const GRACE: usize = 4;
/// A rule with more fields to grow than this is wide. Split evenly, a budget would buy nothing in any of them.
const FEW_FIELDS: usize = 3;
/// Allowances nest, so in some grammars they could multiply. This far past what the type needs, every
/// part is its smallest.
const SPARE_TOKENS: usize = 5_000;
/// How far back a subtree may be repeated from.
const RECENT: usize = 32;

/// Holds buffers, to be reused from one sample to the next.
pub(crate) struct Sampler<'a> {
    grammar: &'a Grammar,
    menus: &'a Menus,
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
    /// Recursion may end with budget to spare, and fields of every layer share in the budget.
    #[default]
    Fair,
    /// To variants with fields, which have more to try, and to filling many fields of a wide rule.
    Fields,
    /// To the variants that this seed favours.
    Taste(u64),
}

/// What a subtree may spend.
#[derive(Clone, Copy)]
struct Purse {
    budget: usize,
    /// For its first choice alone, so that it cannot multiply.
    gift: usize,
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
    pub fn new(grammar: &'a Grammar) -> Self {
        let (menus, random, style) = (grammar.menus(), Random::new(0, 0), Style::default());
        // A wide leaf takes a few tokens.
        let max_tokens = 4 * grammar.smallest()[grammar.root].cost.nodes + SPARE_TOKENS;
        Self { grammar, menus, max_tokens, random, style, tokens: Vec::new(), finished: Vec::new() }
    }

    /// Depends on its arguments alone.
    pub fn sample(&mut self, seed: u64, case: u64) -> &[Token] {
        self.random = Random::new(seed, case);
        self.style = Style::new(&mut self.random);
        self.tokens.clear();
        self.finished.clear();
        // Mostly modest, since a large value is slow and seldom meets a precondition.
        let most = MAX_DOUBLINGS.min(case.saturating_add(2).ilog2());
        let doublings = (0..most).take_while(|_| self.random.below(5) < 2).count();
        let least = LEAST_BUDGET << doublings;
        let budget = least + self.random.below(least);
        self.node(self.grammar.root, Purse { budget, gift: 0 });
        &self.tokens
    }

    fn node(&mut self, node: NodeId, purse: Purse) {
        let start = self.tokens.len();
        if start > self.max_tokens {
            return self.grammar.smallest().append(self.grammar, node, &mut self.tokens);
        }
        match self.earlier(node, purse.budget) {
            Some(earlier) => self.tokens.extend_from_within(earlier),
            None => self.fresh(node, purse),
        }
        self.finished.push(Finished { node, tokens: start..self.tokens.len() });
    }

    /// Now and then, a subtree to repeat.
    fn earlier(&mut self, node: NodeId, budget: usize) -> Option<Range<usize>> {
        if !self.random.one_in(8) {
            return None;
        }
        let room = 2 * (budget + GRACE) + self.grammar.smallest()[node].cost.nodes;
        let recent = self.finished.iter().rev().take(RECENT);
        let mut fitting = recent.filter(|earlier| earlier.node == node && earlier.tokens.len() <= room);
        let place = self.random.below(fitting.clone().count());
        fitting.nth(place).map(|earlier| earlier.tokens.clone())
    }

    fn fresh(&mut self, node: NodeId, Purse { budget, gift }: Purse) {
        let (shape, menu) = (&self.grammar[node].shape, &self.menus[node]);
        let Offer { choice, price } = match shape {
            Shape::Leaf(leaf) => {
                let index = self.leaf(leaf);
                return push_leaf(&mut self.tokens, &index);
            }
            Shape::Choice(_) => self.rule(node, menu, budget + gift),
            _ if !menu.can_grow => Offer { choice: self.grammar.smallest()[node].choice, price: 0 },
            Shape::List { len, .. } => self.length(*len, menu, budget + gift),
            Shape::Map { .. } => self.length(Len::ANY, menu, budget + gift),
        };
        self.tokens.push(choice as Token);
        if shape.arity(choice) > 0 {
            with_headroom(|| self.children(shape, choice, menu.layer.height, budget.saturating_sub(price)));
        }
    }

    fn rule(&mut self, node: NodeId, menu: &Menu, budget: usize) -> Offer {
        let within = |offers: &[Offer], most| offers.partition_point(|offer| offer.price <= most);
        let growing = &menu.growing[..within(&menu.growing, budget)];
        let mut ending = &menu.ending[..within(&menu.ending, budget + GRACE)];
        let can_recur = menu.layer.is_recursive && growing.last().is_some_and(|dearest| dearest.price > 0);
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
            Leaning::Fields => max_by_key(draw(), draw(), |offer| self.grammar[node].shape.arity(offer.choice) > 0),
            Leaning::Taste(seed) => max_by_key(draw(), draw(), |offer| {
                Random::new(seed ^ node.position() as u64, offer.choice as u64).word()
            }),
        }
    }

    fn length(&mut self, len: Len, menu: &Menu, budget: usize) -> Offer {
        let most = (budget / menu.item_price).min(len.max.map_or(usize::MAX, |max| max - len.min));
        let most = if self.random.one_in(2) { most.min(4) } else { most };
        let extra = self.random.below(most + 1);
        Offer { choice: len.min + extra, price: extra * menu.item_price }
    }

    /// Children from lower layers, such as the types and names in terms, get a small allowance of their own.
    /// Of many children, only a few get a share of the budget.
    fn children(&mut self, shape: &Shape, choice: usize, layer: usize, mut left: usize) {
        let menus = self.menus;
        let growers = shape.children(choice).map(|child| &menus[child]).filter(|menu| menu.can_grow);
        let lowest = if self.style.leaning == Leaning::Fair {
            0
        } else {
            growers.clone().map(|menu| menu.layer.height).max().unwrap_or(0)
        };
        let is_wide = growers.clone().count() > FEW_FIELDS;
        let gives_gifts = is_wide && left > 0 && self.style.leaning == Leaning::Fields;
        let mut sharers = growers.filter(|menu| menu.layer.height >= lowest).count();
        let mut shares = sharers.min(FEW_FIELDS + left / (4 * GRACE));
        for child in shape.children(choice) {
            let menu = &menus[child];
            let mut purse = Purse { budget: 0, gift: if gives_gifts && self.random.one_in(2) { GRACE } else { 0 } };
            if menu.can_grow && menu.layer.height >= lowest {
                if shares == sharers || self.random.below(sharers) < shares {
                    purse.budget = if shares == 1 { left } else { self.random.below(2 * left / shares + 1) };
                    left -= purse.budget;
                    shares -= 1;
                }
                sharers -= 1;
            }
            if menu.can_grow && menu.layer.height < layer {
                purse.budget += self.random.pick(&[0, 0, 0, 1, 2, 2, 3, 4]);
            }
            self.node(child, purse);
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
