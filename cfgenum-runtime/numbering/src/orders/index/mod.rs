//! Index order, the paper's Algorithm A. It needs no tables, so it suits any index, however long.
//!
//! An index is read as an `IntegerizedStack`. Take `enum E { X, Add(Box<E>, Box<E>) }` and the index 7:
//!
//! 1. `X` has one value, which takes index 0. That leaves 6 for the fields of `Add`.
//! 2. Popping 6 gives 2 for the left field, and leaves 2 for the right.
//! 3. Each field goes on in the same way, and both become `Add(Add(X, X), X)`.
//!
//! `examples/algorithm_a.rs` has that on one page. Here `turns` pops the rule and `fields` pops the children, while
//! `decode` and `encode` walk the tree. The other files are for the lists, sets and maps that the paper lacks.
//!
//! A plan for each node says how its index divides among its children. Those indices are kept on a
//! stack with the first child on top, so every slice of them here runs from the last child to the first.

mod bounded_map;
mod choice;
mod decode;
mod encode;
mod estimate;
mod fields;
mod list;
mod map;
mod memo;
mod ordered_map;
mod staircase;
mod turns;

use crate::basics::error::Refusal;
use crate::basics::limits::Limits;
use crate::basics::number::{Natural, Number};
use crate::grammar::derivation::{Token, leaf_index, push_leaf};
use crate::grammar::variants::Variant;
use crate::grammar::{CoreGrammar, NodeId, Shape};
use choice::{ChoicePlan, VariantPlan};
use list::ListPlan;
use map::MapPlan;
use memo::Memo;
use std::sync::Arc;

/// The indices of up to this many fields are kept in an array, and more in [`Buffers`].
const FEW_FIELDS: usize = 8;
/// How many levels may pass between two looks at the stack. Unoptimised, each takes about 3 KiB.
const UNCHECKED_LEVELS: usize = 16;

pub struct IndexOrder {
    pub grammar: Arc<CoreGrammar>,
    plans: Vec<NodePlan>,
    memo: Memo,
}

enum NodePlan {
    Leaf,
    Choice(ChoicePlan),
    List(ListPlan),
    Map(MapPlan),
}

/// Memory that one conversion leaves for the next.
#[derive(Default)]
pub struct Buffers {
    words: Vec<u64>,
    naturals: Vec<Natural>,
}

/// A kind of number, with the stack that holds children's indices of that kind.
trait Buffered: Number + Send {
    fn stack(buffers: &mut Buffers) -> &mut Vec<Self>;
}

impl Buffered for u64 {
    fn stack(buffers: &mut Buffers) -> &mut Vec<Self> {
        &mut buffers.words
    }
}

impl Buffered for Natural {
    fn stack(buffers: &mut Buffers) -> &mut Vec<Self> {
        &mut buffers.naturals
    }
}

/// What is left of the limits for a subtree that is yet to be decoded.
#[derive(Clone, Copy)]
pub struct Room {
    pub depth: usize,
    /// Nodes are charged when their parent is written, so that a limit is met before memory is spent.
    pub nodes: usize,
}

impl Room {
    /// For a whole value, with its root charged.
    #[inline]
    pub fn new(limits: &Limits) -> Result<Self, Refusal> {
        Ok(Self { depth: limits.depth, nodes: limits.nodes.checked_sub(1).ok_or(Refusal::Nodes)? })
    }
}

impl IndexOrder {
    pub fn new(grammar: Arc<CoreGrammar>) -> Self {
        let count = |id: &NodeId| &grammar[*id].count;
        let plans = grammar.nodes.iter().map(|node| match &node.shape {
            Shape::Leaf(_) => NodePlan::Leaf,
            Shape::Choice(choice) => NodePlan::Choice(ChoicePlan::new(choice, &grammar)),
            Shape::List { item, len } => NodePlan::List(ListPlan::new(count(item), *len)),
            Shape::Map { key, value, len, order, .. } => {
                NodePlan::Map(MapPlan::new(count(key), count(value), *len, *order))
            }
        });
        Self { plans: plans.collect(), memo: Memo::new(grammar.nodes.len()), grammar }
    }

    /// Appends the derivation of value `index` of `node`, which must have one.
    #[inline]
    pub fn append(
        &self,
        node: NodeId,
        index: Natural,
        limits: &Limits,
        tokens: &mut Vec<Token>,
    ) -> Result<(), Refusal> {
        if let NodePlan::Leaf = self.plan(node) {
            push_leaf(tokens, &index);
            return Ok(());
        }
        self.decode(node, index, &mut Room::new(limits)?, &mut Buffers::default(), tokens)
    }

    /// One step of decoding: writes the node itself, pushes its children's indices, and returns its rule or length.
    /// A collection may have `most_children`.
    #[inline]
    pub fn split<N: Number>(
        &self,
        node: NodeId,
        index: N,
        most_children: usize,
        children: &mut Vec<N>,
        tokens: &mut Vec<Token>,
    ) -> Result<usize, Refusal> {
        let choice = match self.plan(node) {
            NodePlan::Leaf => {
                push_leaf(tokens, &index.into_natural());
                return Ok(0);
            }
            NodePlan::Choice(plan) => plan.decode(index, children),
            NodePlan::List(plan) => plan.decode(index, children, most_children)?,
            NodePlan::Map(plan) => plan.decode(index.into_natural(), children, most_children)?,
        };
        tokens.push(choice as Token);
        Ok(choice)
    }

    /// The inverse of `split`, for the node at the front of `tokens`.
    #[inline]
    fn join<N: Number>(&self, node: NodeId, tokens: &[Token], children: &mut [N], max_bits: u64) -> Result<N, Refusal> {
        let index = match self.plan(node) {
            NodePlan::Leaf => N::from_natural(leaf_index(tokens)),
            NodePlan::Choice(plan) => plan.encode(tokens[0] as usize, children, max_bits),
            NodePlan::List(plan) => plan.encode(children, max_bits),
            NodePlan::Map(plan) => N::from_natural(plan.encode(children, max_bits)?),
        };
        index.filter(|index| index.bits() <= max_bits).ok_or(Refusal::IndexBits)
    }

    /// The indices of the fields of a rule's value number `index`, in the fields' order.
    pub fn split_fields(&self, variant: Variant, index: Natural) -> Vec<Natural> {
        let plan = self.variant_plan(variant);
        let mut fields = vec![Natural::ZERO; plan.children.len()];
        plan.fields.split(index, &mut fields);
        fields.reverse();
        fields
    }

    /// The inverse of `split_fields`.
    pub fn join_fields(&self, variant: Variant, mut fields: Vec<Natural>, limits: &Limits) -> Result<Natural, Refusal> {
        fields.reverse();
        self.variant_plan(variant).fields.join(&mut fields, limits.index_bits).ok_or(Refusal::IndexBits)
    }

    fn variant_plan(&self, Variant { node, rule }: Variant) -> &VariantPlan {
        let NodePlan::Choice(plan) = self.plan(node) else { unreachable!("only a choice has rules") };
        plan.variant(rule)
    }

    #[inline(always)]
    fn plan(&self, node: NodeId) -> &NodePlan {
        &self.plans[node.position()]
    }
}
