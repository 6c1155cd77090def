//! Does the jobs of a study: it guesses at a rule, has the judge try it, and rules out a coincidence.

use super::super::statistics::Statistics;
use super::guesses::Guesser;
use super::item::{Item, Opcode};
use super::rule::{Rule, RuleKind};
use super::study::{Job, Study};
use super::template::Examiner;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::random::Random;

pub(super) struct Student<'a, 'b> {
    pub study: &'a mut Study,
    pub examiner: Examiner<'a, 'b>,
    pub statistics: &'a Statistics,
    pub random: &'a mut Random,
}

impl Student<'_, '_> {
    /// Works until it has made about this many calls.
    pub fn work(&mut self, calls: usize) {
        while !self.study.is_over() && self.examiner.calls < calls && self.examiner.fault.is_none() {
            match self.study.agenda.pop() {
                None => self.study.plan_a_pass(self.random),
                Some(Job::Base) => self.begin(),
                Some(Job::Review) => self.review(),
                Some(Job::Retry(rule)) => _ = self.retry(rule),
                Some(Job::Operator(opcode)) => self.find_an_operator(opcode),
                Some(Job::Pair) => self.learn(Tuning::TRIES, &|guesser| guesser.pair()),
                Some(Job::Sort) => _ = self.find_a_sort(),
                Some(Job::Block) => self.learn(Tuning::TRIES, &|guesser| guesser.block()),
                Some(Job::Jump(opcode, target)) => {
                    if self.study.machine.rules_of(opcode).all(|rule| rule.target != Some(target)) {
                        self.learn(Tuning::FEW_RIVALS, &|guesser| guesser.jump(opcode, target));
                    }
                }
            }
        }
        self.study.calls += self.examiner.calls;
    }

