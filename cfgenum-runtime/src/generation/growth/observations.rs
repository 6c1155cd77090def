//! What a filter or a property says of a case.

use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::{QuickHasher, mixed};
use cfgenum_numbering::grammar::derivation::Token;
use std::cell::RefCell;
use std::hash::{Hash, Hasher};

#[derive(Clone, Default)]
pub(crate) struct Observations {
    /// Hashes, ascending and without repeats.
    pub observed: Vec<u64>,
    pub target: Option<f64>,
}

impl Observations {
    pub fn is_empty(&self) -> bool {
        self.observed.is_empty() && self.target.is_none()
    }

    /// Whether it has observed something that `earlier` has not, and lost little more than that.
    pub fn adds_to(&self, earlier: &Self) -> bool {
        let is_new = |feature| earlier.observed.binary_search(feature).is_err();
        // An edit may cost the features on each side of it.
        self.observed.len() + 2 >= earlier.observed.len() && self.observed.iter().any(is_new)
    }

    /// Notes it for whoever listens on this thread.
    pub fn say_again(self) {
        self.target.into_iter().for_each(target);
        with_notebook(|Notebook { observations, calls, .. }| {
            *calls += self.observed.len() as u64;
            observations.observed.extend(self.observed);
        });
    }

    fn sort(&mut self) {
        self.observed.sort_unstable();
        self.observed.dedup();
    }
}

#[derive(Default)]
struct Notebook {
    observations: Observations,
    sorted: usize,
    calls: u64,
}

thread_local! {
    static NOTEBOOK: RefCell<Option<Notebook>> = const { RefCell::new(None) };
}

fn with_notebook<R>(work: impl FnOnce(&mut Notebook) -> R) -> Option<R> {
    NOTEBOOK.try_with(|notebook| notebook.try_borrow_mut().ok()?.as_mut().map(work)).ok()?
}

/// While this lives, `observe` and `target` are noted on its thread. It keeps the notes of any that it is nested in.
pub(crate) struct Listening(Option<Notebook>);

impl Listening {
    pub fn begin() -> Self {
        Self(NOTEBOOK.replace(Some(Notebook::default())))
    }

    /// How many calls of `observe` and `target` the next `take` holds.
    pub fn calls() -> u64 {
        with_notebook(|notebook| notebook.calls).unwrap_or(0)
    }

    /// What has been said since the last call, if anything.
    pub fn take() -> Option<Observations> {
        let mut observations =
            with_notebook(|notebook| (notebook.calls > 0).then(|| std::mem::take(notebook).observations))??;
        observations.sort();
        Some(observations)
    }
}

impl Drop for Listening {
    fn drop(&mut self) {
        NOTEBOOK.set(self.0.take());
    }
}

/// In a filter or a property, notes something that this case did. What is seldom observed gets more cases.
///
/// Once anything is observed, that alone decides which values are grown. Outside a run it does nothing.
///
/// ```
/// let passed = cfgenum::Check::new().run(|word: &[u8; 4]| {
///     let matching = word.iter().zip([3, 1, 4, 1]).take_while(|(digit, secret)| *digit == secret).count();
///     cfgenum::observe(matching);
/// });
/// assert_eq!(passed.unwrap().observed(), 5);
/// ```
pub fn observe(feature: impl Hash) {
    if with_notebook(|_| ()).is_none() {
        return;
    }
    let mut hasher = QuickHasher::default();
    feature.hash(&mut hasher);
    with_notebook(|Notebook { observations, sorted, calls }| {
        *calls += 1;
        observations.observed.push(mixed(hasher.finish(), 0));
        if observations.observed.len() > 2 * *sorted + Tuning::HUGE_CASE {
            observations.sort();
            *sorted = observations.observed.len();
        }
    });
}

/// In a filter or a property, gives this case a number to raise. Cases that raise it get more work.
///
/// Of several calls in one case, the highest counts. A NaN is ignored. Outside a run it does nothing.
///
/// ```
/// let failed = cfgenum::Check::new().run(|digits: &[u8; 12]| {
///     let rises = digits.windows(2).filter(|pair| pair[0] < pair[1]).count();
///     cfgenum::target(rises as f64);
///     rises < 11
/// });
/// assert!(failed.unwrap_err().value().is_sorted());
/// ```
pub fn target(number: f64) {
    with_notebook(|Notebook { observations, calls, .. }| {
        if !number.is_nan() {
            *calls += 1;
            observations.target = Some(observations.target.map_or(number, |earlier| earlier.max(number)));
        }
    });
}

pub(crate) enum Judgement {
    Accepted(Observations),
    Rejected,
    /// The judge itself has failed. The walk ends with this value, so that the fault is reported.
    Fault,
}

pub(crate) type Judge<'a> = dyn FnMut(&[Token]) -> Judgement + 'a;

/// The value that a walk ends with.
#[derive(Clone)]
pub(crate) struct Product {
    pub value: Vec<Token>,
    /// What the judge said as it accepted it. `None` if it failed on it.
    pub observations: Option<Observations>,
}

impl Product {
    pub fn is_a_fault(&self) -> bool {
        self.observations.is_none()
    }
}
