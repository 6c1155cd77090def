//! `Enumerable` for the types of std and of some other crates.

mod array;
mod big;
mod char;
mod crates;
mod enums;
pub(crate) mod flags;
mod float;
mod float_range;
mod foreign;
mod foreign_strings;
mod heap;
mod integer;
mod list;
mod map;
mod net;
mod pointer_sized;
mod range;
mod sync;
mod time;
mod tuple;
mod wrapper;
