//! Index order of enums, structs and tuples: a turn picks the rule, and its round goes to the fields.

use super::FEW_FIELDS;
use super::fields::{FieldPlan, new_slots};
use super::turns::{Turn, Turns, VariantTurns};
use crate::basics::number::{Count, Number};
use crate::grammar::{Choice, CoreGrammar, NodeId};

pub(super) struct ChoicePlan {
    /// In variant order.
    pub variants: Vec<VariantPlan>,
    /// Each rule's place in variant order.
    places: Vec<usize>,
    pub turns: Turns,
    /// From this many bits on, a number may depend on a count that `turns` took as infinite.
    horizon: u64,
    /// Whether `turns` is listed and holds for every number, and no variant has more than a few fields.
    pub is_simple: bool,
}

pub(super) struct VariantPlan {
    pub rule: usize,
    /// In variant order.
    pub place: usize,
    pub children: Vec<NodeId>,
    pub fields: FieldPlan,
    pub turns: VariantTurns,
}

impl ChoicePlan {
    pub fn new(choice: &Choice, grammar: &CoreGrammar) -> Self {
        let mut places = vec![0; choice.rules.len()];
        let mut variants = Vec::new();
        for (place, &rule) in choice.order.iter().enumerate() {
            let children: Vec<NodeId> = choice.rules[rule].fields.iter().map(|field| field.node).collect();
            let counts: Vec<&Count> = children.iter().map(|child| &grammar[*child].count).collect();
            let fields = FieldPlan::new(&counts, choice.split);
            variants.push(VariantPlan { rule, place, children, fields, turns: VariantTurns::default() });
            places[rule] = place;
        }
        let counts = variants.iter().map(|variant| &variant.fields.count);
        let horizon = counts.filter(|count| count.seen_from(0).is_none()).map(Count::least_log2).min();
        let horizon = horizon.unwrap_or(u64::MAX);
        let turns = turns_seen_from(&variants, 0);
        for variant in variants.iter_mut().filter(|_| turns.is_listed()) {
            variant.turns = turns.of_variant(variant.place);
        }
        let is_simple = horizon == u64::MAX
            && turns.is_listed()
            && variants.iter().all(|variant| variant.children.len() <= FEW_FIELDS);
        Self { turns, horizon, variants, places, is_simple }
    }

    #[inline(always)]
    pub fn variant(&self, rule: usize) -> &VariantPlan {
        &self.variants[self.places[rule]]
    }

    fn far_turns(&self, number: &impl Number) -> Option<Turns> {
        (number.bits() >= self.horizon).then(|| turns_seen_from(&self.variants, number.bits()))
    }

    /// Pushes the fields' indices, and returns the rule.
    pub fn decode<N: Number>(&self, index: N, indices: &mut Vec<N>) -> usize {
        let Turn { place, round } = self.far_turns(&index).as_ref().unwrap_or(&self.turns).turn_of(index);
        let variant = &self.variants[place];
        variant.fields.split(round, new_slots(indices, variant.children.len()));
        variant.rule
    }

    pub fn encode<N: Number>(&self, rule: usize, fields: &mut [N], max_bits: u64) -> Option<N> {
        let variant = self.variant(rule);
        let round = variant.fields.join(fields, max_bits)?;
        match self.far_turns(&round) {
            None if self.turns.is_listed() => variant.turns.index_of(round),
            far_turns => far_turns.as_ref().unwrap_or(&self.turns).index_of(Turn { place: variant.place, round }),
        }
    }
}

#[cold]
fn turns_seen_from(variants: &[VariantPlan], bits: u64) -> Turns {
    Turns::new(&variants.iter().map(|variant| variant.fields.count.seen_from(bits)).collect::<Vec<_>>())
}
