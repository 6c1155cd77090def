//! A domain's values one by one: smallest first, unless size order is a bad fit for it.

use crate::domain::Domain;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::error::{Error, ErrorKind, Refusal};
use cfgenum_numbering::basics::limits::{Limits, MODEST_TABLES};
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::orders::size::SizeWalk;
use cfgenum_numbering::orders::size::counted::Counted;
use cfgenum_numbering::orders::span::Span;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Listing {
    domain: Domain,
    counted: Result<Arc<dyn Counted>, Error>,
    limits: Limits,
    order: Order,
    /// `None` if there are 2^64 values or more, or a checker's are yet to run out.
    len: Option<u64>,
    next: u64,
    /// The index of the first value that was past the limits.
    first_refused: Option<u64>,
    /// The values that a filter has rejected, with an entry for each size that has any.
    rejections: Vec<Rejections>,
}

#[derive(Clone, Copy)]
struct Rejections {
    /// How many values there are up to the size.
    end: u64,
    rejected: u64,
}

#[derive(Clone)]
enum Order {
    BySize(Box<SizeWalk>),
    ByIndex(Vec<Token>),
    /// From the tables of a checker or of classes, which may exist where the size order of the whole type does not.
    Own(Vec<Token>),
}

impl Listing {
    pub fn new(domain: &Domain) -> Result<Self, Error> {
        // Size order may refuse a set with a long `len`. The other sources of cases do without it.
        let counted = match domain.counted() {
            Err(error) if error.kind() != ErrorKind::SizeTooLarge => return Err(error),
            counted => counted,
        };
        let len = domain.grammar().count().seen_from(0).and_then(Natural::word).filter(|_| !domain.has_own_order());
        let is_dense = counted
            .as_ref()
            .is_ok_and(|order| len.is_none() || order.largest().is_some_and(|largest| largest <= Tuning::USUAL_CASE));
        let limits = if domain.has_own_order() { MODEST_TABLES } else { Limits::new() };
        let mut listing = Self { counted, limits, len, ..Self::unused(domain) };
        if is_dense {
            listing.list_by_size()?;
        }
        listing.len = len.or_else(|| listing.own_values());
        Ok(listing)
    }

    /// For a search that lists nothing. It makes no tables, and is never finished.
    pub fn unused(domain: &Domain) -> Self {
        Self {
            domain: domain.clone(),
            counted: Err(Refusal::Size.about(&domain.grammar().name, &Limits::new())),
            limits: Limits::new(),
            order: Order::ByIndex(Vec::new()),
            len: None,
            next: 0,
            first_refused: None,
            rejections: Vec::new(),
        }
    }

    /// How many values a checker accepts, or how many classes there are, if they are soon counted.
    fn own_values(&self) -> Option<u64> {
        let largest = match () {
            () if !self.is_by_size() || self.domain.classes().any(|classes| classes.has_keys()) => None,
            () if self.domain.has_own_order() && !self.domain.has_checker() => self.counted.as_ref().ok()?.largest(),
            () => self.domain.listable_values(0).and(self.domain.engines().size_order().ok()?.largest),
        }?;
        self.counted.as_ref().ok()?.indices(largest, &self.limits).ok()?.end.word()
    }

    fn list_by_size(&mut self) -> Result<(), Error> {
        self.order = if self.domain.has_own_order() {
            Order::Own(Vec::new())
        } else {
            Order::BySize(Box::new(SizeWalk::new(self.domain.engines().size_order()?.clone(), self.limits, Span::ALL)))
        };
        Ok(())
    }

    pub fn len(&self) -> Option<u64> {
        self.len
    }

    /// Makes the values of this size or less come first, and returns their number.
    pub fn end_at_size(&mut self, size: usize) -> Result<u64, Error> {
        self.limits = Limits::new();
        let values = self.counted.clone()?.indices(size, &self.limits)?.end.word().unwrap_or(u64::MAX);
        if self.len != Some(values) {
            self.list_by_size()?;
        }
        Ok(values)
    }

    /// Of the value that it is at.
    pub fn index(&self) -> u64 {
        self.next - 1
    }

    pub fn is_finished(&self) -> bool {
        self.len == Some(self.next)
    }

