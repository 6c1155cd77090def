//! Code that is made from a machine's rules, from the top down. Each use of a rule is a step, and takes the place of the
//! simplest code with its effect. So the code can be spelt with any steps left out, to find one that is to blame.

use super::item::Item;
use super::machine::Machine;
use super::menus::{Menu, Menus};
use super::rule::{Effect, RuleKind, Target};
use crate::generation::Generator;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::ByHash;
use cfgenum_numbering::basics::random::{Random, Weighted};
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::derivation::Token;
use std::borrow::Cow;

/// The steps are numbered from 1, and 0 stands for none.
type StepId = usize;

struct Piece<'a> {
    tokens: Cow<'a, [Token]>,
    /// It is in the code if the first step is taken, and the second is not.
    added_by: StepId,
    replaced_by: StepId,
}

struct Step {
    rule: usize,
    parent: StepId,
}

pub(super) struct Phrase<'a> {
    pieces: Vec<Piece<'a>>,
    steps: Vec<Step>,
}

impl<'a> Phrase<'a> {
    /// A whole list, of about this many steps.
    pub fn new(
        generator: &'a Generator,
        machine: &'a Machine,
        menus: &'a Menus,
        steps: usize,
        random: &'a mut Random,
    ) -> Self {
        let ends = machine.effects().into_iter().filter_map(|effect| Some((effect, machine.consumer(effect)?)));
        let is_any = random.one_in(Tuning::SELDOM);
        let (effect, end) = ends
            .min_by_key(|(_, end)| if is_any { random.word() } else { end.len() as u64 })
            .expect("statements have one");
        // Unbounded, nearly all of a long phrase lies deep in blocks.
        let most_blocks = random.pick(&[1, 2, 2, 3, usize::MAX]);
        let phrase = Self { pieces: Vec::with_capacity(3 * steps), steps: Vec::with_capacity(2 * steps) };
        let mut writer = Writer {
            generator,
            machine,
            menus,
            random,
            phrase,
            open: Vec::new(),
            most_blocks,
            data: ByHash::default(),
        };
        match end {
            [] => writer.body(effect, steps, 0),
            _ => writer.code(effect, steps, 0),
        }
        writer.push(end, 0, 0);
        writer.phrase
    }

    pub fn steps(&self) -> StepId {
        self.steps.len()
    }

    pub fn rule_of(&self, step: StepId) -> usize {
        self.steps[step - 1].rule
    }

    /// The step, and those that it is in.
    pub fn path_to(&self, step: StepId) -> Vec<StepId> {
        std::iter::successors(Some(step), |step| Some(self.steps[step - 1].parent).filter(|parent| *parent > 0))
            .collect()
    }

    pub fn spelt(&self, is_taken: impl Fn(StepId) -> bool) -> impl Iterator<Item = &[Token]> {
        let is_in = move |piece: &&Piece<'_>| {
            (piece.added_by == 0 || is_taken(piece.added_by))
                && (piece.replaced_by == 0 || !is_taken(piece.replaced_by))
        };
        self.pieces.iter().filter(is_in).map(|piece| &*piece.tokens)
    }
}

struct Writer<'a> {
    generator: &'a Generator,
    machine: &'a Machine,
    menus: &'a Menus,
    random: &'a mut Random,
    phrase: Phrase<'a>,
    /// The keys of the blocks that the next piece is in, from the outermost.
    open: Vec<u64>,
    most_blocks: usize,
    /// By rule: the items that it has had, where any data will do.
    data: ByHash<Vec<Item>>,
}

/// A rule that fits the place at hand, with the item to put for its first if that is another.
struct Choice {
    rule: usize,
    head: Option<Vec<Token>>,
}

impl<'a> Writer<'a> {
    fn push(&mut self, items: &'a [Item], added_by: StepId, replaced_by: StepId) {
        let pieces = items.iter().map(|item| Piece { tokens: Cow::Borrowed(&*item.tokens), added_by, replaced_by });
        self.phrase.pieces.extend(pieces);
    }

