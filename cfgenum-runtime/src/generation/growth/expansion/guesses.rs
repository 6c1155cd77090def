//! Rules that may hold.

use super::super::statistics::Statistics;
use super::item::{Item, Opcode};
use super::machine::Machine;
use super::memory::Memory;
use super::rule::{Effect, Rule, RuleKind, Sort, Target};
use crate::generation::Generator;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::random::Random;

pub(super) struct Guesser<'a> {
    pub generator: &'a Generator,
    pub statistics: &'a Statistics,
    pub machine: &'a Machine,
    pub memory: &'a Memory,
    pub random: &'a mut Random,
}

impl<'a> Guesser<'a> {
    fn any<T>(&mut self, mut options: impl Iterator<Item = T> + Clone) -> Option<T> {
        options.nth(self.random.below(options.clone().count()))
    }

    /// Half of the time its integers are small, as indices are. Those of the template's own items are right.
    pub fn item(&mut self, opcode: Opcode) -> Item {
        let (template, is_own) = (&self.machine.template, self.random.one_in(Tuning::OFTEN));
        if let Some(own) = self.any(template.items.iter().filter(|item| is_own && item.opcode == opcode)) {
            return own.clone();
        }
        let models = self.memory.models_of(opcode);
        let model = &models[self.random.below(models.len())];
        if !model.has_data {
            return model.clone();
        }
        let item = Some(model.with_other_data(self.generator, self.random))
            .filter(|it| it.opcode == opcode)
            .unwrap_or_else(|| model.clone());
        let most = 1 << self.random.below(Tuning::FEW_RIVALS);
        self.random.one_in(2).then(|| item.with_integers(|| self.random.below(most))).flatten().unwrap_or(item)
    }

    /// Mostly one that `suits`.
    fn item_among(&mut self, opcodes: &[Opcode], suits: impl Fn(&Item) -> bool) -> Option<Item> {
        let tries = self.random.pick(&[1, Tuning::TRIES, Tuning::MANY_TRIES]);
        let mut item = None;
        for _ in 0..tries {
            let opcode = *self.random.any(opcodes)?;
            if suits(item.insert(self.item(opcode))) {
                break;
            }
        }
        item
    }

    /// Often a sort that many rules take.
    fn sort(&mut self) -> Option<Sort> {
        let taken = self.random.any(&self.machine.rules).and_then(|rule| rule.operands.last()).copied();
        taken.filter(|_| self.random.one_in(2)).or_else(|| self.random.any(&self.machine.sorts()).copied())
    }

    fn effect(&mut self) -> Effect {
        self.random.pick(&self.machine.effects())
    }

    /// Its signature is mostly one that its opcode has had, or one that is declared near it: `Add` is like `Sub`.
    pub fn operator(&mut self, item: &Item) -> Option<Rule> {
        let (memory, has_rules) =
            (self.memory, self.memory.rules_of(item.opcode).iter().any(|rule| rule.items.len() == 1));
        let like = match self.random.below(Tuning::SELDOM) {
            1.. if has_rules && !self.random.one_in(Tuning::SELDOM) => Some(item.opcode),
            0..=2 => None,
            3 => self.random.any(&self.machine.rules).map(|rule| rule.head().opcode),
            _ => {
                let place = memory.opcodes.iter().position(|opcode| *opcode == item.opcode)?;
                let near = (place + self.random.below(2 * Tuning::FEW_RIVALS + 1)).saturating_sub(Tuning::FEW_RIVALS);
                memory.opcodes.get(near).copied()
            }
        };
        let model = like.and_then(|like| self.random.any(memory.rules_of(like)));
        let (sorts, mut rule) = (self.machine.sorts(), Rule::operator(Vec::new(), item.clone(), self.effect()));
        match model.filter(|model| model.items.len() == 1) {
            Some(model) => (rule.operands, rule.effect) = (model.operands.clone(), model.effect),
            None => rule.operands.extend((0..self.random.pick(&[0, 1, 1, 1, 2, 2, 3])).filter_map(|_| self.sort())),
        }
        // What takes one sort may take any, as a variable or a `Drop` does.
        if self.random.one_in(2) {
            let (old, new) = (rule.operands.first().copied().or(rule.effect)?, *self.random.any(&sorts)?);
            let places = rule.operands.iter_mut().chain(&mut rule.effect);
            places.filter(|sort| **sort == old && !self.random.one_in(Tuning::OFTEN)).for_each(|sort| *sort = new);
        }
        Some(rule)
    }

    /// An item that leaves several values, with an operator that takes them: `1 dup add`.
    pub fn pair(&mut self) -> Option<Rule> {
        let takes_two = |rule: &&Rule| rule.kind == RuleKind::Operator && rule.is_plain() && rule.operands.len() > 1;
        let mut rule = self.any(self.machine.rules.iter().filter(takes_two))?.clone();
        rule.items.insert(0, self.item_among(&self.memory.unexplained, |item| !item.has_data)?);
        match self.random.below(Tuning::OFTEN) {
            0 => rule.operands.reverse(),
            _ => _ = rule.operands.pop(),
        }
        Some(rule)
    }

