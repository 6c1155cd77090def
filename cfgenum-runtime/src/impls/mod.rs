//! `Enumerable` for the types of std and num-bigint.

mod array;
mod big;
mod char;
mod enums;
mod float;
mod integer;
mod list;
mod map;
mod tuple;
mod wrapper;
