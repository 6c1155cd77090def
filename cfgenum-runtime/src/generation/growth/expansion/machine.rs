//! The rules that hold in one template, and the code with which a rule is tried there.

use super::item::{Item, Opcode};
use super::rule::{Effect, Rule, Sort, Target};
use super::template::Template;
use crate::tuning::Tuning;

#[derive(Clone)]
pub(super) struct Machine {
    pub template: Template,
    /// By sort: the simplest code that leaves it.
    pub producers: Vec<Vec<Item>>,
    /// By sort: code that is accepted after a value of it, and after no other.
    pub consumers: Vec<Option<Vec<Item>>>,
    /// Short code that is accepted, and so may follow any statement.
    pub base: Vec<Item>,
    /// Whether values may be left over. Then it does not show if code leaves too much.
    pub is_lax: bool,
    pub rules: Vec<Rule>,
}

impl Machine {
    /// The nodes of an arena need earlier ones too, but each says which. An operator on a stack need not.
    pub fn is_of_use(&self) -> bool {
        self.rules.iter().any(|rule| !rule.operands.is_empty() && !rule.head().has_data)
    }

    /// The simplest code with this effect.
    pub fn producer(&self, effect: Effect) -> &[Item] {
        effect.map_or(&[], |sort| &self.producers[sort])
    }

    /// What makes a whole list of code with this effect.
    pub fn consumer(&self, effect: Effect) -> Option<&[Item]> {
        effect.map_or(Some(&self.base), |sort| self.consumers[sort].as_deref())
    }

    /// Those that can be used in this template.
    pub fn sorts(&self) -> Vec<Sort> {
        (0..self.producers.len()).filter(|sort| self.consumers[*sort].is_some()).collect()
    }

    pub fn effects(&self) -> Vec<Effect> {
        self.sorts().into_iter().map(Some).chain([None]).collect()
    }

    pub fn add_sort(&mut self, producer: Vec<Item>) -> Option<Sort> {
        (self.producers.len() < Tuning::MANY_RIVALS).then(|| {
            self.producers.push(producer);
            self.consumers.push(None);
            self.producers.len() - 1
        })
    }

    pub fn remove_last_sort(&mut self) {
        self.producers.pop();
        self.consumers.pop();
    }

    pub fn rules_of(&self, opcode: Opcode) -> impl Iterator<Item = &Rule> + Clone {
        self.rules.iter().filter(move |rule| rule.head().opcode == opcode)
    }

    /// In its example.
    pub fn place_of_head(&self, rule: &Rule) -> usize {
        rule.operands.iter().map(|sort| self.producers[*sort].len()).sum()
    }

    pub fn blocks(&self) -> impl Iterator<Item = &Rule> + Clone {
        self.rules.iter().filter(|rule| rule.is_a_block())
    }

    pub fn block(&self, key: u64) -> Option<&Rule> {
        self.blocks().find(|block| block.key() == key)
    }

    /// The simplest code with this rule.
    pub fn example(&self, rule: &Rule) -> Vec<Item> {
        self.example_with(rule, self.producer(rule.effect))
    }

    /// If it is a block, this is in each of its bodies.
    fn example_with(&self, rule: &Rule, body: &[Item]) -> Vec<Item> {
        let mut code = Vec::from_iter(rule.operands.iter().flat_map(|sort| &self.producers[*sort]).cloned());
        for (place, item) in rule.items.iter().enumerate() {
            code.extend_from_slice(if place > 0 && rule.is_a_block() { body } else { &[] });
            code.push(item.clone());
        }
        code
    }

    /// A whole list that is accepted if the rule holds. Its code starts with an empty stack, so a missing operand shows.
    /// `before` and `after` are put round that code. A jump is tried across one block.
    pub fn trial(&self, rule: &Rule, before: &[Item], after: &[Item]) -> Option<Vec<Item>> {
        let (mut code, mut effect) = ([before, &self.example(rule), after].concat(), rule.effect);
        if rule.target.is_some() {
            code = self.example_with(self.blocks().find(|block| block.effect == effect)?, &code);
        }
        if let Some(Target::Block(key)) = rule.target {
            let outer = self.block(key)?;
            code.extend_from_slice(self.producer(outer.effect.filter(|_| effect.is_none())));
            (code, effect) = (self.example_with(outer, &code), outer.effect);
        }
        Some([&code, self.consumer(effect)?].concat())
    }

    /// What follows the first operand in the trial of a plain rule.
    pub fn consumer_by(&self, rule: &Rule) -> Option<Vec<Item>> {
        Some(self.trial(rule, &[], &[])?.split_off(self.producers[*rule.operands.first()?].len()))
    }
}
