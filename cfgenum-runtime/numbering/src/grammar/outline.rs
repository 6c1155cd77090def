//! Recovers the tree in a valid derivation, without recursion.

use super::derivation::{Token, head_len};
use crate::basics::error::Refusal;
use crate::basics::limits::Limits;
use crate::grammar::{CoreGrammar, NodeId, Shape};
use std::ops::{Index, Range};

/// A node of a derivation, and where its tokens start.
#[derive(Clone, Copy)]
pub struct Step {
    pub node: NodeId,
    pub start: usize,
}

/// Lists the nodes of derivations, reusing its buffers.
#[derive(Clone, Default)]
pub struct Preorder {
    steps: Vec<Step>,
    pending: Vec<NodeId>,
}

impl Preorder {
    /// The nodes of the `root` at the front of `tokens`.
    pub fn walk(&mut self, grammar: &CoreGrammar, root: NodeId, tokens: &[Token]) -> &[Step] {
        self.steps.clear();
        self.pending.push(root);
        let mut start = 0;
        while let Some(node) = self.pending.pop() {
            self.steps.push(Step { node, start });
            match &grammar[node].shape {
                Shape::Leaf(_) => start += head_len(&tokens[start..]) - 1,
                Shape::Choice(choice) => {
                    let mut fields = &*choice.rules[tokens[start] as usize].fields;
                    while let [earlier @ .., field] = fields {
                        self.pending.push(field.node);
                        fields = earlier;
                    }
                }
                shape => self.pending.extend(shape.children(tokens[start] as usize).rev()),
            }
            start += 1;
        }
        &self.steps
    }
}

#[derive(Clone)]
pub struct Subtree {
    pub node: NodeId,
    pub tokens: Range<usize>,
    /// Itself included. In an outline, its descendants are the entries right after it.
    pub nodes: usize,
    /// In the levels that `Limits::depth` counts.
    pub height: usize,
}

/// Every subtree of a derivation, in preorder.
pub struct Outline(pub Vec<Subtree>);

impl Outline {
    /// The outline of the `root` at the front of `tokens`.
    pub fn new(grammar: &CoreGrammar, root: NodeId, tokens: &[Token]) -> Self {
        let mut preorder = Preorder::default();
        let heads = preorder.walk(grammar, root, tokens).iter().map(|&Step { node, start }| Subtree {
            node,
            tokens: start..start + head_len(&tokens[start..]),
            nodes: 1,
            height: 0,
        });
        let mut subtrees: Vec<Subtree> = heads.collect();
        for place in (0..subtrees.len()).rev() {
            let mut subtree = subtrees[place].clone();
            let shape = &grammar[subtree.node].shape;
            for _ in 0..shape.arity(tokens[subtree.tokens.start] as usize) {
                let child = &subtrees[place + subtree.nodes];
                subtree.nodes += child.nodes;
                subtree.tokens.end = child.tokens.end;
                subtree.height = subtree.height.max(child.height);
            }
            subtree.height += usize::from(shape.is_derived());
            subtrees[place] = subtree;
        }
        Self(subtrees)
    }

    /// The places of the subtree at `place` and of its descendants.
    pub fn places_in(&self, place: usize) -> Range<usize> {
        place..place + self[place].nodes
    }

    /// The places of the children of the subtree at `place`.
    pub fn children(&self, place: usize) -> impl Iterator<Item = usize> {
        let end = place + self[place].nodes;
        let within = move |child: usize| (child < end).then_some(child);
        std::iter::successors(within(place + 1), move |&child| within(child + self[child].nodes))
    }

    /// Holds a whole derivation to the limits on depth and nodes.
    #[inline]
    pub fn check(grammar: &CoreGrammar, tokens: &[Token], limits: &Limits) -> Result<(), Refusal> {
        if tokens.len() <= limits.depth.min(limits.nodes) {
            return Ok(());
        }
        match &Self::new(grammar, grammar.root, tokens)[0] {
            whole if whole.height > limits.depth => Err(Refusal::Depth),
            whole if whole.nodes > limits.nodes => Err(Refusal::Nodes),
            _ => Ok(()),
        }
    }
}

impl Index<usize> for Outline {
    type Output = Subtree;

    fn index(&self, place: usize) -> &Subtree {
        &self.0[place]
    }
}

/// A derivation, with the tree in it.
pub struct Outlined {
    pub tokens: Vec<Token>,
    pub outline: Outline,
}

impl Outlined {
    pub fn new(grammar: &CoreGrammar, tokens: Vec<Token>) -> Self {
        Self { outline: Outline::new(grammar, grammar.root, &tokens), tokens }
    }

    /// Of the subtree at `place`.
    pub fn tokens_at(&self, place: usize) -> &[Token] {
        &self.tokens[self.outline[place].tokens.clone()]
    }
}
