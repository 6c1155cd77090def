//! Balanced samples: a budget is spent from the root down, on variants chosen by how much of the grammar they lead to.
//!
//! With a budget of 6, `enum E { X, Y, Neg(..), Add(..) }` may pay 2 for `Add` and share the other 4 between its fields.
//! A field that gets nothing takes a variant from the fringe, here `X` or `Y`.

mod leaves;
mod reach;
mod respell;
mod stretch;
mod style;
mod tables;
mod text;

pub(super) use respell::lexings;
pub(crate) use respell::respell;
pub(crate) use stretch::Stretcher;
pub(crate) use tables::Tables;
#[cfg(feature = "cli")]
pub(crate) use tables::has_weights;

use super::Generator;
use crate::lexicon::Sentence;
use crate::lexicon::Spelt;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::random::{Random, Weighted};
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::variants::Variant;
use cfgenum_numbering::grammar::{CoreGrammar, Len, NodeId};
use std::ops::Range;
use style::{Leaning, Style};
use tables::{CERTAIN, ChoiceTable, CollectionTable, FieldTable, LeafTable, NodeTable, RuleTable};

/// A collection is taken to the end of its `len` only if it then has at most this many nodes.
const MOST_NODES_AT_FULL_LENGTH: usize = 200_000;
/// How many levels may pass between two looks at the stack.
const UNCHECKED_LEVELS: u8 = 32;

/// Holds only buffers, to be reused from one sample to the next.
#[derive(Default)]
pub(crate) struct Sampler {
    tokens: Vec<Token>,
    finished: Vec<Finished>,
    /// That of the last sample, if it was spelt on the way.
    sentence: Option<Sentence>,
}

/// A sample that is being written.
struct Draft<'a> {
    grammar: &'a CoreGrammar,
    tables: &'a Tables,
    random: &'a mut Random,
    style: Style,
    max_tokens: usize,
    tokens: &'a mut Vec<Token>,
    finished: &'a mut Vec<Finished>,
    /// Whether a set or map may have several entries, and so need normalising.
    may_repeat_keys: bool,
}

/// What a subtree may spend.
#[derive(Clone, Copy)]
struct Allowance {
    budget: usize,
    /// For its first choice alone, so that it cannot multiply.
    bonus: u8,
    /// How many more nodes on the way down may have a variant or an item for nothing.
    free_choices: u8,
    /// Whether this one may.
    has_free_choice: bool,
    unchecked_levels: u8,
}

impl Allowance {
    fn new(budget: usize) -> Self {
        Self { budget, bonus: 0, free_choices: 3, has_free_choice: false, unchecked_levels: UNCHECKED_LEVELS }
    }
}

struct Finished {
    node: NodeId,
    tokens: Range<usize>,
}

/// The budget of sample number `case`. Most are modest, since a large value is slow and seldom meets a precondition.
pub(crate) fn usual_budget(case: u64, random: &mut Random) -> usize {
    let (most, mut doublings) = ((Tuning::DOUBLINGS as u32).min(case.saturating_add(2).ilog2()), 0);
    while doublings < most && random.one_in(3) {
        doublings += 1;
    }
    (Tuning::TINY_CASE << doublings) + random.below(Tuning::TINY_CASE << doublings)
}

impl Sampler {
    /// Depends on its arguments alone.
    pub fn sample(&mut self, generator: &Generator, seed: u64, case: u64) -> &[Token] {
        let mut random = Random::new(seed, case);
        let budget = usual_budget(case, &mut random);
        self.whole(generator, budget, &mut random)
    }

    pub fn whole(&mut self, generator: &Generator, budget: usize, random: &mut Random) -> &[Token] {
        let (grammar, mut draft) = (&*generator.grammar, self.draft(generator, generator.grammar.root, random));
        for extra in 0..Tuning::MANY_TRIES {
            draft.tokens.clear();
            draft.finished.clear();
            draft.node(grammar.root, Allowance::new(budget + extra));
            let may_be_empty = generator.tables.avoids_no_text && draft.tokens.len() <= Tuning::TINY_CASE;
            if !may_be_empty || !grammar.sentence(grammar.root, draft.tokens, None).text.is_empty() {
                break;
            }
        }
        if draft.may_repeat_keys || draft.tokens.len() > draft.max_tokens || generator.has_classes() {
            generator.normalise(&mut self.tokens);
        }
        if generator.grammar.lexer().is_some() {
            self.sentence = respell(generator, &mut self.tokens, random);
        }
        &self.tokens
    }

    /// Like `whole`, with its sentence.
    #[cfg(feature = "cli")]
    pub fn spelt(&mut self, generator: &Generator, budget: usize, random: &mut Random) -> (&[Token], Sentence) {
        self.whole(generator, budget, random);
        let sentence = self
            .sentence
            .take()
            .unwrap_or_else(|| generator.grammar.sentence(generator.grammar.root, &self.tokens, None));
        (&self.tokens, sentence)
    }