    /// Code that may leave a sort that is not known.
    pub fn producer(&mut self) -> Option<Vec<Item>> {
        let Self { statistics, machine, .. } = *self;
        // Where any surplus is accepted, it has passed for a statement.
        let statement =
            self.random.any(&machine.rules).filter(|it| machine.is_lax && it.effect.is_none() && it.is_plain());
        if let Some(rule) = statement.filter(|rule| !rule.is_a_block()) {
            return Some(machine.example(rule));
        }
        let list = machine.template.list;
        let can_start = |item: &Item| statistics.has_come_first(list, item.opcode);
        let item = if self.random.one_in(2) {
            self.item_among(&self.memory.never_alone, can_start)
        } else {
            self.item_among(&self.memory.never_alone, |item| item.has_data)
        }?;
        // Literals are looked for first.
        let operands =
            if can_start(&item) || self.memory.passes_without_a_sort < 2 { 0 } else { self.random.pick(&[0, 0, 1, 2]) };
        let sort = self.sort();
        Some(self.machine.example(&Rule::operator(sort.map_or(Vec::new(), |sort| vec![sort; operands]), item, None)))
    }

    /// A rule that takes only this sort. Some languages take a truth value nowhere but in an `if`.
    pub fn consumer(&mut self, sort: Sort) -> Option<Rule> {
        if self.machine.blocks().next().is_none() && self.random.one_in(Tuning::SELDOM) {
            return Some(Rule { operands: vec![sort], ..self.block()? });
        }
        let operands = vec![sort; self.random.pick(&[1, 1, 1, 2])];
        let Self { statistics, machine, .. } = *self;
        let is_seen = self.random.one_in(Tuning::OFTEN);
        let last = machine.producers[sort].last()?;
        let follows = |item: &Item| statistics.were_neighbours(machine.template.list, last.opcode, item.opcode);
        Some(Rule::operator(
            operands,
            self.item_among(&self.memory.never_alone, |item| !item.has_data && (!is_seen || follows(item)))?,
            self.effect(),
        ))
    }

    /// A known block with another effect, or a variant that is no use alone, with the end of a known block or another such.
    pub fn block(&mut self) -> Option<Rule> {
        let Self { machine, memory, .. } = *self;
        let is_bare = |item: &Item| !item.has_data && memory.models_of(item.opcode).len() == 1;
        let model = self.any(machine.blocks()).filter(|_| !self.random.one_in(Tuning::SELDOM));
        let (opener, operands, effect) = match model.filter(|_| self.random.one_in(2)) {
            Some(model) => (self.item(model.head().opcode), model.operands.clone(), self.effect()),
            None => {
                let (opener, effect) = (self.item_among(&memory.unexplained, |item| !item.has_data)?, self.effect());
                let has_operand = self.random.one_in(2);
                (opener, Vec::from_iter(self.sort().filter(|_| has_operand)), effect.filter(|_| self.random.one_in(2)))
            }
        };
        let mut items = vec![opener];
        // Only a block with an operand can choose between two sides, and it needs both to leave a value.
        if !operands.is_empty() && !self.random.one_in(if effect.is_some() { Tuning::SELDOM } else { 2 }) {
            let known = self.any(machine.blocks().filter(|block| block.items.len() > 2));
            items.extend(
                known
                    .map(|block| block.items[1].clone())
                    .or_else(|| effect.and_then(|_| self.item_among(&memory.unexplained, is_bare))),
            );
        }
        items.push(
            model
                .and_then(|model| model.items.last().cloned())
                .or_else(|| self.item_among(&memory.unexplained, is_bare))?,
        );
        let are_distinct =
            items.iter().enumerate().all(|(at, item)| items[..at].iter().all(|it| it.opcode != item.opcode));
        are_distinct.then_some(Rule { kind: RuleKind::Block, operands, items, effect, target: None })
    }

    /// It may take the value that its target leaves, and one more to decide by.
    pub fn jump(&mut self, opcode: Opcode, target: Target) -> Option<Rule> {
        let value = match target {
            Target::Block(key) => self.machine.block(key)?.effect,
            Target::Outermost => self.effect(),
        };
        let (value, other) = (value.filter(|_| !self.random.one_in(Tuning::OFTEN)), self.sort());
        let operands = value.into_iter().chain(other.filter(|_| !self.random.one_in(Tuning::OFTEN))).collect();
        let rule = Rule::operator(operands, self.item(opcode).with_integers(|| 1)?, value);
        Some(Rule { target: Some(target), ..rule })
    }
}
