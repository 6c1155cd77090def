//! How many kinds of unbounded growth are nested in each node.
//!
//! A finite type is at level 0. A recursive group of types, or a collection, is one level above all
//! else that it holds: `String` and a lone `Type` are at level 1, and a `Term` that holds them at 2.

use super::analysis::mentions;
use super::{CoreGrammar, NodeId, Shape};
use crate::basics::stack::with_stack_room;

#[derive(Clone, Copy)]
pub struct Nesting {
    pub level: usize,
    pub is_recursive: bool,
}

/// Tarjan's search for strongly connected components.
struct Search<'a> {
    grammar: &'a CoreGrammar,
    /// Met, but not yet in a finished group.
    open: Vec<NodeId>,
    states: Vec<State>,
}

#[derive(Clone, Copy)]
enum State {
    New,
    Open { place: usize },
    Done { nesting: Nesting },
}

/// By the nodes' positions.
pub fn nestings(grammar: &CoreGrammar) -> Vec<Nesting> {
    let mut search = Search { grammar, open: Vec::new(), states: vec![State::New; grammar.nodes.len()] };
    let nesting = |node| {
        search.visit(node);
        search.nesting(node).expect("a search closes all that it opens")
    };
    grammar.ids().map(nesting).collect()
}

impl Search<'_> {
    fn nesting(&self, node: NodeId) -> Option<Nesting> {
        if let State::Done { nesting } = self.states[node.position()] { Some(nesting) } else { None }
    }

    /// The earliest place in `open` that `node` leads back to.
    fn visit(&mut self, node: NodeId) -> Option<usize> {
        let place = match self.states[node.position()] {
            State::New => self.open.len(),
            State::Open { place } => return Some(place),
            State::Done { .. } => return None,
        };
        self.open.push(node);
        self.states[node.position()] = State::Open { place };
        let shape = &self.grammar[node].shape;
        let back = mentions(shape).into_iter().filter_map(|child| with_stack_room(|| self.visit(child))).min();
        if back.is_some_and(|back| back < place) {
            return back;
        }
        let group = self.open.split_off(place);
        let held = group.iter().flat_map(|member| mentions(&self.grammar[*member].shape));
        let below = held.filter_map(|child| self.nesting(child)).map(|nesting| nesting.level).max().unwrap_or(0);
        let grows = back.is_some() || matches!(shape, Shape::List { .. } | Shape::Map { .. });
        let nesting = Nesting { level: below + usize::from(grows), is_recursive: back.is_some() };
        for member in group {
            self.states[member.position()] = State::Done { nesting };
        }
        None
    }
}
