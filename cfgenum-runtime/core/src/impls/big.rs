//! num-bigint's integers, in the orders of the primitive ones.

use crate::values::describe::Describer;
use crate::values::enumerable::Enumerable;
use crate::values::first_value::first_value_ends;
use cfgenum_numbering::basics::number::{Cardinality, Natural};
use cfgenum_numbering::grammar::{Leaf, LeafMeaning, NodeId, Scale};
use num_bigint::{BigInt, BigUint, Sign};
use std::marker::PhantomData;
use std::sync::Arc;

impl Enumerable for BigUint {
    fn cardinality() -> Cardinality {
        Cardinality::Infinite
    }

    fn from_leaf_index(index: BigUint) -> Self {
        index
    }

    fn to_leaf_index(&self) -> Option<BigUint> {
        Some(self.clone())
    }

    fn __describe(describer: &mut Describer) -> NodeId {
        describer.leaf(Leaf::new("BigUint", None, LeafMeaning::Integer(Arc::new(BigScale::<Self>(PhantomData)))))
    }
}

impl Enumerable for BigInt {
    fn cardinality() -> Cardinality {
        Cardinality::Infinite
    }

    fn from_leaf_index(index: BigUint) -> Self {
        let sign = if index.bit(0) { Sign::Plus } else { Sign::Minus };
        Self::from_biguint(sign, (index + 1u8) >> 1)
    }

    fn to_leaf_index(&self) -> Option<BigUint> {
        Some((self.magnitude() << 1) - u8::from(self.sign() == Sign::Plus))
    }

    fn __describe(describer: &mut Describer) -> NodeId {
        describer.leaf(Leaf::new("BigInt", None, LeafMeaning::Integer(Arc::new(BigScale::<Self>(PhantomData)))))
    }
}

struct BigScale<T>(PhantomData<fn() -> T>);

impl<T: Enumerable + Into<BigInt> + TryFrom<BigInt>> Scale for BigScale<T> {
    fn number_at(&self, index: &Natural) -> BigInt {
        T::from_leaf_index(index.clone().into()).into()
    }

    fn index_of(&self, number: &BigInt) -> Option<Natural> {
        Some(T::try_from(number.clone()).ok()?.to_leaf_index()?.into())
    }
}

first_value_ends!([] BigUint);
first_value_ends!([] BigInt);
