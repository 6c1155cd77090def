//! What sets and maps need beyond the other shapes, since their keys must differ.

use super::outline::Outline;
use crate::basics::error::Error;
use crate::basics::sorting::sort_by_key;
use crate::basics::stack::with_stack_room;
use crate::grammar::derivation::{Token, head_len};
use crate::grammar::{CoreGrammar, EntryOrder, Len, NodeId, Shape};
use std::collections::BTreeMap;

/// Refuses a least length that the keys cannot be numbered for.
pub(super) fn check_lengths(grammar: &CoreGrammar) -> Result<(), Error> {
    for node in grammar.ids() {
        let Shape::Map { key, len: Len { min: min @ 2.., .. }, .. } = grammar[node].shape else { continue };
        let (map, keys) = (grammar.name_of(node), &grammar[key].count);
        if grammar.reaches(key, |inner| inner == node) {
            return Err(Error::invalid_grammar(format!(
                "`{map}` needs {min} keys, and its keys hold such a set or map themselves, so its first value would be \
                 its own key: start its `len` at 0 or 1"
            )));
        }
        if !keys.is_zero() && !keys.has(&(min - 1).into()) {
            return Err(Error::invalid_grammar(format!(
                "`{map}` needs {min} keys, and there are only {keys}: lower its `len`"
            )));
        }
    }
    Ok(())
}

/// Gives the derivation of the key with this index.
pub(crate) type KeyAt<'a> = &'a (dyn Fn(NodeId, usize) -> Vec<Token> + Sync);

/// The one derivation of a value whose maps have each key once, and are sorted unless their order is kept.
///
/// A map that this leaves too short gets the first keys that it lacks.
pub fn with_maps_normalised(grammar: &CoreGrammar, root: NodeId, tokens: &[Token], key_at: KeyAt<'_>) -> Vec<Token> {
    let (outline, mut normalised) = (Outline::new(grammar, root, tokens), Vec::with_capacity(tokens.len()));
    Normaliser { grammar, tokens, outline: &outline, key_at }.append(0, &mut normalised);
    normalised
}

struct Entry {
    place: usize,
    value: Vec<Token>,
}

struct Normaliser<'a> {
    grammar: &'a CoreGrammar,
    tokens: &'a [Token],
    outline: &'a Outline,
    key_at: KeyAt<'a>,
}

impl Normaliser<'_> {
    fn append(&self, mut place: usize, normalised: &mut Vec<Token>) {
        let end = place + self.outline[place].nodes;
        while place < end {
            let subtree = &self.outline[place];
            let tokens = &self.tokens[subtree.tokens.clone()];
            if let Shape::Map { key, value, len, order, .. } = self.grammar[subtree.node].shape
                && tokens[0] > 0
            {
                let part = |place: usize| {
                    let mut part = Vec::new();
                    with_stack_room(|| self.append(place, &mut part));
                    part
                };
                let children: Vec<usize> = self.outline.children(place).collect();
                let mut entries = BTreeMap::new();
                for (place, entry) in children.chunks(2).enumerate() {
                    entries.entry(part(entry[0])).or_insert_with(|| Entry { place, value: part(entry[1]) });
                }
                let mut indices = 0..len.min;
                while entries.len() < len.min
                    && let Some(index) = indices.next()
                {
                    let key = with_maps_normalised(self.grammar, key, &(self.key_at)(key, index), self.key_at);
                    let filler = || {
                        with_maps_normalised(self.grammar, value, &self.grammar.smallest_derivation(value), self.key_at)
                    };
                    entries.entry(key).or_insert_with(|| Entry { place: children.len() + index, value: filler() });
                }
                normalised.push(entries.len() as Token);
                let mut entries = Vec::from_iter(entries);
                if order == EntryOrder::Kept {
                    sort_by_key(&mut entries, |(_, entry)| entry.place);
                }
                normalised.extend(entries.into_iter().flat_map(|(key, entry)| [key, entry.value]).flatten());
                place += subtree.nodes;
            } else {
                normalised.extend_from_slice(&tokens[..head_len(tokens)]);
                place += 1;
            }
        }
    }
}
