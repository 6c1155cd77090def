//! Derivations in the grammar of a whole type.
//!
//! A bare `[Token]` is a derivation in the grammar at hand, which may be the narrowed one of a subset. It means nothing
//! apart from that grammar. Only a [`Whole`] can be built, written as text, stored, or sent to another process.

use super::derivation::Token;
use std::any::Any;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone)]
pub struct Whole<'a> {
    tokens: Cow<'a, [Token]>,
    /// Empty, unless it stands for a value that the user gave. In the order in which they are built.
    fixed: Vec<FixedField>,
}

/// A field with `default` or `value`, which takes no token.
#[derive(Clone)]
pub struct FixedField {
    /// How many tokens come before it.
    pub position: usize,
    pub value: FixedValue,
}

#[derive(Clone)]
pub enum FixedValue {
    Usual,
    /// Makes a copy of the value that it was given with.
    Other(Arc<dyn Fn() -> Box<dyn Any> + Send + Sync>),
    /// It may be another value, and cannot be copied.
    Lost,
}

impl<'a> Whole<'a> {
    /// For tokens that come from a value or from outside. Those of an engine go through `CoreGrammar::widened`.
    #[inline(always)]
    pub fn new(tokens: impl Into<Cow<'a, [Token]>>) -> Self {
        Self { tokens: tokens.into(), fixed: Vec::new() }
    }

    pub fn with_fixed(self, fixed: Vec<FixedField>) -> Self {
        Self { fixed, ..self }
    }

    #[inline(always)]
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    #[inline(always)]
    pub fn fixed(&self) -> &[FixedField] {
        &self.fixed
    }

    /// Whether it keeps a fixed field that has another value than usual.
    pub fn keeps_a_field(&self) -> bool {
        self.fixed.iter().any(|field| matches!(field.value, FixedValue::Other(_)))
    }

    pub fn loses_a_field(&self) -> bool {
        self.fixed.iter().any(|field| matches!(field.value, FixedValue::Lost))
    }

    /// Whether its tokens alone may build another value.
    pub fn is_unusual(&self) -> bool {
        self.keeps_a_field() || self.loses_a_field()
    }

    #[inline]
    pub fn into_tokens(self) -> Vec<Token> {
        self.tokens.into_owned()
    }

    /// The subtree with these tokens. A fixed field comes after its owner's first token.
    pub fn part(&self, span: Range<usize>) -> Whole<'_> {
        let inside = self.fixed.iter().filter(|field| span.start < field.position && field.position <= span.end);
        let fixed = inside.map(|field| FixedField { position: field.position - span.start, ..field.clone() }).collect();
        Whole::new(&self.tokens[span]).with_fixed(fixed)
    }

    /// With `part` for the subtree with these tokens, and only its fixed fields.
    pub fn with_part(&self, span: Range<usize>, part: &Whole<'_>) -> Whole<'static> {
        let moved = |field: &FixedField| FixedField { position: field.position + span.start, ..field.clone() };
        let tokens = [&self.tokens[..span.start], part.tokens(), &self.tokens[span.end..]].concat();
        Whole::new(tokens).with_fixed(part.fixed.iter().map(moved).collect())
    }
}

impl PartialEq for Whole<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.tokens == other.tokens
    }
}

impl Eq for Whole<'_> {}
