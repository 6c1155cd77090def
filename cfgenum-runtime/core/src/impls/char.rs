//! Characters: the readable ones first.

use crate::codec::{Characters, Discrete, InRange, Interval, enumerable_by};
use crate::values::first_value::first_value_ends;
use num_bigint::BigInt;

/// The first characters in order.
const READABLE: &[u8] =
    br##"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 !"#$%&'()*+,-./:;<=>?@[\]^_`{|}~"##;

impl Discrete for char {
    const NAME: &'static str = "char";
    const ALL: Interval<Self> = Interval { low: '\0', high: Self::MAX };
    const IS_CHAR: bool = true;

    fn to_number(self) -> BigInt {
        u32::from(self).into()
    }

    fn from_number(number: &BigInt) -> Option<Self> {
        Self::from_u32(number.try_into().ok()?)
    }

    fn successor(self) -> Option<Self> {
        (self..=Self::MAX).nth(1)
    }

    fn predecessor(self) -> Option<Self> {
        ('\0'..self).next_back()
    }

    fn last_index(within: Interval<Self>) -> u128 {
        (Characters(&[within]).len() - 1).into()
    }

    #[inline]
    fn index(self, within: Interval<Self>) -> u128 {
        if self.is_ascii_lowercase() && within.low <= 'a' {
            return (u32::from(self) - u32::from('a')).into();
        }
        Characters(&[within]).place_of(self).expect("it is in the interval").into()
    }

    #[inline(always)]
    fn at(index: u128, within: Interval<Self>) -> Self {
        // Most characters are among the first.
        match READABLE.get(index as usize) {
            Some(&readable) if within.low <= ' ' && '~' <= within.high => readable.into(),
            _ => Characters(&[within]).at(index as u32),
        }
    }
}

enumerable_by!([] char, InRange(..));
first_value_ends!([] char);