    pub fn guesser(&mut self) -> Guesser<'_> {
        let (Study { machine, memory, .. }, generator) = (&*self.study, self.examiner.generator);
        Guesser { generator, statistics: self.statistics, machine, memory, random: self.random }
    }

    pub fn accepts(&mut self, parts: &[&[Item]]) -> bool {
        self.examiner.accepts(&self.study.machine.template, parts)
    }

    pub fn holds(&mut self, rule: &Rule) -> bool {
        self.study.machine.trial(rule, &[], &[]).is_some_and(|code| self.accepts(&[&code]))
    }

    fn is_new_and_holds(&mut self, rule: &Rule) -> bool {
        self.study.machine.consumer(rule.effect).is_some() && self.study.tried.insert(rule.key()) && self.holds(rule)
    }

    /// The first guess that holds, of up to `tries` that are new.
    pub fn first_to_hold(&mut self, tries: usize, guess: &dyn Fn(&mut Guesser<'_>) -> Option<Rule>) -> Option<Rule> {
        let end = self.examiner.calls + tries;
        for _ in 0..Tuning::MANY_RIVALS * tries {
            let rule = (self.examiner.calls < end).then(|| guess(&mut self.guesser()))?;
            if rule.as_ref().is_some_and(|rule| self.is_new_and_holds(rule)) {
                return rule;
            }
        }
        None
    }

    /// Where any surplus is accepted, a rule may have seemed simpler than it is while less was known.
    fn retry(&mut self, rule: Rule) -> Option<()> {
        self.is_new_and_holds(&rule).then_some(())?;
        let key = rule.key();
        let rule = if self.study.machine.is_lax { self.confirm(rule)? } else { rule };
        if rule.key() != key {
            self.study.forget(|known| known.key() == key);
        }
        self.study.add(rule);
        Some(())
    }

    pub fn learn(&mut self, tries: usize, guess: &dyn Fn(&mut Guesser<'_>) -> Option<Rule>) {
        if let Some(rule) = self.first_to_hold(tries, guess).and_then(|guess| self.confirm(guess)) {
            self.study.tried.insert(rule.key());
            self.study.add(rule.clone());
            self.cross_check(&rule);
        }
    }

    fn find_an_operator(&mut self, opcode: Opcode) {
        let item = self.guesser().item(opcode);
        let known = Vec::from_iter(self.study.machine.rules_of(opcode).filter(|rule| rule.items.len() == 1));
        let covers = |rule: &&Rule| {
            rule.head().tokens == item.tokens || rule.kind == RuleKind::AnyData && rule.head().pattern == item.pattern
        };
        let tries = match known.iter().copied().find(covers) {
            _ if known.len() >= Tuning::MANY_RIVALS => 0,
            // It may take other sorts too, and what only drops a value mostly does.
            Some(rule) if !item.has_data => rule.effect.map_or(Tuning::ALTERNATIVES, |_| rule.operands.len()),
            Some(_) => 0,
            None if item.has_data => Tuning::ALTERNATIVES,
            None if self.study.memory.unexplained.len() <= Tuning::MANY_RIVALS => Tuning::MANY_TRIES / 2,
            None => Tuning::TRIES,
        };
        self.learn(tries, &|guesser| guesser.operator(&item));
    }

    /// What is really known from a guess that holds: its kind, and its fewest operands. `None` if it was a coincidence.
    pub fn confirm(&mut self, mut rule: Rule) -> Option<Rule> {
        let (is_an_exit, is_lax) = (self.is_an_exit(&rule), self.study.machine.is_lax);
        if rule.items.len() > 1 {
            (!is_an_exit && self.needs_all_items(&rule)?).then_some(())?;
        } else if is_an_exit {
            rule.kind = RuleKind::Exit;
        } else if is_lax && rule.effect.is_none() && rule.target.is_none() {
            let mut with_values =
                self.study.machine.sorts().into_iter().map(|sort| Rule { effect: Some(sort), ..rule.clone() });
            rule = with_values.find(|other| self.holds(other)).unwrap_or(rule);
        }
        while let [first, rest @ ..] = &rule.operands[..] {
            // The first operand may be a surplus, or may only lie under the others and pass for the result.
            let effects = [
                (is_an_exit || is_lax).then_some(rule.effect),
                (rule.effect == Some(*first) && !rule.is_a_block()).then_some(None),
            ];
            let mut shorter =
                effects.into_iter().flatten().map(|effect| Rule { operands: rest.to_vec(), effect, ..rule.clone() });
            let Some(shorter) = shorter.find(|shorter| self.holds(shorter)) else { break };
            rule = shorter;
        }
        if rule.target.is_some() {
            return (!self.holds(&Rule { target: None, ..rule.clone() })).then_some(rule);
        }
        let (code, place) = (self.study.machine.trial(&rule, &[], &[])?, self.study.machine.place_of_head(&rule));
        if !is_an_exit && rule.items.len() == 1 && self.takes_any_data(code, place) {
            rule.kind = RuleKind::AnyData;
        }
        Some(rule)
    }

    /// An exit takes a surplus. Where all code does, nothing may follow an exit, or anything may.
    fn is_an_exit(&mut self, rule: &Rule) -> bool {
        let machine = &self.study.machine;
        let value = machine.producer(machine.sorts().first().copied());
        if !machine.is_lax || rule.target.is_some() {
            return machine.trial(rule, value, &[]).is_some_and(|code| self.accepts(&[&code]));
        }
        let shrinks =
            |it: &&Rule| it.is_plain() && !it.is_a_block() && it.operands.len() > usize::from(it.effect.is_some());
        let starved = machine.rules.iter().find(shrinks).map(|it| vec![it.head().clone(); Tuning::FEW_RIVALS]);
        let starved = starved.and_then(|code| machine.trial(rule, &[], &code));
        let followed = machine.trial(rule, &[], &machine.example(rule));
        followed.is_some_and(|code| !self.accepts(&[&code])) || starved.is_some_and(|code| self.accepts(&[&code]))
    }

    /// Whether this list is accepted with any numbers and strings in the item at `place`.
    pub fn takes_any_data(&mut self, mut code: Vec<Item>, place: usize) -> bool {
        code[place].has_data
            && (0..2 * Tuning::TRIES).all(|_| {
                code[place] = code[place].with_other_data(self.examiner.generator, self.random);
                self.accepts(&[&code])
            })
    }

    /// A first item or a divider may have done nothing, and the ends of a block may have been a push and a pop.
    fn needs_all_items(&mut self, rule: &Rule) -> Option<bool> {
        let machine = &self.study.machine;
        let (code, place, mut undivided) = (machine.trial(rule, &[], &[])?, machine.place_of_head(rule), rule.clone());
        let ends = machine.effects().into_iter().filter(|_| rule.is_a_block() || !machine.is_lax);
        let ends = Vec::from_iter(ends.filter_map(|effect| machine.consumer(effect)).map(<[Item]>::to_vec));
        undivided.items.remove(1);
        let is_needless = ends.iter().any(|end| self.accepts(&[&code[..=place], end]))
            || self.accepts(&[&code[..place], &code[place + 1..]])
            || rule.items.len() > 2 && rule.effect.is_some() && self.holds(&undivided);
        Some(!is_needless)
    }
}
