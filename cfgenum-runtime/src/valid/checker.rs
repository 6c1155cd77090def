//! Users' checkers, contexts and outputs, with their types erased.

use super::ask::Ask;
use crate::basics::hashes::{ByHash, QuickHasher, mixed};
use crate::grammar::Whole;
use crate::values::enumerable::Enumerable;
use crate::values::value::build;
use crate::values::writer::{PartAddress, Writer};
use std::any::{Any, TypeId};
use std::collections::hash_map::Entry;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A context or an output.
pub(super) trait Datum: Any + Send + Sync {
    fn equals(&self, other: &dyn Datum) -> bool;

    fn quick_hash(&self) -> u64;

    fn shared(&self) -> Arc<dyn Datum>;
}

impl<D: Clone + Eq + Hash + Send + Sync + 'static> Datum for D {
    fn equals(&self, other: &dyn Datum) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }

    fn quick_hash(&self) -> u64 {
        let mut hasher = QuickHasher::default();
        self.hash(&mut hasher);
        hasher.finish()
    }

    fn shared(&self) -> Arc<dyn Datum> {
        Arc::new(self.clone())
    }
}

/// Stands for a datum. It is the datum's hash where that is free, so its order does not depend on what came first.
pub(super) type DatumKey = u64;

#[derive(Default)]
pub(super) struct Interner(ByHash<Arc<dyn Datum>>);

impl Interner {
    /// `shared` gives the copy to keep, if the datum is new.
    pub fn key_of(&mut self, datum: &dyn Datum, shared: impl FnOnce() -> Arc<dyn Datum>) -> DatumKey {
        let mut key = datum.quick_hash();
        loop {
            match self.0.entry(key) {
                Entry::Occupied(known) if (**known.get()).equals(datum) => return key,
                Entry::Occupied(_) => key = mixed(key, 1),
                Entry::Vacant(new) => {
                    new.insert(shared());
                    return key;
                }
            }
        }
    }

    pub fn get(&self, key: DatumKey) -> &Arc<dyn Datum> {
        &self.0[&key]
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

/// Functions with the same code may share an address, so their types are part of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct CheckerId {
    address: usize,
    signature: TypeId,
}

pub(super) trait AnyChecker: Send + Sync {
    fn id(&self) -> CheckerId;

    fn shared(&self) -> Arc<dyn AnyChecker>;

    ///  The box keeps the value's parts at their addresses.
    fn build(&self, value: &Whole<'_>) -> Box<dyn Any>;

    fn addresses_in(&self, value: &dyn Any) -> Vec<PartAddress>;

    fn run(&self, value: &dyn Any, context: &dyn Datum, ask: &mut Ask) -> Option<Arc<dyn Datum>>;
}

pub(super) struct Typed<T, C, O>(pub fn(&T, &C, &mut Ask) -> Option<O>);

const OWN_TYPE: &str = "a checker gets only values and contexts of its own types";

impl<T: Enumerable + 'static, C: Datum, O: Datum> AnyChecker for Typed<T, C, O> {
    fn id(&self) -> CheckerId {
        CheckerId { address: self.0 as usize, signature: TypeId::of::<Self>() }
    }

    fn shared(&self) -> Arc<dyn AnyChecker> {
        Arc::new(Self(self.0))
    }

    fn build(&self, value: &Whole<'_>) -> Box<dyn Any> {
        Box::new(build::<T>(value))
    }

    fn addresses_in(&self, value: &dyn Any) -> Vec<PartAddress> {
        Writer::addresses_in(value.downcast_ref::<T>().expect(OWN_TYPE))
    }

    fn run(&self, value: &dyn Any, context: &dyn Datum, ask: &mut Ask) -> Option<Arc<dyn Datum>> {
        let context = (context as &dyn Any).downcast_ref().expect(OWN_TYPE);
        Some(Arc::new(self.0(value.downcast_ref().expect(OWN_TYPE), context, ask)?))
    }
}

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
