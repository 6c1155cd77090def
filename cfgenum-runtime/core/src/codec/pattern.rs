//! `regex`: the strings that an automaton accepts. The derive makes the automaton, so that a bad pattern is a compile error.
//!
//! It is deterministic, so a string has one path through it, and so one derivation. Each state is a choice.

use super::{Characters, Codec, List};
use crate::values::describe::Describer;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::grammar::{Field, NodeId, Rule};
use std::borrow::Borrow;

/// It starts in its first state.
pub struct Pattern {
    pub text: &'static str,
    pub states: &'static [PatternState],
}

pub struct PatternState {
    /// If so, its first rule ends the string.
    pub accepts: bool,
    /// The first is on a shortest way to a state that accepts.
    pub transitions: &'static [Transition],
}

pub struct Transition {
    pub characters: Characters<'static>,
    pub next: usize,
}

impl<S: List<Item = char>> Codec<S> for Pattern {
    fn describe(&self, describer: &mut Describer) -> NodeId {
        describer.pattern(self.text, self.states.len(), |describer, state, nodes| {
            let PatternState { accepts, transitions } = &self.states[state];
            let goes_on = transitions.iter().map(|Transition { characters, next }| {
                let fields = [characters.describe(describer), nodes[*next]].map(Field::unnamed).into();
                Rule { size: 1, fields, ..Rule::default() }
            });
            accepts.then(Rule::default).into_iter().chain(goes_on).collect()
        })
    }

    fn build(&self, reader: &mut Reader<'_>) -> S {
        let mut state = &self.states[0];
        S::from_items(std::iter::from_fn(|| {
            let Transition { characters, next } =
                &state.transitions[reader.choice().checked_sub(state.accepts.into())?];
            state = &self.states[*next];
            Some(characters.build(reader))
        }))
    }

    fn write(&self, string: &S, writer: &mut Writer) {
        let end = string.items().try_fold(&self.states[0], |state, character| {
            state.transitions.iter().enumerate().find_map(|(rule, Transition { characters, next })| {
                let place = characters.place_of(*character.borrow())?;
                writer.choice(rule + usize::from(state.accepts));
                writer.choice(place as usize);
                Some(&self.states[*next])
            })
        });
        if end.is_some_and(|state| state.accepts) {
            return writer.choice(0);
        }
        let start: String = string.items().map(|character| *character.borrow()).take(60).collect();
        writer.outside(format!(
            "holds {start:?}, which its `regex`, {}, does not match: change one of the two",
            self.text
        ));
    }
}
