use crate::generation::sample::Sampler;
use crate::generation::shrink::Shrinker;
use crate::grammar::derivation::Token;
use crate::values::enumerable::Enumerable;
use crate::values::generate::testable;
use crate::values::value::build_in;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use rand_core::Rng;
use std::fmt::Debug;
use std::marker::PhantomData;

/// A proptest strategy of balanced samples, with cfgenum's shrinking.
///
/// ```
/// proptest::proptest!(|(list in cfgenum::strategy::<Vec<u8>>())| assert!(list.len() < 1_000));
/// ```
pub fn strategy<T: Enumerable + Debug>() -> impl Strategy<Value = T, Tree: Clone + Debug> + Clone {
    Samples(PhantomData)
}

#[derive(Debug)]
struct Samples<T>(PhantomData<fn() -> T>);

impl<T> Clone for Samples<T> {
    fn clone(&self) -> Self {
        Self(PhantomData)
    }
}

struct Shrinking<T> {
    shrinker: Shrinker<'static>,
    on_trial: Option<Vec<Token>>,
    value: PhantomData<fn() -> T>,
}

impl<T> Clone for Shrinking<T> {
    fn clone(&self) -> Self {
        Self { shrinker: self.shrinker.clone(), on_trial: self.on_trial.clone(), value: PhantomData }
    }
}

impl<T: Enumerable + Debug> Debug for Shrinking<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Shrinking").field("current", &self.current()).finish_non_exhaustive()
    }
}

impl<T: Enumerable + Debug> Strategy for Samples<T> {
    type Tree = Shrinking<T>;
    type Value = T;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let generator = testable::<T>().map_err(|error| error.to_string())?.generator();
        let tokens =
            Sampler::default().sample(generator, runner.rng().next_u64(), runner.rng().next_u64() % 1_000).to_vec();
        Ok(Shrinking { shrinker: Shrinker::new(generator, tokens), on_trial: None, value: PhantomData })
    }
}

impl<T: Enumerable + Debug> ValueTree for Shrinking<T> {
    type Value = T;

    fn current(&self) -> T {
        build_in(self.shrinker.grammar(), self.on_trial.as_deref().unwrap_or(self.shrinker.best()))
    }

    /// Called when the current value fails.
    fn simplify(&mut self) -> bool {
        if let Some(failing) = self.on_trial.take() {
            self.shrinker.accept(failing);
        }
        self.on_trial = self.shrinker.next();
        self.on_trial.is_some()
    }

    /// Called when the current value passes. With nothing left to try, it goes back to the best.
    fn complicate(&mut self) -> bool {
        let was_on_trial = self.on_trial.is_some();
        self.on_trial = was_on_trial.then(|| self.shrinker.next()).flatten();
        was_on_trial
    }
}
