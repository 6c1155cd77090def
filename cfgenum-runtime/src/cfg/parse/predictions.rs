//! The items of an Earley set that have read nothing yet. They follow from what the others wait for, so most sets share them.

use super::automaton::{Automaton, Reached, Symbol};
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::basics::sorting::sort_by_key;
use std::collections::HashSet;

pub(super) type PredictionId = u32;

pub(super) struct Prediction {
    /// By the symbol that each waits for.
    waiters: Vec<(Symbol, Reached)>,
    pub terminals: Vec<Symbol>,
}

#[derive(Default)]
pub(super) struct Predictions {
    all: Vec<Prediction>,
    by_awaited: QuickMap<Vec<Symbol>, PredictionId>,
}

/// The entries of a sorted list that have this symbol.
#[inline]
pub(super) fn with_symbol<T>(sorted: &[(Symbol, T)], symbol: Symbol) -> &[(Symbol, T)] {
    let rest = &sorted[sorted.partition_point(|entry| entry.0 < symbol)..];
    &rest[..rest.iter().take_while(|entry| entry.0 == symbol).count()]
}

impl Prediction {
    #[inline]
    pub fn waiting_for(&self, symbol: Symbol) -> &[(Symbol, Reached)] {
        with_symbol(&self.waiters, symbol)
    }
}

impl Predictions {
    #[inline]
    pub fn get(&self, id: PredictionId) -> &Prediction {
        &self.all[id as usize]
    }

    /// `awaited` are nonterminals, ascending. A new one adds its size to `steps`.
    pub fn of(&mut self, automaton: &Automaton, awaited: &[Symbol], steps: &mut u64) -> PredictionId {
        if let Some(known) = self.by_awaited.get(awaited) {
            return *known;
        }
        let (mut waiters, mut terminals) = (Vec::new(), Vec::new());
        let (mut pending, mut met) = (awaited.to_vec(), HashSet::<Symbol>::from_iter(awaited.iter().copied()));
        while let Some(symbol) = pending.pop() {
            terminals.extend(automaton.table(symbol).terminal.as_ref().map(|_| symbol));
            for reached in automaton.table(symbol).rules.iter().flat_map(|rule| automaton.without_text(*rule)) {
                let Some(step) = automaton.state(reached.state).step else { continue };
                waiters.push((step.symbol, reached));
                pending.extend(met.insert(step.symbol).then_some(step.symbol));
            }
        }
        sort_by_key(&mut waiters, |(symbol, reached)| (*symbol, reached.state));
        *steps += waiters.len() as u64;
        self.all.push(Prediction { waiters, terminals });
        *self.by_awaited.entry(awaited.to_vec()).or_insert(self.all.len() as PredictionId - 1)
    }
}
