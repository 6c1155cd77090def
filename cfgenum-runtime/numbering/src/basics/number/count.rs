//! How many values a type has.

use super::Natural;
use crate::basics::stack::with_stack_room;
use num_bigint::BigUint;
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, LazyLock};

/// How many values a type has.
///
/// ```
/// use cfgenum::{Cardinality, Enumerable};
///
/// assert_eq!(<Option<bool>>::cardinality(), Cardinality::Finite(3u8.into()));
/// assert_eq!(String::cardinality(), Cardinality::Infinite);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cardinality {
    /// Exactly this many.
    Finite(BigUint),
    /// Every index has a value.
    ///
    /// A type whose count would take more than 2^24 bits to write, such as `BTreeSet<u64>`, is
    /// reported so too: no index within the default [`Limits`](crate::Limits) reaches its end.
    Infinite,
}

impl fmt::Display for Cardinality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finite(count) => count.fmt(f),
            Self::Infinite => f.pad("infinite"),
        }
    }
}

/// Counts from 2 to this power up are worked out only for an index long enough to depend on them.
const DEFERRED_LOG2: u64 = 1 << 14;
/// Counts from 2 to this power up are taken as infinite. Part of the numbering.
const ENDLESS_LOG2: u64 = 1 << 24;

type Formula = Box<dyn FnOnce() -> Natural + Send>;

/// A cardinality that is cheap to hold at any magnitude.
#[derive(Clone)]
pub enum Count {
    Exact(Natural),
    Deferred { least_log2: u64, exact: Arc<LazyLock<Natural, Formula>> },
    Infinite,
}

impl Count {
    pub const ZERO: Self = Self::Exact(Natural::ZERO);
    pub const ONE: Self = Self::Exact(Natural::ONE);

    fn at_least(least_log2: u64, formula: impl FnOnce() -> Natural + Send + 'static) -> Self {
        match least_log2 {
            ..DEFERRED_LOG2 => Self::Exact(formula()),
            DEFERRED_LOG2..ENDLESS_LOG2 => {
                Self::Deferred { least_log2, exact: Arc::new(LazyLock::new(Box::new(formula))) }
            }
            _ => Self::Infinite,
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Exact(Natural::Word(0)))
    }

    pub fn is_one(&self) -> bool {
        matches!(self, Self::Exact(Natural::Word(1)))
    }

    #[inline]
    pub fn is_infinite(&self) -> bool {
        matches!(self, Self::Infinite)
    }

    pub fn least_log2(&self) -> u64 {
        match self {
            Self::Exact(count) => count.log2(),
            Self::Deferred { least_log2, .. } => *least_log2,
            Self::Infinite => u64::MAX,
        }
    }

    /// The count, or `None` if it is so far above numbers of `bits` bits as to act as infinite.
    #[inline]
    pub fn seen_from(&self, bits: u64) -> Option<&Natural> {
        match self {
            Self::Exact(count) => Some(count),
            Self::Deferred { least_log2, exact } if *least_log2 <= bits => Some(exact),
            _ => None,
        }
    }

    pub fn finite(&self) -> Option<&Natural> {
        self.seen_from(u64::MAX)
    }

    /// Whether there is a value of this index.
    #[inline]
    pub fn has(&self, index: &Natural) -> bool {
        self.is_infinite() || self.seen_from(index.bits()).is_none_or(|count| index < count)
    }

