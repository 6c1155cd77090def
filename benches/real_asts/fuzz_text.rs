#![no_main]
#[allow(dead_code)]
mod subject;

libfuzzer_sys::fuzz_target!(init: std::panic::set_hook(Box::new(|_| ())), |text: &[u8]| {
    let _ = std::panic::catch_unwind(|| subject::parse(&String::from_utf8_lossy(text)));
});
