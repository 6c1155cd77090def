#![no_main]

use cfgenum_wasm_bench::ast::Module;

cfgenum::fuzz_target!(cfgenum_wasm_bench::live_modules(), |module: Module| {
    cfgenum_wasm_fuzz::run(&module.encode(true));
});