    fn into_natural(self) -> Natural {
        with_stack_room(|| self.finite().expect("formulas are given finite counts").clone())
    }

    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        let terms: Vec<Self> = terms.into_iter().collect();
        let least_log2 = terms.iter().map(Self::least_log2).max().unwrap_or(0);
        Self::at_least(least_log2, || terms.into_iter().fold(Natural::ZERO, |sum, term| sum + &term.into_natural()))
    }

    pub fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        let [left, right] = [self.clone(), other.clone()];
        let least_log2 = left.least_log2().saturating_add(right.least_log2());
        Self::at_least(least_log2, || left.into_natural() * &right.into_natural())
    }

    /// Multiplies by halves, so that long arrays neither take quadratic time nor nest formulas deeply.
    pub fn product(factors: &[&Self]) -> Self {
        match factors {
            [] => Self::ONE,
            [only] => (*only).clone(),
            _ => {
                let (first, rest) = factors.split_at(factors.len() / 2);
                Self::product(first).times(&Self::product(rest))
            }
        }
    }

    /// The number of lists of these values whose length is from `min` to `max`.
    pub fn lists(&self, min: u64, max: Option<u64>) -> Self {
        if self.is_zero() || max == Some(0) {
            return if min == 0 { Self::ONE } else { Self::ZERO };
        }
        let Some(max) = max else { return Self::Infinite };
        if self.is_one() {
            return Self::Exact(Natural::Word(max - min) + &Natural::ONE);
        }
        let item = self.clone();
        Self::at_least(item.least_log2().saturating_mul(max), move || {
            let item = item.into_natural();
            (item.pow(max + 1) - &item.pow(min)).div_rem(&(item - &Natural::ONE)).quotient
        })
    }

    /// The number of maps from these keys to `values` that have from `min` to `max` entries.
    pub fn maps_to(&self, values: &Self, min: u64, max: Option<u64>) -> Self {
        if self.is_zero() || values.is_zero() {
            return if min == 0 { Self::ONE } else { Self::ZERO };
        }
        let (keys, values) = (self.clone(), values.clone());
        let few_keys = keys.seen_from(0).and_then(Natural::word);
        let sum = |keys: Self, values: Self, lengths: Range<u64>| {
            let terms = maps_by_length(keys.into_natural(), values.into_natural());
            terms.take(lengths.end as usize).skip(lengths.start as usize).fold(Natural::ZERO, |sum, term| sum + &term)
        };
        match (few_keys, max) {
            (Some(few), _) if few < min => Self::ZERO,
            (_, Some(max)) if few_keys.is_none_or(|few| max < few) => {
                // There are at least (keys / max)^max sets of `max` keys.
                let each_key = keys.least_log2().saturating_sub(Natural::Word(max).bits());
                let least_log2 = each_key.saturating_add(values.least_log2()).saturating_mul(max);
                let is_endless = keys.is_infinite() || values.is_infinite();
                Self::at_least(if is_endless { u64::MAX } else { least_log2 }, move || sum(keys, values, min..max + 1))
            }
            (Some(few), _) => {
                let choices = Self::sum([values.clone(), Self::ONE]);
                let least_log2 =
                    if min <= few / 2 { choices.least_log2() } else { values.least_log2() }.saturating_mul(few);
                let least_log2 =
                    if min == 0 || least_log2 == u64::MAX { least_log2 } else { least_log2.saturating_sub(1) };
                Self::at_least(least_log2, move || choices.into_natural().pow(few) - &sum(keys, values, 0..min))
            }
            (None, _) => Self::Infinite,
        }
    }

    /// Like `maps_to`, where each order of the entries is another map.
    pub fn ordered_maps_to(&self, values: &Self, min: u64, max: Option<u64>) -> Self {
        let few_keys = self.seen_from(0).and_then(Natural::word);
        let Some(longest) = few_keys.into_iter().chain(max).min().filter(|_| !values.is_zero()) else {
            return if values.is_zero() { Self::Exact(usize::from(min == 0).into()) } else { Self::Infinite };
        };
        if longest < min.max(1) {
            return Self::Exact(usize::from(min == 0).into());
        }
        // A falling factorial of c is at least (c / e)^longest.
        let each_entry = self.least_log2().saturating_sub(2).saturating_add(values.least_log2());
        let (keys, values) = (self.clone(), values.clone());
        Self::at_least(each_entry.saturating_mul(longest), move || {
            let OrderedMaps { shorter, longest } =
                OrderedMaps::new(&keys.into_natural(), &values.into_natural(), min, 0..longest);
            shorter + &longest
        })
    }
}

/// The ways to fill some places of an ordered map, after those before them.
struct OrderedMaps {
    /// That end before one of the places.
    shorter: Natural,
    /// That fill all of them.
    longest: Natural,
}

impl OrderedMaps {
    /// By halves, so that it does not take quadratic time.
    fn new(keys: &Natural, values: &Natural, min: u64, places: Range<u64>) -> Self {
        let Range { start, end } = places;
        if end - start == 1 {
            return Self {
                shorter: usize::from(start >= min).into(),
                longest: (keys.clone() - &Natural::Word(start)) * values,
            };
        }
        let middle = start.midpoint(end);
        let [first, rest] = [start..middle, middle..end].map(|half| Self::new(keys, values, min, half));
        Self { shorter: first.shorter + &(&first.longest * &rest.shorter), longest: first.longest * &rest.longest }
    }
}

/// How many maps there are of 0 entries, of 1, and so on up to all the keys.
pub fn maps_by_length(keys: Natural, values: Natural) -> impl Iterator<Item = Natural> {
    let mut len = Natural::ZERO;
    std::iter::successors(Some(Natural::ONE), move |maps| {
        let keys_left = Some(keys.clone() - &len).filter(|left| !left.is_zero())?;
        len += &Natural::ONE;
        Some((maps * &keys_left * &values).div_rem(&len).quotient)
    })
}

impl From<Cardinality> for Count {
    fn from(cardinality: Cardinality) -> Self {
        match cardinality {
            Cardinality::Finite(count) => Self::Exact(count.into()),
            Cardinality::Infinite => Self::Infinite,
        }
    }
}

impl From<&Count> for Cardinality {
    fn from(count: &Count) -> Self {
        count.finite().map_or(Self::Infinite, |count| Self::Finite(count.clone().into()))
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(count) => count.fmt(f),
            Self::Deferred { least_log2, .. } => write!(f, "at least 2^{least_log2}"),
            Self::Infinite => f.write_str("infinitely many"),
        }
    }
}
