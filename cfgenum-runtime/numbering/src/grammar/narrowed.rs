//! The grammar of some of a type's values.
//!
//! Rules keep their numbers and lists their lengths, so a value has the same derivation as in the whole type. The one
//! exception is a type that is cut down to listed values: it becomes a leaf, whose token is a place in that list.

use super::maps::with_maps_normalised;
use super::outline::Preorder;
use crate::basics::error::Error;
use crate::basics::number::Natural;
use crate::grammar::derivation::{Token, head_len};
use crate::grammar::variants::Variant;
use crate::grammar::{BaseRules, CoreGrammar, Leaf, LeafMeaning, LeafSizing, ListedValue, NodeId, Rule, Shape, Whole};
use std::sync::Arc;

pub(super) struct Narrowed {
    whole: Arc<CoreGrammar>,
    /// By node.
    pub heritages: Vec<Heritage>,
    has_listed_values: bool,
}

/// What a node keeps from the whole type, so that values keep their sizes.
#[derive(Clone)]
pub(super) struct Heritage {
    /// See `CoreGrammar::least_size`.
    pub least_size: usize,
    original: NodeId,
    key_places: Option<Arc<KeyPlaces>>,
}

/// The keys that a subset leaves to a set or map. Its size follows from their places among all the keys of the type.
pub struct KeyPlaces {
    /// Ascending by place.
    pub keys: Vec<PlacedKey>,
    /// If there are too many to list: the size up to which a set or map holds none of the others.
    pub complete_up_to: Option<usize>,
}

pub struct PlacedKey {
    pub place: Natural,
    pub tokens: Vec<Token>,
}

/// A narrowed grammar in the making.
#[derive(Clone, Default)]
pub struct NarrowedShapes {
    pub shapes: Vec<Shape>,
    heritages: Vec<Heritage>,
}

impl NarrowedShapes {
    /// Copies all the nodes of `grammar`, and returns its root among them. The first grammar's nodes keep their ids.
    pub fn include(&mut self, grammar: &CoreGrammar) -> NodeId {
        let moved = |node: NodeId, first: usize| NodeId::new(first + node.position());
        let first = self.shapes.len();
        self.shapes.extend(grammar.nodes.iter().map(|node| node.shape.with_children(|child| moved(child, first))));
        self.heritages.extend(grammar.ids().map(|node| grammar.heritage(node)));
        moved(grammar.root, first)
    }

    /// Adds a node that stands for some of the values of `like` in `grammar`.
    pub fn add_like(&mut self, grammar: &CoreGrammar, like: NodeId, shape: Shape) -> NodeId {
        self.add(shape, grammar.heritage(like))
    }

    fn add(&mut self, shape: Shape, heritage: Heritage) -> NodeId {
        self.shapes.push(shape);
        self.heritages.push(heritage);
        NodeId::new(self.shapes.len() - 1)
    }

    /// Adds a node that stands for some of the values of `original`.
    pub fn add_narrowing(&mut self, original: NodeId, shape: Shape) -> NodeId {
        self.add(shape, self.heritages[original.position()].clone())
    }

    pub fn rule_mut(&mut self, variant: Variant) -> &mut Rule {
        let Shape::Choice(choice) = &mut self.shapes[variant.node.position()] else {
            unreachable!("only a choice has rules")
        };
        &mut choice.rules[variant.rule]
    }

    /// For a subset whose sizes are those of `sized`, which has the same nodes.
    pub fn take_sizes_from(&mut self, sized: &CoreGrammar) {
        sized.ids().for_each(|node| self.heritages[node.position()].least_size = sized.least_size(node));
    }

    pub fn place_keys(&mut self, key: NodeId, places: KeyPlaces) {
        self.heritages[key.position()].key_places = Some(Arc::new(places));
    }

    pub fn finish(self, whole: &Arc<CoreGrammar>, root: NodeId) -> Result<CoreGrammar, Error> {
        let has_listed_values = self.shapes.iter().any(|shape| listed_values(shape).is_some());
        let mut grammar = CoreGrammar::new(whole.name.clone(), root, self.shapes, BaseRules::Chosen)?;
        grammar.is_refused = whole.is_refused;
        grammar.narrowed = Some(Narrowed { whole: whole.clone(), heritages: self.heritages, has_listed_values });
        Ok(grammar)
    }
}

pub fn listed_shape(name: String, values: Arc<[ListedValue]>) -> Shape {
    let count = Some(values.len().into());
    Shape::Leaf(Leaf { sizing: LeafSizing::Free, ..Leaf::new(name, count, LeafMeaning::Listed(values)) })
}

