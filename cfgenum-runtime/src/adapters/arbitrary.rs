//! Values from a fuzzer's bytes, and mutations of those bytes that follow the values' structure.

use crate::generation::Generator;
use crate::generation::bytes::{decode, encode};
use crate::generation::growth::edited;
use crate::typed::samples::testable;
use arbitrary::{Arbitrary, Unstructured};
use cfgenum_core::values::building::{is_a_refusal, try_build};
use cfgenum_core::values::enumerable::Enumerable;
use cfgenum_core::values::value::build_in;
use cfgenum_core::values::writer::Writer;
use cfgenum_numbering::basics::error::or_panic;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::Token;

/// An edit may give the same bytes, or too many. After this many, the last is cut to fit.
const MOST_TRIES: usize = 8;

/// Makes a `T` from any bytes, for cargo-fuzz: of bounded depth and size, and never an error.
/// It needs the feature `arbitrary`.
///
/// Which value the bytes give may change in a later release.
///
/// ```
/// use arbitrary::{Arbitrary, Unstructured};
/// use cfgenum::Fuzzed;
///
/// let bytes = Fuzzed(vec![Some(-7i64), None]).to_bytes().unwrap();
/// let Fuzzed(list) = Fuzzed::<Vec<Option<i64>>>::arbitrary(&mut Unstructured::new(&bytes))?;
/// assert_eq!(list, [Some(-7), None]);
/// # Ok::<(), arbitrary::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fuzzed<T>(pub T);

impl<'a, T: Enumerable> Arbitrary<'a> for Fuzzed<T> {
    fn arbitrary(input: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        let (generator, mut rest) = (Self::generator(), input.peek_bytes(input.len()).unwrap_or_default());
        let tokens = decode(generator, &mut rest);
        input.bytes(input.len() - rest.len())?;
        match try_build(&generator.grammar, || build_in(&generator.grammar, &tokens)) {
            Err(error) if is_a_refusal(&error) => Err(arbitrary::Error::IncorrectFormat),
            built => Ok(Self(or_panic(built))),
        }
    }
}

impl<T: Enumerable> Fuzzed<T> {
    /// Bytes that give this value, to seed a corpus. `None` if it is outside the enumeration, or too
    /// large for any to. See [`Fuzzed`] for an example.
    pub fn to_bytes(&self) -> Option<Vec<u8>> {
        let (generator, mut tokens) = (Generator::of(testable::<T>().ok()?), Writer::tokens_of(&self.0)?);
        generator.normalise(&mut tokens);
        let bytes = encode(&generator.grammar, &tokens);
        (decoded(generator, &bytes) == tokens).then_some(bytes)
    }

    /// Edits the value in the first `size` bytes of `data`, and returns the new size, which is at most `max_size`.
    /// It fits libfuzzer-sys's `fuzz_mutator!`.
    ///
    /// ```
    /// use arbitrary::{Arbitrary, Unstructured};
    /// use cfgenum::Fuzzed;
    ///
    /// let mut data = Fuzzed(vec![1u8, 2]).to_bytes().unwrap();
    /// let size = data.len();
    /// data.resize(64, 0);
    ///
    /// let size = Fuzzed::<Vec<u8>>::mutate(&mut data, size, 64, 7);
    /// assert_ne!(Fuzzed::<Vec<u8>>::arbitrary(&mut Unstructured::new(&data[..size]))?.0, [1, 2]);
    /// # Ok::<(), arbitrary::Error>(())
    /// ```
    pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
        let (generator, room) = (Self::generator(), max_size.min(data.len()));
        let original = decoded(generator, &data[..size.min(data.len())]);
        write_first_fit(generator, &original, &mut data[..room], seed, |random| {
            let once = edited(generator, None, &original, None, random);
            if seed.is_multiple_of(4) { edited(generator, None, &once, None, random) } else { once }
        })
    }

    /// Writes to `out` the value of `first` with a part of the value of `second` in it, and returns the size.
    /// It fits libfuzzer-sys's `fuzz_crossover!`. See [`mutate`](Self::mutate) for a like example.
    pub fn crossover(first: &[u8], second: &[u8], out: &mut [u8], seed: u32) -> usize {
        let generator = Self::generator();
        let [original, donor] = [first, second].map(|bytes| decoded(generator, bytes));
        write_first_fit(generator, &original, out, seed, |random| {
            edited(generator, None, &original, Some(&donor), random)
        })
    }

    fn generator() -> &'static Generator {
        Generator::of(or_panic(testable::<T>()))
    }
}

fn decoded(generator: &Generator, mut bytes: &[u8]) -> Vec<Token> {
    decode(generator, &mut bytes)
}

fn write_first_fit(
    generator: &Generator,
    original: &[Token],
    out: &mut [u8],
    seed: u32,
    mut edit: impl FnMut(&mut Random) -> Vec<Token>,
) -> usize {
    let (mut random, mut bytes) = (Random::new(seed.into(), 0), Vec::new());
    for _ in 0..MOST_TRIES {
        let tokens = edit(&mut random);
        bytes = encode(&generator.grammar, &tokens);
        if bytes.len() <= out.len() && tokens != original {
            break;
        }
    }
    // Bytes that end early are a value too: its last parts are the smallest.
    let size = bytes.len().min(out.len());
    out[..size].copy_from_slice(&bytes[..size]);
    size
}
