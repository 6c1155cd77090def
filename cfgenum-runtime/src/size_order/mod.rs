//! Size order. The grammar is rewritten as cells, which are choices and binary products, and a table
//! holds how many values each cell has of each size.

mod ceiling;
mod cell;
mod compile;
mod cursor;
mod iter;
mod order;
mod plan;
mod rank;
mod summary;
mod tables;

pub(crate) use cursor::Setting;
pub(crate) use iter::Derivations;
pub use iter::{SizeIter, VisitFlow};
pub use order::BySize;
pub(crate) use plan::SizePlan;
pub(crate) use summary::Grouped;
pub use summary::Summary;
pub(crate) use tables::leaf_size;
