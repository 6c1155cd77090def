//! What is to be done to learn the machine of one template, and what is kept of each finding.
//!
//! A study goes in passes. It first tries the rules that are remembered, and each pass then guesses at what is still
//! missing. A new sort or a newly explained opcode may make more guesses work, so it calls for another pass.

use super::item::Opcode;
use super::machine::Machine;
use super::memory::{Memory, Role};
use super::rule::{Rule, RuleKind, Target};
use super::template::Template;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::Hashes;
use cfgenum_numbering::basics::random::Random;

pub(in super::super) struct Study {
    pub(super) machine: Machine,
    pub(super) memory: Memory,
    /// The last is next.
    pub(super) agenda: Vec<Job>,
    /// The keys of the rules that have been tried.
    pub(super) tried: Hashes,
    /// What the pass at hand has found.
    pub(super) news: News,
    pub(super) passes: usize,
    pub(super) calls: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum News {
    None,
    Opcode,
    Sort,
}

pub(super) enum Job {
    Base,
    Review,
    Retry(Rule),
    Operator(Opcode),
    Pair,
    Sort,
    Block,
    Jump(Opcode, Target),
}

impl Study {
    pub(super) fn new(template: Template, mut memory: Memory) -> Self {
        template.items.iter().for_each(|item| memory.meet(item));
        let (producers, consumers) = (memory.producers.clone(), vec![None; memory.producers.len()]);
        let machine = Machine { template, producers, consumers, base: Vec::new(), is_lax: false, rules: Vec::new() };
        Self {
            machine,
            memory,
            agenda: vec![Job::Base],
            tried: Hashes::default(),
            news: News::None,
            passes: 0,
            calls: 0,
        }
    }

    pub(super) fn is_over(&self) -> bool {
        self.agenda.is_empty() && (self.news == News::None || self.passes >= Tuning::TRIES)
    }

    pub(super) fn plan_a_pass(&mut self, random: &mut Random) {
        let (news, memory, mut jobs) = (std::mem::replace(&mut self.news, News::None), &mut self.memory, Vec::new());
        let unexplained = memory.unexplained.len();
        self.passes += 1;
        if self.machine.sorts().is_empty() {
            // Until there is a value to put under them, exits pass for anything.
            return self.agenda.extend((0..unexplained.max(Tuning::TRIES)).map(|_| Job::Sort));
        }
        let blocks = self.machine.blocks().map(|block| Target::Block(block.key()));
        let targets = Vec::from_iter(blocks.flat_map(|block| [block, Target::Outermost]));
        for &opcode in &memory.opcodes {
            let (role, is_unexplained) = (memory.role(opcode), memory.unexplained.contains(&opcode));
            let items = match memory.models_of(opcode) {
                _ if role == Role::Jump || !is_unexplained && news != News::Sort => 0,
                [model] if !model.has_data => 1,
                _ if is_unexplained => Tuning::OFTEN,
                _ => Tuning::MANY_RIVALS,
            };
            jobs.extend((0..items).map(|_| Job::Operator(opcode)));
            let is_on_trial = is_unexplained && random.below(unexplained) < Tuning::MANY_RIVALS;
            let mut is_due = || role != Role::Plain || is_on_trial && random.below(targets.len()) < Tuning::MANY_RIVALS;
            jobs.extend(targets.iter().filter(|_| is_due()).map(|target| Job::Jump(opcode, *target)));
        }
        // What has not been found in many passes may not be there.
        let effort = |passes: &mut usize| {
            *passes += 1;
            0..(Tuning::MANY_TRIES / 2).div_ceil(passes.div_ceil(Tuning::FEW_RIVALS))
        };
        jobs.extend(effort(&mut memory.passes_without_a_sort).take(2 * memory.never_alone.len()).map(|_| Job::Sort));
        (1..jobs.len()).for_each(|last| jobs.swap(last, random.below(last + 1)));
        // Blocks and pairs are looked for among what is left then.
        self.agenda.extend([Job::Pair, Job::Pair]);
        self.agenda.extend(effort(&mut memory.passes_without_a_block).map(|_| Job::Block).chain(jobs));
    }

    /// Ends the pass, since the sorts have changed.
    pub(super) fn start_over(&mut self) {
        self.agenda.retain(|job| matches!(job, Job::Retry(_)));
        self.agenda.push(Job::Review);
        (self.news, self.memory.passes_without_a_sort, self.memory.passes_without_a_block) = (News::Sort, 0, 0);
    }

    pub(super) fn forget(&mut self, is_false: impl Fn(&Rule) -> bool) {
        self.machine.rules.retain(|rule| !is_false(rule));
        self.memory.forget(is_false);
    }

    /// Takes in a rule that holds.
    pub(super) fn add(&mut self, rule: Rule) {
        let (opcode, key) = (rule.head().opcode, rule.key());
        let is_a_new_jump = rule.target.is_some() && self.memory.role(opcode) != Role::Jump;
        if is_a_new_jump {
            self.memory.raise_role(opcode, Role::Jump);
            self.forget(|known| known.head().opcode == opcode && known.target.is_none());
        } else if rule.kind == RuleKind::Exit {
            self.memory.raise_role(opcode, Role::Suspect);
        }
        let is_alike = |known: &&Rule| known.is_a_block() && known.effect == rule.effect;
        if rule.target.is_none() && self.memory.role(opcode) == Role::Jump
            || self.machine.rules_of(opcode).any(|known| known.key() == key)
            || self.machine.rules_of(opcode).filter(is_alike).count() >= Tuning::OFTEN
        {
            return;
        }
        // What is of use alone is no bracket, and needs no partner.
        let has_it = |known: &Rule| {
            let own = &known.items[..known.items.len() - usize::from(!known.is_a_block())];
            rule.items.len() == 1 && own.iter().any(|item| item.opcode == opcode)
        };
        if self.machine.rules.iter().any(has_it) {
            self.forget(has_it);
        }
        // A variable may be the first to give a sort, but only a literal gives it in each template.
        if let (RuleKind::AnyData, [], Some(sort)) = (rule.kind, &rule.operands[..], rule.effect)
            && !matches!(&self.machine.producers[sort][..], [item] if self.memory.is_a_literal(item))
        {
            self.machine.producers[sort] = rule.items.clone();
            self.agenda.push(Job::Review);
        }
        let is_a_new_block = rule.is_a_block() && !self.memory.rules_of(opcode).iter().any(|known| is_alike(&known));
        if is_a_new_block {
            self.memory.passes_without_a_block = 0;
        }
        if self.memory.add(&rule) || is_a_new_block || is_a_new_jump {
            self.news = self.news.max(News::Opcode);
        }
        self.machine.rules.push(rule);
    }
}
