//! Variants take turns: round r gives one index to each variant that has more than r values.

use crate::basics::integerized_stack::StackOps;
use crate::basics::number::{Natural, Number, SmallDivisor};

pub(super) struct Turns {
    phases: Vec<Phase>,
}

/// A run of rounds in which the same variants take part.
struct Phase {
    first_index: Natural,
    first_round: Natural,
    /// Places in variant order, ascending.
    places: Vec<usize>,
    /// How many they are.
    modulus: SmallDivisor,
}

impl Phase {
    fn new(first_index: Natural, first_round: Natural, places: Vec<usize>) -> Self {
        Self { first_index, first_round, modulus: SmallDivisor::new(places.len()), places }
    }
}

/// Value number `round` of the variant at `place` in variant order.
pub(super) struct Turn<N> {
    pub place: usize,
    pub round: N,
}

impl Turns {
    /// `counts` are in variant order, with `None` for a variant that never runs out.
    pub fn new(counts: &[Option<&Natural>]) -> Self {
        let mut ends: Vec<&Natural> = counts.iter().flatten().copied().collect();
        ends.sort();
        ends.dedup();
        let mut phases = vec![Phase::new(Natural::ZERO, Natural::ZERO, (0..counts.len()).collect())];
        for end in ends {
            let last = &phases[phases.len() - 1];
            let indices = (end.clone() - &last.first_round) * &last.places.len().into();
            let stays = |place: &usize| counts[*place].is_none_or(|count| count > end);
            let places: Vec<usize> = last.places.iter().copied().filter(stays).collect();
            if !places.is_empty() {
                phases.push(Phase::new(indices + &last.first_index, end.clone(), places));
            }
        }
        Self { phases }
    }

    /// There are few phases, and most indices fall in the last.
    #[inline(always)]
    pub fn turn_of<N: Number>(&self, index: N) -> Turn<N> {
        for phase in self.phases.iter().rev() {
            if let Some(first_index) = N::view(&phase.first_index)
                && *first_index <= index
                && let Some(first_round) = N::view(&phase.first_round)
            {
                let mut stack = index - first_index;
                let position = stack.modpop(&phase.modulus).word().unwrap_or_default();
                return Turn { place: phase.places[position as usize], round: stack + first_round };
            }
        }
        unreachable!("the first phase starts at 0")
    }

    pub fn of_variant(&self, place: usize) -> VariantTurns {
        let share = |phase: &Phase| {
            let position = phase.places.binary_search(&place).ok()? as u64;
            let (first_index, first_round) = (phase.first_index.clone(), phase.first_round.clone());
            Some(PhaseShare { first_index, first_round, position, variants: phase.places.len() as u64 })
        };
        VariantTurns(self.phases.iter().map_while(share).collect())
    }
}

/// The phases that one variant takes part in, so that encoding need not search for its position in them.
#[derive(Default)]
pub(super) struct VariantTurns(Box<[PhaseShare]>);

struct PhaseShare {
    first_index: Natural,
    first_round: Natural,
    position: u64,
    variants: u64,
}

impl VariantTurns {
    /// `None` if it overflows.
    #[inline(always)]
    pub fn index_of<N: Number>(&self, round: N) -> Option<N> {
        let mut shares = &*self.0;
        while let [earlier @ .., share] = shares {
            if let Some(first_round) = N::view(&share.first_round)
                && *first_round <= round
            {
                let stack =
                    (round - first_round).modpushed(&N::from_word(share.variants), N::from_word(share.position))?;
                return stack.checked_add(N::view(&share.first_index)?);
            }
            shares = earlier;
        }
        unreachable!("the first phase starts at round 0")
    }
}
