//! From a pattern to a table of states, by regex-automata, and from that to the least automaton.

use super::alphabet::Alphabet;
use super::{Automaton, State, Transition};
use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{ClassUnicode, Hir};
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::hash::Hash;

const MOST_STATES: usize = 2_000;
/// Stops regex-automata early on a pattern that is far past that.
const MOST_BYTES: usize = 1 << 20;

struct Row {
    accepts: bool,
    /// By group of characters.
    next: Vec<usize>,
}

/// Gives keys the numbers 0, 1, 2 and so on, as they are first met.
struct Numbering<K> {
    keys: Vec<K>,
    numbers: HashMap<K, usize>,
}

impl<K: Clone + Eq + Hash> Numbering<K> {
    fn new() -> Self {
        Self { keys: Vec::new(), numbers: HashMap::new() }
    }

    fn of(&mut self, key: K) -> usize {
        *self.numbers.entry(key).or_insert_with_key(|key| {
            self.keys.push(key.clone());
            self.keys.len() - 1
        })
    }
}

/// `None` if there are too many.
fn rows(pattern: &Hir, groups: usize) -> Option<Vec<Row>> {
    let config =
        thompson::Config::new().utf8(false).which_captures(WhichCaptures::None).nfa_size_limit(Some(MOST_BYTES));
    let nfa = thompson::Compiler::new().configure(config).build_from_hir(pattern).ok()?;
    let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored).accelerate(false);
    let config = config.dfa_size_limit(Some(2 * MOST_BYTES)).determinize_size_limit(Some(MOST_BYTES));
    let dfa = dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()?;

    let (mut states, mut rows) = (Numbering::new(), Vec::new());
    states.of(dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).ok()?);
    while let Some(&state) = states.keys.get(rows.len()) {
        let next = (0..=u8::MAX).take(groups).map(|byte| states.of(dfa.next_state(state, byte))).collect();
        rows.push(Row { accepts: dfa.is_match_state(dfa.next_eoi_state(state)), next });
    }
    (rows.len() <= MOST_STATES).then_some(rows)
}

/// The fewest characters from each row to one that accepts.
fn distances(rows: &[Row]) -> Vec<Option<usize>> {
    let mut earlier = vec![Vec::new(); rows.len()];
    rows.iter().enumerate().for_each(|(row, Row { next, .. })| next.iter().for_each(|next| earlier[*next].push(row)));
    let mut distances: Vec<Option<usize>> = rows.iter().map(|row| row.accepts.then_some(0)).collect();
    let mut queue: VecDeque<usize> = (0..rows.len()).filter(|row| rows[*row].accepts).collect();
    while let Some(row) = queue.pop_front() {
        for &before in &earlier[row] {
            if distances[before].is_none() {
                distances[before] = distances[row].map(|distance| distance + 1);
                queue.push_back(before);
            }
        }
    }
    distances
}

/// Numbers the rows so that those with the same strings ahead of them share a number, by Moore's algorithm.
fn equivalence(rows: &[Row], distances: &[Option<usize>]) -> Vec<usize> {
    let mut first = Numbering::new();
    let mut classes: Vec<usize> = distances.iter().map(|distance| first.of(*distance)).collect();
    loop {
        let mut finer = Numbering::<Vec<usize>>::new();
        let ahead = |row: usize| rows[row].next.iter().chain([&row]).map(|next| classes[*next]).collect();
        let refined: Vec<usize> = (0..rows.len()).map(|row| finer.of(ahead(row))).collect();
        if refined == classes {
            return classes;
        }
        classes = refined;
    }
}

pub fn build(text: String) -> Result<Automaton, String> {
    let pattern = regex_syntax::parse(&text).map_err(|error| format!("is malformed: {error}"))?;
    let alphabet = Alphabet::new(&pattern)?;
    let rows = rows(&alphabet.rewritten(&pattern), alphabet.groups.len()).ok_or_else(|| {
        format!("needs an automaton of more than {MOST_STATES} states: lower its counts, or make its alternatives overlap less")
    })?;
    let distances = distances(&rows);
    if distances[0].is_none() {
        return Err("matches no string: change it, or mark the variant `skip`".to_owned());
    }
    let classes = equivalence(&rows, &distances);
    let first_rows: HashMap<usize, usize> = classes.iter().copied().zip(0..rows.len()).rev().collect();

    let (mut kept, mut sets, mut states) = (Numbering::new(), Numbering::new(), Vec::new());
    kept.of(0);
    while let Some(&row) = kept.keys.get(states.len()) {
        let mut by_next = BTreeMap::<usize, ClassUnicode>::new();
        for (group, next) in alphabet.groups.iter().zip(&rows[row].next).filter(|(_, next)| distances[**next].is_some())
        {
            by_next.entry(first_rows[&classes[*next]]).or_insert_with(ClassUnicode::empty).union(group);
        }
        let mut by_next = Vec::from_iter(by_next);
        by_next.sort_by_key(|(next, characters)| (distances[*next], characters.ranges()[0].start()));
        let transitions = by_next.into_iter().map(|(next, characters)| Transition {
            set: sets.of(characters.iter().map(|range| range.start()..=range.end()).collect()),
            next: kept.of(next),
        });
        states.push(State { accepts: rows[row].accepts, transitions: transitions.collect() });
    }
    Ok(Automaton { text, sets: sets.keys, states })
}
