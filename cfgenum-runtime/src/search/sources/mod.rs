//! The sources. Each answers one question: what is the next fresh case? None knows the budget, the shard or the filter.
//!
//! To add one, implement [`Source`] in a file here, and give it a line in [`SOURCES`].

mod covering;
mod listed;
mod long_lists;
mod samples;

use super::listing::Listing;
use crate::domain::{Domain, DomainSampler};
use crate::tuning::Tuning;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::Token;

/// What the sources share.
pub(super) struct Supply<'a> {
    pub domain: &'a Domain,
    pub listing: &'a mut Listing,
    pub sampler: &'a mut DomainSampler,
    pub random: &'a mut Random,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Made {
    /// Its turn goes to the next source in the table.
    Nothing,
    Listed,
    Other,
}

pub(super) trait Source {
    /// Its share of the turns.
    fn turns(&self, domain: &Domain) -> i32;

    /// `case` is empty, and is left so if nothing is made.
    fn make(&mut self, supply: &mut Supply<'_>, case: &mut Vec<Token>) -> Result<Made, Error>;
}

pub(crate) struct SourceEntry {
    pub name: &'static str,
    pub(super) new: fn() -> Box<dyn Source>,
}

const fn source<S: Source + Default + 'static>(name: &'static str) -> SourceEntry {
    SourceEntry { name, new: || Box::<S>::default() }
}

/// The last always makes a case, and cannot be switched off.
pub(crate) const SOURCES: &[SourceEntry] = &[
    source::<listed::Listed>("listing"),
    source::<covering::Covering>("covering-set"),
    source::<long_lists::LongLists>("long-lists"),
    source::<samples::Samples>("samples"),
];

fn is_large(domain: &Domain) -> bool {
    domain.generator().variants.len() > Tuning::MANY_VARIANTS
}
