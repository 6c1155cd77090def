//! One grammar for each root type, built at first use and shared between threads.

use crate::basics::error::Error;
use crate::grammar::CoreGrammar;
use crate::values::describe::Describer;
use crate::values::engines::{Built, Engines};
use crate::values::enumerable::Enumerable;
use std::any::TypeId;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::{PoisonError, RwLock};

#[derive(Clone, Copy)]
struct Entry {
    key: TypeId,
    built: &'static Built,
}

static ENGINES: RwLock<BTreeMap<TypeId, &'static Built>> = RwLock::new(BTreeMap::new());

thread_local! {
    /// Spares a loop over one type the lock.
    static LAST_USED: Cell<Option<Entry>> = const { Cell::new(None) };
}

#[inline]
pub(crate) fn engines_of<T: Enumerable>() -> &'static Built {
    let key = typeid::of::<T>();
    match LAST_USED.get() {
        Some(entry) if entry.key == key => entry.built,
        _ => look_up(key, Describer::grammar_of::<T>),
    }
}

fn look_up(key: TypeId, build: fn() -> Result<CoreGrammar, Error>) -> &'static Built {
    let known = ENGINES.read().unwrap_or_else(PoisonError::into_inner).get(&key).copied();
    let built = known.unwrap_or_else(|| {
        // No lock is held here: building runs users' code, which may panic or need another grammar.
        let built = build().map(Engines::new);
        let mut engines = ENGINES.write().unwrap_or_else(PoisonError::into_inner);
        *engines.entry(key).or_insert_with(|| Box::leak(Box::new(built)))
    });
    LAST_USED.set(Some(Entry { key, built }));
    built
}
