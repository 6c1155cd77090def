//! One grammar for each root type, built at first use and shared between threads.

use crate::values::describe::Describer;
use crate::values::engines::{Built, Engines};
use crate::values::enumerable::Enumerable;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::grammar::{CoreGrammar, short_type_name};
use std::any::{TypeId, type_name};
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{PoisonError, RwLock};

#[derive(Clone, Copy)]
struct Entry {
    key: TypeId,
    registered: &'static Registered,
}

struct Registered {
    built: Built,
    /// It is there even if some type's form is unknown.
    with_gaps: Built,
}

impl Registered {
    fn leak(with_gaps: Built) -> &'static Self {
        let built = with_gaps.clone().and_then(|engines| engines.grammar.check_gaps(|_| false).map(|()| engines));
        Box::leak(Box::new(Self { built, with_gaps }))
    }
}

static ENGINES: RwLock<BTreeMap<TypeId, &'static Registered>> = RwLock::new(BTreeMap::new());

thread_local! {
    /// Spares a loop over one type the lock.
    static LAST_USED: Cell<Option<Entry>> = const { Cell::new(None) };
    /// The types whose grammars this thread is building, outermost first.
    static IN_PROGRESS: RefCell<Vec<TypeId>> = const { RefCell::new(Vec::new()) };
}

#[inline]
pub fn engines_of<T: Enumerable>() -> &'static Built {
    &registered::<T>().built
}

/// For a subset, which may list the values of the types whose forms are unknown.
pub fn engines_with_gaps_of<T: Enumerable>() -> &'static Built {
    &registered::<T>().with_gaps
}

#[inline]
fn registered<T: Enumerable>() -> &'static Registered {
    let key = typeid::of::<T>();
    match LAST_USED.get() {
        Some(entry) if entry.key == key => entry.registered,
        _ => look_up(key, type_name::<T>(), Describer::grammar_of::<T>),
    }
}

/// Unwinds through users' code, from the look-up that closed a circle to the outermost one.
struct Circular(Error);

fn look_up(key: TypeId, type_name: &str, build: fn() -> Result<CoreGrammar, Error>) -> &'static Registered {
    let known = ENGINES.read().unwrap_or_else(PoisonError::into_inner).get(&key).copied();
    // No lock is held while building: it runs users' code, which may panic or need another grammar.
    let registered = match known.map_or_else(|| build_unless_circular(key, type_name, build), Ok) {
        Ok(registered) => registered,
        // It is not kept under the key, since each later look-up has to close the circle too.
        Err(Circular(error)) => return Registered::leak(Err(error)),
    };
    LAST_USED.set(Some(Entry { key, registered }));
    registered
}

fn build_unless_circular(
    key: TypeId,
    type_name: &str,
    build: fn() -> Result<CoreGrammar, Error>,
) -> Result<&'static Registered, Circular> {
    if IN_PROGRESS.with_borrow(|keys| keys.contains(&key)) {
        let name = short_type_name(type_name);
        let circular = Circular(Error::invalid_grammar(format!(
            "numbering `{name}` needs `{name}` to be numbered already: one of its `values`, or the `cardinality` of a \
             leaf in it, uses `{name}`'s own indices or count. Write that value or count out instead"
        )));
        return if cfg!(panic = "abort") { Err(circular) } else { panic::resume_unwind(Box::new(circular)) };
    }
    IN_PROGRESS.with_borrow_mut(|keys| keys.push(key));
    let built = panic::catch_unwind(AssertUnwindSafe(|| build().map(Engines::new)));
    let is_outermost = IN_PROGRESS.with_borrow_mut(|keys| {
        keys.pop();
        keys.is_empty()
    });
    let built = built.map_err(|payload| match payload.downcast_ref() {
        Some(Circular(error)) if is_outermost => Circular(error.clone()),
        _ => panic::resume_unwind(payload),
    })?;
    let mut engines = ENGINES.write().unwrap_or_else(PoisonError::into_inner);
    Ok(engines.entry(key).or_insert_with(|| Registered::leak(built)))
}
