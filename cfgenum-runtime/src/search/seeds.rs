//! The cases that come before the search: the examples, and a first value that the filters accept.

use crate::domain::{Domain, ExampleId, Parts};
use crate::generation::growth::Judgement;
use crate::search::runner::Runner;
use cfgenum_numbering::basics::clock::Deadline;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::hashes::Hashes;
use cfgenum_numbering::basics::number::grouped;
use cfgenum_numbering::grammar::derivation::{Token, hash_of};
use std::fmt;
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Seeds {
    /// Each holds an example, and no two are equal. A filter may fail on one, but rejects none.
    pub examples: Vec<Arc<[Token]>>,
    /// If there are none of those: another such case. With several arguments, chance may never give one.
    pub(super) first_accepted: Option<Vec<Token>>,
    /// The examples that have other values than usual in fixed fields.
    pub unusual: Vec<UnusualCase>,
    pub count: ExampleCount,
    /// Present if the run needs a first value, and none was found.
    pub refusal: Option<Error>,
}

#[derive(Clone)]
pub(crate) struct UnusualCase {
    pub tokens: Vec<Token>,
    pub example: ExampleId,
}

/// What became of the examples that the user gave.
#[derive(Clone, Copy, Default)]
pub(crate) struct ExampleCount {
    pub given: usize,
    pub outside: usize,
    /// Not run, since time was up.
    pub late: usize,
    /// Run with the usual values in their fixed fields.
    pub uncopied: usize,
}

impl fmt::Display for ExampleCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // One with fixed fields may be late twice: as it was given, and with the usual values.
        let [given, outside, late, uncopied] = [self.given, self.outside, self.late.min(self.given), self.uncopied]
            .map(|examples| grouped(examples as u64));
        let plural = if self.given == 1 { "" } else { "s" };
        write!(f, "{given} example{plural}, of which {outside} lay outside the subset")?;
        if self.late > 0 {
            write!(f, ", and {late} did not fit in the time")?;
        }
        if self.uncopied > 0 {
            write!(f, ", and {uncopied} ran with the usual value in a fixed field that cannot be copied")?;
        }
        Ok(())
    }
}

/// How a run comes by values that the filters accept.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    /// It meets them in its listing.
    Listing,
    /// It grows them, and so needs a first one.
    Growth,
}

impl Seeds {
    pub(super) fn gather(
        domain: &Domain,
        runner: &mut dyn Runner,
        seed: u64,
        reach: Reach,
        deadline: Deadline,
    ) -> Result<Self, Error> {
        let (parts, mut count) = (domain.parts(), ExampleCount::default());
        count.given = parts.iter().map(|part| part.examples().given).sum();
        if count.given == 0 && reach == Reach::Listing {
            return Ok(Self::default());
        }
        let fillers: Vec<Vec<Token>> = parts.iter().map(|part| part.generator().smallest_value()).collect();
        let mut is_rejected = |place: usize, value: &[Token]| {
            let values = fillers.iter().enumerate().map(|(other, filler)| if other == place { value } else { filler });
            parts[place].has_filter()
                && matches!(runner.screen(&domain.joined(values), Parts::Only(place)), Judgement::Rejected)
        };
        // The other half of the time is for running them.
        let (mut by_part, end) = (vec![Vec::new(); parts.len()], deadline.halved());
        for (place, (part, values)) in parts.iter().zip(&mut by_part).enumerate() {
            count.outside += part.examples().given - part.examples().candidates.len();
            count.uncopied += part.examples().uncopied;
            for example in &part.examples().candidates {
                if part.has_filter() && if values.is_empty() { deadline } else { end }.has_passed() {
                    count.late += 1;
                } else if is_rejected(place, example) {
                    // It is for the filter to say whether the example itself is outside.
                    count.outside += usize::from(part.examples().unusual.iter().all(|it| it.candidate != *example));
                } else {
                    values.push(example.clone());
                }
            }
        }
        let tuples = by_part.iter().map(Vec::len).max().unwrap_or(0);
        let has_unusual = parts.iter().any(|part| !part.examples().unusual.is_empty());
        let mut seeds = Self { count, ..Self::default() };
        if tuples == 0 && !has_unusual && reach == Reach::Listing {
            return Ok(seeds);
        }
        let mut barren_part = None;
        for (place, values) in by_part.iter_mut().enumerate().filter(|(_, values)| values.is_empty()) {
            let first = parts[place].first_accepted(seed, deadline, |value| is_rejected(place, value))?;
            barren_part = barren_part.or(first.is_none().then_some(&parts[place]));
            values.push(first.unwrap_or_else(|| fillers[place].clone()).into());
        }
        for (part, domain_of_part) in parts.iter().enumerate() {
            seeds.unusual.extend(domain_of_part.examples().unusual.iter().map(|unusual| {
                let values = by_part
                    .iter()
                    .enumerate()
                    .map(|(other, all)| if other == part { &unusual.candidate } else { &all[0] });
                let example = ExampleId { part, rank: unusual.rank };
                UnusualCase { tokens: domain.joined(values.map(|value| &**value)), example }
            }));
        }
        if let Some(part) = barren_part {
            seeds.count.outside = count.given - count.late - seeds.unusual.len().min(count.given - count.late);
            return Ok(Self { refusal: (reach == Reach::Growth).then(|| part.accepts_nothing()), ..seeds });
        }
        let tuple = |place: usize| domain.joined(by_part.iter().map(|values| &*values[place % values.len()]));
        let example = |place: usize| if let [only] = &by_part[..] { only[place].clone() } else { tuple(place).into() };
        let mut seen = Hashes::default();
        let examples = (0..tuples).map(example).filter(|example| seen.insert(hash_of(example))).collect();
        Ok(Self { examples, first_accepted: (tuples == 0).then(|| tuple(0)), ..seeds })
    }
}
