//! What outlasts a template. None of it is trusted in the next one, where a variable may have another type, but it is
//! tried first.

use super::item::{Item, Opcode};
use super::rule::{Rule, RuleKind};
use crate::generation::Generator;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::{ByHash, Hashes};
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::NodeId;
use cfgenum_numbering::grammar::variants::Variant;

#[derive(Default)]
pub(super) struct Memory {
    /// In the order in which they are declared.
    pub opcodes: Vec<Opcode>,
    /// Those that are in no rule.
    pub unexplained: Vec<Opcode>,
    /// Those that are in none by themselves. The ends of a block may turn out to be a push and a pop.
    pub never_alone: Vec<Opcode>,
    histories: ByHash<History>,
    pub producers: Vec<Vec<Item>>,
    /// Whether some template has rejected a surplus. One that takes it then ends with an exit, and is of no use.
    pub is_strict: bool,
    /// How many passes there have been since a sort was found, and since a block was.
    pub passes_without_a_sort: usize,
    pub passes_without_a_block: usize,
}

#[derive(Default)]
struct History {
    /// Items with its opcode, each of another pattern.
    models: Vec<Item>,
    /// The latest that start with such an item.
    rules: Vec<Rule>,
    role: Role,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    #[default]
    Plain,
    /// It is an exit, or it was accepted alone and then rejected in a block. So it may be a jump.
    Suspect,
    /// It has no plain rules. Those would be jumps to the outermost level, by chance.
    Jump,
}

impl Memory {
    /// Samples each variant until it shows no more opcodes.
    pub fn new(generator: &Generator, node: NodeId, random: &mut Random) -> Self {
        let mut memory = Self::default();
        for &rule in generator.traits()[node].rules.items() {
            let (first, mut samples) = (memory.opcodes.len(), 0);
            let per_opcode = if generator.grammar[node].shape.arity(rule) == 0 { 1 } else { Tuning::TRIES };
            while samples < per_opcode * (memory.opcodes.len() - first).max(1)
                && memory.opcodes.len() < Tuning::QUEUE_LEN
            {
                memory.meet(&Item::sample(generator, Variant { node, rule }, random));
                samples += 1;
            }
        }
        memory
    }

    pub fn meet(&mut self, item: &Item) {
        if !self.histories.contains_key(&item.opcode) {
            let place = self.opcodes.partition_point(|opcode| self.models_of(*opcode)[0].tokens < item.tokens);
            self.opcodes.insert(place, item.opcode);
            self.unexplained.push(item.opcode);
            self.never_alone.push(item.opcode);
        }
        let models = &mut self.histories.entry(item.opcode).or_default().models;
        if models.len() < Tuning::TRIES && models.iter().all(|model| model.pattern != item.pattern) {
            models.push(item.clone());
        }
    }

    pub fn models_of(&self, opcode: Opcode) -> &[Item] {
        &self.histories[&opcode].models
    }

    pub fn rules_of(&self, opcode: Opcode) -> &[Rule] {
        self.histories.get(&opcode).map_or(&[], |history| &history.rules)
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.opcodes.iter().flat_map(|opcode| self.rules_of(*opcode))
    }

    pub fn is_a_literal(&self, item: &Item) -> bool {
        self.rules_of(item.opcode).iter().any(|rule| rule.kind == RuleKind::AnyData)
    }

    pub fn role(&self, opcode: Opcode) -> Role {
        self.histories.get(&opcode).map_or(Role::Plain, |history| history.role)
    }

    pub fn raise_role(&mut self, opcode: Opcode, role: Role) {
        self.histories.get_mut(&opcode).into_iter().for_each(|history| history.role = history.role.max(role));
    }

    /// Says whether it explains an opcode for the first time.
    pub fn add(&mut self, rule: &Rule) -> bool {
        self.meet(rule.head());
        let (rules, key) = (&mut self.histories.entry(rule.head().opcode).or_default().rules, rule.key());
        rules.retain(|known| known.key() != key);
        // A jump has a rule for each kind of block.
        let most = if rule.target.is_some() { Tuning::MANY_TRIES } else { Tuning::TRIES };
        rules.drain(..(rules.len() + 1).saturating_sub(most));
        rules.push(rule.clone());
        self.never_alone.retain(|opcode| rule.items.len() > 1 || rule.head().opcode != *opcode);
        let before = self.unexplained.len();
        self.unexplained.retain(|opcode| rule.items.iter().all(|item| item.opcode != *opcode));
        self.unexplained.len() < before
    }

    /// A variable may have another sort in the next template, so a sort that only such gives is found anew there.
    pub fn keep_producers(&mut self, producers: &[Vec<Item>]) {
        let are_literals = |code: &&Vec<Item>| code.iter().all(|item| !item.has_data || self.is_a_literal(item));
        self.producers = producers.iter().take_while(are_literals).cloned().collect();
        let sorts = self.producers.len();
        self.forget(|rule| rule.operands.iter().chain(&rule.effect).any(|sort| *sort >= sorts));
    }

    pub fn forget(&mut self, is_false: impl Fn(&Rule) -> bool) {
        self.histories.values_mut().for_each(|history| history.rules.retain(|rule| !is_false(rule)));
        self.note_what_rules_lack();
    }

    fn note_what_rules_lack(&mut self) {
        let is_never_alone = |opcode: &Opcode| self.rules_of(*opcode).iter().all(|rule| rule.items.len() > 1);
        self.never_alone = self.opcodes.iter().copied().filter(is_never_alone).collect();
        let explained = Hashes::from_iter(self.rules().flat_map(|rule| &rule.items).map(|item| item.opcode));
        self.unexplained = self.opcodes.iter().copied().filter(|opcode| !explained.contains(opcode)).collect();
    }
}
