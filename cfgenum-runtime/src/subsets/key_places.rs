//! Where the keys that a subset leaves to a set or map stand among all the keys of their type.
//!
//! In size order a key costs the length of its place. If the subset numbered its own keys, their sizes would change.

use cfgenum_core::values::engines::Engines;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::basics::sorting::sort_by;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::narrowed::{KeyPlaces, NarrowedShapes, PlacedKey, with_entries_sorted};
use cfgenum_numbering::grammar::{CoreGrammar, NodeId, Shape};
use cfgenum_numbering::orders::index::Buffers;
use std::sync::Arc;

/// Where there are more keys than can be listed, those that make a set no larger than this are.
const LISTED_SIZE: usize = 12;
const LISTED_PLACES: usize = (1 << LISTED_SIZE) - 1;

/// The order that gives the keys of the whole type their places.
struct KeyOrder {
    keys: Arc<Engines>,
    is_by_index: bool,
}

impl KeyOrder {
    fn new(whole: &Arc<CoreGrammar>, key: NodeId) -> Result<Self, Error> {
        let mut shapes = NarrowedShapes::default();
        shapes.include(whole);
        Ok(Self { keys: Engines::new(shapes.finish(whole, key)?), is_by_index: whole.holds_a_map(key) })
    }

    /// `None` past the last key, or a limit.
    fn key_at(&self, place: usize) -> Option<Vec<Token>> {
        let (grammar, mut tokens) = (&self.keys.grammar, Vec::new());
        if !self.is_by_index {
            return self.keys.size_order().ok()?.derivation_at(place.into(), &Limits::new()).ok();
        }
        grammar.count().has(&place.into()).then_some(())?;
        self.keys.index_order.append(grammar.root, place.into(), &Limits::new(), &mut tokens).ok()?;
        Some(with_entries_sorted(grammar, tokens))
    }

    /// `None` past a limit.
    fn place_of(&self, key: &[Token]) -> Option<Natural> {
        if !self.is_by_index {
            return self.keys.size_order().ok()?.index_of(key, &Limits::new()).ok();
        }
        let limits = Limits::new().index_bits(Limits::new().size as u64);
        self.keys.index_order.encode(self.keys.grammar.root, key, &limits, &mut Buffers::default()).ok()
    }
}

/// `key` is a node of both `whole` and `subset`.
pub(super) fn key_places(whole: &Arc<CoreGrammar>, subset: &Engines, key: NodeId) -> Result<KeyPlaces, Error> {
    let (order, grammar) = (KeyOrder::new(whole, key)?, &subset.grammar);
    let placed = |place: Natural, whole_key: &[Token]| {
        Some(PlacedKey { place, tokens: grammar.narrowed_from(key, whole_key).ok()? })
    };
    let own_key = |index: usize| {
        let mut tokens = Vec::new();
        subset.index_order.append(key, index.into(), &Limits::new(), &mut tokens).ok()?;
        let whole_key = with_entries_sorted(&order.keys.grammar, grammar.widened(key, &tokens).into_tokens());
        placed(order.place_of(&whole_key)?, &whole_key)
    };
    let count = grammar[key].count.finite().map(Natural::saturating_usize).filter(|count| *count <= LISTED_PLACES);
    if let Some(mut keys) = count.and_then(|count| (0..count).map(own_key).collect::<Option<Vec<_>>>()) {
        sort_by(&mut keys, |left, right| left.place.cmp(&right.place));
        return Ok(KeyPlaces { keys, complete_up_to: None });
    }
    let first: Vec<Vec<Token>> = (0..LISTED_PLACES).map_while(|place| order.key_at(place)).collect();
    let keys = first.iter().enumerate().filter_map(|(place, whole_key)| placed(place.into(), whole_key)).collect();
    Ok(KeyPlaces { keys, complete_up_to: Some((first.len() + 1).ilog2() as usize) })
}

/// The keys of the sets and maps in `subset` that hold a changed node.
pub(super) fn changed_keys(subset: &CoreGrammar, is_changed: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
    let keys =
        subset.ids().filter_map(|node| if let Shape::Map { key, .. } = subset[node].shape { Some(key) } else { None });
    let mut keys: Vec<NodeId> = keys.filter(|key| subset.reaches(*key, &is_changed)).collect();
    sort_by(&mut keys, Ord::cmp);
    keys.dedup();
    keys
}
