//! The edits of shrinking that change leaves.

use super::bisect::Bisection;
use super::edits::Editor;
use super::{Attempt, Replacement};
use crate::tuning::Tuning;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::derivation::{leaf_index, leaf_tokens};
use cfgenum_numbering::grammar::{Leaf, LeafMeaning, Scale, Shape};
use num_bigint::BigInt;
use num_integer::Integer;
use std::ops::Range;
use std::sync::Arc;

/// A leaf that holds an integer.
#[derive(Clone)]
struct IntegerLeaf {
    span: Range<usize>,
    scale: Arc<dyn Scale>,
    count: Option<Natural>,
    value: BigInt,
    /// How far it is from the leaf's simplest value, and in which direction.
    offset: BigInt,
}

impl IntegerLeaf {
    fn set_to(&self, number: &BigInt) -> Option<Replacement> {
        Some(Replacement { tokens: self.span.clone(), with: leaf_tokens(&self.scale.index_of(number)?) })
    }

    /// `amount`, signed so that adding it goes towards the simplest value.
    fn inwards(&self, amount: &Natural) -> BigInt {
        BigInt::from_biguint(-self.offset.sign(), amount.clone().into())
    }

    fn distance(&self) -> Natural {
        self.offset.magnitude().clone().into()
    }

    /// Wraps round at the ends, as machine arithmetic does.
    fn wrapping_index_of(&self, number: &BigInt) -> Option<Natural> {
        self.scale.index_of(number).or_else(|| {
            let count = BigInt::from(self.count.as_ref()?.big().into_owned());
            let low = number.mod_floor(&count);
            self.scale.index_of(&low).or_else(|| self.scale.index_of(&(low - count)))
        })
    }
}

impl Editor<'_> {
    fn integer(&self, place: usize) -> Option<IntegerLeaf> {
        let Shape::Leaf(Leaf { meaning: LeafMeaning::Integer(scale), count, .. }) = self.shape(place) else {
            return None;
        };
        let value = scale.number_at(&leaf_index(self.tokens(place)));
        let offset = &value - scale.number_at(&Natural::ZERO);
        Some(IntegerLeaf { span: self.span(place), scale: scale.clone(), count: count.clone(), value, offset })
    }

    /// The index of the sum of two leaves of one type.
    pub fn sum_of(&self, first: usize, second: usize) -> Option<Natural> {
        let first = self.integer(first)?;
        first.wrapping_index_of(&(self.integer(second)?.value + &first.value))
    }

    fn bisecting(
        &self,
        distance: Natural,
        family: impl Fn(&Natural) -> Option<Vec<Replacement>> + Send + Sync + 'static,
    ) -> Bisection {
        Bisection::new(self.whole, distance, family)
    }

    /// Moves all of `leaves` towards their simplest values by the same multiple of `stride`.
    fn lowering_together(&self, leaves: Vec<IntegerLeaf>, stride: u8) -> Bisection {
        let stride = Natural::Word(stride.into());
        let strides = leaves.iter().map(IntegerLeaf::distance).min().unwrap_or(Natural::ZERO).div_rem(&stride).quotient;
        self.bisecting(strides.clone(), move |left| {
            let amount = (strides.clone() - left) * &stride;
            leaves.iter().map(|leaf| leaf.set_to(&(leaf.inwards(&amount) + &leaf.value))).collect()
        })
    }

    pub fn lowerings(&self, leaf: &Leaf) -> Vec<Attempt> {
        let index = leaf_index(self.tokens(self.place));
        if index.is_zero() {
            return Vec::new();
        }
        let mut attempts = Vec::new();
        for places in self.twins().into_iter().chain([vec![self.place]]) {
            let spans: Vec<Range<usize>> = places.iter().map(|place| self.span(*place)).collect();
            let all_at = move |index: &Natural| -> Vec<Replacement> {
                spans.iter().map(|span| Replacement { tokens: span.clone(), with: leaf_tokens(index) }).collect()
            };
            let small = (0..Tuning::ALTERNATIVES as u64).map(Natural::Word).take_while(|small| *small < index);
            attempts.extend(small.map(|small| Attempt::Replace(all_at(&small))));
            let bisection = match (&leaf.meaning, self.integer(self.place)) {
                (LeafMeaning::Integer(scale), Some(integer)) => {
                    // The other sign comes just before or after in the order, so bisecting would not meet it.
                    let mirrors = [-&integer.value, -(integer.inwards(&Natural::ONE) + &integer.value)];
                    let mirrors = mirrors.iter().filter_map(|mirror| scale.index_of(mirror));
                    attempts.extend(mirrors.map(|mirror| Attempt::Replace(all_at(&mirror))));
                    self.lowering_together(places.iter().filter_map(|place| self.integer(*place)).collect(), 1)
                }
                _ => self.bisecting(index.clone(), move |index| Some(all_at(index))),
            };
            attempts.push(Attempt::Bisect(bisection.into()));
        }
        attempts
    }

    /// For faults that depend on a difference, a sum or a remainder, which a change to one number by one would lose.
    pub fn related_changes(&self) -> Vec<Attempt> {
        let is_zero = |place: &usize| self.tokens(*place)[0] == 0;
        let Some(this) = Some(self.place).filter(|place| !is_zero(place)).and_then(|place| self.integer(place)) else {
            return Vec::new();
        };
        let later = || self.place + 1..self.whole.outline.0.len().min(self.place + 100);
        let partners =
            later().filter(|place| !is_zero(place)).filter_map(|place| self.integer(place)).take(Tuning::FEW_FIELDS);
        let zero = later().filter(is_zero).find_map(|place| self.integer(place));
        let mut bisections = Vec::new();

        for partner in partners.chain(zero) {
            bisections.push(self.lowering_together(vec![this.clone(), partner.clone()], 1));
            bisections.push(self.moving(this.clone(), partner));
        }
        if this.distance() > Natural::Word(Tuning::ALTERNATIVES as u64) {
            bisections
                .extend((2..=Tuning::NEARBY as u8).map(|stride| self.lowering_together(vec![this.clone()], stride)));
        }
        bisections.into_iter().map(|bisection| Attempt::Bisect(bisection.doubtful().into())).collect()
    }

    /// Moves an amount from one number to a later one, so that their sum stays.
    fn moving(&self, from: IntegerLeaf, to: IntegerLeaf) -> Bisection {
        self.bisecting(from.distance(), move |left| {
            let change = from.inwards(&(from.distance() - left));
            let with = leaf_tokens(&to.wrapping_index_of(&(&to.value - &change))?);
            Some(vec![from.set_to(&(change + &from.value))?, Replacement { tokens: to.span.clone(), with }])
        })
    }
}
