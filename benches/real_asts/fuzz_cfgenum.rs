#![no_main]
#[allow(dead_code)]
mod subject;

use cfgenum::Fuzzed;
use subject::Ast;

libfuzzer_sys::fuzz_target!(init: std::panic::set_hook(Box::new(|_| ())), |input: Fuzzed<Ast>| {
    let _ = std::panic::catch_unwind(|| subject::parse(&input.0.to_string()));
});
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    Fuzzed::<Ast>::mutate(data, size, max_size, seed)
});
libfuzzer_sys::fuzz_crossover!(|first: &[u8], second: &[u8], out: &mut [u8], seed: u32| {
    Fuzzed::<Ast>::crossover(first, second, out, seed)
});
