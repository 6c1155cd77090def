//! The checker of the trait's laws.

use crate::values::enumerable::Enumerable;
use crate::values::orders::{ByIndex, BySize};
use crate::values::registry::engines_of;
use cfgenum_numbering::basics::error::{Error, ErrorKind};
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::basics::number::{Count, Natural};
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::short_type_name;
use num_bigint::BigUint;
use std::any::type_name;
use std::fmt::Debug;

/// Checks that a type keeps the laws of [`Enumerable`], in index order, compact order and size order.
///
/// It tries the first indices, the last, those around 2^64 and 2^128, and seeded long ones. Each must
/// come back from its value, which also rules out repeats, and the type must end where it says.
/// Values past the [`Limits`] are passed over.
///
/// ```
/// use cfgenum::{Enumerable, Laws};
///
/// #[derive(Enumerable, Debug, PartialEq)]
/// enum Shape { Dot, Line(u8) }
///
/// Laws::new().first(100).longest_bits(300).check::<Shape>()?;
/// Laws::new().check_value(&Shape::Line(255))?;
/// # Ok::<(), cfgenum::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Laws {
    first: usize,
    longest_bits: u64,
}

/// Long enough to pass the word boundaries, and short enough for the tables to be quick.
const SIZE_ORDER_LIMITS: Limits = Limits::new().size(100);
/// So that a type like `Vec<()>` does not make each long index slow.
const INDEX_ORDER_LIMITS: Limits = Limits::new().depth(1_000).nodes(100_000);

/// See [`Laws`] for an example.
impl Laws {
    /// The defaults, which each setter states.
    pub const fn new() -> Self {
        Self { first: 1_000, longest_bits: 4_096 }
    }

    /// How many indices to try from 0 up; 1,000 by default.
    pub const fn first(self, first: usize) -> Self {
        Self { first, ..self }
    }

    /// The length of the longest index to try; 4,096 bits by default.
    pub const fn longest_bits(self, longest_bits: u64) -> Self {
        Self { longest_bits, ..self }
    }

    /// Checks the way from indices to values and back.
    ///
    /// # Errors
    /// At the first broken law, or if the type cannot be numbered.
    pub fn check<T: Enumerable>(&self) -> Result<(), Error> {
        let by_index = T::by_index().with_limits(INDEX_ORDER_LIMITS);
        let by_compact = T::by_compact().with_limits(INDEX_ORDER_LIMITS);
        let by_size = T::by_size().with_limits(SIZE_ORDER_LIMITS);
        by_size.try_count(0)?;
        let count = engines_of::<T>().as_ref().map_err(Error::clone)?.grammar.count();
        for index in self.indices(count) {
            round_trip::<T>("index order", &index, by_index.get(&index), |value| by_index.index_of(value))?;
            round_trip::<T>("compact order", &index, by_compact.get(&index), |value| by_compact.index_of(value))?;
            round_trip::<T>("size order", &index, by_size.get(&index), |value| by_size.index_of(value))?;
        }
        self.check_iteration(&by_size)?;
        count.seen_from(self.longest_bits).map_or(Ok(()), |count| check_end(&by_index, &by_size, count))
    }

    /// Checks the way from a value to its index and back, which finds values that share an index.
    ///
    /// # Errors
    /// If the value has no index, or that index has another value.
    pub fn check_value<T: Enumerable + PartialEq + Debug>(&self, value: &T) -> Result<(), Error> {
        let comes_back = |index: BigUint, back: T| {
            if back == *value {
                return Ok(());
            }
            Err(broken::<T>(format!("{value:?} has index {}, whose value is {back:?}", Natural::from(index))))
        };
        let index = value.try_to_int()?;
        comes_back(index.clone(), T::try_from_int(index)?)?;
        let index = T::by_compact().index_of(value)?;
        comes_back(index.clone(), T::by_compact().get(index)?)
    }

    fn indices(&self, count: &Count) -> Vec<BigUint> {
        let mut random = Random::new(0, 0);
        let mut indices: Vec<Natural> = (0..self.first).map(Natural::from).collect();
        let mut landmarks = [31, 32, 63, 64, 127, 128].map(Natural::power_of_two).to_vec();
        landmarks.extend(count.seen_from(self.longest_bits).filter(|count| count.bits() > 2).cloned());
        for landmark in landmarks {
            indices.extend((0..6).map(|offset| landmark.clone() + &Natural::Word(offset) - &Natural::Word(3)));
            indices.extend((0..4).map(|_| random.natural_below(&landmark)));
        }
        let lengths = std::iter::successors(Some(self.longest_bits), |bits| (*bits > 8).then(|| bits * 4 / 5));
        indices.extend(lengths.map(|bits| random.natural_below(&Natural::power_of_two(bits))));
        indices
            .into_iter()
            .filter(|index| count.has(index) && index.bits() <= self.longest_bits)
            .map(Into::into)
            .collect()
    }

    /// Stepping, and updating in place, must agree with `index_of`, and sizes with the counts.
    fn check_iteration<T: Enumerable>(&self, order: &BySize<T>) -> Result<(), Error> {
        let reachable = (0..self.first).take_while(|index| order.get(*index).is_ok()).count();
        let mut results = Vec::new();
        order.range(0..reachable).visit(|value| {
            let expected = BigUint::from(results.len());
            results.push(order.size_of(value).and_then(|size| {
                let end = order.try_count_up_to(size)?;
                let is_in_place =
                    order.index_of(value)? == expected && (&end - order.try_count(size)?..end).contains(&expected);
                if is_in_place { Ok(()) } else { Err(broken::<T>(format!("value {expected} by size is out of place"))) }
            }));
        });
        results.into_iter().collect()
    }
}

impl Default for Laws {
    fn default() -> Self {
        Self::new()
    }
}

fn round_trip<T>(
    order: &str,
    index: &BigUint,
    value: Result<T, Error>,
    index_of: impl Fn(&T) -> Result<BigUint, Error>,
) -> Result<(), Error> {
    let shown = |index: &BigUint| Natural::from(index.clone());
    match value.map(|value| index_of(&value)) {
        Ok(Ok(back)) if back == *index => Ok(()),
        Ok(Ok(back)) => {
            Err(broken::<T>(format!("in {order}, the value of index {} has index {}", shown(index), shown(&back))))
        }
        Ok(Err(error)) => {
            Err(broken::<T>(format!("in {order}, the value of index {} has none ({error})", shown(index))))
        }
        Err(error)
            if matches!(error.kind(), ErrorKind::TooDeep | ErrorKind::TooManyNodes | ErrorKind::SizeTooLarge) =>
        {
            Ok(())
        }
        Err(error) => Err(error),
    }
}

fn check_end<T: Enumerable>(by_index: &ByIndex<T>, by_size: &BySize<T>, count: &Natural) -> Result<(), Error> {
    if by_index.get(&*count.big()).is_ok() || by_size.get(&*count.big()).is_ok() {
        return Err(broken::<T>(format!("it has a value at its cardinality, {count}")));
    }
    Ok(())
}

fn broken<T>(evidence: String) -> Error {
    let message = format!(
        "`{}` breaks a law: {evidence}. Make `from_leaf_index` and `to_leaf_index`, or the conversions of `via`, \
         undo each other for every index below the cardinality",
        short_type_name(type_name::<T>())
    );
    Error::new(ErrorKind::BrokenLaw, message)
}
