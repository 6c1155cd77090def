//! What each tool needs of a type with planted faults.

use arbitrary::Arbitrary;
use cfgenum::Enumerable;
use proptest::strategy::BoxedStrategy;

pub trait Subject: Enumerable + for<'a> Arbitrary<'a> + std::fmt::Debug + 'static {
    fn strategy() -> BoxedStrategy<Self>;
    fn nodes(&self) -> usize;
}