    /// A value of `node`, whose maps are yet to be normalised.
    pub fn part(&mut self, generator: &Generator, node: NodeId, budget: usize, random: &mut Random) -> &[Token] {
        self.draft(generator, node, random).node(node, Allowance::new(budget));
        &self.tokens
    }

    /// Like `part`, for a value with this rule, which costs nothing.
    pub fn part_with_rule(
        &mut self,
        generator: &Generator,
        variant: Variant,
        budget: usize,
        random: &mut Random,
    ) -> &[Token] {
        let NodeTable::Choice(table) = generator.tables.of(variant.node) else {
            unreachable!("only a choice has rules")
        };
        self.draft(generator, variant.node, random).rule(
            variant.rule,
            &table.rules[variant.rule],
            Allowance::new(budget),
        );
        &self.tokens
    }

    fn draft<'a>(&'a mut self, generator: &'a Generator, node: NodeId, random: &'a mut Random) -> Draft<'a> {
        let (grammar, Self { tokens, finished, .. }) = (&*generator.grammar, self);
        tokens.clear();
        finished.clear();
        // A big leaf takes a few tokens.
        let max_tokens = 4 * grammar.smallest()[node].cost.nodes + Tuning::HUGE_CASE;
        Draft {
            grammar,
            tables: &generator.tables,
            style: Style::new(random),
            random,
            max_tokens,
            tokens,
            finished,
            may_repeat_keys: false,
        }
    }
}

