//! Cuts text into tokens as ANTLR's lexer does: the longest match wins, and of those the first rule.
//!
//! The rules are one automaton. Its sets of states are numbered as they are met, so a character costs one look-up.

use super::characters::CharSet;
use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, PoisonError};

/// The numbered sets are forgotten once they hold this many states and steps.
const MOST_REMEMBERED: usize = 1 << 22;
const UNKNOWN: u32 = u32::MAX;

/// What the parser sees of a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TokenKind {
    Skipped,
    Numbered(usize),
}

pub(crate) enum Move {
    Read {
        characters: Arc<CharSet>,
        next: usize,
    },
    /// The first is preferred.
    Fork(Vec<usize>),
    Accept,
}

pub(crate) struct State {
    /// Its place among the scanner's rules.
    pub rule: usize,
    pub step: Move,
}

pub(crate) struct ScannerRule {
    pub start: usize,
    pub kind: TokenKind,
    /// Whether it has a non-greedy repeat, so that a match ends the ways that are less preferred.
    pub is_lazy: bool,
}

pub(crate) struct Scanner {
    states: Vec<State>,
    rules: Vec<ScannerRule>,
    memory: Mutex<Memory>,
}

#[derive(Default)]
struct Memory {
    sets: Vec<StateSet>,
    places: HashMap<Vec<usize>, u32>,
    size: usize,
}

struct StateSet {
    states: Vec<usize>,
    accepts: Option<TokenKind>,
    after_ascii: [u32; 128],
    after_others: HashMap<char, u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Match {
    pub kind: TokenKind,
    /// In bytes.
    pub len: usize,
}

impl Scanner {
    pub fn new(states: Vec<State>, rules: Vec<ScannerRule>) -> Self {
        Self { states, rules, memory: Mutex::default() }
    }

    /// The token at the start of `text`.
    pub fn first_token(&self, text: &str) -> Option<Match> {
        let memory = &mut *self.memory.lock().unwrap_or_else(PoisonError::into_inner);
        if memory.sets.is_empty() || memory.size > MOST_REMEMBERED {
            *memory = Memory::default();
            self.set_of(self.rules.iter().map(|rule| rule.start).collect(), memory);
        }
        let (mut set, mut longest) = (0, None);
        for (start, character) in text.char_indices() {
            set = self.after(set, character, memory) as usize;
            if memory.sets[set].states.is_empty() {
                break;
            }
            longest =
                memory.sets[set].accepts.map(|kind| Match { kind, len: start + character.len_utf8() }).or(longest);
        }
        longest
    }

    fn after(&self, place: usize, character: char, memory: &mut Memory) -> u32 {
        let set = &memory.sets[place];
        let known = set.after_ascii.get(character as usize).or_else(|| set.after_others.get(&character));
        if let Some(known) = known.filter(|known| **known != UNKNOWN) {
            return *known;
        }
        let reached = set.states.iter().filter_map(|state| match &self.states[*state].step {
            Move::Read { characters, next } if characters.contains(character) => Some(*next),
            _ => None,
        });
        let next = self.set_of(reached.collect(), memory);
        match memory.sets[place].after_ascii.get_mut(character as usize) {
            Some(step) => *step = next,
            None => _ = memory.sets[place].after_others.insert(character, next),
        }
        memory.size += 1;
        next
    }

    /// The place of the set that these states lead to with no character read.
    fn set_of(&self, mut pending: Vec<usize>, memory: &mut Memory) -> u32 {
        let (mut states, mut met, mut accepts, mut ended_rule) = (Vec::new(), HashSet::new(), None, None);
        pending.reverse();
        while let Some(place) = pending.pop() {
            let State { rule, step } = &self.states[place];
            match step {
                _ if ended_rule == Some(*rule) || !met.insert(place) => {}
                Move::Fork(ways) => pending.extend(ways.iter().rev()),
                Move::Read { .. } => states.push(place),
                Move::Accept => {
                    states.push(place);
                    accepts = accepts.or(Some(self.rules[*rule].kind));
                    ended_rule = self.rules[*rule].is_lazy.then_some(*rule);
                }
            }
        }
        *memory.places.entry(states).or_insert_with_key(|states| {
            memory.size += 64 + 2 * states.len();
            memory.sets.push(StateSet {
                states: states.clone(),
                accepts,
                after_ascii: [UNKNOWN; 128],
                after_others: HashMap::new(),
            });
            memory.sets.len() as u32 - 1
        })
    }
}
