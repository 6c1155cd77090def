use crate::generation::Generator;
use crate::generation::sample::Sampler;
use crate::generation::shrink::Shrinker;
use crate::subsets::subset::Subset;
use crate::typed::samples::testable;
use cfgenum_core::values::building::{first_built, try_build};
use cfgenum_core::values::enumerable::Enumerable;
use cfgenum_core::values::value::{Value, build_in};
use cfgenum_core::values::writer::Writer;
use cfgenum_numbering::basics::error::or_panic;
use cfgenum_numbering::basics::limits::ANY_VALUE;
use cfgenum_numbering::basics::random::Random;
use quickcheck::{Arbitrary, Gen};

/// Gives quickcheck balanced samples of `T`, with cfgenum's shrinking.
/// It needs the feature `quickcheck`.
///
/// A value has at most about `Gen::size` more variants and items than the smallest.
///
/// ```
/// use cfgenum::Quick;
///
/// fn is_short(Quick(list): Quick<Vec<u8>>) -> bool {
///     list.len() < 1_000
/// }
/// quickcheck::quickcheck(is_short as fn(_) -> bool);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quick<T>(pub T);

impl<T: Enumerable + Clone + 'static> Arbitrary for Quick<T> {
    fn arbitrary(generator: &mut Gen) -> Self {
        let mut random = Random::new(seed_from(generator), 0);
        let budget = generator.size() - random.below(generator.size() / 2 + 1);
        let engines = or_panic(testable::<T>());
        let (grammar, mut sampler) = (&engines.grammar, Sampler::default());
        let draw = || {
            Some(try_build(grammar, || build_in(grammar, sampler.whole(Generator::of(engines), budget, &mut random))))
        };
        Self(or_panic(first_built(draw).expect("draws never end")))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let engines = or_panic(testable::<T>());
        let shrinker = Writer::tokens_of(&self.0).map(|tokens| Shrinker::new(Generator::of(engines), tokens));
        Box::new(
            shrinker
                .into_iter()
                .flatten()
                .filter_map(|tokens| try_build(&engines.grammar, || Self(build_in(&engines.grammar, &tokens))).ok()),
        )
    }
}

/// For your own `impl quickcheck::Arbitrary`. These need the feature `quickcheck`.
///
/// ```
/// use cfgenum::Subset;
/// use std::sync::LazyLock;
///
/// static ASCENDING: LazyLock<Subset<Vec<u8>>> = LazyLock::new(|| Subset::<Vec<u8>>::new().filter(|list| list.is_sorted()));
///
/// #[derive(Clone, Debug)]
/// struct Ascending(Vec<u8>);
///
/// impl quickcheck::Arbitrary for Ascending {
///     fn arbitrary(generator: &mut quickcheck::Gen) -> Self {
///         Self(ASCENDING.quick_sample(generator))
///     }
///
///     fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
///         Box::new(ASCENDING.quick_shrink(&self.0).map(Self))
///     }
/// }
/// quickcheck::quickcheck((|Ascending(list)| list.first() <= list.last()) as fn(_) -> bool);
/// ```
impl<T: Value> Subset<T> {
    /// A sample of the subset. It takes no notice of `Gen::size`.
    ///
    /// # Panics
    /// Where [`samples`](Self::samples) does.
    #[track_caller]
    pub fn quick_sample(&self, generator: &mut Gen) -> T {
        let (domain, seed) = (or_panic(self.domain()), seed_from(generator));
        T::__from_derivation(&domain.engines().grammar, &or_panic(self.pool().sample(domain, seed, seed % 1_000)))
    }

    /// Simpler values than this one, all in the subset.
    ///
    /// # Panics
    /// If the subset has no values.
    #[track_caller]
    pub fn quick_shrink<'a>(&'a self, value: &T) -> impl Iterator<Item = T> + use<'a, T> {
        let (domain, mut tokens) = (or_panic(self.domain()), Vec::new());
        let grammar = &domain.engines().grammar;
        let shrinker =
            value.__to_derivation(grammar, &ANY_VALUE, &mut tokens).map(|()| Shrinker::new(domain.generator(), tokens));
        let inside = shrinker.into_iter().flatten().filter(|tokens| domain.contains(tokens) == Ok(true));
        inside.map(|tokens| T::__from_derivation(grammar, &tokens))
    }
}

/// Byte by byte, since quickcheck's own integers favour a few values.
fn seed_from(generator: &mut Gen) -> u64 {
    let bytes: Vec<u8> = (0..=u8::MAX).collect();
    u64::from_le_bytes(std::array::from_fn(|_| generator.choose(&bytes).copied().unwrap_or(0)))
}
