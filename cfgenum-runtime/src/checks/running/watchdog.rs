//! A thread that names a case which runs for long, and the failure in hand when shrinking does.

use crate::checks::stored::replay;
use crate::domain::Domain;
use crate::generation::batch::Batch;
use cfgenum_numbering::basics::clock::Moment;
use cfgenum_numbering::grammar::derivation::Token;
use std::io::Write;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

const SLOW_CASE: Duration = Duration::from_secs(10);
const SLOW_SHRINKING: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
const IDLE: usize = usize::MAX;

/// What one thread of a run is doing. Keeping it up to date costs one store for each case.
pub(crate) struct Watch {
    pub domain: Domain,
    /// Of the test, or failing that of the type.
    name: String,
    /// Of the running case in its batch, or `IDLE`.
    place: AtomicUsize,
    state: Mutex<WatchState>,
}

#[derive(Default)]
struct WatchState {
    batch: Arc<Batch>,
    sighting: Option<Sighting>,
    in_hand: Option<FailureInHand>,
    timeout: Option<Timeout>,
}

/// What to do about a case that has run for this long.
pub(crate) struct Timeout {
    pub time: Duration,
    pub action: Box<TimeoutAction>,
}

type TimeoutAction = dyn Fn(&[Token]) + Send;

/// The case that the watchdog saw when it last looked.
struct Sighting {
    place: usize,
    since: Moment,
    is_told: bool,
}

struct FailureInHand {
    tokens: Vec<Token>,
    message: String,
    since: Moment,
    is_told: bool,
}

/// `None` while the watchdog's thread is not running.
static WATCHES: Mutex<Option<Vec<Weak<Watch>>>> = Mutex::new(None);

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Prints at once. `eprintln!` would be held back by the test harness, until a test ends that may never.
pub(crate) fn say(text: &str) {
    let _ = std::io::stderr().write_all(format!("\ncfgenum: {text}\n").as_bytes());
}

impl Watch {
    pub fn new(domain: &Domain) -> Arc<Self> {
        let test = std::thread::current().name().filter(|name| *name != "main").map(|name| format!("`{name}`"));
        Self::named(domain, test.unwrap_or_else(|| format!("a check of `{}`", domain.grammar().name)))
    }

    /// A watch for another thread of the same run.
    #[cfg(feature = "rayon")]
    pub fn sibling(&self) -> Arc<Self> {
        Self::named(&self.domain, self.name.clone())
    }

    fn named(domain: &Domain, name: String) -> Arc<Self> {
        let watch =
            Arc::new(Self { domain: domain.clone(), name, place: AtomicUsize::new(IDLE), state: Mutex::default() });
        let mut watches = locked(&WATCHES);
        // A platform without threads goes without a watchdog.
        if watches.is_some() || std::thread::Builder::new().name("cfgenum watchdog".into()).spawn(keep_watch).is_ok() {
            watches.get_or_insert_default().push(Arc::downgrade(&watch));
        }
        watch
    }

    pub fn set_timeout(&self, timeout: Timeout) {
        locked(&self.state).timeout = Some(timeout);
    }

    pub fn begin_batch(&self, batch: &Arc<Batch>) {
        self.end_batch();
        let mut state = locked(&self.state);
        (state.batch, state.sighting) = (batch.clone(), None);
    }

    #[inline]
    pub fn begin_case(&self, place: usize) {
        self.place.store(place, Relaxed);
    }

    pub fn end_batch(&self) {
        self.place.store(IDLE, Relaxed);
    }

    /// Notes the simplest failure so far. The first call starts the clock.
    pub fn hold_failure(&self, tokens: &[Token], message: &str) {
        let in_hand = &mut locked(&self.state).in_hand;
        let (since, is_told) =
            in_hand.as_ref().map_or((Moment::now(), false), |earlier| (earlier.since, earlier.is_told));
        *in_hand = Some(FailureInHand { tokens: tokens.to_vec(), message: message.to_owned(), since, is_told });
    }

    pub fn release_failure(&self) {
        locked(&self.state).in_hand = None;
    }

    pub fn describe_failure_in_hand(&self) -> Option<String> {
        let state = locked(&self.state);
        let FailureInHand { tokens, message, .. } = state.in_hand.as_ref()?;
        Some(format!("{}\n{message}", self.describe("has failed on", Some(tokens))))
    }

    /// `action` continues a sentence about the test, up to "this case".
    pub fn describe_current(&self, action: &str) -> String {
        let batch = locked(&self.state).batch.clone();
        let place = self.place.load(Relaxed);
        self.describe(action, (place < batch.len()).then(|| batch.case(place)))
    }

    fn describe(&self, action: &str, tokens: Option<&[Token]>) -> String {
        let case = tokens.map(|tokens| {
            let token = replay::spell(self.domain.whole_grammar(), &self.domain.widened(tokens));
            format!("{}\nto replay it, run this test with CFGENUM_REPLAY={token}", self.domain.text_of(tokens))
        });
        format!("{} {action} this case: {}", self.name, case.unwrap_or_default())
    }

    fn look(&self) {
        let state = &mut *locked(&self.state);
        let place = self.place.load(Relaxed);
        let mut has_hung = false;
        match &mut state.sighting {
            Some(sighting) if sighting.place == place && place < state.batch.len() => {
                has_hung = !sighting.is_told && sighting.since.elapsed() >= SLOW_CASE;
                sighting.is_told |= has_hung;
                if let Some(timeout) = state.timeout.as_ref().filter(|timeout| sighting.since.elapsed() >= timeout.time)
                {
                    (timeout.action)(state.batch.case(place));
                }
            }
            sighting => *sighting = Some(Sighting { place, since: Moment::now(), is_told: false }),
        }
        if has_hung {
            say(&self.describe(&format!("has run for {} s on", SLOW_CASE.as_secs()), Some(state.batch.case(place))));
        }
        if let Some(failure) = &mut state.in_hand
            && (has_hung || !failure.is_told && failure.since.elapsed() >= SLOW_SHRINKING)
        {
            failure.is_told = true;
            say(&format!(
                "{}\n{}",
                self.describe("is still shrinking, and has failed on", Some(&failure.tokens)),
                failure.message
            ));
        }
    }
}

/// Ends when no run is left.
fn keep_watch() {
    loop {
        std::thread::sleep(TICK);
        let mut watches = locked(&WATCHES);
        let alive: Vec<Arc<Watch>> = watches.iter().flatten().filter_map(Weak::upgrade).collect();
        *watches = (!alive.is_empty()).then(|| alive.iter().map(Arc::downgrade).collect());
        drop(watches);
        if alive.is_empty() {
            return;
        }
        alive.iter().for_each(|watch| watch.look());
    }
}
