//! One turn of a round, which may give a value.

use super::editing::Editing;
use super::expansion::Expansion;
use super::observations::Product;
use cfgenum_numbering::basics::random::Random;

pub(crate) struct Walk {
    /// Among the walks of its round.
    pub place: usize,
    pub(super) task: Task,
    /// These say how it went, once it is taken.
    pub product: Option<Product>,
    pub calls: usize,
}

pub(super) enum Task {
    Editing(Box<Editing>),
    Expansion { expansion: Expansion, random: Random },
}

impl Walk {
    /// Whether it has ended with a value that the judge failed on.
    pub fn has_met_a_fault(&self) -> bool {
        self.product.as_ref().is_some_and(Product::is_a_fault)
    }
}
