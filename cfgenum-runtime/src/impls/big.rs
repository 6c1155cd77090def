//! num-bigint's integers, in the orders of the primitive ones.

use crate::basics::number::Cardinality;
use crate::values::enumerable::Enumerable;
use crate::values::first_value::first_value_ends;
use num_bigint::{BigInt, BigUint, Sign};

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
}

first_value_ends!([] BigUint);
first_value_ends!([] BigInt);
