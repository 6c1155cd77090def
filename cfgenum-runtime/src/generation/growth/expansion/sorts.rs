//! Finds the sorts of values: for each, code that leaves one, and code that takes no other.

use super::item::Item;
use super::machine::Machine;
use super::rule::{Rule, Sort};
use super::student::Student;
use super::study::{Job, News};
use crate::generation::switches::is_on;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::Hashes;
use cfgenum_numbering::basics::sorting::sort_by_key;

impl Student<'_, '_> {
    /// The first job of a study. It leaves no others if the template is of no use.
    pub fn begin(&mut self) {
        if !self.study.memory.producers.is_empty() && is_on("richer-templates") {
            self.enrich_the_template();
        }
        if self.find_the_base().is_none() {
            return;
        }
        self.find_consumers();
        let study = &mut *self.study;
        if !(study.machine.is_lax && study.memory.is_strict) {
            // A jump needs its blocks.
            let (plain, jumps): (Vec<&Rule>, Vec<&Rule>) = study.memory.rules().partition(|rule| rule.target.is_none());
            study.agenda.extend((study.machine.producers.len() > study.memory.producers.len()).then_some(Job::Review));
            study.agenda.extend(jumps.into_iter().chain(plain).cloned().map(Job::Retry));
            study.news = News::Sort;
        }
    }

    /// A variable or a memory that no code uses yet gains little in a walk, and nothing where the judge observes.
    fn enrich_the_template(&mut self) {
        let generator = self.examiner.generator;
        for _ in 0..Tuning::MANY_TRIES * 2 {
            let template = &mut self.study.machine.template;
            if let Some(richer) = template.richer_neighbour(generator, self.statistics, self.random)
                && self.examiner.accepts(&richer, &[&richer.items])
            {
                *template = richer;
            }
        }
    }

    /// The base is no code, or one value, and then the list's last item if a language needs a `halt` there.
    fn find_the_base(&mut self) -> Option<()> {
        let (own, known) = (self.study.machine.template.items.clone(), self.study.machine.producers.clone());
        // In a large grammar a list of arguments may look like flat code by chance, but it is accepted backwards too.
        (!known.is_empty() || !self.accepts(&[&Vec::from_iter(own.iter().rev().cloned())])).then_some(())?;
        let mut starters =
            Vec::from_iter(self.study.memory.opcodes.clone().into_iter().map(|it| self.guesser().item(it)));
        starters.extend(own.iter().take(Tuning::TRIES).cloned());
        let can_start = |item: &Item| self.statistics.has_come_first(self.study.machine.template.list, item.opcode);
        starters.retain(|item| item.has_data || can_start(item));
        sort_by_key(&mut starters, |item| (!item.has_data, !can_start(item)));
        starters.truncate(Tuning::MANY_TRIES);
        let heads = Vec::from_iter(known.iter().cloned().chain(starters.into_iter().map(|item| vec![item])));
        for tail in [&[], &own[own.len() - 1..]] {
            if self.accepts(&[tail]) {
                self.study.machine.base = tail.to_vec();
                return Some(());
            }
            if let Some(place) = (0..heads.len()).find(|place| self.is_a_value(&heads[*place], tail, &heads)) {
                self.study.machine.base = [&heads[place], tail].concat();
                let sort = Some(place).filter(|_| place < known.len());
                let sort = sort.or_else(|| self.study.machine.add_sort(heads[place].clone()))?;
                self.choose_consumer(sort, vec![tail.to_vec()]);
                return Some(());
            }
        }
        None
    }

    /// An exit is accepted in the place of any value. It takes a surplus, though perhaps nothing may follow it.
    fn is_a_value(&mut self, head: &[Item], tail: &[Item], others: &[Vec<Item>]) -> bool {
        self.accepts(&[head, tail])
            && (!self.accepts(&[head, head, tail])
                && !others
                    .iter()
                    .any(|other| self.accepts(&[other, head, tail]) && !self.accepts(&[head, other, tail]))
                || self.takes_any_data([head, tail].concat(), head.len() - 1))
    }

    /// Each sort needs a way to the end of the list, which may lead through the others.
    fn find_consumers(&mut self) {
        let mut ways = Vec::from_iter(self.study.memory.rules().filter(|rule| rule.is_plain()).cloned());
        sort_by_key(&mut ways, |rule| (rule.head().has_data, rule.operands.len() + rule.items.len()));
        // A round may open a way for the next.
        let mut inexact = Vec::from_iter(0..self.study.machine.producers.len());
        for _ in 0..Tuning::OFTEN {
            inexact.retain(|&sort| {
                let (machine, others) =
                    (&self.study.machine, ways.iter().filter(|rule| rule.operands.first() == Some(&sort)));
                let codes =
                    machine.consumers[sort].clone().into_iter().chain(others.filter_map(|it| machine.consumer_by(it)));
                !self.choose_consumer(sort, codes.take(Tuning::TRIES).collect())
            });
        }
    }

    /// Once a sort has changed, rules that were accepted may not hold.
    pub fn review(&mut self) {
        self.find_consumers();
        let rules = self.study.machine.rules.clone();
        let wrong = Hashes::from_iter(rules.iter().filter(|rule| !self.holds(rule)).map(Rule::key));
        self.study.forget(|rule| wrong.contains(&rule.key()));
        self.study.tried.retain(|key| !wrong.contains(key));
        if self.study.machine.is_lax {
            self.study.tried.clear();
            self.study.agenda.extend(rules.into_iter().map(Job::Retry));
        }
        // So that a literal is known for one before another can take its place.
        for (sort, producer) in self.study.machine.producers.clone().into_iter().enumerate() {
            if let [item] = &producer[..] {
                self.learn(1, &|_| Some(Rule::operator(Vec::new(), item.clone(), Some(sort))));
            }
        }
    }

