//! Test cases beyond enumeration. It makes a covering set, balanced samples, values that
//! a judge accepts, and smaller versions of a derivation. It knows no Rust type and no property.

pub(crate) mod batch;
pub(crate) mod bytes;
mod contexts;
pub(crate) mod cover;
pub(crate) mod growth;
mod ids;
pub(crate) mod sample;
pub(crate) mod scheduler;
pub(crate) mod shared_leaves;
pub(crate) mod shrink;
pub(crate) mod switches;

use cfgenum_core::values::engines::Engines;
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::basics::sorting::sort_by;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::maps::with_maps_normalised;
use cfgenum_numbering::grammar::outline::Preorder;
use cfgenum_numbering::grammar::variants::VariantSet;
use cfgenum_numbering::grammar::{CoreGrammar, NodeId};
use cfgenum_numbering::orders::index::IndexOrder;
use contexts::{Contexts, Slot};
use growth::Traits;
use sample::Tables;
use std::sync::{Arc, OnceLock};

/// What generation works out from a grammar once.
pub(crate) struct Generator {
    pub grammar: Arc<CoreGrammar>,
    /// All that a value of the root can hold.
    pub variants: VariantSet,
    /// Gives the keys that a set needs to reach its least length.
    index_order: Arc<IndexOrder>,
    pub tables: Tables,
    contexts: Contexts,
    cover: OnceLock<Vec<Vec<Token>>>,
    traits: OnceLock<Traits>,
    /// Present if only some derivations are cases.
    canonical: Option<Canonical>,
}

/// Gives the case that stands for a derivation of the root.
pub(crate) type Canonical = Box<dyn Fn(&[Token]) -> Vec<Token> + Send + Sync>;

impl Generator {
    #[inline]
    pub fn of(engines: &Arc<Engines>) -> &Self {
        engines.generator.get_or_init(|| Box::new(Self::new(engines.index_order.clone()))).get()
    }

    /// Gives new engines a generator whose every value is normalised by `canonical`.
    pub fn install(engines: &Engines, canonical: Canonical) {
        engines
            .generator
            .get_or_init(|| Box::new(Self { canonical: Some(canonical), ..Self::new(engines.index_order.clone()) }));
    }

    #[inline]
    pub fn has_classes(&self) -> bool {
        self.canonical.is_some()
    }

    fn new(index_order: Arc<IndexOrder>) -> Self {
        let grammar = index_order.grammar.clone();
        let contexts = Contexts::new(&grammar);
        let variants = VariantSet::of_nodes(&grammar, contexts.reachable());
        let mut generator = Self {
            variants,
            index_order,
            tables: Tables::new(&grammar, Default::default()),
            contexts,
            cover: OnceLock::new(),
            traits: OnceLock::new(),
            canonical: None,
            grammar,
        };
        if let Some(lexings) = sample::lexings(&generator) {
            generator.tables = Tables::new(&generator.grammar, lexings);
        }
        generator
    }

    #[inline]
    fn traits(&self) -> &Traits {
        self.traits.get_or_init(|| Traits::new(&self.grammar, self.variants.len()))
    }

    /// The whole covering set, with no repeats. The values that first hold some variant come ahead of the rest.
    pub fn cover(&self) -> &[Vec<Token>] {
        self.cover.get_or_init(|| {
            let (grammar, mut unseen) = (&*self.grammar, self.variants.clone());
            let mut lazy = cover::Cover::new(self);
            let mut cover = Vec::from_iter(std::iter::from_fn(|| lazy.next(self)));
            sort_by(&mut cover, |left, right| (left.len(), left).cmp(&(right.len(), right)));
            cover.dedup();
            let (first, rest): (Vec<_>, Vec<_>) =
                cover.into_iter().partition(|tokens| unseen.strike_out(grammar, tokens));
            first.into_iter().chain(rest).collect()
        })
    }

    /// Makes the keys of each set and map differ, and sorts them, so that one value has one derivation. Where
    /// there are classes, it goes on to the value that stands for this one.
    #[inline]
    pub fn normalise(&self, tokens: &mut Vec<Token>) {
        if self.grammar.has_maps {
            *tokens = self.normalised_part(self.grammar.root, tokens);
        }
        if let Some(canonical) = &self.canonical {
            *tokens = canonical(tokens);
        }
    }

    pub fn normalised(&self, mut tokens: Vec<Token>) -> Vec<Token> {
        self.normalise(&mut tokens);
        tokens
    }

    /// It knows nothing of classes, which are of whole values.
    pub fn normalised_part(&self, node: NodeId, tokens: &[Token]) -> Vec<Token> {
        let key_at = |key, index: usize| {
            let mut tokens = Vec::new();
            let appended = self.index_order.append(key, index.into(), &Limits::new(), &mut tokens);
            appended.map_or_else(|_| self.grammar.smallest_derivation(key), |()| tokens)
        };
        if self.grammar.has_maps { with_maps_normalised(&self.grammar, node, tokens, &key_at) } else { tokens.to_vec() }
    }

    pub fn smallest_value(&self) -> Vec<Token> {
        let mut tokens = self.grammar.smallest_derivation(self.grammar.root);
        self.normalise(&mut tokens);
        tokens
    }

    /// `part`, and then, if it has empty strings, `part` with a letter in each. A name often must not be empty.
    pub fn blank_and_named(&self, node: NodeId, part: Vec<Token>) -> impl Iterator<Item = Vec<Token>> + use<> {
        let (grammar, mut named, mut done) = (&*self.grammar, Vec::new(), 0);
        for step in Preorder::default().walk(grammar, node, &part) {
            if part[step.start] == 0
                && grammar.char_leaf(step.node).is_some()
                && grammar[step.node].shape.len().allows(1)
            {
                named.extend_from_slice(&part[done..step.start]);
                named.extend(grammar.smallest_derivation_from(step.node, 1));
                done = step.start + 1;
            }
        }
        let named = (done > 0).then(|| self.normalised_part(node, &[&named, &part[done..]].concat()));
        [part].into_iter().chain(named)
    }

    /// Each field or list that a value of `node` can stand in.
    pub fn slots_of(&self, node: NodeId) -> Vec<Slot> {
        let slots = self.contexts.reachable().flat_map(|holder| contexts::slots(&self.grammar, holder));
        slots.filter(|slot| contexts::child(&self.grammar, *slot) == node).collect()
    }

    /// The smallest whole value that has `part` in this slot.
    pub fn in_slot(&self, slot: Slot, part: &[Token]) -> Vec<Token> {
        self.in_smallest_context(slot.node, &contexts::enclose(&self.grammar, [slot].into_iter(), part.to_vec()))
    }

    /// The smallest whole value that holds `part`, which is a derivation of `node`.
    pub fn in_smallest_context(&self, node: NodeId, part: &[Token]) -> Vec<Token> {
        let mut tokens = contexts::enclose(&self.grammar, self.contexts.path_to(node), part.to_vec());
        self.normalise(&mut tokens);
        tokens
    }
}
