//! The keys of `distinct_by`, with their types erased.

use crate::generation::batch::Batch;
use cfgenum_core::values::enumerable::Enumerable;
use cfgenum_core::values::reader::Reader;
use cfgenum_numbering::basics::error::payload_text;
use cfgenum_numbering::basics::hashes::QuickHasher;
use cfgenum_numbering::grammar::{CoreGrammar, NodeId};
use std::collections::HashSet;
use std::hash::{BuildHasherDefault, Hash};
use std::marker::PhantomData;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

/// Keys are looked up this many at a time, so that the waits for memory overlap.
const LOOK_UPS: usize = 64;

/// Makes an empty set.
pub(crate) type Key = Arc<dyn Fn() -> Box<dyn KeySet> + Send + Sync>;

pub(crate) struct Candidates<'a> {
    pub grammar: &'a CoreGrammar,
    pub node: NodeId,
    pub batch: &'a Batch,
}

pub(crate) struct KeyPanic {
    /// In the batch.
    pub place: usize,
    pub words: String,
}

/// The keys that have been met.
pub(crate) trait KeySet: Send {
    /// Adds those of the candidates, and gives the places of the first to have each new one.
    fn add(&mut self, candidates: &Candidates<'_>) -> Result<Vec<usize>, KeyPanic>;
}

struct TypedKeySet<Part, K, F> {
    key_of: Arc<F>,
    keys: HashSet<K, BuildHasherDefault<QuickHasher>>,
    part: PhantomData<fn(&Part)>,
}

pub(crate) fn erased<Part, K>(key_of: impl Fn(&Part) -> K + Send + Sync + 'static) -> Key
where
    Part: Enumerable + 'static,
    K: Hash + Eq + Send + Sync + 'static,
{
    let key_of = Arc::new(key_of);
    Arc::new(move || Box::new(TypedKeySet { key_of: key_of.clone(), keys: HashSet::default(), part: PhantomData }))
}

struct Keyed<K> {
    place: usize,
    key: K,
}

impl<Part: Enumerable, K: Hash + Eq, F: Fn(&Part) -> K> TypedKeySet<Part, K, F> {
    /// It only reads, so threads can share the work.
    fn unseen(
        &self,
        Candidates { grammar, node, batch }: &Candidates<'_>,
        places: Range<usize>,
    ) -> Result<Vec<Keyed<K>>, KeyPanic> {
        let (mut unseen, mut waiting, mut value, mut latest) = (Vec::new(), Vec::new(), None::<Part>, places.start);
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
            for place in places.clone() {
                latest = place;
                let whole = grammar.widened(*node, batch.case(place));
                let reader = &mut Reader::new(whole.tokens());
                let value = match &mut value {
                    Some(value) => {
                        value.__update(reader);
                        value
                    }
                    None => value.insert(Part::__build(reader)),
                };
                waiting.push(Keyed { place, key: (self.key_of)(value) });
                if waiting.len() == LOOK_UPS || place + 1 == places.end {
                    unseen.extend(waiting.drain(..).filter(|keyed| !self.keys.contains(&keyed.key)));
                }
            }
        }));
        outcome.map(|()| unseen).map_err(|payload| KeyPanic { place: latest, words: payload_text(&*payload) })
    }
}

impl<Part: Enumerable, K: Hash + Eq + Send + Sync, F: Fn(&Part) -> K + Send + Sync> KeySet for TypedKeySet<Part, K, F> {
    fn add(&mut self, candidates: &Candidates<'_>) -> Result<Vec<usize>, KeyPanic> {
        let shares = shared_out(candidates.batch.len(), |places| self.unseen(candidates, places));
        let unseen = shares.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten();
        Ok(unseen.filter_map(|Keyed { place, key }| self.keys.insert(key).then_some(place)).collect())
    }
}

#[cfg(not(feature = "rayon"))]
fn shared_out<R>(len: usize, work: impl Fn(Range<usize>) -> R) -> Vec<R> {
    vec![work(0..len)]
}

/// The caller holds the lock of the tables. On rayon's own threads, it could take up a job that needs that lock.
#[cfg(feature = "rayon")]
fn shared_out<R: Send>(len: usize, work: impl Fn(Range<usize>) -> R + Sync) -> Vec<R> {
    let threads = rayon::current_num_threads().min(len / crate::tuning::Tuning::LARGE_CASE).max(1);
    let share = |thread: usize| work(len * thread / threads..len * (thread + 1) / threads);
    std::thread::scope(|scope| {
        let others: Vec<_> = (1..threads).map(|thread| scope.spawn(move || share(thread))).collect();
        let others =
            others.into_iter().map(|other| other.join().unwrap_or_else(|payload| panic::resume_unwind(payload)));
        [share(0)].into_iter().chain(others).collect()
    })
}
