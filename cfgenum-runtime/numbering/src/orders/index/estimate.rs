//! A lower bound on the length of an index, so that one far too long is refused before it is computed.

use super::encode::CHEAP_BITS;
use super::{IndexOrder, NodePlan};
use crate::basics::error::Refusal;
use crate::basics::number::Natural;
use crate::grammar::NodeId;
use crate::grammar::derivation::{Token, leaf_index};
use crate::grammar::outline::Preorder;

impl IndexOrder {
    /// Works from the leaves up: with exact numbers while they are cheap, and then with logs alone.
    #[cold]
    pub(super) fn least_log2(&self, node: NodeId, tokens: &[Token]) -> Result<u64, Refusal> {
        let mut indices: Vec<Option<Natural>> = Vec::new();
        let mut logs: Vec<u64> = Vec::new();
        for step in Preorder::default().walk(&self.grammar, node, tokens).iter().rev() {
            let tokens = &tokens[step.start..];
            let rest = logs.len() - self.grammar[step.node].shape.arity(tokens[0] as usize);
            let children: Option<Vec<Natural>> = indices.drain(rest..).collect();
            let index = match children.map(|mut children| self.join(step.node, tokens, &mut children, CHEAP_BITS)) {
                None | Some(Err(Refusal::IndexBits)) => None,
                Some(result) => Some(result?),
            };
            let children = &mut logs[rest..];
            let log2 = match (&index, self.plan(step.node)) {
                (Some(index), _) => index.log2(),
                (None, NodePlan::Leaf) => leaf_index(tokens).log2(),
                (None, NodePlan::Choice(plan)) => plan.variant(tokens[0] as usize).fields.least_log2(children),
                (None, NodePlan::List(plan)) => plan.least_log2(children),
                (None, NodePlan::Map(plan)) => plan.least_log2(children),
            };
            logs.truncate(rest);
            logs.push(log2);
            indices.push(index);
        }
        Ok(logs[0])
    }
}
