//! How many kinds of unbounded growth are nested in each node.
//!
//! A finite type is in layer 0. A recursive group of types, or a collection, is one layer above all
//! else that it holds: `String` and a lone `Type` are in layer 1, and a `Term` that holds them in 2.

use super::analysis::mentions;
use super::{Grammar, NodeId, Shape};
use crate::derivation::with_headroom;

#[derive(Clone, Copy)]
pub(crate) struct Layer {
    pub height: usize,
    pub is_recursive: bool,
}

/// Tarjan's search for strongly connected components.
struct Search<'a> {
    grammar: &'a Grammar,
    /// Met, but not yet in a finished group.
    open: Vec<NodeId>,
    states: Vec<State>,
}

#[derive(Clone, Copy)]
enum State {
    New,
    Open { place: usize },
    Done { layer: Layer },
}

/// By the nodes' positions.
pub(crate) fn layers(grammar: &Grammar) -> Vec<Layer> {
    let mut search = Search { grammar, open: Vec::new(), states: vec![State::New; grammar.nodes.len()] };
    let layer = |node| {
        search.visit(node);
        search.layer(node).expect("a search closes all that it opens")
    };
    grammar.ids().map(layer).collect()
}

impl Search<'_> {
    fn layer(&self, node: NodeId) -> Option<Layer> {
        if let State::Done { layer } = self.states[node.position()] { Some(layer) } else { None }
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
        let back = mentions(shape).into_iter().filter_map(|child| with_headroom(|| self.visit(child))).min();
        if back.is_some_and(|back| back < place) {
            return back;
        }
        let group = self.open.split_off(place);
        let held = group.iter().flat_map(|member| mentions(&self.grammar[*member].shape));
        let below = held.filter_map(|child| self.layer(child)).map(|layer| layer.height).max().unwrap_or(0);
        let grows = back.is_some() || matches!(shape, Shape::List { .. } | Shape::Map { .. });
        let layer = Layer { height: below + usize::from(grows), is_recursive: back.is_some() };
        for member in group {
            self.states[member.position()] = State::Done { layer };
        }
        None
    }
}
