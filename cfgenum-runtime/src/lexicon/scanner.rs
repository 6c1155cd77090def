//! Cuts text into tokens as ANTLR's lexer does: the longest match wins, and of those the first rule.
//!
//! The rules are one automaton. Its sets of states are numbered as they are met, so a character costs one look-up.

use super::characters::CharSet;
use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

/// The numbered sets are forgotten once they hold this many states and steps.
const MOST_REMEMBERED: usize = 1 << 22;
const UNKNOWN: u32 = u32::MAX;

/// What the parser sees of a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TokenKind {
    Skipped,
    /// It is the start of the next token, by `more`.
    Continued,
    /// By the place of its node.
    Numbered(usize),
}

pub(crate) enum Move {
    Read {
        characters: Arc<CharSet>,
        next: usize,
    },
    /// The first way is preferred. It is lazy if it belongs to a non-greedy repeat.
    Fork {
        ways: Vec<usize>,
        is_lazy: bool,
    },
    /// Only at the end of the text.
    End {
        next: usize,
    },
    Accept,
}

pub(crate) struct State {
    /// Its place among the scanner's rules.
    pub rule: usize,
    pub step: Move,
}

/// A mode is a number, and the first is 0.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ModeChange<Mode = usize> {
    Push(Mode),
    Set(Mode),
    Pop,
}

pub(crate) struct ScannerRule {
    pub start: usize,
    pub kind: TokenKind,
    /// What a parser rule spells it as, if it is a keyword or a mark.
    pub literal: Option<String>,
    pub mode: usize,
    pub changes: Vec<ModeChange>,
}

pub(crate) struct Scanner {
    states: Vec<State>,
    pub rules: Vec<ScannerRule>,
    memory: Mutex<Memory>,
}

/// One way through the automaton.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread {
    state: usize,
    /// Once it has met a non-greedy repeat, it ends when a preferred way of its rule has matched.
    is_lazy: bool,
}

#[derive(Default)]
struct Memory {
    sets: Vec<StateSet>,
    places: HashMap<Vec<Thread>, u32>,
    starts_of_modes: Vec<u32>,
    size: usize,
}

struct StateSet {
    threads: Vec<Thread>,
    /// The first rule that has matched.
    accepts: Option<usize>,
    after_ascii: [u32; 128],
    /// `None` stands for the end of the text.
    after_others: HashMap<Option<char>, u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Match {
    pub kind: TokenKind,
    /// In bytes.
    pub len: usize,
}

/// A token, and the rule that ended it.
pub(crate) struct Cut {
    pub rule: usize,
    pub span: Range<usize>,
}

impl Scanner {
    pub fn new(states: Vec<State>, rules: Vec<ScannerRule>) -> Self {
        Self { states, rules, memory: Mutex::default() }
    }

    /// The token at the start of `text`, in the first mode.
    pub fn first_token(&self, text: &str) -> Option<Match> {
        let memory = &mut *self.memory.lock().unwrap_or_else(PoisonError::into_inner);
        self.longest(0, text, memory, &mut 0)
            .map(|Cut { rule, span }| Match { kind: self.rules[rule].kind, len: span.end })
    }

    /// Whether some rule that is skipped matches a space, even if an earlier one does too.
    pub fn can_skip_a_space(&self) -> bool {
        let memory = &mut Memory::default();
        let start = self.start_of(0, memory);
        let after = self.after(start, Some(' '), memory) as usize;
        let mut states = memory.sets[after].threads.iter().map(|thread| &self.states[thread.state]);
        states.any(|state| matches!(state.step, Move::Accept) && self.rules[state.rule].kind == TokenKind::Skipped)
    }

    /// The tokens that are not skipped, and how many bytes they cover. `None` if it has to read more characters than that.
    pub fn cut_up(&self, text: &str, most_read: u64) -> Option<(Vec<Cut>, usize)> {
        let memory = &mut *self.memory.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut cuts, mut mode, mut outer_modes, mut read) = (Vec::new(), 0, Vec::new(), 0);
        let (mut start, mut end) = (0, 0);
        while let Some(Cut { rule, span }) = self.longest(mode, &text[end..], memory, &mut read) {
            (read <= most_read).then_some(())?;
            end += span.end;
            for change in &self.rules[rule].changes {
                mode = match *change {
                    ModeChange::Push(inner) => (outer_modes.push(mode), inner).1,
                    ModeChange::Set(other) => other,
                    ModeChange::Pop => outer_modes.pop().unwrap_or(0),
                };
            }
            match self.rules[rule].kind {
                TokenKind::Continued => continue,
                TokenKind::Numbered(_) => cuts.push(Cut { rule, span: start..end }),
                TokenKind::Skipped => {}
            }
            start = end;
        }
        Some((cuts, start))
    }