    fn choose(&mut self, groups: &Weighted) -> Option<Choice> {
        let group = (!groups.is_empty()).then(|| &self.menus.groups[groups.draw(self.random)])?;
        let rules = &self.machine.rules;
        let rule = self.random.pick(group);
        let head = rules[rule].head();
        if rules[rule].target.is_some() {
            let crossed = self.random.below(self.open.len() + 1);
            let target = self.open.iter().rev().nth(crossed).map_or(Target::Outermost, |key| Target::Block(*key));
            let rule = *group.iter().find(|rule| rules[**rule].target == Some(target))?;
            return Some(Choice { rule, head: Some(rules[rule].head().with_integers(|| crossed)?.tokens.to_vec()) });
        } else if rules[rule].kind != RuleKind::AnyData {
            return Some(Choice { rule, head: None });
        }
        let (items, place) =
            (self.data.entry(self.menus.keys[rule]).or_default(), self.random.below(Tuning::ALTERNATIVES));
        if place >= items.len() {
            items.push(head.with_other_data(self.generator, self.random));
        }
        Some(Choice { rule, head: Some(items[place.min(items.len() - 1)].tokens.to_vec()) })
    }

    /// What is between two brackets. It may end with an exit.
    fn body(&mut self, effect: Effect, steps: usize, parent: StepId) {
        let exit = self.random.one_in(Tuning::FEW_RIVALS).then(|| self.choose(&self.menus.exits)).flatten();
        let Some(exit) = exit else { return self.code(effect, steps, parent) };
        let before = self.random.below(steps + 1);
        self.code(effect, before, parent);
        self.step(exit, None, steps - before, parent);
    }

    /// Code with this effect, perhaps with a statement before or after it.
    fn code(&mut self, effect: Effect, mut steps: usize, parent: StepId) {
        let Menu { operators, blocks, leaves } = self.menus.with(None);
        let can_spend = !(operators.is_empty() && blocks.is_empty());
        let has_statement = steps > 0
            && (can_spend || !leaves.is_empty())
            && self.random.one_in(if effect.is_some() { Tuning::SELDOM } else { 2 });
        let statement = has_statement.then(|| if can_spend { self.random.below(steps) + 1 } else { 1 });
        let is_first = has_statement && self.random.one_in(Tuning::OFTEN);
        steps -= statement.unwrap_or(0);
        statement.into_iter().filter(|_| is_first).for_each(|steps| self.one(None, steps, parent));
        self.one(effect, steps, parent);
        statement.into_iter().filter(|_| !is_first).for_each(|steps| self.one(None, steps, parent));
    }

    fn one(&mut self, effect: Effect, steps: usize, parent: StepId) {
        let Menu { leaves, operators, blocks } = self.menus.with(effect);
        let steps_per_block = if steps > Tuning::NEARBY || effect.is_none() { Tuning::OFTEN } else { Tuning::SELDOM };
        let is_a_block =
            self.open.len() < self.most_blocks && (operators.is_empty() || self.random.one_in(steps_per_block));
        let choice = match steps {
            0 if effect.is_none() && self.random.one_in(2) => None,
            0 => self.choose(leaves),
            1 if effect.is_none() && (operators.is_empty() || self.random.one_in(Tuning::OFTEN)) => self.choose(leaves),
            _ if is_a_block && !blocks.is_empty() => self.choose(blocks),
            _ => {
                // Chains of operators need few operands.
                let rivals = [(); 2].map(|()| self.choose(operators)).into_iter().flatten();
                rivals.min_by_key(|choice| self.machine.rules[choice.rule].operands.len())
            }
        };
        match choice {
            Some(choice) => self.step(choice, effect, steps.saturating_sub(1), parent),
            None => self.push(self.machine.producer(effect), parent, 0),
        }
    }

    /// Shares out `steps` more among the operands and bodies.
    fn step(&mut self, Choice { rule: place, head }: Choice, replaces: Effect, mut steps: usize, parent: StepId) {
        self.phrase.steps.push(Step { rule: place, parent });
        let (rule, step) = (&self.machine.rules[place], self.phrase.steps());
        self.push(self.machine.producer(replaces), parent, step);
        let mut holes = rule.operands.len() + if rule.is_a_block() { rule.items.len() - 1 } else { 0 };
        let mut share = |random: &mut Random| {
            let share = if holes == 1 { steps } else { random.below(2 * steps / holes + 1).min(steps) };
            (steps, holes) = (steps - share, holes - 1);
            share
        };

        with_stack_room(|| {
            for &sort in &rule.operands {
                let steps = share(self.random);
                self.code(Some(sort), steps, step);
            }
            let tokens = head.map_or(Cow::Borrowed(&*rule.head().tokens), Cow::Owned);
            self.phrase.pieces.push(Piece { tokens, added_by: step, replaced_by: 0 });
            for item in rule.items[1..].chunks(1) {
                if rule.is_a_block() {
                    self.open.push(self.menus.keys[place]);
                    let steps = share(self.random);
                    self.body(rule.effect, steps, step);
                    self.open.pop();
                }
                self.push(item, step, 0);
            }
        });
    }
}
