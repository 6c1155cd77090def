//! Size order of any values that can be counted and picked out by size, such as those that a checker accepts.

use super::SizeOrder;
use crate::basics::error::Error;
use crate::basics::limits::Limits;
use crate::basics::number::{Division, Natural};
use crate::grammar::derivation::Token;
use std::ops::Range;
use std::sync::Arc;

pub trait Counted: Send + Sync {
    fn count(&self, size: usize, limits: &Limits) -> Result<Natural, Error>;

    /// `rank` is below the count of `size`.
    fn derivation(&self, size: usize, rank: Natural, limits: &Limits) -> Result<Vec<Token>, Error>;

    /// A size that no value is above. It may become known only as sizes are counted.
    fn largest(&self) -> Option<usize>;

    fn indices(&self, size: usize, limits: &Limits) -> Result<Range<Natural>, Error> {
        let (count, mut start) = (self.count(size, limits)?, Natural::ZERO);
        for smaller in (0..size).take_while(|smaller| self.largest().is_none_or(|largest| *smaller <= largest)) {
            start += &self.count(smaller, limits)?;
        }
        Ok(start.clone()..start + &count)
    }

    /// `None` past the last value.
    fn nth(&self, mut index: Natural, limits: &Limits) -> Result<Option<Vec<Token>>, Error> {
        for size in (0..).take_while(|size| self.largest().is_none_or(|largest| *size <= largest)) {
            match self.count(size, limits)? {
                count if index < count => return self.derivation(size, index, limits).map(Some),
                count => index -= &count,
            }
        }
        Ok(None)
    }
}

/// Some of a grammar's values.
pub trait Filtered: Counted {
    /// Refuses a derivation that is not among them.
    fn admit(&self, tokens: &[Token]) -> Result<(), Error>;

    /// The place of an admitted derivation among those of its size.
    fn rank(&self, tokens: &[Token], size: usize, limits: &Limits) -> Result<Natural, Error>;
}

impl Counted for SizeOrder {
    fn count(&self, size: usize, limits: &Limits) -> Result<Natural, Error> {
        self.indices_of_size(size, limits).map(|indices| indices.end - &indices.start)
    }

    fn derivation(&self, size: usize, rank: Natural, limits: &Limits) -> Result<Vec<Token>, Error> {
        self.derivation_at(self.indices_of_size(size, limits)?.start + &rank, limits)
    }

    fn largest(&self) -> Option<usize> {
        self.largest
    }

    fn indices(&self, size: usize, limits: &Limits) -> Result<Range<Natural>, Error> {
        self.indices_of_size(size, limits)
    }
}

/// The tuples of a value from each of these.
pub struct CountedTuples(pub Vec<Arc<dyn Counted>>);

impl CountedTuples {
    /// For each part, and then for none: how many tuples of it and the later ones have each size.
    fn counts_up_to(&self, size: usize, limits: &Limits) -> Result<Vec<Vec<Natural>>, Error> {
        let mut tails = vec![(0..=size).map(|size| usize::from(size == 0).into()).collect::<Vec<Natural>>()];
        for part in self.0.iter().rev() {
            let own = (0..=size).map(|size| part.count(size, limits)).collect::<Result<Vec<_>, _>>()?;
            let with_tail = |size: usize| {
                (0..=size).fold(Natural::ZERO, |sum, first| sum + &(&own[first] * &tails[0][size - first]))
            };
            tails.insert(0, (0..=size).map(with_tail).collect());
        }
        Ok(tails)
    }
}

impl Counted for CountedTuples {
    fn count(&self, size: usize, limits: &Limits) -> Result<Natural, Error> {
        Ok(self.counts_up_to(size, limits)?[0][size].take())
    }

    fn derivation(&self, mut size: usize, mut rank: Natural, limits: &Limits) -> Result<Vec<Token>, Error> {
        let mut tokens = vec![0];
        for (part, tail) in self.0.iter().zip(&self.counts_up_to(size, limits)?[1..]) {
            let mut own = 0;
            while let tuples = part.count(own, limits)? * &tail[size - own]
                && rank >= tuples
            {
                (rank, own) = (rank - &tuples, own + 1);
            }
            let Division { quotient, remainder } = rank.div_rem(&tail[size - own]);
            tokens.extend(part.derivation(own, quotient, limits)?);
            (size, rank) = (size - own, remainder);
        }
        Ok(tokens)
    }

    fn largest(&self) -> Option<usize> {
        self.0.iter().try_fold(0, |sum: usize, part| sum.checked_add(part.largest()?))
    }
}
