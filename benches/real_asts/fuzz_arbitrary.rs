#![no_main]
#[allow(dead_code)]
mod subject;

libfuzzer_sys::fuzz_target!(init: std::panic::set_hook(Box::new(|_| ())), |bytes: &[u8]| {
    let _ = std::panic::catch_unwind(|| subject::parse(&subject::from_bytes(bytes)?.to_string()));
});
