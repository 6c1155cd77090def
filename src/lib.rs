#![doc = include_str!("../README.md")]

// The macros' examples are here, since in their own crate they would need the runtime built a second time.
/// ```
/// use cfgenum::Enumerable;
///
/// #[derive(Enumerable, Debug, PartialEq)]
/// enum Expr {
///     Var(#[enumerable(values = ["x", "y"])] String),
///     Sum(#[enumerable(len = 2..)] Vec<Expr>),
/// }
///
/// assert_eq!(Expr::from_int(2), Expr::Var("y".into()));
/// ```
pub use cfgenum_derive::Enumerable;
/// ```test_harness
/// #[cfgenum::test(cases = 1_000)]
/// fn truncating_shortens(mut list: Vec<u8>, len: usize) -> bool {
///     list.truncate(len);
///     list.len() <= len
/// }
/// ```
pub use cfgenum_derive::test;
pub use cfgenum_runtime::*;

/// The pages of the manual.
#[cfg(any(doc, doctest))]
pub mod manual {
    #[doc = include_str!("../docs/tutorial.md")]
    pub mod tutorial {}
    #[doc = include_str!("../docs/testing.md")]
    pub mod testing {}
    #[doc = include_str!("../docs/subsets.md")]
    pub mod subsets {}
    #[doc = include_str!("../docs/filters.md")]
    pub mod filters {}
    #[doc = include_str!("../docs/valid.md")]
    pub mod valid {}
    #[doc = include_str!("../docs/counting.md")]
    pub mod counting {}
    #[doc = include_str!("../docs/foreign.md")]
    pub mod foreign {}
    #[doc = include_str!("../docs/attributes.md")]
    pub mod attributes {}
    #[doc = include_str!("../docs/types.md")]
    pub mod types {}
    #[doc = include_str!("../docs/orders.md")]
    pub mod orders {}
    #[doc = include_str!("../docs/grammars.md")]
    pub mod grammars {}
    #[doc = include_str!("../docs/tools.md")]
    pub mod tools {}
    #[doc = include_str!("../docs/found.md")]
    pub mod found {}
    #[doc = include_str!("../docs/numbering.md")]
    pub mod numbering {}
    #[doc = include_str!("../docs/performance.md")]
    pub mod performance {}
    #[doc = include_str!("../docs/architecture.md")]
    pub mod architecture {}
}
