//! Derivations in the grammar of a whole type.
//!
//! A bare `[Token]` is a derivation in the grammar at hand, which may be the narrowed one of a subset. It means nothing
//! apart from that grammar. Only a [`Whole`] can be built, written as text, stored, or sent to another process.

use super::derivation::Token;
use std::borrow::Cow;

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Whole<'a>(Cow<'a, [Token]>);

impl<'a> Whole<'a> {
    /// For tokens that come from a value or from outside. Those of an engine go through `CoreGrammar::widened`.
    #[inline(always)]
    pub fn new(tokens: impl Into<Cow<'a, [Token]>>) -> Self {
        Self(tokens.into())
    }

    #[inline(always)]
    pub fn tokens(&self) -> &[Token] {
        &self.0
    }

    #[inline]
    pub fn into_tokens(self) -> Vec<Token> {
        self.0.into_owned()
    }
}