    fn start_of(&self, mode: usize, memory: &mut Memory) -> u32 {
        memory.starts_of_modes.resize(memory.starts_of_modes.len().max(mode + 1), UNKNOWN);
        if memory.starts_of_modes[mode] == UNKNOWN {
            let starts = self
                .rules
                .iter()
                .filter(|rule| rule.mode == mode)
                .map(|rule| Thread { state: rule.start, is_lazy: false });
            memory.starts_of_modes[mode] = self.set_of(starts.collect(), memory);
        }
        memory.starts_of_modes[mode]
    }

    fn longest(&self, mode: usize, text: &str, memory: &mut Memory, read: &mut u64) -> Option<Cut> {
        if memory.size > MOST_REMEMBERED {
            *memory = Memory::default();
        }
        let (mut set, mut longest) = (self.start_of(mode, memory), None);
        let characters = text.char_indices().map(|(start, character)| (start + character.len_utf8(), Some(character)));
        for (end, character) in characters.chain((!text.is_empty()).then_some((text.len(), None))) {
            (set, *read) = (self.after(set, character, memory), *read + 1);
            let StateSet { threads, accepts, .. } = &memory.sets[set as usize];
            if threads.is_empty() {
                break;
            }
            longest = accepts.map(|rule| Cut { rule, span: 0..end }).or(longest);
        }
        longest
    }

    fn after(&self, place: u32, character: Option<char>, memory: &mut Memory) -> u32 {
        let (set, code) = (&memory.sets[place as usize], character.map_or(usize::MAX, |character| character as usize));
        let known = set.after_ascii.get(code).or_else(|| set.after_others.get(&character));
        if let Some(known) = known.filter(|known| **known != UNKNOWN) {
            return *known;
        }
        let reached = set.threads.iter().filter_map(|thread| match (&self.states[thread.state].step, character) {
            (Move::Read { characters, next }, Some(character)) if characters.contains(character) => {
                Some(Thread { state: *next, ..*thread })
            }
            (Move::End { next }, None) => Some(Thread { state: *next, ..*thread }),
            _ => None,
        });
        let next = self.set_of(reached.collect(), memory);
        match memory.sets[place as usize].after_ascii.get_mut(code) {
            Some(step) => *step = next,
            None => _ = memory.sets[place as usize].after_others.insert(character, next),
        }
        memory.size += 1;
        next
    }

    /// The place of the set that these threads lead to with no character read.
    fn set_of(&self, mut pending: Vec<Thread>, memory: &mut Memory) -> u32 {
        let (mut threads, mut met, mut accepts, mut ended_rule) = (Vec::new(), HashSet::new(), None, None);
        pending.reverse();
        while let Some(thread) = pending.pop() {
            let State { rule, step } = &self.states[thread.state];
            match step {
                _ if thread.is_lazy && ended_rule == Some(*rule) || !met.insert(thread) => {}
                Move::Fork { ways, is_lazy } => pending
                    .extend(ways.iter().rev().map(|&state| Thread { state, is_lazy: thread.is_lazy || *is_lazy })),
                Move::Read { .. } | Move::End { .. } => threads.push(thread),
                Move::Accept => {
                    threads.push(thread);
                    (accepts, ended_rule) = (accepts.or(Some(*rule)), Some(*rule));
                }
            }
        }
        *memory.places.entry(threads).or_insert_with_key(|threads| {
            memory.size += 64 + 2 * threads.len();
            memory.sets.push(StateSet {
                threads: threads.clone(),
                accepts,
                after_ascii: [UNKNOWN; 128],
                after_others: HashMap::new(),
            });
            memory.sets.len() as u32 - 1
        })
    }
}
