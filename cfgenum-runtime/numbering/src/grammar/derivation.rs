//! Derivations: the flat form of a value, which every order reads and writes.
//!
//! A derivation lists a value's nodes in preorder. A choice is the place of its rule, a list or map
//! its length, and a leaf its index. The entries of a map may come in any order, unless it keeps theirs.

use crate::basics::hashes::mixed;
use crate::basics::number::Natural;
use num_bigint::BigUint;
use std::ops::Range;

pub type Token = u64;

/// Stands for a leaf index this large or larger. Its number of words follows, then the words.
pub const BIG_LEAF: Token = Token::MAX;

/// The index as one token, if it is below `BIG_LEAF`.
#[inline]
pub fn single_token(index: &Natural) -> Option<Token> {
    index.word().filter(|word| *word != BIG_LEAF)
}

#[inline]
pub fn push_leaf(tokens: &mut Vec<Token>, index: &Natural) {
    match single_token(index) {
        Some(token) => tokens.push(token),
        None => push_big_leaf(tokens, &index.big()),
    }
}

fn push_big_leaf(tokens: &mut Vec<Token>, index: &BigUint) {
    let words = index.iter_u64_digits();
    tokens.extend([BIG_LEAF, words.len() as Token]);
    tokens.extend(words);
}

/// The number of tokens that the node at the front takes for itself, apart from its children.
#[inline]
pub fn head_len(tokens: &[Token]) -> usize {
    if tokens[0] == BIG_LEAF { 2 + tokens[1] as usize } else { 1 }
}

/// The index of the leaf at the front.
#[inline]
pub fn leaf_index(tokens: &[Token]) -> Natural {
    if tokens[0] == BIG_LEAF { big_leaf_index(tokens) } else { Natural::Word(tokens[0]) }
}

fn big_leaf_index(tokens: &[Token]) -> Natural {
    Natural::from_words(tokens[2..head_len(tokens)].iter().copied())
}

/// The size of a leaf's value: ⌊log2(index + 1)⌋.
///
/// Shrinking asks this of every leaf of every proposal, where cloning a `Natural` shows in the time.
pub fn leaf_size(index: &Natural) -> usize {
    match index.word().and_then(|word| word.checked_add(1)) {
        Some(next) => next.ilog2() as usize,
        None => (index.clone() + &Natural::ONE).log2() as usize,
    }
}

/// The derivation of one leaf.
pub fn leaf_tokens(index: &Natural) -> Vec<Token> {
    let mut tokens = Vec::new();
    push_leaf(&mut tokens, index);
    tokens
}

/// Tells derivations apart, but for a chance of about one in 2^64. It is the same on every platform.
pub fn hash_of(tokens: &[Token]) -> u64 {
    let mut hash = tokens.len() as u64;
    let mut rest = tokens;
    while let [token, later @ ..] = rest {
        (hash, rest) = (mixed(hash, *token), later);
    }
    hash
}

/// For a token that may be a leaf's index. A cast would make 2^32 the first value, on a platform of 32 bits.
#[inline(always)]
pub fn choice_of(token: Token) -> usize {
    usize::try_from(token).unwrap_or(usize::MAX)
}

/// `tokens`, where the list that takes up `span` has these items instead.
pub fn with_list_of<'a>(tokens: &[Token], span: &Range<usize>, items: impl Iterator<Item = &'a [Token]>) -> Vec<Token> {
    let mut edited = Vec::with_capacity(tokens.len());
    edited.extend_from_slice(&tokens[..span.start]);
    edited.push(0);
    for item in items {
        edited[span.start] += 1;
        edited.extend_from_slice(item);
    }
    edited.extend_from_slice(&tokens[span.end..]);
    edited
}
