#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Our AST has no segments and no start function. The subject refuses large memories and tables.
    let config = wasm_smith::Config {
        export_everything: true,
        max_data_segments: 0,
        max_element_segments: 0,
        allow_start_export: false,
        max_memory32_bytes: 4 << 16,
        max_table_elements: 1_000,
        ..cfgenum_wasm_bench::smith_config()
    };
    if let Ok(module) = wasm_smith::Module::new(config, &mut arbitrary::Unstructured::new(bytes)) {
        cfgenum_wasm_fuzz::run(&module.to_bytes());
    }
});
