use crate::basics::error::or_panic;
use crate::basics::random::Random;
use crate::generation::sample::Sampler;
use crate::generation::shrink::Shrinker;
use crate::values::enumerable::Enumerable;
use crate::values::generate::testable;
use crate::values::value::build_in;
use crate::values::writer::Writer;
use quickcheck::{Arbitrary, Gen};

/// Gives quickcheck balanced samples of `T`, with cfgenum's shrinking.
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
        // Byte by byte, since quickcheck's own integers favour a few values.
        let bytes: Vec<u8> = (0..=u8::MAX).collect();
        let seed = u64::from_le_bytes(std::array::from_fn(|_| generator.choose(&bytes).copied().unwrap_or(0)));
        let mut random = Random::new(seed, 0);
        let budget = generator.size() - random.below(generator.size() / 2 + 1);
        let engines = or_panic(testable::<T>());
        Self(build_in(&engines.grammar, Sampler::default().whole(engines.generator(), budget, &mut random)))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let engines = or_panic(testable::<T>());
        let shrinker = Writer::tokens_of(&self.0).map(|tokens| Shrinker::new(engines.generator(), tokens));
        Box::new(shrinker.into_iter().flatten().map(|tokens| Self(build_in(&engines.grammar, &tokens))))
    }
}
