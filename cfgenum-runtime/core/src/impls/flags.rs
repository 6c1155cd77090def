//! Types made by the `bitflags` crate. An index holds a value's known bits, with the gaps between them closed.

use num_bigint::BigUint;

/// Implements [`Enumerable`](crate::Enumerable) for types made by `bitflags!`. Each combination of known bits is a value.
///
/// ```
/// use cfgenum::Enumerable;
///
/// bitflags::bitflags! {
///     #[derive(Debug, PartialEq)]
///     struct Mode: u8 { const READ = 1; const WRITE = 4; }
/// }
/// cfgenum::enumerable_bitflags!(Mode);
///
/// assert!(Mode::enumerate().eq([Mode::empty(), Mode::READ, Mode::WRITE, Mode::READ | Mode::WRITE]));
/// ```
#[macro_export]
macro_rules! enumerable_bitflags {
    ($($Flags:ty),+ $(,)?) => {$(
        impl $crate::Enumerable for $Flags {
            fn cardinality() -> $crate::Cardinality {
                $crate::Cardinality::Finite($crate::__private::flags_count(&Self::all().bits().to_le_bytes()))
            }

            fn from_leaf_index(index: $crate::BigUint) -> Self {
                Self::from_bits_truncate($crate::__private::flags_at(&Self::all().bits().to_le_bytes(), &index) as _)
            }

            fn to_leaf_index(&self) -> ::core::option::Option<$crate::BigUint> {
                $crate::__private::flags_index(&Self::all().bits().to_le_bytes(), &self.bits().to_le_bytes())
            }
        }
    )+};
}

/// The places of the bits that are set.
fn set_bits(bytes: &[u8]) -> impl Iterator<Item = usize> {
    (0..8 * bytes.len()).filter(|place| bytes[place / 8] >> (place % 8) & 1 == 1)
}

#[doc(hidden)]
pub fn flags_count(known: &[u8]) -> BigUint {
    BigUint::ONE << set_bits(known).count()
}

#[doc(hidden)]
pub fn flags_at(known: &[u8], index: &BigUint) -> u128 {
    (0..).zip(set_bits(known)).filter(|(digit, _)| index.bit(*digit)).map(|(_, place)| 1 << place).sum()
}

#[doc(hidden)]
pub fn flags_index(known: &[u8], bits: &[u8]) -> Option<BigUint> {
    set_bits(bits).map(|place| Some(BigUint::ONE << set_bits(known).position(|known| known == place)?)).sum()
}
