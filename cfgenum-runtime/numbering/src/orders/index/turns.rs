//! Variants take turns: round r gives one index to each variant that has more than r values.

use crate::basics::integerized_stack::IntegerizedStack;
use crate::basics::number::{Natural, Number, SmallDivisor};
use crate::basics::sorting::sort_by;

/// With more phases than this, listing the variants of each would take quadratic memory, so they are searched for.
const MOST_LISTED_PHASES: usize = 64;

pub(super) struct Turns {
    phases: Vec<Phase>,
    /// By place, how many phases each variant takes part in.
    spans: Vec<usize>,
}

/// A run of rounds in which the same variants take part.
struct Phase {
    first_index: Natural,
    first_round: Natural,
    /// Places in variant order, ascending, if they are listed.
    places: Vec<usize>,
    variants: usize,
    modulus: SmallDivisor,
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
        sort_by(&mut ends, Ord::cmp);
        ends.dedup();
        let spans = counts
            .iter()
            .map(|count| count.map_or(ends.len() + 1, |count| 1 + ends.partition_point(|end| *end < count)));
        let (mut turns, mut leaving) = (Self { phases: Vec::new(), spans: spans.collect() }, vec![0; ends.len() + 2]);
        turns.spans.iter().for_each(|span| leaving[*span] += 1);
        let (mut first_index, mut first_round, mut variants) = (Natural::ZERO, Natural::ZERO, counts.len());
        for (phase, end) in ends.iter().map(Some).chain([None]).enumerate() {
            variants -= leaving[phase];
            if variants == 0 && phase > 0 {
                break;
            }
            let places = if ends.len() < MOST_LISTED_PHASES { turns.places_in(phase).collect() } else { Vec::new() };
            let modulus = SmallDivisor::new(variants);
            turns.phases.push(Phase {
                first_index: first_index.clone(),
                first_round: first_round.clone(),
                places,
                variants,
                modulus,
            });
            if let Some(&end) = end {
                first_index += &((end.clone() - &first_round) * &variants.into());
                first_round = end.clone();
            }
        }
        turns
    }

    pub fn is_listed(&self) -> bool {
        self.phases[0].places.len() == self.spans.len()
    }

    fn places_in(&self, phase: usize) -> impl Iterator<Item = usize> {
        (0..self.spans.len()).filter(move |place| self.spans[*place] > phase)
    }

    #[cold]
    fn search(&self, phase: &Phase, position: usize) -> usize {
        let phase = self.phases.partition_point(|earlier| earlier.first_round < phase.first_round);
        self.places_in(phase).nth(position).expect("the position is below the number of variants")
    }

    /// There are few phases, and most indices fall in the last.
    #[inline(always)]
    pub fn turn_of<N: Number>(&self, index: N) -> Turn<N> {
        for phase in self.phases.iter().rev() {
            if let Some(first_index) = N::view(&phase.first_index)
                && *first_index <= index
                && let Some(first_round) = N::view(&phase.first_round)
            {
                let mut stack = IntegerizedStack::of(index - first_index);
                let position = stack.pop_below(&phase.modulus).word().unwrap_or_default();
                let place = phase
                    .places
                    .get(position as usize)
                    .copied()
                    .unwrap_or_else(|| self.search(phase, position as usize));
                return Turn { place, round: stack.rest() + first_round };
            }
        }
        unreachable!("the first phase starts at 0")
    }

    fn share(&self, phase: usize, place: usize) -> PhaseShare {
        let Phase { first_index, first_round, places, variants, .. } = &self.phases[phase];
        let position = places
            .binary_search(&place)
            .unwrap_or_else(|_| self.places_in(phase).take_while(|other| *other < place).count());
        PhaseShare {
            first_index: first_index.clone(),
            first_round: first_round.clone(),
            position: position as u64,
            variants: *variants as u64,
        }
    }

    pub fn of_variant(&self, place: usize) -> VariantTurns {
        VariantTurns((0..self.spans[place]).map(|phase| self.share(phase, place)).collect())
    }

    /// For a variant whose [`VariantTurns`] are not kept.
    pub fn index_of<N: Number>(&self, Turn { place, round }: Turn<N>) -> Option<N> {
        let phase =
            self.phases.partition_point(|phase| N::view(&phase.first_round).is_some_and(|first| *first <= round)) - 1;
        VariantTurns(Box::new([self.share(phase, place)])).index_of(round)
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
                let stack = IntegerizedStack::of(round - first_round);
                let index = stack.modpushed(&N::from_word(share.variants), N::from_word(share.position))?;
                return index.checked_add(N::view(&share.first_index)?);
            }
            shares = earlier;
        }
        unreachable!("the first phase starts at round 0")
    }
}
