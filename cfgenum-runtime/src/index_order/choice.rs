//! Index order of enums, structs and tuples: a turn picks the rule, and its round goes to the fields.

use super::fields::{FieldPlan, new_slots};
use super::turns::{Turn, Turns, WordTurns};
use crate::error::Fault;
use crate::grammar::{Choice, Node, NodeId};
use crate::number::{Count, Natural};

pub(crate) struct ChoicePlan {
    /// In variant order.
    pub(super) variants: Vec<Variant>,
    /// Each rule's place in variant order.
    places: Vec<usize>,
    pub(super) turns: Turns,
    /// From this many bits on, a number may depend on a count that `turns` took as infinite.
    horizon: u64,
}

pub(super) struct Variant {
    pub rule: usize,
    pub children: Vec<NodeId>,
    pub fields: FieldPlan,
    pub word_turns: WordTurns,
}

impl ChoicePlan {
    pub fn new(choice: &Choice, nodes: &[Node]) -> Self {
        let mut places = vec![0; choice.rules.len()];
        let mut variants = Vec::new();
        for (place, &rule) in choice.order.iter().enumerate() {
            let children: Vec<NodeId> = choice.rules[rule].fields.iter().map(|field| field.node).collect();
            let counts: Vec<&Count> = children.iter().map(|child| &nodes[child.position()].count).collect();
            let fields = FieldPlan::new(&counts, choice.split);
            variants.push(Variant { rule, children, fields, word_turns: WordTurns::default() });
            places[rule] = place;
        }
        let counts = variants.iter().map(|variant| &variant.fields.count);
        let horizon = counts.filter(|count| count.seen_from(0).is_none()).map(Count::least_log2).min();
        let turns = turns_seen_from(&variants, 0);
        for (place, variant) in variants.iter_mut().enumerate() {
            variant.word_turns = turns.in_words(place);
        }
        Self { turns, horizon: horizon.unwrap_or(u64::MAX), variants, places }
    }

    #[inline(always)]
    pub(super) fn variant(&self, rule: usize) -> &Variant {
        &self.variants[self.places[rule]]
    }

    #[inline(always)]
    fn far_turns(&self, number: &Natural) -> Option<Turns> {
        let is_far = number.word().is_none() && number.bits() >= self.horizon;
        is_far.then(|| turns_seen_from(&self.variants, number.bits()))
    }

    /// Pushes the fields' indices, and returns the rule.
    #[inline(always)]
    pub fn decode(&self, index: Natural, indices: &mut Vec<Natural>) -> usize {
        let Turn { place, round } = match self.far_turns(&index) {
            None => self.turns.turn_of(index),
            Some(turns) => turns.turn_of(index),
        };
        let variant = &self.variants[place];
        variant.fields.split(round, new_slots(indices, variant.children.len()));
        variant.rule
    }

    #[inline(always)]
    pub fn encode(&self, rule: usize, fields: &mut [Natural], max_bits: u64) -> Result<Natural, Fault> {
        let place = self.places[rule];
        let turn = Turn { place, round: self.variants[place].fields.join(fields, max_bits)? };
        Ok(match self.far_turns(&turn.round) {
            None => self.turns.index_of(turn),
            Some(turns) => turns.index_of(turn),
        })
    }

    pub fn least_log2(&self, rule: usize, logs: &mut [u64]) -> u64 {
        self.variant(rule).fields.least_log2(logs)
    }
}

#[cold]
fn turns_seen_from(variants: &[Variant], bits: u64) -> Turns {
    Turns::new(&variants.iter().map(|variant| variant.fields.count.seen_from(bits)).collect::<Vec<_>>())
}
