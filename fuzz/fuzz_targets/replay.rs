//! Any text as a replay token is run as one case, or refused in our own words.
#![no_main]

mod awkward;

use awkward::{Maps, Value, Wide};
use cfgenum::Check;
use std::panic;
use std::sync::LazyLock;

type Case = (Value, Wide, Maps);

/// The start of every token for `Case`, up to the derivation.
static PREFIX: LazyLock<String> = LazyLock::new(|| {
    // libFuzzer's hook aborts at any panic, and a refusal is one.
    panic::set_hook(Box::new(|_| ()));
    let failed = Check::new().cases(1).run(|_: &Case| false).unwrap_err();
    failed.replay_token().split_inclusive('-').take(2).collect()
});

/// The fuzzer could not guess a fingerprint or a checksum, so they are supplied.
fn sealed(bytes: &[u8]) -> String {
    let word = |byte: &u8| match byte {
        ..0xe0 => u64::from(byte % 16),
        0xe0..0xf0 => 1 << (4 * (byte - 0xe0)),
        _ => u64::MAX - u64::from(0xff - byte),
    };
    let words: Vec<String> = bytes.iter().map(|byte| format!("{:x}", word(byte))).collect();
    let body = format!("{}{}", *PREFIX, words.join("."));
    let fnv =
        body.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    format!("{body}-{:04x}", fnv >> 32 & 0xffff)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    for token in [sealed(bytes), format!("{}{text}", *PREFIX), text.to_string()] {
        let complaint = match panic::catch_unwind(|| Check::new().replay(&token).run(|_: &Case| true)) {
            Ok(Ok(passed)) if passed.cases() == 1 => continue,
            Ok(result) => format!("{result:?}"),
            Err(payload) => match payload.downcast::<String>() {
                Ok(message) if message.starts_with("the replay token") => continue,
                other => format!("{other:?}"),
            },
        };
        eprintln!("{token}: {complaint}");
        std::process::abort();
    }
});
