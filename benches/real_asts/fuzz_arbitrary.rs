#![no_main]
#[allow(dead_code)]
mod subject;
mod texts;

libfuzzer_sys::fuzz_target!(init: std::panic::set_hook(Box::new(|_| ())), |bytes: &[u8]| {
    let _ = std::panic::catch_unwind(|| subject::parse(&texts::saved(subject::from_bytes(bytes)?.to_string())));
});
