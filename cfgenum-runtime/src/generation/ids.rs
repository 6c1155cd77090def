//! Integers as positions in a list.

use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::{Leaf, LeafMeaning, Shape};

/// How a leaf of integers spells a position. Its simplest value is the first, so a `NonZero` counts from 1.
#[derive(Clone, Copy)]
pub(super) struct IdScale {
    /// Whether the negative numbers take every other index.
    is_signed: bool,
    count: Token,
}

impl IdScale {
    pub fn of(shape: &Shape) -> Option<Self> {
        let Shape::Leaf(leaf @ Leaf { meaning: LeafMeaning::Integer(scale), .. }) = shape else { return None };
        let count = leaf.usable_count().and_then(Natural::word).unwrap_or(Token::MAX);
        (count > 2)
            .then(|| Self { is_signed: scale.number_at(&Natural::Word(2)) < scale.number_at(&Natural::ZERO), count })
    }

    /// A number that is negative or huge is past the end of every list.
    pub fn position(self, token: Token) -> usize {
        let position =
            if self.is_signed { Some(token.div_ceil(2)).filter(|_| token % 2 == 1 || token == 0) } else { Some(token) };
        position.and_then(|position| position.try_into().ok()).unwrap_or(usize::MAX)
    }

    pub fn token(self, position: usize) -> Option<Token> {
        let position = position as Token;
        Some(if self.is_signed { position.checked_mul(2)?.saturating_sub(1) } else { position })
            .filter(|token| *token < self.count)
    }
}
