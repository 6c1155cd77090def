//! Size order of the values that filters accept, by listing all the others too.

use crate::domain::Domain;
use cfgenum_core::values::value::outside_subset;
use cfgenum_numbering::basics::error::{Error, ErrorKind};
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::basics::progress::Progress;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::orders::size::SizeWalk;
use cfgenum_numbering::orders::size::counted::{Counted, Filtered};
use cfgenum_numbering::orders::span::Span;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// What listing and filtering one value counts as, in the multiplications of `Limits::table_work`.
const WORK_PER_VALUE: u64 = 1 << 10;

pub(super) struct Sieve {
    domain: Domain,
    /// The order of what the filters choose among, if a checker or classes have chosen first.
    valid: Option<Arc<dyn Filtered>>,
    /// By size: the ranks that the accepted values have among all, ascending.
    accepted: Mutex<Vec<Option<Arc<[u64]>>>>,
}

impl Sieve {
    pub fn new(domain: Domain, valid: Option<Arc<dyn Filtered>>) -> Self {
        Self { domain, valid, accepted: Mutex::default() }
    }

    fn candidates(&self) -> Result<&dyn Counted, Error> {
        Ok(match &self.valid {
            Some(valid) => &**valid,
            None => &**self.domain.engines().size_order()?,
        })
    }

    fn accepted(&self, size: usize, limits: &Limits) -> Result<Arc<[u64]>, Error> {
        let accepted = || self.accepted.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(Some(ranks)) = accepted().get(size) {
            return Ok(ranks.clone());
        }
        let (indices, name) = (self.candidates()?.indices(size, limits)?, &self.domain.grammar().name);
        let most = (limits.table_work / WORK_PER_VALUE).min(limits.table_bytes / 8);
        if indices.start == indices.end {
            return Ok(Arc::new([]));
        }
        if indices.end > Natural::Word(most) {
            let message = format!(
                "a filter is counted by listing, and `{name}` has more than the limit of {most} values up to size {size}: use \
                 a smaller size, or `samples`; count with `valid`; or raise `Limits::table_work` through `with_limits`"
            );
            return Err(Error::new(ErrorKind::SizeTooLarge, message));
        }
        let mut walk = SizeWalk::new(
            self.domain.engines().size_order()?.clone(),
            *limits,
            Span { next: indices.start, end: Some(indices.end) },
        );
        walk.among = self.valid.clone().map(|valid| valid as _);
        let (mut ranks, mut rank, mut progress) = (Vec::new(), 0, Progress::after(Duration::from_secs(2)));
        while walk.advance()? {
            ranks.extend(self.domain.passes_filters(walk.tokens())?.map(|_| rank));
            rank += 1;
            progress.show(|| format!("{name}: filtering size {size}"));
        }
        let mut accepted = accepted();
        let len = accepted.len().max(size + 1);
        accepted.resize(len, None);
        Ok(accepted[size].get_or_insert(ranks.into()).clone())
    }
}

impl Counted for Sieve {
    fn count(&self, size: usize, limits: &Limits) -> Result<Natural, Error> {
        Ok(self.accepted(size, limits)?.len().into())
    }

    fn derivation(&self, size: usize, rank: Natural, limits: &Limits) -> Result<Vec<Token>, Error> {
        self.candidates()?.derivation(
            size,
            Natural::Word(self.accepted(size, limits)?[rank.saturating_usize()]),
            limits,
        )
    }

    fn largest(&self) -> Option<usize> {
        self.candidates().ok()?.largest()
    }
}

impl Filtered for Sieve {
    fn admit(&self, tokens: &[Token]) -> Result<(), Error> {
        self.valid.iter().try_for_each(|valid| valid.admit(tokens))?;
        self.domain
            .passes_filters(tokens)?
            .map(drop)
            .ok_or_else(|| outside_subset(self.domain.grammar(), "its filter does not accept it"))
    }

    fn rank(&self, tokens: &[Token], size: usize, limits: &Limits) -> Result<Natural, Error> {
        let accepted = self.accepted(size, limits)?;
        let rank = match &self.valid {
            Some(valid) => valid.rank(tokens, size, limits)?,
            None => {
                self.domain.engines().size_order()?.index_of(tokens, limits)?
                    - &self.candidates()?.indices(size, limits)?.start
            }
        };
        let place = rank.word().and_then(|rank| accepted.binary_search(&rank).ok());
        place.map(Natural::from).ok_or_else(|| self.domain.bad_filter(&self.domain.changed_its_mind(tokens)))
    }
}
