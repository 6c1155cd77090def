//! A domain's values one by one: smallest first, unless size order is a bad fit for it.

use crate::basics::error::{Error, ErrorKind, Refusal};
use crate::basics::limits::Limits;
use crate::basics::number::Natural;
use crate::grammar::derivation::Token;
use crate::orders::size::{SizeOrder, SizeWalk};
use crate::orders::span::Span;
use crate::subsets::domain::Domain;
use std::sync::Arc;

/// A type with under 2^64 values, some of them larger than this, has few of each size. Counting every size would be
/// slow or pass the limit, so it is listed in index order.
const SPARSE_SIZE: usize = 256;

#[derive(Clone)]
pub(in crate::checks) struct Listing<'a> {
    domain: &'a Domain,
    order: Result<Arc<SizeOrder>, Error>,
    source: Source,
    next: u64,
    /// The index of the first value that was past the limits.
    first_refused: Option<u64>,
}

#[derive(Clone)]
enum Source {
    BySize(Box<SizeWalk>),
    ByIndex(Vec<Token>),
}

impl<'a> Listing<'a> {
    pub fn new(domain: &'a Domain) -> Result<Self, Error> {
        // Size order may refuse a set with a long `len`. The other sources of cases do without it.
        let order = match domain.engines().size_order() {
            Err(error) if error.kind() != ErrorKind::SizeTooLarge => return Err(error),
            order => order.cloned(),
        };
        let mut listing = Self { domain, source: Source::ByIndex(Vec::new()), order, next: 0, first_refused: None };
        if listing.len().is_none() || listing.order.as_ref().is_ok_and(|order| order.largest <= Some(SPARSE_SIZE)) {
            listing.list_by_size();
        }
        Ok(listing)
    }

    fn list_by_size(&mut self) {
        if let Ok(order) = &self.order {
            self.source = Source::BySize(Box::new(SizeWalk::new(order.clone(), Limits::new(), Span::ALL)));
        }
    }

    /// `None` if there are 2^64 values or more.
    pub fn len(&self) -> Option<u64> {
        self.domain.grammar().count().seen_from(0)?.word()
    }

    /// Makes the values of this size or less come first, and returns their number.
    pub fn end_at_size(&mut self, size: usize) -> Result<u64, Error> {
        let values = self.order.clone()?.indices_of_size(size, &Limits::new())?.end.word().unwrap_or(u64::MAX);
        if self.len() != Some(values) {
            self.list_by_size();
        }
        Ok(values)
    }

    pub fn is_finished(&self) -> bool {
        self.len() == Some(self.next)
    }

    /// Whether it has met a limit, and later values are sure to be past it too.
    pub fn is_stuck(&self) -> bool {
        self.first_refused.is_some() && (matches!(self.source, Source::BySize(_)) || self.len().is_none())
    }

    /// How many values it has given from the first on, with none left out.
    pub fn unbroken(&self) -> u64 {
        self.first_refused.unwrap_or(self.next)
    }

    /// The largest size whose values are all among the first `listed`, with the number of values up to it.
    pub fn last_full_size(&self, listed: u64) -> Option<FullSize> {
        let Source::BySize(walk) = &self.source else { return None };
        let sizes = if listed == 0 { 0 } else { usize::MAX };
        let totals = (0..sizes).map_while(|size| walk.order.indices_of_size(size, &Limits::new()).ok()?.end.word());
        let (size, values) = totals.take_while(|total| *total <= listed).enumerate().last()?;
        (values > 0).then_some(FullSize { size, values })
    }

    pub fn jump_to(&mut self, index: u64) {
        self.next = index;
        if let Source::BySize(walk) = &mut self.source {
            walk.jump_to(Span { next: Natural::Word(index), end: None });
        }
    }

    /// Moves to the next value, and says whether there is one. After an error it goes on with the value after.
    pub fn advance(&mut self) -> Result<bool, Error> {
        let (grammar, limits, index) = (self.domain.grammar(), Limits::new(), self.next);
        if self.is_finished() {
            return Ok(false);
        }
        self.next += 1;
        let advanced = match &mut self.source {
            Source::BySize(_) if index == 0 && grammar.smallest()[grammar.root].cost.size > limits.size => {
                Err(Refusal::Size.about(&grammar.name, &limits))
            }
            Source::BySize(walk) => walk.advance(),
            Source::ByIndex(tokens) => {
                tokens.clear();
                let appended =
                    self.domain.engines().index_order.append(grammar.root, Natural::Word(index), &limits, tokens);
                appended.map(|()| true).map_err(|refusal| refusal.about(&grammar.name, &limits))
            }
        };
        if advanced.is_err() {
            self.first_refused.get_or_insert(index);
            self.jump_to(self.next);
        }
        advanced
    }

    pub fn tokens(&self) -> &[Token] {
        match &self.source {
            Source::BySize(walk) => walk.tokens(),
            Source::ByIndex(tokens) => tokens,
        }
    }
}

pub(in crate::checks) struct FullSize {
    pub size: usize,
    pub values: u64,
}