impl Draft<'_> {
    #[inline(always)]
    fn node(&mut self, node: NodeId, allowance: Allowance) {
        if self.style.repeats { self.fresh_or_repeated(node, allowance) } else { self.fresh(node, allowance) }
    }

    fn fresh_or_repeated(&mut self, node: NodeId, allowance: Allowance) {
        let start = self.tokens.len();
        match self.random.one_in(4).then(|| self.earlier(node, allowance.budget)).flatten() {
            Some(earlier) => self.tokens.extend_from_within(earlier),
            None => self.fresh(node, allowance),
        }
        self.finished.push(Finished { node, tokens: start..self.tokens.len() });
    }

    /// A subtree to repeat: the first that fits, from a random recent place back and round.
    fn earlier(&mut self, node: NodeId, budget: usize) -> Option<Range<usize>> {
        let room = 2 * (budget + Tuning::FRINGE_SLACK) + self.grammar.smallest()[node].cost.nodes;
        let recent = &self.finished[self.finished.len().saturating_sub(Tuning::SMALL_CASE)..];
        let (older, newer) = recent.split_at(self.random.below(recent.len() + 1));
        let fits = |earlier: &&Finished| earlier.node == node && earlier.tokens.end - earlier.tokens.start <= room;
        older.iter().rfind(fits).or_else(|| newer.iter().rfind(fits)).map(|earlier| earlier.tokens.clone())
    }

    #[inline(always)]
    fn fresh(&mut self, node: NodeId, mut allowance: Allowance) {
        match self.tables.of(node) {
            NodeTable::Leaf(table) => self.leaf(table),
            _ if self.tokens.len() > self.max_tokens => self.grammar.smallest().append(self.grammar, node, self.tokens),
            NodeTable::Choice(table) => {
                if allowance.has_free_choice && allowance.budget < Tuning::FRINGE_SLACK && table.any.len() > 1 {
                    (allowance.bonus, allowance.free_choices) =
                        (Tuning::FRINGE_SLACK as u8, allowance.free_choices - 1);
                }
                let rule = self.choose_rule(node, table, allowance.budget + allowance.bonus as usize);
                match &table.rules[rule] {
                    table if table.fields.is_empty() => self.tokens.push(rule as Token),
                    table => self.rule(
                        rule,
                        table,
                        Allowance { budget: allowance.budget.saturating_sub(table.cost), ..allowance },
                    ),
                }
            }
            NodeTable::Collection(table) => self.collection(table, allowance),
        }
    }

    #[inline(always)]
    fn choose_rule(&mut self, node: NodeId, table: &ChoiceTable, budget: usize) -> usize {
        if budget > 0 && table.any.len() > 1 {
            let is_urged =
                !table.recursive.is_empty() && (self.style.leaning != Leaning::Fair || self.random.one_in(2));
            let rule = self.draw(node, table, if is_urged { &table.recursive } else { &table.any });
            if table.rules[rule].least_budget <= budget {
                return rule;
            }
        } else if budget > 0 {
            return table.any.draw(self.random);
        }
        self.draw(node, table, &table.fringe)
    }

    #[inline(always)]
    fn draw(&mut self, node: NodeId, table: &ChoiceTable, rules: &Weighted) -> usize {
        let first = rules.draw(self.random);
        match self.style.leaning {
            _ if rules.len() == 1 => first,
            Leaning::Fields if table.rules[first].fields.is_empty() => rules.draw(self.random),
            Leaning::Taste(seed) => {
                let liking = |rule: usize| {
                    (seed ^ (node.position() << 16 | rule) as u64)
                        .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                        .rotate_left(32)
                        .wrapping_mul(seed | 1)
                };
                let second = rules.draw(self.random);
                if liking(first) < liking(second) { second } else { first }
            }
            _ => first,
        }
    }

    /// Of many fields, only a few get a share of the budget.
    fn rule(&mut self, rule: usize, table: &RuleTable, allowance: Allowance) {
        if allowance.unchecked_levels == 0 {
            return with_stack_room(|| {
                self.rule(rule, table, Allowance { unchecked_levels: UNCHECKED_LEVELS, ..allowance })
            });
        }
        self.tokens.push(rule as Token);
        let (mut left, mut fields) = (allowance.budget, &*table.fields);
        let gives_bonuses = table.is_wide && left > 0 && self.style.leaning == Leaning::Fields;
        while let [field, later @ ..] = fields {
            let share = field.shares[(self.style.leaning == Leaning::Fair) as usize];
            let mut budget = 0;
            if left > 0 && share.chance > 0 && (share.chance == CERTAIN || self.random.below(CERTAIN) < share.chance) {
                let rivals = share.chances_left - share.chance;
                budget = if rivals == 0 {
                    left
                } else {
                    left.min(self.random.below(2 * left * CERTAIN / (CERTAIN + rivals) + 1))
                };
                left -= budget;
            }
            let bonus = if gives_bonuses && self.random.one_in(2) { Tuning::FRINGE_SLACK as u8 } else { 0 };
            self.field(field, Allowance { budget, bonus, ..allowance });
            fields = later;
        }
    }

    /// Fields from lower levels, such as the types and names in terms, get a small allowance of their own.
    #[inline(always)]
    fn field(&mut self, field: &FieldTable, mut allowance: Allowance) {
        if field.is_lesser {
            allowance.budget += [0, 0, 0, 1, 2, 2, 3, 4][self.random.below(8)];
        }
        allowance.has_free_choice = field.free_chance > 0
            && allowance.free_choices > 0
            && self.style.leaning != Leaning::Fair
            && self.random.below(CERTAIN) < field.free_chance;
        allowance.unchecked_levels = allowance.unchecked_levels.saturating_sub(1);
        self.node(field.node, allowance);
    }

    /// Now and then, a length at or near the end of a `len`, which no budget might buy. The longer, the more seldom.
    #[inline]
    fn long_length(&mut self, table: &CollectionTable) -> Option<usize> {
        let (min, max) = (table.len.min, table.len.max?);
        let nodes = max.saturating_mul(table.item_nodes);
        let is_long = max > min + Tuning::FRINGE_SLACK
            && nodes <= MOST_NODES_AT_FULL_LENGTH
            && self.random.one_in(16 + nodes / 64);
        is_long.then(|| if self.random.one_in(2) { max } else { min + self.random.below(max - min) })
    }

    fn collection(&mut self, table: &CollectionTable, mut allowance: Allowance) {
        if let [only] = &*table.parts
            && let NodeTable::Leaf(LeafTable { alphabet: Some(alphabet), .. }) = self.tables.of(only.node)
        {
            return self.string(table, alphabet, allowance.budget);
        }
        let Len { min, max } = table.len;
        let room = max.map_or(usize::MAX, |max| max - min);
        let most = ((allowance.budget + allowance.bonus as usize) / table.item_cost).min(room);
        let extra = match most {
            0 => 0,
            // A long list leaves its items no budget.
            5.. if self.random.one_in(2) => self.random.below(5),
            _ => self.random.below(most + 1),
        };
        let mut len = self.long_length(table).unwrap_or(min + extra);
        if len == 0 && room > 0 && allowance.has_free_choice && table.item_cost <= Tuning::FRINGE_SLACK {
            (len, allowance.free_choices) = (1, allowance.free_choices - 1);
        }
        self.tokens.push(len as Token);
        self.may_repeat_keys |= len > 1 && table.parts.len() == 2;
        let mut left = allowance.budget.saturating_sub(extra * table.item_cost);
        let shares_of =
            |part: &FieldTable| part.shares[(self.style.leaning == Leaning::Fair) as usize].chance / CERTAIN;
        let sharing = [shares_of(&table.parts[0]), table.parts.get(1).map_or(0, shares_of)];
        let mut rivals = len * (sharing[0] + sharing[1]);
        let mut shares = rivals.min(Tuning::FEW_FIELDS);
        for place in 0..len * table.parts.len() {
            let (part, mut budget) = (place & (table.parts.len() - 1), 0);
            if left > 0 && sharing[part] > 0 {
                if shares == rivals || self.random.below(rivals) < shares {
                    budget = if shares == 1 { left } else { self.random.below(2 * left / shares + 1) };
                    (left, shares) = (left - budget, shares - 1);
                }
                rivals -= 1;
            }
            self.field(&table.parts[part], Allowance { budget, bonus: 0, ..allowance });
        }
    }
}