    /// It is the first of `codes` that takes no other sort, or else the first that takes this one. Says whether it is exact.
    fn choose_consumer(&mut self, sort: Sort, codes: Vec<Vec<Item>>) -> bool {
        let exact = codes.iter().find(|code| self.takes_only(sort, code));
        let machine = &mut self.study.machine;
        let mut takes_it = |code: &[Item]| self.examiner.accepts(&machine.template, &[&machine.producers[sort], code]);
        let code = exact.or_else(|| codes.iter().find(|code| takes_it(code)));
        if code.is_some() && machine.sorts().is_empty() {
            machine.is_lax = takes_it(&machine.base);
        }
        machine.consumers[sort] = code.cloned();
        exact.is_some()
    }

    /// Whether this code takes a value of the sort, and does not do with another or with none.
    fn takes_only(&mut self, sort: Sort, code: &[Item]) -> bool {
        let Machine { template, producers, .. } = &self.study.machine;
        let mut takes = |value: &[Item]| self.examiner.accepts(template, &[value, code]);
        takes(&producers[sort])
            && !(0..producers.len()).any(|other| takes(if other == sort { &[] } else { &producers[other] }))
    }

    /// A sort is found together with its consumer: two unexplained items that are accepted one after the other.
    pub fn find_a_sort(&mut self) -> Option<()> {
        let producer = self.guesser().producer()?;
        let sort = self.study.machine.add_sort(producer)?;
        // The keys of these guesses say nothing of their producer.
        let tried = std::mem::take(&mut self.study.tried);
        let tries = Tuning::TRIES * self.is_a_new_value(sort).map_or(1, |is_one| usize::from(is_one) * Tuning::TRIES);
        let rule = self.first_to_hold(tries, &|guesser| guesser.consumer(sort));
        self.study.tried = tried;
        let Some(rule) = rule.and_then(|rule| self.confirm_sort(sort, rule)) else {
            self.study.machine.remove_last_sort();
            return None;
        };
        self.study.add(rule);
        self.study.start_over();
        Some(())
    }

    /// Whether the producer that is on trial leaves one value, of no known sort. `None` if no rule can tell, as one that
    /// drops any value can.
    fn is_a_new_value(&mut self, sort: Sort) -> Option<bool> {
        let machine = &self.study.machine;
        let is_a_drop = |rule: &&Rule| {
            rule.is_plain()
                && rule.effect.is_none()
                && rule.operands.len() == 1
                && !rule.is_a_block()
                && !rule.head().has_data
        };
        let drop = machine
            .rules
            .iter()
            .filter(is_a_drop)
            .max_by_key(|rule| machine.rules_of(rule.head().opcode).count())?
            .clone();
        let takes_any = machine.rules_of(drop.head().opcode).count() > 1 && !machine.is_lax;
        if !self.holds(&Rule { operands: vec![sort], ..drop }) {
            return takes_any.then_some(false);
        }
        let Machine { template, producers, consumers, .. } = &self.study.machine;
        Some(!consumers.iter().flatten().any(|code| self.examiner.accepts(template, &[&producers[sort], code])))
    }

    fn confirm_sort(&mut self, sort: Sort, rule: Rule) -> Option<Rule> {
        let code = self.study.machine.consumer_by(&rule).filter(|code| self.takes_only(sort, code))?;
        let Machine { template, producers, base, .. } = &self.study.machine;
        let (known, producer) = (&producers[..sort], producers[sort].clone());
        let (last, mut accepts) =
            (&producer[producer.len() - 1..], |parts: &[&[Item]]| self.examiner.accepts(template, parts));
        // The producer may have left two values of known sorts, and `block end` would pass for a push and a pop.
        let is_false = known.iter().any(|first| known.iter().any(|second| accepts(&[first, second, &code])))
            || !last[0].has_data && !rule.is_a_block() && accepts(&[last, &rule.items, base]);
        (!is_false).then_some(())?;
        let is_first = self.study.machine.sorts().is_empty();
        self.choose_consumer(sort, vec![code.clone()]);
        // Unless it is a literal, it may be an exit.
        if is_first && self.study.machine.is_lax {
            (!self.study.memory.is_strict && self.takes_any_data([&producer[..], &code].concat(), producer.len() - 1))
                .then_some(())?;
        }
        self.confirm(rule).filter(Rule::is_plain)
    }

    /// A consumer may take any value, and then all that leave one seem alike. That shows when another rule takes only
    /// some of them. It is then the sort's consumer.
    pub fn cross_check(&mut self, new: &Rule) {
        let rules = Vec::from_iter(self.study.machine.rules.iter().filter(|rule| rule.is_plain()));
        let takers = Vec::from_iter(
            rules.iter().filter(|rule| new.effect.is_some() && rule.operands.first() == new.effect.as_ref()),
        );
        let givers = Vec::from_iter(
            rules.iter().filter(|rule| rule.effect.is_some() && rule.effect.as_ref() == new.operands.first()),
        );
        let pairs =
            [self.random.any(&takers).map(|taker| [new, taker]), self.random.any(&givers).map(|giver| [giver, new])];
        let pairs =
            Vec::from_iter(pairs.into_iter().flatten().filter(|_| new.is_plain()).map(|pair| pair.map(Rule::clone)));
        for [giver, taker] in pairs {
            let (sort, example) = (taker.operands[0], self.study.machine.example(&giver));
            if let Some(code) = self.study.machine.consumer_by(&taker)
                && !self.accepts(&[&example, &code])
                && self.takes_only(sort, &code)
            {
                self.study.machine.consumers[sort] = Some(code);
                return self.study.start_over();
            }
        }
    }
}
