#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    cfgenum_wasm_fuzz::run(bytes);
});
