//! Derivations: the flat form of a value, which every order reads and writes.
//!
//! A derivation lists a value's nodes in preorder. A choice is the place of its rule, a list or map
//! its length, and a leaf its index. The entries of a map may come in any order.

mod headroom;
mod outline;
mod reader;
mod writer;

pub(crate) use headroom::with_headroom;
pub(crate) use outline::{Outline, Preorder, Step, Subtree};
pub use reader::Reader;
pub use writer::Writer;

use crate::grammar::Grammar;
use crate::number::Natural;
use crate::{Enumerable, Error, Limits};
use num_bigint::BigUint;
use std::sync::Arc;

pub(crate) type Token = u64;

/// Stands for a leaf index this large or larger. Its number of words follows, then the words.
pub(crate) const WIDE: Token = Token::MAX;

/// The index as one token, if it is below `WIDE`.
#[inline(always)]
pub(crate) fn narrow(index: &Natural) -> Option<Token> {
    index.word().filter(|word| *word != WIDE)
}

#[inline(always)]
pub(crate) fn push_leaf(tokens: &mut Vec<Token>, index: &Natural) {
    match narrow(index) {
        Some(token) => tokens.push(token),
        None => push_wide_leaf(tokens, &index.big()),
    }
}

fn push_wide_leaf(tokens: &mut Vec<Token>, index: &BigUint) {
    let words = index.iter_u64_digits();
    tokens.extend([WIDE, words.len() as Token]);
    tokens.extend(words);
}

/// The number of tokens that the node at the front takes for itself, apart from its children.
#[inline(always)]
pub(crate) fn head_len(tokens: &[Token]) -> usize {
    if tokens[0] == WIDE { 2 + tokens[1] as usize } else { 1 }
}

/// The index of the leaf at the front.
#[inline(always)]
pub(crate) fn leaf_index(tokens: &[Token]) -> Natural {
    if tokens[0] == WIDE { wide_leaf_index(tokens) } else { Natural::Word(tokens[0]) }
}

fn wide_leaf_index(tokens: &[Token]) -> Natural {
    Natural::from_words(tokens[2..head_len(tokens)].iter().copied())
}

/// What an order yields: any [`Enumerable`] type, or a tree of a grammar built at run time.
///
/// This trait is sealed, and needed only to write code that is generic over both.
///
/// ```
/// use cfgenum::{ByIndex, Enumerable, Value};
///
/// fn first<T: Value>(order: &ByIndex<T>) -> Option<T> {
///     order.iter().next()
/// }
/// assert_eq!(first(&bool::by_index()), Some(false));
/// ```
pub trait Value: Sized {
    #[doc(hidden)]
    fn __from_derivation(grammar: &Arc<Grammar>, tokens: &[Token]) -> Self;

    #[doc(hidden)]
    fn __to_derivation(&self, grammar: &Arc<Grammar>, limits: &Limits, tokens: &mut Vec<Token>) -> Result<(), Error>;

    #[doc(hidden)]
    fn __set_derivation(&mut self, grammar: &Arc<Grammar>, tokens: &[Token]) {
        *self = Self::__from_derivation(grammar, tokens);
    }
}

impl<T: Enumerable> Value for T {
    #[inline]
    fn __from_derivation(_: &Arc<Grammar>, tokens: &[Token]) -> Self {
        build(tokens)
    }

    #[inline]
    fn __to_derivation(&self, grammar: &Arc<Grammar>, limits: &Limits, tokens: &mut Vec<Token>) -> Result<(), Error> {
        let mut writer = Writer::new(tokens, limits);
        self.__write(&mut writer);
        writer.finish(grammar, limits, tokens)
    }

    #[inline]
    fn __set_derivation(&mut self, _: &Arc<Grammar>, tokens: &[Token]) {
        self.__update(&mut Reader::new(tokens));
    }
}

#[inline]
pub(crate) fn build<T: Enumerable>(tokens: &[Token]) -> T {
    T::__build(&mut Reader::new(tokens))
}
