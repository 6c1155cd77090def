//! Leaves: types that the orders know only by the indices of their values.

use crate::basics::number::Natural;
use crate::grammar::Whole;
use num_bigint::BigInt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

#[derive(Clone)]
pub struct Leaf {
    /// Replay tokens depend on it, so it must not vary with the compiler or the release.
    pub name: String,
    /// `None` if infinite.
    pub count: Option<Natural>,
    pub sizing: LeafSizing,
    /// Indices of extreme values that are neither among the first nor among the last.
    pub edges: Vec<Natural>,
    pub meaning: LeafMeaning,
    /// The first index whose value this platform cannot hold, as with a `usize` of 32 bits.
    pub first_too_wide: Option<Natural>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum LeafSizing {
    Logarithmic,
    Free,
}

/// What a leaf's indices stand for. No order depends on it, but samples, shrinking and saved failures do.
#[derive(Clone)]
pub enum LeafMeaning {
    /// A type written by hand.
    Opaque,
    Integer(Arc<dyn Scale>),
    /// On a scale of code points.
    Char(Arc<dyn Scale>),
    /// On a scale of bit patterns.
    Float32(Arc<dyn Scale>),
    Float64(Arc<dyn Scale>),
    /// The source text of each value.
    Named(Vec<&'static str>),
    /// A type of any shape, which a subset has cut down to these values.
    Listed(Arc<[ListedValue]>),
}

#[derive(Clone)]
pub struct ListedValue {
    pub value: Whole<'static>,
    pub size: usize,
    /// If it is a collection.
    pub len: Option<usize>,
}

/// Converts between a leaf's indices and the numbers that they stand for.
pub trait Scale: Send + Sync {
    fn number_at(&self, index: &Natural) -> BigInt;

    /// `None` if the leaf has no such value.
    fn index_of(&self, number: &BigInt) -> Option<Natural>;
}

impl Leaf {
    pub fn new(name: impl Into<String>, count: Option<Natural>, meaning: LeafMeaning) -> Self {
        Self {
            name: name.into(),
            count,
            sizing: LeafSizing::Logarithmic,
            edges: Vec::new(),
            meaning,
            first_too_wide: None,
        }
    }

    /// How many indices, from the first on, test cases may hold. `None` if infinitely many.
    pub fn usable_count(&self) -> Option<&Natural> {
        self.first_too_wide.as_ref().or(self.count.as_ref())
    }

    pub fn is_usable(&self, index: &Natural) -> bool {
        self.usable_count().is_none_or(|count| index < count)
    }

    /// `None` if it is not a leaf of characters.
    pub fn char_at(&self, index: &Natural) -> Option<char> {
        let LeafMeaning::Char(scale) = &self.meaning else { return None };
        char::from_u32(scale.number_at(index).try_into().ok()?)
    }

    pub fn index_of_char(&self, character: char) -> Option<Natural> {
        let LeafMeaning::Char(scale) = &self.meaning else { return None };
        scale.index_of(&u32::from(character).into())
    }
}

/// The name says what the values are, so the meaning need not be compared.
impl PartialEq for Leaf {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.count, self.sizing) == (&other.name, &other.count, other.sizing)
    }
}

impl Eq for Leaf {}

impl Hash for Leaf {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}
