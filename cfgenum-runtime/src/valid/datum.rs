//! Users' contexts and outputs, with their types erased.

use cfgenum_numbering::basics::hashes::{ByHash, QuickHasher, mixed};
use std::any::Any;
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
