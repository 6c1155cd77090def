//! The cases that come before the search: the examples, and a first value that the filters accept.

use crate::basics::error::Error;
use crate::checks::running::executor::Executor;
use crate::generation::growth::Judgement;
use crate::grammar::derivation::Token;
use crate::subsets::domain::{Domain, Parts};
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Seeds {
    /// Each holds an example. A filter may fail on one, but rejects none.
    pub examples: Vec<Arc<[Token]>>,
    /// If there are none of those: another such case. With several arguments, chance may never give one.
    pub first_accepted: Option<Vec<Token>>,
    pub examples_given: usize,
    pub examples_outside: usize,
}

pub(crate) enum NoSeeds {
    NothingAccepted(Error),
    Error(Error),
}

impl Seeds {
    pub fn gather(domain: &Domain, executor: &mut dyn Executor, seed: u64, is_sampled: bool) -> Result<Self, NoSeeds> {
        let parts = domain.parts();
        let examples_given = parts.iter().map(|part| part.examples().given).sum();
        if examples_given == 0 && !(is_sampled && domain.has_filter()) {
            return Ok(Self::default());
        }
        let fillers: Vec<Vec<Token>> = parts.iter().map(|part| part.generator().smallest_value()).collect();
        let (mut by_part, mut examples_inside, mut tuples) = (Vec::new(), 0, 0);
        for (place, part) in parts.iter().enumerate() {
            let mut is_rejected = |value: &[Token]| {
                let case = || {
                    domain.joined(
                        fillers.iter().enumerate().map(|(other, filler)| if other == place { value } else { filler }),
                    )
                };
                part.has_filter() && matches!(executor.screen(&case(), Parts::Only(place)), Judgement::Rejected)
            };
            let mut values: Vec<Arc<[Token]>> =
                part.examples().candidates.iter().filter(|example| !is_rejected(example)).cloned().collect();
            (examples_inside, tuples) = (examples_inside + values.len(), values.len().max(tuples));
            if values.is_empty() {
                let first = part.first_accepted(seed, is_rejected).map_err(NoSeeds::Error)?;
                values.push(first.ok_or_else(|| NoSeeds::NothingAccepted(part.accepts_nothing()))?.into());
            }
            by_part.push(values);
        }
        let tuple = |place: usize| domain.joined(by_part.iter().map(|values| &*values[place % values.len()]));
        Ok(Self {
            examples: (0..tuples)
                .map(|place| if let [only] = &by_part[..] { only[place].clone() } else { tuple(place).into() })
                .collect(),
            first_accepted: (tuples == 0).then(|| tuple(0)),
            examples_given,
            examples_outside: examples_given - examples_inside,
        })
    }
}
