//! The orders as users see them: each joins an order of derivations to a type of value.

mod by_index;
mod by_size;
mod handle;
#[cfg(feature = "rayon")]
mod parallel;
mod size_iter;
mod summary;

pub(crate) use by_index::{Algorithm, index_of, value_at};
pub use by_index::{ByCompact, ByIndex, ByLz, Iter};
pub use by_size::BySize;
pub use size_iter::{SizeIter, VisitFlow};
pub use summary::Summary;
