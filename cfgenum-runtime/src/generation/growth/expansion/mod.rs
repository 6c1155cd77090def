//! Makes hundreds of new items of flat code at once, such as a stack machine's, where an edit makes one or two.
//!
//! It learns from the judge what each instruction takes from the stack and leaves there. If `1` is accepted as a whole
//! list and so is `2.0 3.0 less`, then `less` turns two values of one *sort* into one of another. Such *rules* are a
//! grammar of the code that is accepted, with its blocks and jumps. A rule that uses a variable holds only in some values,
//! so all are tried in one value, the *template*, and then used there for a while.
//!
//! | part | job |
//! | --- | --- |
//! | `template`, `item` | The list that is replaced, and its items. |
//! | `rule`, `machine` | What is known of one instruction, and of all in one template. |
//! | `study`, `memory` | The plan for learning a machine, and what earlier ones have shown. |
//! | `guesses`, `student`, `sorts` | Rules to try, and how they and the sorts are tested. |
//! | `menus`, `phrase` | The chance of each rule, and code that is made from them. |

mod guesses;
mod item;
mod machine;
mod memory;
mod menus;
mod phrase;
mod rule;
mod sorts;
mod student;
mod study;
mod template;

use super::corpus::Corpus;
use super::observations::{Judge, Product};
use super::statistics::Statistics;
use crate::generation::Generator;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::{Hashes, QuickMap};
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::NodeId;
use item::Opcode;
use machine::Machine;
use memory::{Memory, Role};
use menus::Menus;
use phrase::Phrase;
use rule::Rule;
use student::Student;
use study::Study;
use template::{Examiner, Template};

#[derive(Default)]
pub(super) struct Expander {
    /// The machines with the most opcodes, and last the latest.
    ready: Vec<Ready>,
    /// A walk has it while it works on it.
    study: Option<Box<Study>>,
    /// By the type of the items, but for that of the study.
    memories: QuickMap<NodeId, Memory>,
    /// What was blamed since a study was last at work.
    suspects: Vec<Opcode>,
    /// How many walks are to pass before the next study.
    rest: usize,
    /// How many studies in a row have given no machine.
    failures: usize,
}

struct Ready {
    machine: Machine,
    menus: Menus,
    opcodes: usize,
    /// Whether nearly all opcodes were in some rule by then.
    is_complete: bool,
    /// While its study goes on: how many rules that had. Some may have been blamed since.
    draft_rules: Option<usize>,
}

/// What one walk does.
pub(super) enum Expansion {
    Study {
        study: Box<Study>,
        calls: usize,
    },
    /// From the machine at this place. It notes the key of a rule that was rejected.
    Phrase {
        machine: usize,
        blamed: Option<u64>,
    },
}

impl Expander {
    /// Called before each round, which has this many other walks. Gives the walk that learns, if there is one.
    pub fn plan_a_study(
        &mut self,
        generator: &Generator,
        statistics: &Statistics,
        corpus: &Corpus,
        walks: usize,
        random: &mut Random,
    ) -> Option<Expansion> {
        self.rest = self.rest.saturating_sub(walks);
        if self.study.is_none() && self.rest == 0 {
            let is_known = |node| self.memories.get(&node).is_some_and(|memory| !memory.producers.is_empty());
            let rivals = (0..Tuning::TRIES).filter_map(|_| {
                Template::new(generator, statistics, corpus.any_member(random)?.tokens.clone(), is_known)
            });
            let template = rivals.max_by_key(|template| template.richness)?;
            let memory =
                self.memories.remove(&template.item).unwrap_or_else(|| Memory::new(generator, template.item, random));
            self.study = Some(Box::new(Study::new(template, memory)));
        }
        let mut study = self.study.take()?;
        self.suspects.drain(..).for_each(|opcode| study.memory.raise_role(opcode, Role::Suspect));
        Some(Expansion::Study { study, calls: walks * Tuning::TRIES })
    }

    /// Gives a walk that makes code, or leaves the turn to an edit. Only edits use the opcodes that are in no rule.
    pub fn claim_a_walk(&self, random: &mut Random) -> Option<Expansion> {
        let claims =
            if self.ready.last()?.is_complete { !random.one_in(Tuning::SELDOM) } else { random.one_in(Tuning::OFTEN) };
        claims.then(|| Expansion::Phrase { machine: random.below(self.ready.len()), blamed: None })
    }

