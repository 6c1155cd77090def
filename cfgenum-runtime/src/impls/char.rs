//! Characters: the readable ones first.

use crate::codec::{InRange, Interval, Ranged, enumerable_by};
use crate::values::first_value::first_value_ends;
use num_bigint::BigInt;
use std::ops::{Range, RangeInclusive};

/// Every scalar value once, in order.
const RUNS: [RangeInclusive<char>; 10] = [
    'a'..='z',
    'A'..='Z',
    '0'..='9',
    ' '..='/',
    ':'..='@',
    '['..='`',
    '{'..='~',
    '\0'..='\x1f',
    '\x7f'..='\u{d7ff}',
    '\u{e000}'..=char::MAX,
];

#[inline]
fn runs(within: Interval<char>) -> impl Iterator<Item = Range<u32>> {
    RUNS.into_iter().map(move |run| u32::from(within.low.max(*run.start()))..u32::from(within.high.min(*run.end())) + 1)
}

impl Ranged for char {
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
        runs(within).map(|run| run.len() as u128).sum::<u128>() - 1
    }

    #[inline]
    fn index(self, within: Interval<Self>) -> u128 {
        let mut before = 0;
        for run in runs(within) {
            if run.contains(&self.into()) {
                return (before + u32::from(self) - run.start).into();
            }
            before += run.len() as u32;
        }
        unreachable!("the runs cover the interval")
    }

    #[inline]
    fn at(index: u128, within: Interval<Self>) -> Self {
        let mut left = index as u32;
        for run in runs(within) {
            match left.checked_sub(run.len() as u32) {
                Some(rest) => left = rest,
                None => return Self::from_u32(run.start + left).expect("the runs hold no surrogate"),
            }
        }
        unreachable!("the index is below the count")
    }
}

enumerable_by!([] char, InRange(..));
first_value_ends!([] char);
