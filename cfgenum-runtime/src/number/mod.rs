//! Exact arithmetic on indices and cardinalities.

mod count;
mod into_index;
mod natural;
mod sqrt;

pub use count::Cardinality;
pub(crate) use count::Count;
pub use into_index::IntoIndex;
pub(crate) use natural::{Division, Natural};
pub(crate) use sqrt::{SquareRoot, word_root};