    pub fn take(
        &self,
        expansion: &mut Expansion,
        generator: &Generator,
        statistics: &Statistics,
        judge: &mut Judge<'_>,
        random: &mut Random,
    ) -> Option<Product> {
        let mut examiner = Examiner::new(generator, judge);
        match expansion {
            Expansion::Study { study, calls } => {
                let mut student = Student { study, examiner, statistics, random };
                student.work(*calls);
                student.examiner.fault
            }
            Expansion::Phrase { machine, blamed } => {
                let product = self.ready[*machine].make_code(&mut examiner, blamed, random);
                examiner.fault.or(product)
            }
        }
    }

    /// The study of a round is finished last, so the places of the machines hold until then.
    pub fn finish(&mut self, expansion: Expansion) {
        match expansion {
            Expansion::Study { study, .. } => {
                // A short run cannot wait for the first study to end.
                let is_stale =
                    |ready: &Ready| ready.draft_rules.is_some_and(|rules| rules != study.machine.rules.len());
                if study.machine.is_of_use() && (study.is_over() || self.ready.iter().all(is_stale)) {
                    self.adopt(&study);
                }
                if study.is_over() { self.conclude(*study) } else { self.study = Some(study) }
            }
            Expansion::Phrase { machine, blamed } => {
                if let Some((key, Ready { machine, menus, .. })) = blamed.zip(self.ready.get_mut(machine))
                    && let Some(place) = machine.rules.iter().position(|rule| rule.key() == key)
                {
                    self.suspects.push(machine.rules.remove(place).head().opcode);
                    *menus = Menus::new(machine);
                }
            }
        }
    }

    fn adopt(&mut self, study @ Study { machine, memory, .. }: &Study) {
        self.ready.retain(|ready| ready.draft_rules.is_none());
        let poorest = (0..self.ready.len()).min_by_key(|place| self.ready[*place].opcodes);
        poorest.filter(|_| self.ready.len() >= Tuning::FEW_RIVALS).map(|place| self.ready.remove(place));
        self.ready.push(Ready {
            machine: machine.clone(),
            menus: Menus::new(machine),
            opcodes: Hashes::from_iter(machine.rules.iter().map(|rule| rule.head().opcode)).len(),
            is_complete: memory.unexplained.len() * Tuning::FEW_UNLEARNT <= memory.opcodes.len(),
            draft_rules: (!study.is_over()).then_some(machine.rules.len()),
        });
    }

    fn conclude(&mut self, Study { machine, mut memory, passes, calls, .. }: Study) {
        self.failures = if machine.is_of_use() { 0 } else { self.failures + 1 };
        // Studies take about half of the calls: more while they gain, and fewer where they come to nothing.
        self.rest =
            if passes > 1 { calls / Tuning::TRIES } else { calls / 2 * (1 + self.failures.min(Tuning::MANY_TRIES)) };
        memory.is_strict |= machine.is_of_use() && !machine.is_lax;
        memory.keep_producers(&machine.producers);
        self.memories.insert(machine.template.item, memory);
    }
}

impl Ready {
    /// Gives a phrase with the most steps that are accepted.
    fn make_code(
        &self,
        examiner: &mut Examiner<'_, '_>,
        blamed: &mut Option<u64>,
        random: &mut Random,
    ) -> Option<Product> {
        let (Self { machine, menus, .. }, mut product) = (self, None);
        let steps = Tuning::MOST_PHRASE_STEPS >> random.below(Tuning::DOUBLINGS + 2);
        let phrase = Phrase::new(examiner.generator, machine, menus, steps, random);
        let (mut good, mut bad, mut steps) = (0, phrase.steps() + 1, phrase.steps());
        while steps > good {
            match examiner.judge(&machine.template, phrase.spelt(|step| step <= steps)) {
                Some(accepted) => (good, product) = (steps, Some(accepted)),
                None => bad = steps,
            }
            steps = good.midpoint(bad);
        }
        // The code may only have been too long. Then the step is accepted with those that it is in.
        if bad <= phrase.steps() {
            let path = phrase.path_to(bad);
            let is_wrong = examiner.judge(&machine.template, phrase.spelt(|step| path.contains(&step))).is_none();
            *blamed = is_wrong.then(|| Rule::key(&machine.rules[phrase.rule_of(bad)]));
        }
        product
    }
}
