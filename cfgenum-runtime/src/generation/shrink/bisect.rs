//! Finds how far an edit can be taken, in a number of tries that is logarithmic in the distance.

use super::Replacement;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::outline::Outlined;
use std::sync::Arc;

/// An edit that stops this far short of its boldest form. `None` if that gives no value.
type Family = dyn Fn(&Natural) -> Option<Vec<Replacement>> + Send + Sync;

/// Looks for the least distance at which an edit is accepted, as if all greater ones were accepted too.
#[derive(Clone)]
pub(super) struct Bisection {
    /// What the replacements are made in.
    start: Arc<Outlined>,
    family: Arc<Family>,
    /// Distances below this were rejected.
    low: Natural,
    /// This distance was accepted, or is the unchanged value.
    high: Natural,
    on_trial: Option<Natural>,
    /// Whether the least change is yet to be tried, and the search ends if that is rejected.
    is_doubtful: bool,
    pub has_gained: bool,
}

impl Bisection {
    pub fn new(
        start: &Arc<Outlined>,
        distance: Natural,
        family: impl Fn(&Natural) -> Option<Vec<Replacement>> + Send + Sync + 'static,
    ) -> Self {
        let (start, family) = (start.clone(), Arc::new(family));
        Self {
            start,
            family,
            low: Natural::ZERO,
            high: distance,
            on_trial: None,
            is_doubtful: false,
            has_gained: false,
        }
    }

    /// For an edit that seldom works: it then costs two tries.
    pub fn doubtful(self) -> Self {
        Self { is_doubtful: true, ..self }
    }

    pub fn is_waiting(&self) -> bool {
        self.on_trial.is_some()
    }

    pub fn accept(&mut self) {
        self.high = self.on_trial.take().expect("a distance is on trial");
        (self.is_doubtful, self.has_gained) = (false, true);
    }

    pub fn next_candidate(&mut self) -> Option<Vec<Token>> {
        loop {
            if let Some(rejected) = self.on_trial.take() {
                self.low = rejected + &Natural::ONE;
            }
            if self.low >= self.high {
                return None;
            }
            if let Some(replacements) = (self.family)(self.on_trial.insert(self.next_distance())) {
                return Some(super::replaced(&self.start.tokens, &replacements));
            }
        }
    }

    /// The answer is often tiny, so the length of the distance is bisected before its digits are.
    fn next_distance(&self) -> Natural {
        match (self.low.bits(), self.high.bits()) {
            (0, _) => Natural::ZERO,
            _ if self.is_doubtful => self.high.clone() - &Natural::ONE,
            (1, _) => Natural::ONE,
            (low, high) if high > low + 1 => Natural::power_of_two(u64::midpoint(low, high) - 1),
            _ => (self.low.clone() + &self.high) >> 1,
        }
    }
}
