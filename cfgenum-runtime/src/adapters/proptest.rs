//! Strategies for proptest. Its own seed decides each value, so that its saved failures keep working.

use crate::domain::Domain;
use crate::generation::Generator;
use crate::generation::shrink::Shrinker;
use crate::subsets::pool::Pool;
use crate::subsets::subset::Subset;
use crate::typed::samples::testable;
use cfgenum_core::values::enumerable::Enumerable;
use cfgenum_core::values::registry::engines_of;
use cfgenum_core::values::value::Value;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::grammar::derivation::Token;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use rand_core::Rng;
use std::fmt::{self, Debug};
use std::marker::PhantomData;
use std::sync::Arc;

/// A proptest strategy of balanced samples, with cfgenum's shrinking.
/// It needs the feature `proptest`.
///
/// ```
/// proptest::proptest!(|(list in cfgenum::strategy::<Vec<u8>>())| assert!(list.len() < 1_000));
/// ```
pub fn strategy<T: Enumerable + Debug>() -> impl Strategy<Value = T, Tree: Clone + Debug> + Clone {
    let generator = testable::<T>().map(Generator::of);
    Samples { generator, domain: Domain::of(engines_of::<T>()), pool: Arc::default(), value: PhantomData }
}

impl<T: Value + Debug> Subset<T> {
    /// A proptest strategy whose samples and shrinking stay inside the subset. It needs the feature `proptest`.
    ///
    /// The subset's tables are then kept until the process ends, so call it once for a test, not once for each case.
    ///
    /// ```
    /// let ascending = cfgenum::Subset::<Vec<u8>>::new().filter(|list| list.is_sorted());
    /// proptest::proptest!(|(list in ascending.strategy())| assert!(list.first() <= list.last()));
    /// ```
    pub fn strategy(&self) -> impl Strategy<Value = T, Tree: Clone + Debug> + Clone + use<T> {
        // proptest's trees cannot borrow.
        let generator = self.domain().map(|domain| Generator::of(Box::leak(Box::new(domain.engines().clone()))));
        Samples { generator, domain: self.domain().cloned(), pool: Arc::default(), value: PhantomData }
    }
}

struct Samples<T> {
    generator: Result<&'static Generator, Error>,
    domain: Result<Domain, Error>,
    pool: Arc<Pool>,
    value: PhantomData<fn() -> T>,
}

impl<T> Clone for Samples<T> {
    fn clone(&self) -> Self {
        Self {
            generator: self.generator.clone(),
            domain: self.domain.clone(),
            pool: self.pool.clone(),
            value: PhantomData,
        }
    }
}

impl<T> Debug for Samples<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Samples").finish_non_exhaustive()
    }
}

impl<T> Samples<T> {
    fn sample(&self, seed: u64, case: u64) -> Result<Shrinking<T>, Error> {
        let (generator, domain) = (self.generator.clone()?, self.domain.clone()?);
        let tokens = self.pool.sample(&domain, seed, case)?;
        Ok(Shrinking { domain, shrinker: Shrinker::new(generator, tokens), on_trial: None, value: PhantomData })
    }
}

impl<T: Value + Debug> Strategy for Samples<T> {
    type Tree = Shrinking<T>;
    type Value = T;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        self.sample(runner.rng().next_u64(), runner.rng().next_u64() % 1_000).map_err(|error| error.to_string().into())
    }
}

struct Shrinking<T> {
    domain: Domain,
    shrinker: Shrinker<'static>,
    on_trial: Option<Vec<Token>>,
    value: PhantomData<fn() -> T>,
}

impl<T> Shrinking<T> {
    fn next_inside(&mut self) -> Option<Vec<Token>> {
        self.shrinker.find(|tokens| self.domain.contains(tokens) == Ok(true))
    }
}

impl<T> Clone for Shrinking<T> {
    fn clone(&self) -> Self {
        Self {
            domain: self.domain.clone(),
            shrinker: self.shrinker.clone(),
            on_trial: self.on_trial.clone(),
            value: PhantomData,
        }
    }
}

impl<T: Value + Debug> Debug for Shrinking<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shrinking").field("current", &self.current()).finish_non_exhaustive()
    }
}

impl<T: Value + Debug> ValueTree for Shrinking<T> {
    type Value = T;

    fn current(&self) -> T {
        T::__from_derivation(&self.domain.engines().grammar, self.on_trial.as_deref().unwrap_or(self.shrinker.best()))
    }

    /// Called when the current value fails.
    fn simplify(&mut self) -> bool {
        if let Some(failing) = self.on_trial.take() {
            self.shrinker.accept(failing);
        }
        self.on_trial = self.next_inside();
        self.on_trial.is_some()
    }

    /// Called when the current value passes. With nothing left to try, it goes back to the best.
    fn complicate(&mut self) -> bool {
        let was_on_trial = self.on_trial.is_some();
        self.on_trial = was_on_trial.then(|| self.next_inside()).flatten();
        was_on_trial
    }
}
