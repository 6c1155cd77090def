//! Variants take turns: round r gives one index to each variant that has more than r values.

use crate::IntegerizedStack;
use crate::number::Natural;

#[derive(Clone)]
pub(super) struct Turns {
    phases: Vec<Phase>,
}

/// A run of rounds in which the same variants play.
#[derive(Clone)]
struct Phase {
    first_index: Natural,
    first_round: Natural,
    /// Places in variant order, ascending.
    players: Vec<usize>,
    /// 2^63 over their number, rounded up. Multiplying by it divides exactly below 2^31, and sooner.
    reciprocal: u64,
}

impl Phase {
    fn new(first_index: Natural, first_round: Natural, players: Vec<usize>) -> Self {
        Self { first_index, first_round, reciprocal: (1u64 << 63).div_ceil(players.len().max(1) as u64), players }
    }
}

/// Value number `round` of the variant at `place` in variant order.
pub(super) struct Turn<N = Natural> {
    pub place: usize,
    pub round: N,
}

impl Turns {
    /// `counts` are in variant order, with `None` for a variant that never runs out.
    pub fn new(counts: &[Option<&Natural>]) -> Self {
        let mut ends: Vec<&Natural> = counts.iter().flatten().copied().collect();
        ends.sort();
        ends.dedup();
        let players = (0..counts.len()).collect();
        let mut phases = vec![Phase::new(Natural::ZERO, Natural::ZERO, players)];
        for end in ends {
            let last = &phases[phases.len() - 1];
            let indices = (end.clone() - &last.first_round) * &last.players.len().into();
            let stays = |place: &usize| counts[*place].is_none_or(|count| count > end);
            let players: Vec<usize> = last.players.iter().copied().filter(stays).collect();
            if !players.is_empty() {
                phases.push(Phase::new(indices + &last.first_index, end.clone(), players));
            }
        }
        Self { phases }
    }

    /// The turns of the variant at `place`, as far as they fit words.
    pub fn in_words(&self, place: usize) -> WordTurns {
        let stretch = |phase: &Phase| {
            let player = phase.players.binary_search(&place).ok()?;
            let first_index = (phase.first_index.clone() + &player.into()).word();
            Some(Stretch { first_round: phase.first_round.word()?, first_index, stride: phase.players.len() as u64 })
        };
        let mut earlier: Vec<Stretch> = self.phases.iter().map_while(stretch).collect();
        WordTurns { last: earlier.pop().expect("every variant plays in the first phase"), earlier: earlier.into() }
    }

    /// There are few phases, and most indices fall in the last.
    #[inline(always)]
    fn last_phase(&self, has_begun: impl Fn(&Phase) -> bool) -> &Phase {
        let mut place = self.phases.len() - 1;
        while !has_begun(&self.phases[place]) {
            place -= 1;
        }
        &self.phases[place]
    }

    #[inline(always)]
    pub fn turn_of(&self, index: Natural) -> Turn {
        let phase = self.last_phase(|phase| phase.first_index <= index);
        let mut stack = IntegerizedStack(index - &phase.first_index);
        let player = stack.pop_below(&phase.players.len().into());
        Turn { place: phase.players[player.saturating_usize()], round: stack.0 + &phase.first_round }
    }

    /// `turn_of`, for an index below the largest word.
    #[inline(always)]
    pub fn word_turn_of(&self, index: u64) -> Turn<u64> {
        let word = |number: &Natural| number.word().unwrap_or(u64::MAX);
        let phase = self.last_phase(|phase| word(&phase.first_index) <= index);
        let (within, players) = (index - word(&phase.first_index), phase.players.len() as u64);
        let by_reciprocal = (u128::from(within) * u128::from(phase.reciprocal)) >> 63;
        let rounds = if within < 1 << 31 { by_reciprocal as u64 } else { within / players };
        Turn { place: phase.players[(within - rounds * players) as usize], round: rounds + word(&phase.first_round) }
    }

    #[inline(always)]
    pub fn index_of(&self, turn: Turn) -> Natural {
        let phase = self.last_phase(|phase| phase.first_round <= turn.round);
        let player = phase.players.partition_point(|&place| place < turn.place);
        let mut stack = IntegerizedStack(turn.round - &phase.first_round);
        stack.push_below(&phase.players.len().into(), player.into());
        stack.0 + &phase.first_index
    }
}

/// One variant's turns.
#[derive(Default)]
pub(super) struct WordTurns {
    last: Stretch,
    earlier: Box<[Stretch]>,
}

/// A variant's share of a phase.
#[derive(Default)]
struct Stretch {
    first_round: u64,
    /// `None` if it does not fit.
    first_index: Option<u64>,
    stride: u64,
}

impl WordTurns {
    #[inline(always)]
    pub fn index_of(&self, round: u64) -> Option<u64> {
        let has_begun = |stretch: &&Stretch| stretch.first_round <= round;
        let stretch = Some(&self.last).filter(has_begun).or_else(|| self.earlier.iter().rfind(has_begun))?;
        (round - stretch.first_round).checked_mul(stretch.stride)?.checked_add(stretch.first_index?)
    }
}
