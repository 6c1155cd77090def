//! WebAssembly 1.0 as a user would write it, with wasmparser as the judge and wasm-smith as the peer.

pub mod ast;
pub mod checker;
mod encode;
pub mod faults;
pub mod judge;

use ast::Module;
use cfgenum::Subset;
use judge::{Op, bodies, live_pairs};
use rand::{Rng, SeedableRng};

/// The valid modules that have no dead code.
pub fn live_modules() -> Subset<Module> {
    Subset::new().filter(is_live)
}

pub fn is_live(module: &Module) -> bool {
    bodies(&module.encode(false)).is_some_and(|bodies| bodies.iter().flatten().all(|op| op.is_live))
}

/// The valid modules, where live code is observed.
pub fn observed_modules() -> Subset<Module> {
    Subset::new().filter(is_valid_and_observed)
}

pub fn is_valid_and_observed(module: &Module) -> bool {
    bodies(&module.encode(false)).map(|bodies| live_pairs(&bodies).for_each(cfgenum::observe)).is_some()
}

/// The random bytes that wasm-smith gets for a module.
const SMITH_BYTES: usize = 4_096;

pub fn smith_modules(seed: u64) -> impl Iterator<Item = Vec<Vec<Op>>> {
    let (mut rng, mut input) = (rand_pcg::Pcg64::seed_from_u64(seed), vec![0; SMITH_BYTES]);
    let modules = std::iter::repeat_with(move || {
        rng.fill_bytes(&mut input);
        bodies(&wasm_smith::Module::new(smith_config(), &mut arbitrary::Unstructured::new(&input)).ok()?.to_bytes())
    });
    modules.flatten()
}

pub fn bodies_of(module: &Module) -> Vec<Vec<Op>> {
    bodies(&module.encode(false)).expect("the subset has only valid modules")
}

/// The settings that keep wasm-smith to version 1.0, with functions of its own in every module.
pub fn smith_config() -> wasm_smith::Config {
    wasm_smith::Config {
        min_types: 1,
        min_funcs: 1,
        max_imports: 0,
        max_memories: 1,
        max_tables: 1,
        bulk_memory_enabled: false,
        custom_page_sizes_enabled: false,
        exceptions_enabled: false,
        extended_const_enabled: false,
        gc_enabled: false,
        memory64_enabled: false,
        multi_value_enabled: false,
        reference_types_enabled: false,
        relaxed_simd_enabled: false,
        saturating_float_to_int_enabled: false,
        sign_extension_ops_enabled: false,
        simd_enabled: false,
        tail_call_enabled: false,
        threads_enabled: false,
        wide_arithmetic_enabled: false,
        ..wasm_smith::Config::default()
    }
}
