#![doc = include_str!("../README.md")]

pub use cfgenum_derive::Enumerable;
pub use cfgenum_runtime::*;
