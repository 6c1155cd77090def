//! From a derivation to its index: in words if it fits one, and otherwise from the leaves up.

use super::Plan;
use super::words::WordEncoder;
use crate::Limits;
use crate::derivation::{Preorder, Step, Token, leaf_index};
use crate::error::Fault;
use crate::grammar::{Grammar, NodeId};
use crate::number::Natural;

/// Numbers up to this long are cheap. Before longer ones are computed, the result is estimated.
const CHEAP_BITS: u64 = 1 << 14;

/// Holds only buffers, to be reused from one derivation to the next.
#[derive(Default)]
pub(crate) struct Encoder {
    preorder: Preorder,
    indices: Vec<Natural>,
}

struct Job<'a> {
    grammar: &'a Grammar,
    tokens: &'a [Token],
    steps: &'a [Step],
}

impl Encoder {
    /// The index of the `node` at the front of `tokens`.
    #[inline]
    pub fn encode(
        &mut self,
        grammar: &Grammar,
        node: NodeId,
        tokens: &[Token],
        limits: &Limits,
    ) -> Result<Natural, Fault> {
        self.indices.clear();
        match (WordEncoder { grammar, tokens: tokens.iter(), indices: &mut self.indices })
            .index(node)
            .map(Natural::Word)
        {
            Some(index) if index.bits() <= limits.index_bits => Ok(index),
            _ => self.encode_any(grammar, node, tokens, limits),
        }
    }

    fn encode_any(
        &mut self,
        grammar: &Grammar,
        node: NodeId,
        tokens: &[Token],
        limits: &Limits,
    ) -> Result<Natural, Fault> {
        let job = Job { grammar, tokens, steps: self.preorder.walk(grammar, node, tokens) };
        match job.index(&mut self.indices, CHEAP_BITS.min(limits.index_bits)) {
            Err(Fault::IndexBits) if job.least_log2()? < limits.index_bits => {
                job.index(&mut self.indices, limits.index_bits)
            }
            result => result,
        }
    }
}

impl Job<'_> {
    fn index(&self, indices: &mut Vec<Natural>, max_bits: u64) -> Result<Natural, Fault> {
        indices.clear();
        for step in self.steps.iter().rev() {
            let rest = indices.len() - self.arity(step);
            let index = self.node_index(step, &mut indices[rest..], max_bits)?;
            indices.truncate(rest);
            indices.push(index);
        }
        Ok(indices[0].take())
    }

    #[inline(always)]
    fn arity(&self, step: &Step) -> usize {
        self.grammar[step.node].shape.arity(self.tokens[step.start] as usize)
    }

    #[inline(always)]
    fn node_index(&self, step: &Step, children: &mut [Natural], max_bits: u64) -> Result<Natural, Fault> {
        let index = match &self.grammar.index_plan[step.node] {
            Plan::Leaf => leaf_index(&self.tokens[step.start..]),
            plan => plan.join(self.tokens[step.start] as usize, children, max_bits)?,
        };
        if index.bits() <= max_bits { Ok(index) } else { Err(Fault::IndexBits) }
    }

    /// A close lower bound on the index's log: exact numbers while they are cheap, then logs alone.
    #[cold]
    fn least_log2(&self) -> Result<u64, Fault> {
        let mut indices: Vec<Option<Natural>> = Vec::new();
        let mut logs: Vec<u64> = Vec::new();
        for step in self.steps.iter().rev() {
            let rest = logs.len() - self.arity(step);
            let children: Option<Vec<Natural>> = indices.drain(rest..).collect();
            let index = match children.map(|mut children| self.node_index(step, &mut children, CHEAP_BITS)) {
                None | Some(Err(Fault::IndexBits)) => None,
                Some(result) => Some(result?),
            };
            let children = &mut logs[rest..];
            let log2 = match (&index, &self.grammar.index_plan[step.node]) {
                (Some(index), _) => index.log2(),
                (None, Plan::Leaf) => leaf_index(&self.tokens[step.start..]).log2(),
                (None, Plan::Choice(plan)) => plan.least_log2(self.tokens[step.start] as usize, children),
                (None, Plan::List(plan)) => plan.least_log2(children),
                (None, Plan::Map(plan)) => plan.least_log2(children),
            };
            logs.truncate(rest);
            logs.push(log2);
            indices.push(index);
        }
        Ok(logs[0])
    }
}
