//! A derivation that knows the type and the length of each subtree, and keeps them right as it is edited in place.

use super::traits::Kind;
use crate::generation::Generator;
use cfgenum_numbering::grammar::NodeId;
use cfgenum_numbering::grammar::derivation::{Token, head_len};
use std::ops::Range;

#[derive(Clone, Copy)]
struct Site {
    node: NodeId,
    /// In tokens. It is 0 inside a string or a big leaf, where no subtree starts.
    len: u32,
}

/// One subtree, or several side by side. A subtree is known by its *place*: that of its first token.
#[derive(Clone, Default)]
pub(super) struct Body {
    pub tokens: Vec<Token>,
    /// One for each token.
    sites: Vec<Site>,
}

/// Puts some subtrees in place of others.
pub(super) struct Splice {
    /// The places of the subtrees round it, outermost first.
    pub ancestors: Vec<usize>,
    pub tokens: Range<usize>,
    pub with: Body,
    /// The new length of the innermost ancestor, if that is a collection and this changes its items.
    pub items: Option<Token>,
}

impl Body {
    pub fn new(generator: &Generator, tokens: &[Token]) -> Self {
        Self::of_part(generator, generator.grammar.root, tokens)
    }

    pub fn of_part(generator: &Generator, node: NodeId, tokens: &[Token]) -> Self {
        let mut body = Self { tokens: Vec::new(), sites: Vec::with_capacity(tokens.len()) };
        body.append(generator, node, tokens);
        body
    }

    /// Appends the `node` at the front of `tokens`, and returns its length.
    pub fn append(&mut self, generator: &Generator, node: NodeId, tokens: &[Token]) -> usize {
        struct Open {
            place: usize,
            children: usize,
            done: usize,
        }
        let (grammar, traits, start) = (&*generator.grammar, generator.traits(), self.tokens.len());
        let (mut open, mut next) = (Vec::<Open>::new(), node);
        loop {
            let (place, rest) = (self.sites.len(), &tokens[self.sites.len() - start..]);
            let children = grammar[next].shape.arity(rest[0] as usize);
            let len = if traits[next].kind == Kind::Leaf { head_len(rest) } else { 1 };
            self.sites.push(Site { node: next, len: len as u32 });
            self.sites.resize(place + len, Site { node: next, len: 0 });
            if children > 0 {
                open.push(Open { place, children, done: 0 });
            }
            while let Some(Open { place, .. }) = open.pop_if(|last| last.done == last.children) {
                self.sites[place].len = (self.sites.len() - place) as u32;
                let is_text = |place: usize| traits[self.sites[place].node].kind == Kind::Text;
                if is_text(place) && open.last().is_none_or(|parent| !is_text(parent.place)) {
                    self.sites[place + 1..].iter_mut().for_each(|site| site.len = 0);
                }
            }
            let Some(parent) = open.last_mut() else { break };
            next =
                grammar[self.sites[parent.place].node].shape.child(tokens[parent.place - start] as usize, parent.done);
            parent.done += 1;
        }
        self.tokens.extend_from_slice(&tokens[..self.sites.len() - start]);
        self.tokens.len() - start
    }

    /// Appends whole subtrees of another.
    pub fn append_from(&mut self, other: &Self, tokens: Range<usize>) {
        self.tokens.extend_from_slice(&other.tokens[tokens.clone()]);
        self.sites.extend_from_slice(&other.sites[tokens]);
    }

    #[inline(always)]
    pub fn node(&self, place: usize) -> NodeId {
        self.sites[place].node
    }

    /// 0 if no subtree starts here.
    #[inline(always)]
    pub fn len_at(&self, place: usize) -> usize {
        self.sites[place].len as usize
    }

    #[inline(always)]
    pub fn end_of(&self, place: usize) -> usize {
        place + self.sites[place].len as usize
    }

    pub fn span(&self, place: usize) -> Range<usize> {
        place..self.end_of(place)
    }

    pub fn tokens_at(&self, place: usize) -> &[Token] {
        &self.tokens[self.span(place)]
    }

    /// The places of the subtrees that lie side by side in `tokens`.
    #[inline]
    pub fn siblings(&self, tokens: Range<usize>) -> Siblings<'_> {
        Siblings { body: self, tokens }
    }

    #[inline]
    pub fn children(&self, place: usize) -> Siblings<'_> {
        self.siblings(place + 1..self.end_of(place))
    }

    /// Returns the splice that undoes it.
    pub fn splice(&mut self, Splice { ancestors, tokens, with, items }: Splice) -> Splice {
        let (start, old_len, new_len) = (tokens.start, tokens.len() as u32, with.tokens.len());
        for ancestor in &ancestors {
            self.sites[*ancestor].len = self.sites[*ancestor].len + new_len as u32 - old_len;
        }
        let items = items.zip(ancestors.last()).map(|(items, list)| std::mem::replace(&mut self.tokens[*list], items));
        let old = Self {
            tokens: self.tokens.splice(tokens.clone(), with.tokens).collect(),
            sites: self.sites.splice(tokens, with.sites).collect(),
        };
        Splice { ancestors, tokens: start..start + new_len, with: old, items }
    }
}

#[derive(Clone)]
pub(super) struct Siblings<'a> {
    body: &'a Body,
    tokens: Range<usize>,
}

impl Iterator for Siblings<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let place = self.tokens.start;
        if place >= self.tokens.end || self.body.sites[place].len == 0 {
            return None;
        }
        self.tokens.start += self.body.sites[place].len as usize;
        Some(place)
    }
}
