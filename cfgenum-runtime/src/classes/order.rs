//! The representatives in size order.

use super::depth::Unrolled;
use super::equivalence::{Equivalence, rooted_at};
use super::tables::Tables;
use cfgenum_core::values::engines::Engines;
use cfgenum_numbering::basics::error::{Error, Refusal};
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::NodeId;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::outline::Outline;
use cfgenum_numbering::orders::size::counted::Counted;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// A grammar that would have more nodes is unrolled only once a size is asked for that the depth makes a difference to.
const MOST_EAGER_NODES: usize = 20_000;

pub(super) struct ClassOrder {
    equivalence: Equivalence,
    /// For the sizes up to `harmless_size`, unless the grammar is unrolled at once.
    unbounded: Option<Counter>,
    harmless_size: usize,
    bounded: OnceLock<Result<Counter, Error>>,
}

struct Counter {
    engines: Arc<Engines>,
    /// `None` if each value is a class of its own, so that size order will do.
    tables: Option<Mutex<Tables>>,
}

impl Counter {
    fn new(equivalence: &Equivalence, engines: Arc<Engines>, sources: Vec<NodeId>) -> Self {
        let has_classes = equivalence.has_unordered() || !equivalence.names.is_empty() || !equivalence.keys.is_empty();
        Self {
            tables: has_classes.then(|| Mutex::new(Tables::new(equivalence.clone(), engines.clone(), sources))),
            engines,
        }
    }

    fn tables(&self, limits: &Limits) -> Option<MutexGuard<'_, Tables>> {
        let mut tables = self.tables.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner);
        tables.limits = *limits;
        Some(tables)
    }

    fn largest(&self) -> Option<usize> {
        let by_keys = self.tables(&Limits::new()).and_then(|tables| tables.largest);
        self.engines.size_order().ok()?.largest.into_iter().chain(by_keys).min()
    }
}

impl ClassOrder {
    pub fn new(equivalence: Equivalence) -> Result<Self, Error> {
        let grammar = &equivalence.grammar;
        let depth = equivalence.depth.as_ref().filter(|depth| depth.matters_in(grammar.root));
        let is_eager = depth.is_some_and(|depth| {
            depth.most.saturating_mul(grammar.nodes.len()) <= MOST_EAGER_NODES || depth.harmless_size() == 0
        });
        let unbounded = (!is_eager).then(|| rooted_at(grammar, grammar.root)).transpose()?;
        Ok(Self {
            unbounded: unbounded.map(|engines| Counter::new(&equivalence, engines, grammar.ids().collect())),
            harmless_size: depth.map_or(usize::MAX, |depth| depth.harmless_size()),
            bounded: OnceLock::new(),
            equivalence,
        })
    }

    fn counter(&self, size: usize) -> Result<&Counter, Error> {
        if let Some(unbounded) = self.unbounded.as_ref().filter(|_| size <= self.harmless_size) {
            return Ok(unbounded);
        }
        let bounded = self.bounded.get_or_init(|| {
            let Unrolled { grammar, sources } =
                self.equivalence.depth.as_ref().expect("only a depth does harm").unrolled()?;
            Ok(Counter::new(&self.equivalence, Engines::new(grammar), sources))
        });
        bounded.as_ref().map_err(Error::clone)
    }

    #[cfg(feature = "cli")]
    pub fn cardinality(&self) -> Result<cfgenum_numbering::basics::number::Cardinality, Error> {
        if self.harmless_size != usize::MAX && self.harmless_size > Limits::new().depth {
            return Err(Refusal::Depth.about(&self.equivalence.grammar.name, &Limits::new()));
        }
        Ok(self.counter(usize::MAX)?.engines.grammar.count().into())
    }

    /// `None` if `distinct_by` has not kept it.
    pub fn rank(&self, tokens: &[Token], size: usize, limits: &Limits) -> Result<Option<Natural>, Error> {
        let counter = self.counter(size)?;
        let order = counter.engines.size_order()?;
        match counter.tables(limits) {
            Some(mut tables) => tables.rank(tokens),
            None => Ok(Some(order.index_of(tokens, limits)? - &order.indices(size, limits)?.start)),
        }
    }
}

impl Counted for ClassOrder {
    fn count(&self, size: usize, limits: &Limits) -> Result<Natural, Error> {
        if self.largest().is_some_and(|largest| size > largest) {
            return Ok(Natural::ZERO);
        }
        if size > limits.size {
            return Err(Refusal::Size.about(&self.equivalence.grammar.name, limits));
        }
        let counter = self.counter(size)?;
        // It refuses a cycle of size 0, on which the tables would never end.
        let order = counter.engines.size_order()?;
        counter.tables(limits).map_or_else(|| order.count(size, limits), |mut tables| tables.count(size))
    }

    fn derivation(&self, size: usize, rank: Natural, limits: &Limits) -> Result<Vec<Token>, Error> {
        let (counter, grammar) = (self.counter(size)?, &self.equivalence.grammar);
        let Some(mut tables) = counter.tables(limits) else {
            return counter.engines.size_order()?.derivation(size, rank, limits);
        };
        let tokens = tables.derivation(size, rank)?;
        drop(tables);
        Outline::check(grammar, &tokens, limits).map_err(|refusal| refusal.about(&grammar.name, limits))?;
        Ok(self.equivalence.sorted(grammar.root, &tokens))
    }

    fn largest(&self) -> Option<usize> {
        match (&self.unbounded, self.bounded.get()) {
            (Some(unbounded), None) => unbounded.largest(),
            _ => self.counter(usize::MAX).ok()?.largest(),
        }
    }
}
