//! That this compiles is a test too: rustc follows serde's generic calls through all of the types, on a stack of its own.
#![cfg(feature = "serde")]
#![recursion_limit = "2048"]

mod ast_600;

use ast_600::large_ast;
use cfgenum::{Enumerable, Serde};

large_ast!(Enumerable, serde::Serialize, serde::Deserialize);

#[test]
fn six_hundred_types_are_counted_and_built_as_by_our_derive() {
    assert_eq!(Serde::<N0>::by_size().count(12), N0::by_size().count(12));
    for index in (0..2_000).step_by(7) {
        assert_eq!(Serde::<N0>::from_int(index).0.to_int(), N0::from_int(index).to_int());
    }
}
