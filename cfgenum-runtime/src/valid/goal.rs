//! What a valid subset asks of its values.

use super::ask::{AnyChecker, Ask, Typed};
use super::datum::Datum;
use cfgenum_core::values::enumerable::Enumerable;
use std::hash::Hash;
use std::sync::Arc;

/// What `valid` or `valid_as` was given.
#[derive(Clone)]
pub(crate) struct Goal {
    pub(super) checker: Arc<dyn AnyChecker>,
    pub(super) context: Arc<dyn Datum>,
    pub(super) wanted: Option<Arc<dyn Datum>>,
}

impl Goal {
    pub fn new<T, C, O>(checker: fn(&T, &C, &mut Ask) -> Option<O>, context: C, wanted: Option<O>) -> Self
    where
        T: Enumerable + 'static,
        C: Clone + Eq + Hash + Send + Sync + 'static,
        O: Clone + Eq + Hash + Send + Sync + 'static,
    {
        Self {
            checker: Arc::new(Typed(checker)),
            context: Arc::new(context),
            wanted: wanted.map(|wanted| Arc::new(wanted) as _),
        }
    }

    pub(super) fn is_met_by(&self, output: &dyn Datum) -> bool {
        self.wanted.as_deref().is_none_or(|wanted| wanted.equals(output))
    }
}
