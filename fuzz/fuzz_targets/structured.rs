//! Shows fuzzing by structure: libFuzzer's two hooks edit values instead of bytes. Each value must have a size.
#![no_main]

#[allow(dead_code)]
mod awkward;

use awkward::{LIMITS, Maps, Value, assert_is_limit};
use cfgenum::{Enumerable, Fuzzed};
use libfuzzer_sys::{fuzz_crossover, fuzz_mutator, fuzz_target};

type Case = (Value, Maps);

fuzz_target!(|input: Fuzzed<Case>| {
    if let Err(error) = Case::by_size().with_limits(LIMITS).size_of(&input.0) {
        assert_is_limit(&error);
    }
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    Fuzzed::<Case>::mutate(data, size, max_size, seed)
});

fuzz_crossover!(|first: &[u8], second: &[u8], out: &mut [u8], seed: u32| {
    Fuzzed::<Case>::crossover(first, second, out, seed)
});
