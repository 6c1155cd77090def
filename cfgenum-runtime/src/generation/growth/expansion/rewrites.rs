//! The rewrites that were found, and what became of each guess.

use super::item::Item;
use super::rewrite::{Rewrite, RewriteKind};
use crate::generation::Generator;
use crate::generation::sample::Sampler;
use crate::tuning::Tuning;
use cfgenum_core::basics::hashes::ByHash;
use cfgenum_core::basics::random::Random;
use cfgenum_core::grammar::NodeId;

/// What a walk has learnt. The numbers are keys.
pub(in super::super) enum Finding {
    Accepted(Rewrite),
    /// A guess.
    Rejected(u64),
    /// A rewrite that had worked was rejected in a phrase.
    Blamed(u64),
    /// The template's list is not flat code.
    AnyOrder,
    /// Guesses may be tried in these of its items.
    Usable(Vec<Item>),
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Standing {
    #[default]
    Unknown,
    /// Found in this template. If it is blamed here, it was a wrong guess.
    New,
    /// It has outlasted a template, and was never blamed.
    Sure,
    /// It has failed in some template, so it is tried again in each.
    Doubtful,
    /// A doubtful one that works in this template.
    Cleared,
}

/// Of one key.
#[derive(Clone, Copy, Default)]
pub(super) struct History {
    pub successes: u32,
    pub failures: u32,
    failures_in_template: u32,
    /// How often it was accepted as a guess, and then blamed in the same template. A jump may fit only some blocks.
    refutations: u32,
    standing: Standing,
}

impl History {
    fn works(self) -> bool {
        matches!(self.standing, Standing::New | Standing::Sure | Standing::Cleared)
    }

    pub fn is_cleared(self) -> bool {
        self.standing == Standing::Cleared
    }

    fn fail(&mut self) {
        (self.failures, self.failures_in_template) = (self.failures + 1, self.failures_in_template + 1);
    }
}

#[derive(Default)]
pub(super) struct Rewrites {
    known: Vec<Rewrite>,
    /// One item for each pattern that has been accepted with other data.
    literals: Vec<Item>,
    histories: ByHash<History>,
}

impl Rewrites {
    pub fn history(&self, key: u64) -> History {
        self.histories.get(&key).copied().unwrap_or_default()
    }

    /// How much it is worth as a guess. It is 0 if one with its key works already.
    pub fn promise_of(&self, guess: &Rewrite) -> f32 {
        let history = self.history(guess.key);
        let chance = (history.successes + 1) as f32 / (history.successes + history.failures + 2) as f32;
        if history.works() || history.refutations >= Tuning::COINCIDENCES {
            0.0
        } else {
            chance / (history.failures_in_template + 1) as f32
        }
    }

    /// Those of `rules` that none of `rewrites` has, and no literal of this type.
    pub fn rules_outside<'a>(
        &'a self,
        rewrites: impl Iterator<Item = &'a Rewrite>,
        node: NodeId,
        rules: &[usize],
    ) -> Vec<usize> {
        let items = rewrites.flat_map(Rewrite::own_items).chain(self.literals(node));
        let mut is_used = vec![false; rules.iter().max().map_or(0, |last| last + 1)];
        items
            .filter(|item| item.node == node)
            .for_each(|item| is_used.get_mut(item.rule()).into_iter().for_each(|is_used| *is_used = true));
        rules.iter().copied().filter(|rule| !is_used[*rule]).collect()
    }

    pub fn is_literal(&self, item: &Item) -> bool {
        let History { successes, failures, .. } = self.history(item.pattern);
        successes / Tuning::ALTERNATIVES as u32 > failures
    }

    pub fn literals(&self, node: NodeId) -> impl Iterator<Item = &Item> + Clone {
        self.literals.iter().filter(move |item| item.node == node && self.is_literal(item))
    }

    pub fn known(&self) -> &[Rewrite] {
        &self.known
    }

    pub fn working(&self) -> impl Iterator<Item = &Rewrite> {
        self.known.iter().filter(|rewrite| self.history(rewrite.key).works())
    }

    pub fn has_blocks(&self) -> bool {
        self.known.iter().any(|known| known.kind == RewriteKind::Block)
    }

    /// Whether this head has a rewrite that needs no block, and has not failed.
    pub fn is_solved(&self, head: &Item) -> bool {
        let mut own =
            self.known.iter().filter(|known| known.kind == RewriteKind::Plain && known.head().label == head.label);
        own.any(|known| matches!(self.history(known.key).standing, Standing::New | Standing::Sure))
    }

    /// Rewrites of each literal as itself, with other data.
    pub fn other_literals(
        &self,
        generator: &Generator,
        node: NodeId,
        sampler: &mut Sampler,
        random: &mut Random,
    ) -> Vec<Rewrite> {
        let values = self.literals(node).flat_map(|literal| [literal; Tuning::ALTERNATIVES]);
        values.map(|literal| Rewrite::of_data(literal.with_other_data(generator, sampler, random))).collect()
    }

    pub fn change_template(&mut self) {
        if self.histories.len() > Tuning::MOST_FEATURES {
            *self = Self::default();
        }
        for history in self.histories.values_mut() {
            (history.failures_in_template, history.refutations) = (0, 0);
            history.standing = match history.standing {
                Standing::New => Standing::Sure,
                Standing::Cleared => Standing::Doubtful,
                other => other,
            };
        }
    }

    pub fn reject(&mut self, key: u64) {
        self.histories.entry(key).or_default().fail();
    }

    pub fn blame(&mut self, key: u64) {
        let history = self.histories.entry(key).or_default();
        history.fail();
        // A block needs no declaration, so one that fails was a wrong guess.
        let is_block = self.known.iter().any(|known| known.key == key && known.kind == RewriteKind::Block);
        if is_block || matches!(history.standing, Standing::New | Standing::Unknown) {
            history.refutations += u32::from(history.standing != Standing::Unknown);
            history.standing = Standing::Unknown;
            self.known.retain(|known| known.key != key);
        } else {
            history.refutations += u32::from(history.is_cleared());
            history.standing = Standing::Doubtful;
        }
    }

    /// Says whether it is one more that works.
    pub fn accept(&mut self, mut rewrite: Rewrite) -> bool {
        if self.known.iter().any(|known| known.disproves(&rewrite)) {
            return false;
        }
        let history = self.histories.entry(rewrite.key).or_default();
        history.successes += 1;
        if rewrite.kind == RewriteKind::Data {
            if self.literals.len() < Tuning::TRIES && !self.literals.iter().any(|literal| rewrite.site.fits(literal)) {
                self.literals.append(&mut rewrite.items);
            }
        } else if !history.works() && history.refutations < Tuning::COINCIDENCES {
            history.standing = if history.standing == Standing::Unknown { Standing::New } else { Standing::Cleared };
            let is_false = |known: &Rewrite| rewrite.disproves(known);
            self.known.iter().filter(|known| is_false(known)).for_each(|known| _ = self.histories.remove(&known.key));
            self.known.retain(|known| known.key != rewrite.key && !is_false(known));
            self.known.extend((self.known.len() < Tuning::QUEUE_LEN).then_some(rewrite));
            return true;
        }
        false
    }
}