    /// Whether it has met a limit, and later values are sure to be past it too.
    pub fn is_stuck(&self) -> bool {
        self.first_refused.is_some() && (self.is_by_size() || self.len.is_none())
    }

    fn is_by_size(&self) -> bool {
        !matches!(self.order, Order::ByIndex(_))
    }

    /// How many values it has given from the first on, with none left out.
    pub fn unbroken(&self) -> u64 {
        self.first_refused.unwrap_or(self.next)
    }

    /// The values up to each size in turn.
    fn full_sizes(&self) -> impl Iterator<Item = FullSize> {
        let order = self.counted.as_ref().ok().filter(|_| self.is_by_size());
        let counts = (0..=self.limits.size).map_while(move |size| order?.count(size, &self.limits).ok()?.word());
        counts.enumerate().scan(0u64, |values, (size, count)| {
            *values = values.saturating_add(count);
            Some(FullSize { size, values: *values })
        })
    }

    /// Indices come ascending.
    pub fn note_rejection(&mut self, index: u64) {
        if self.rejections.last().is_none_or(|last| last.end <= index) {
            let end = self.full_sizes().map(|full| full.values).find(|end| *end > index).unwrap_or(u64::MAX);
            self.rejections.push(Rejections { end, rejected: 0 });
        }
        self.rejections.last_mut().into_iter().for_each(|last| last.rejected += 1);
    }

    /// How many of the first `values` the filters accept. That is all of them, or all up to some size.
    pub fn accepted_among(&self, values: u64) -> u64 {
        let rejections = self.rejections.iter().take_while(|size| size.end <= values || self.len == Some(values));
        values - rejections.map(|size| size.rejected).sum::<u64>()
    }

    /// The largest size whose values are all among the first `listed`, with the number of accepted ones up to it.
    pub fn last_full_size(&self, listed: u64) -> Option<FullSize> {
        let full = self.full_sizes().take_while(|full| listed > 0 && full.values <= listed).last()?;
        Some(FullSize { values: self.accepted_among(full.values), ..full }).filter(|full| full.values > 0)
    }

    pub fn jump_to(&mut self, index: u64) {
        self.next = index;
        if let Order::BySize(walk) = &mut self.order {
            walk.jump_to(Span { next: Natural::Word(index), end: None });
        }
    }

    /// Moves to the next value, and says whether there is one. After an error it goes on with the value after.
    pub fn advance(&mut self) -> Result<bool, Error> {
        let (grammar, limits, index) = (self.domain.grammar(), &self.limits, self.next);
        if self.is_finished() {
            return Ok(false);
        }
        let advanced = match &mut self.order {
            Order::BySize(_) | Order::Own(_) if index == 0 && grammar.least_size(grammar.root) > limits.size => {
                Err(Refusal::Size.about(&grammar.name, limits))
            }
            Order::BySize(walk) => walk.advance(),
            Order::Own(tokens) => {
                let found = self.counted.clone().and_then(|order| order.nth(Natural::Word(index), limits));
                found.map(|found| found.map(|found| *tokens = found).is_some())
            }
            Order::ByIndex(tokens) => {
                tokens.clear();
                let appended =
                    self.domain.engines().index_order.append(grammar.root, Natural::Word(index), limits, tokens);
                appended.map(|()| self.domain.admits(tokens)).map_err(|refusal| refusal.about(&grammar.name, limits))
            }
        };
        match advanced {
            Ok(false) if self.is_by_size() => self.len = Some(index),
            Ok(_) => self.next += 1,
            Err(_) => {
                self.first_refused.get_or_insert(index);
                self.jump_to(index + 1);
            }
        }
        advanced
    }

    /// Like `advance`, but a value past the limits counts as none. Only a fault of the checker is an error.
    pub fn advance_within_limits(&mut self) -> Result<bool, Error> {
        match (!self.is_stuck()).then(|| self.advance()) {
            Some(Err(error)) if error.kind() == ErrorKind::InvalidChecker => Err(error),
            advanced => Ok(advanced == Some(Ok(true))),
        }
    }

    pub fn tokens(&self) -> &[Token] {
        match &self.order {
            Order::BySize(walk) => walk.tokens(),
            Order::ByIndex(tokens) | Order::Own(tokens) => tokens,
        }
    }
}

pub(crate) struct FullSize {
    pub size: usize,
    pub values: u64,
}