pub fn listed_values(shape: &Shape) -> Option<&[ListedValue]> {
    if let Shape::Leaf(Leaf { meaning: LeafMeaning::Listed(values), .. }) = shape { Some(values) } else { None }
}

/// For a derivation that was written from a value, whose keys all differ already.
pub fn with_entries_sorted(grammar: &CoreGrammar, tokens: Vec<Token>) -> Vec<Token> {
    let key_at = &|key, _| grammar.smallest_derivation(key);
    if grammar.has_maps { with_maps_normalised(grammar, grammar.root, &tokens, key_at) } else { tokens }
}

impl CoreGrammar {
    pub fn whole(&self) -> &Self {
        self.narrowed.as_ref().map_or(self, |narrowed| narrowed.whole.whole())
    }

    pub fn shared_whole(self: &Arc<Self>) -> &Arc<Self> {
        self.narrowed.as_ref().map_or(self, |narrowed| narrowed.whole.shared_whole())
    }

    /// The node of the whole type that `node` stands for. In a tuple of subsets, each part's are of its own type.
    pub fn original(&self, node: NodeId) -> NodeId {
        self.narrowed.as_ref().map_or(node, |narrowed| narrowed.heritages[node.position()].original)
    }

    /// Present if `key` is the key of a set or map, and a subset has left some of its values out.
    pub fn key_places(&self, key: NodeId) -> Option<&KeyPlaces> {
        self.narrowed.as_ref()?.heritages[key.position()].key_places.as_deref()
    }

    fn heritage(&self, node: NodeId) -> Heritage {
        match &self.narrowed {
            Some(narrowed) => narrowed.heritages[node.position()].clone(),
            None => Heritage { least_size: self.least_size(node), original: node, key_places: None },
        }
    }

    /// The derivation in the whole type of the `node` that `tokens` are.
    #[inline]
    pub fn widened<'a>(&self, node: NodeId, tokens: &'a [Token]) -> Whole<'a> {
        match &self.narrowed {
            Some(narrowed) if narrowed.has_listed_values => Whole::new(self.with_listed_values(node, tokens)),
            _ => Whole::new(tokens),
        }
    }

    fn with_listed_values(&self, node: NodeId, tokens: &[Token]) -> Vec<Token> {
        let mut widened = Vec::with_capacity(2 * tokens.len());
        for step in Preorder::default().walk(self, node, tokens) {
            let own = &tokens[step.start..];
            let listed = listed_values(&self[step.node].shape).map(|values| values[own[0] as usize].value.tokens());
            widened.extend_from_slice(listed.unwrap_or_else(|| &own[..head_len(own)]));
        }
        widened
    }

    /// Turns a derivation in the whole type into one in this grammar, or says which part is outside it.
    #[inline]
    pub fn narrow(&self, value: Whole<'_>) -> Result<Vec<Token>, String> {
        match &self.narrowed {
            Some(narrowed) => self.narrowed_from(self.root, &with_entries_sorted(&narrowed.whole, value.into_tokens())),
            None => Ok(value.into_tokens()),
        }
    }

    /// The entries of the maps in `whole` are sorted.
    pub fn narrowed_from(&self, root: NodeId, mut whole: &[Token]) -> Result<Vec<Token>, String> {
        let (mut tokens, mut pending) = (Vec::with_capacity(whole.len()), vec![root]);
        while let Some(node) = pending.pop() {
            let (shape, choice) = (&self[node].shape, whole[0] as usize);
            if let Some(values) = listed_values(shape) {
                let place = values.iter().position(|listed| whole.starts_with(listed.value.tokens()));
                let place = place
                    .ok_or_else(|| format!("it holds a `{}` that is not among the `values`", self.name_of(node)))?;
                tokens.push(place as Token);
                whole = &whole[values[place].value.tokens().len()..];
                continue;
            }
            match shape {
                Shape::Choice(rules) if rules.rules[choice].is_skipped => {
                    return Err(format!("it holds `{}`, which is skipped", Variant { node, rule: choice }.name(self)));
                }
                _ if !shape.len().allows(choice) => {
                    return Err(format!("it holds a `{}` of length {choice}", self.name_of(node)));
                }
                _ => pending.extend(shape.children(choice).rev()),
            }
            let head;
            (head, whole) = whole.split_at(head_len(whole));
            tokens.extend_from_slice(head);
        }
        Ok(tokens)
    }
}
