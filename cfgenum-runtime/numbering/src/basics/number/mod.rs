//! Exact arithmetic on indices and cardinalities.

mod count;
mod generic;
mod grouped;
mod into_index;
mod natural;
mod sqrt;

pub use count::Cardinality;
pub use count::{Count, maps_by_length};
pub use generic::{Divisor, Number, SmallDivisor};
pub use grouped::{Grouped, grouped};
pub use into_index::IntoIndex;
pub use natural::{Division, Natural};
pub(crate) use sqrt::SquareRoot;
