//! The tests that update values in place, which CI runs optimised too. `Reader::keeps` says why.

#[path = "suite/attributes.rs"]
mod attributes;
#[path = "suite/common/mod.rs"]
mod common;
#[path = "suite/size_order.rs"]
mod size_order;
